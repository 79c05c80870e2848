"""Turn a file, standard input, a family, a bundled case, a graph or a matrix into a `Network`.

A format's module is imported only when a file needs it, so that the command starts quickly.
"""

import os
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.readers.bundled import bundled_cases
from sensorproof.readers.formats import FORMATS, TABLE_FORMATS, parse
from sensorproof.readers.graphs.families import FAMILIES, family, is_family

__all__ = ["FORMATS", "bundled_cases", "from_networkx", "read"]


def read(source: Any, *, format: str | None = None) -> Network:
    """Read a file, `-` (standard input), a family such as `star:4`, a bundled case, or an object.

    An object is a networkx graph, a NumPy array, a SciPy sparse matrix or a pandas data frame.
    A file wins over a family or a case of the same name. `format` is one of `FORMATS`; without
    it the content and the extension decide.

    >>> read("spider:2,1").edges
    ((0, 1), (0, 2), (1, 3))
    """
    if format is not None and format.lower() not in FORMATS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    if not isinstance(source, str | os.PathLike):
        return _from_object(source, format and format.lower())
    name = os.fsdecode(source)
    if name != "-" and not os.path.isfile(name):
        if is_family(name):
            return family(name)
        if case := bundled_cases().get(name.lower()):
            name, format = str(case), "case"
        elif not os.path.exists(name):
            name = os.path.expanduser(name)
            if not os.path.exists(name):
                raise InputError(_not_found(name))
    return parse(name, format and format.lower())


def from_networkx(graph: Any) -> Network:
    """The network of a networkx graph of any class. A node's name is `str(node)`."""
    from sensorproof.readers.graphs.networkx_graph import convert

    return convert(graph)


def _from_object(value: Any, format: str | None) -> Network:
    if isinstance(value, Network):
        return value
    if hasattr(value, "nodes") and hasattr(value, "is_directed"):
        return from_networkx(value)
    if not hasattr(value, "shape"):
        raise InputError(
            f"expected a networkx graph, a matrix or a file, not a {type(value).__name__}"
        )
    if format not in (None, *TABLE_FORMATS):
        raise InputError(f"the format of a matrix is one of {', '.join(TABLE_FORMATS)}")
    from sensorproof.readers.tables.arrays import from_object

    return from_object(value, format).finish("")


def _not_found(name: str) -> str:
    from difflib import get_close_matches

    folder, last = os.path.split(name)
    kind, colon, sizes = name.partition(":")
    known = [*bundled_cases(), *(f"{each}:{sizes if colon else 5}" for each in FAMILIES)]
    try:
        files = os.listdir(folder or ".")
    except (OSError, ValueError):
        files = []
    options = {each.lower(): os.path.join(folder, each) for each in files}
    if not folder:
        options |= {each: each for each in known}
    problem = f"no file, family or bundled case is named {name!r}"
    if close := get_close_matches(last.lower(), options, n=1, cutoff=0.7):
        return f"{problem}; did you mean {options[close[0]]!r}?"
    if folder or "." in kind:
        return f"there is no file {name!r}"
    return f"{problem}; try path:5, star:4, cycle:6, spider:2,2,2, {', '.join(bundled_cases())}"
