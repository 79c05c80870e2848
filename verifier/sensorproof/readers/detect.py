"""Tell a file's format from its content, and failing that from its extension."""

import re

from sensorproof.model.errors import InputError
from sensorproof.readers.common.source import Source
from sensorproof.readers.power import powsybl_files

_SAMPLE = 20_000
_COMMENTS = r"(?:\s++|[#%!][^\n]*+|//[^\n]*+|/\*(?s:.*?)\*/)*+"
_SIGNS = {
    "graph6": r"\A\s*>>(graph|sparse|digraph)6<<",
    "graphml": r"\A\s*<(?s:.*?)(?<=[<:])graphml\b",
    "gexf": r"\A\s*<(?s:.*?)(?<=[<:])gexf\b",
    "dot": rf'\A{_COMMENTS}(strict\s+)?(di)?graph\b\s*+("[^"]*+"|[^\s{{]*+){_COMMENTS}\{{',
    "gml": r"(^|\" )[ \t]*+graph\s*+\[",
    "dimacs": r"\A(?:\s++|c\b[^\n]*+)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$",
    "pajek": r"^[ \t]*+\*vertices[ \t]+\d",
    "matpower": r"^[ \t]*+(function[ \t]+(mpc|\[baseMVA)\b|mpc\.(version|baseMVA|bus|branch)\s*=)",
    "opendss": r'^[ \t]*+(new[ \t]+(object[ \t]*=[ \t]*)?"?(circuit|line|linecode|transformer)\.'
    r"|(redirect|compile)[ \t]+[^\n]*\.dss)",
}
_SUFFIXES = {
    ".m": "matpower", ".dss": "opendss", ".graphml": "graphml", ".gexf": "gexf", ".gml": "gml",
    ".dot": "dot", ".gv": "dot", ".paj": "pajek", ".g6": "graph6", ".s6": "graph6",
    ".d6": "graph6", ".graph6": "graph6", ".sparse6": "graph6", ".mtx": "mtx",
    ".adjlist": "adjlist", ".toml": "case", ".json": "json",
}  # fmt: skip
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as .xlsx or CSV",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded; save it as JSON or GraphML",
    rb"%PDF-": "a PDF document, which cannot be read",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file itself with git lfs pull",
}
# Formats that are not read, by what their text starts with or holds.
_FOREIGN_SIGNS = {
    "LEDA": r"^LEDA\.GRAPH",
    "TSPLIB": r"^(NODE_COORD|EDGE_WEIGHT)_SECTION",
    "SteinLib": r"^SECTION Graph",
    "UCINET": r"\Adl\s+n\s*=",
    "GDF": r"\Anodedef>",
    "VNA": r"^\*(node|tie) data",
    "EPANET": r"^\[(JUNCTIONS|PIPES)\]",
    "GridLAB-D": r"^\s*+object\s+[\w:]+\s*\{",
    "SPICE": r"^\.(end|subckt|tran|op)\s*$",
    "Mermaid": r"\A(graph|flowchart)[ \t]+(TB|TD|BT|RL|LR)[ \t;]*\n",
    "TGF": r"\A(\d++([ \t][^\n]*+)?\n){2,}+#[ \t]*\n\d+[ \t]+\d",
}
_FOREIGN_SUFFIXES = {
    ".glm": "GridLAB-D", ".epc": "PSLF",
    ".py": "Python", ".yaml": "YAML", ".yml": "YAML", ".tgf": "TGF", ".gdf": "GDF",
    ".sif": "SIF", ".lgl": "LGL", ".dl": "UCINET", ".tex": "LaTeX",
    ".inp": "EPANET and Abaqus", ".cir": "SPICE", ".sp": "SPICE", ".spice": "SPICE", ".gw": "LEDA",
    ".metis": "METIS", ".tsp": "TSPLIB", ".stp": "SteinLib", ".vna": "VNA", ".tlp": "Tulip",
    ".ini": "INI", ".aux": "PowerWorld", ".obj": "Wavefront",
    ".mmd": "Mermaid", ".nwk": "Newick", ".ttl": "Turtle", ".nt": "N-Triples",
}  # fmt: skip


def detect(source: Source) -> str:
    """A name from the table of readers; `table` is an edge list or a matrix in any container."""
    refuse_foreign(source)
    if grid := powsybl_files.recognise(source):
        return grid
    if container(source):
        return "table"
    sample = source.text[:_SAMPLE]
    if source.suffix in (".m", ".dss", ".toml"):
        return _SUFFIXES[source.suffix]
    for name, sign in _SIGNS.items():
        if re.search(sign, sample, re.I | re.M):
            return name
    return _SUFFIXES.get(source.suffix) or _last_resort(source, sample.strip())


def refuse_foreign(source: Source) -> None:
    for magic, what in _FOREIGN.items():
        if re.match(magic, source.data):
            raise InputError(f"this is {what}")


def _last_resort(source: Source, sample: str) -> str:
    if re.match(r"<(\?xml|!doctype|html)", sample, re.I):
        raise InputError("this is XML or HTML, but neither GraphML nor GEXF")
    if _is_graph6(sample.partition("\n")[0]):
        return "graph6"
    if "mpc.branch" in source.text:
        return "matpower"
    signs = (name for name, sign in _FOREIGN_SIGNS.items() if re.search(sign, sample, re.I | re.M))
    if foreign := _FOREIGN_SUFFIXES.get(source.suffix) or next(signs, None):
        raise InputError(
            f"{foreign} files cannot be read; "
            "convert it to an edge list, GraphML or a MATPOWER case, or choose a --format"
        )
    return "table"


def _is_graph6(line: str) -> bool:
    """A word of the right letters, as long as the size in its first letter demands."""
    if not re.fullmatch(r":[?-~]+|&?[?-~]+", line):
        return False
    size = ord(line[0]) - 63
    return line[0] in ":&~" or len(line) == 1 + (size * (size - 1) // 2 + 5) // 6


def container(source: Source) -> str | None:
    """The format that packs a table or a matrix; `None` for plain text."""
    data = source.data
    if data.startswith(b"PK\x03\x04"):
        if b"xl/" in data:
            return "xlsx"
        if b".npy" in data:
            return "npy"
        raise InputError("this archive is no .xlsx workbook; unpack it, or save it as .xlsx or CSV")
    if data.startswith(b"\x93NUMPY"):
        return "npy"
    binary = b"\x00" in data[:200]
    if binary and (data.startswith((b"MATLAB", b"\x89HDF")) or source.suffix == ".mat"):
        return "mat"
    start = source.text[:_SAMPLE].lstrip()
    if re.match(r"%+ ?matrixmarket", start, re.I):
        return "mtx"
    return "json" if re.match(r'\{\s*["}]|\[\s*[\[{]', start) else None
