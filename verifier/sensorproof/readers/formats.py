"""The table of formats, and the way from a file to its reader."""

import os
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network

if TYPE_CHECKING:
    from sensorproof.readers.common.draft import Draft
    from sensorproof.readers.common.source import Source

# These say how to read a table, whether it is in text, a workbook or an array.
TABLE_FORMATS = (
    "edgelist", "edgelist-header", "edgelist-noheader", "adjlist",
    "matrix", "adjacency", "laplacian",
)  # fmt: skip

# The module whose `read` turns a `Source` into a `Draft`.
_MODULES = {
    "mtx": "tables.matrix_market",
    "mat": "containers.mat_file",
    "npy": "tables.numpy_file",
    "xlsx": "containers.workbook",
    "matpower": "power.matpower",
    "opendss": "power.dss.diagram",
    "graphml": "graphs.graphml",
    "gexf": "graphs.gexf",
    "gml": "graphs.gml",
    "dot": "graphs.dot",
    "pajek": "graphs.pajek",
    "dimacs": "graphs.dimacs",
    "graph6": "graphs.graph6",
    "case": "graphs.case_file",
}
_JSON = ("pandapower", "nodelink")
_POWSYBL = ("psse", "cgmes", "iidm", "ucte", "ieee-cdf", "powerfactory")
_FOUND = {
    "json": "containers.json_file",
    "powsybl": "power.powsybl",
    "table": "tables.edges_or_matrix",
}

FORMATS = (*TABLE_FORMATS, *_MODULES, *_JSON, *_POWSYBL)


def parse(path: str, format: str | None) -> Network:
    """Read a file or standard input. Every error is one line that starts with the file's name."""
    from sensorproof.readers.common.source import load
    from sensorproof.readers.common.values import printable
    from sensorproof.readers.detect import detect
    from sensorproof.readers.power.powsybl_files import model_in

    try:
        model = model_in(Path(path)) if os.path.isdir(path) else None
        source = load(str(model or path))
        draft = _read(source, format or detect(source))
        draft.notes[:0] = source.notes
        return draft.finish(source.name)
    except InputError as error:
        where = "standard input" if path == "-" else path
        raise InputError(printable(f"{where}: {error}")) from None


def _read(source: "Source", format: str) -> "Draft":
    """A format that says how to read a table, or what to look for, goes to the file's container."""
    from sensorproof.readers.detect import container

    kind = [format] if format in (*TABLE_FORMATS, *_JSON, *_POWSYBL) else []
    if format in _JSON:
        format = "json"
    elif format in _POWSYBL:
        format = "powsybl"
    elif format in (*TABLE_FORMATS, "table"):
        format = container(source) or "table"
    elif format == "matpower" and container(source) == "mat":
        format, kind = "mat", ["matpower"]
    module = import_module(f"{__package__}.{(_MODULES | _FOUND)[format]}")
    draft: Draft = module.read(source, *kind)
    return draft
