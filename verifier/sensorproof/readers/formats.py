"""The table of formats, and the way from a file to its reader."""

from importlib import import_module

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network

# A format's name, and the module and function that turn a `Source` into a `Draft`.
_READERS = {
    "edgelist": ("edgelist", "read"),
    "matpower": ("matpower", "read"),
    "case": ("case", "read"),
}

FORMATS = tuple(_READERS)


def parse(path: str, format: str | None) -> Network:
    """Read a file or standard input. Every error starts with the file's name."""
    from sensorproof.readers.detect import detect
    from sensorproof.readers.source import load

    try:
        source = load(path)
        module, function = _READERS[format or detect(source)]
        draft = getattr(import_module(f"{__package__}.{module}"), function)(source)
        draft.notes[:0] = source.notes
        network: Network = draft.finish(source.name)
    except InputError as error:
        where = "standard input" if path == "-" else path
        raise InputError(" ".join(f"{where}: {error}".splitlines())) from None
    return network
