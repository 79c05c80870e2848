"""The table of formats, and the way from a file to its reader."""

from importlib import import_module
from typing import TYPE_CHECKING

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network

if TYPE_CHECKING:
    from sensorproof.readers.draft import Draft
    from sensorproof.readers.source import Source

# These say how to read a table, whether it is in text, a workbook or an array.
_TABLES = (
    "edgelist", "edgelist-header", "edgelist-noheader", "adjlist",
    "matrix", "adjacency", "laplacian",
)  # fmt: skip

# Each of these has a module of its name, whose `read` turns a `Source` into a `Draft`.
_MODULES = (
    "mtx", "mat", "npy", "xlsx", "matpower", "opendss", "graphml", "gexf", "gml", "dot", "pajek",
    "graph6", "case",
)  # fmt: skip

_JSON = ("pandapower", "nodelink")

FORMATS = (*_TABLES, *_MODULES, *_JSON)


def parse(path: str, format: str | None) -> Network:
    """Read a file or standard input. Every error is one line that starts with the file's name."""
    from sensorproof.readers.detect import detect
    from sensorproof.readers.source import load
    from sensorproof.readers.values import printable

    try:
        source = load(path)
        draft = _read(source, format or detect(source))
        draft.notes[:0] = source.notes
        return draft.finish(source.name)
    except InputError as error:
        where = "standard input" if path == "-" else path
        raise InputError(printable(f"{where}: {error}")) from None


def _read(source: "Source", format: str) -> "Draft":
    module = (
        format if format in _MODULES else "jsonfile" if format in (*_JSON, "json") else "tabular"
    )
    kind = [format] if format in (*_TABLES, *_JSON) else []
    draft: Draft = import_module(f"{__package__}.{module}").read(source, *kind)
    return draft
