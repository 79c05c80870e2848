"""The network of a batch line, from its keys `edges` and `nodes`, or `network`."""

import os
from typing import Any

from sensorproof import readers
from sensorproof.model.errors import InputError
from sensorproof.model.network import Edge, Network


def named_network(folder: str, name: str) -> Network:
    """A file, looked for first in the batch file's `folder`, or a family or a bundled case."""
    beside = os.path.join(folder, name)
    if name == "-" or not name.isprintable():
        raise InputError(f"a line cannot read its network from {name!r:.60}")
    return readers.read(beside if os.path.exists(beside) else name)


def network_of(edges: Any, nodes: Any = None) -> Network:
    """An edge is `[a, b]` or `[a, b, weight]`. Edges keep their order, and none may repeat.

    >>> network_of([[1, 2], [2, "x", "1/2"]]).weights
    (None, '1/2')
    """
    if not isinstance(edges, list | tuple):
        raise InputError('a question needs "edges", a list such as [[1, 2], [2, 3]], or "network"')
    if not isinstance(nodes, list | tuple | None):
        raise InputError('"nodes" must be a list of names')
    position: dict[str, int] = {}
    for node in nodes or ():
        _place(position, node)
    pairs: dict[Edge, str | None] = {}
    for edge in edges:
        if not isinstance(edge, list | tuple) or len(edge) not in (2, 3):
            raise InputError(f"an edge is [a, b] or [a, b, weight], not {edge!r:.60}")
        a, b = _place(position, edge[0]), _place(position, edge[1])
        if a == b or (a, b) in pairs or (b, a) in pairs:
            fault = "joins a node to itself" if a == b else "is listed twice"
            raise InputError(f"the edge {edge[0]}-{edge[1]} {fault}")
        pairs[a, b] = str(edge[2]) if len(edge) == 3 and edge[2] is not None else None
    if not position:
        raise InputError("there are no nodes and no edges")
    weights = tuple(pairs.values())
    return Network(tuple(position), tuple(pairs), weights=weights if any(weights) else None)


def _place(position: dict[str, int], node: object) -> int:
    if type(node) not in (int, str) or node == "":
        raise InputError(f"a node's name is a text or a whole number, not {node!r:.60}")
    return position.setdefault(str(node), len(position))
