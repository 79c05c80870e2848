"""Tell a file's format from its content, and failing that from its extension."""

from sensorproof.readers.source import Source


def detect(source: Source) -> str:
    if source.suffix == ".toml":
        return "case"
    return "matpower" if source.suffix == ".m" or "mpc.branch" in source.text else "edgelist"
