"""Find nodes and edges by the names that a user wrote."""

import csv
import difflib
from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from typing import Any, TypeVar

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network

Choice = TypeVar("Choice", bound=StrEnum)

_MOST_NAMES_COMPARED = 20_000


def choice(kind: type[Choice], value: object, what: str) -> Choice:
    try:
        return kind(str(value))
    except ValueError:
        raise InputError(f"{what} must be one of {', '.join(kind)}, not {value!r}") from None


def split_list(text: str) -> list[str]:
    """Split at commas; double quotes protect a name that holds one.

    >>> split_list('a, "b,c",')
    ['a', 'b,c']
    """
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    try:
        return [cell.strip() for row in rows for cell in row if cell.strip()]
    except csv.Error as error:
        raise InputError(f"cannot read the list {text[:40]!r}: {error}") from None


def find_node(network: Network, name: object, role: str = "node") -> int:
    text = str(name)
    if text in network.position:
        return network.position[text]
    names = network.nodes[:_MOST_NAMES_COMPARED]
    near = [n for n in names if n.casefold() == text.casefold()]
    near = near or difflib.get_close_matches(text, names, n=1, cutoff=0.5)
    listed = ", ".join(map(repr, names[:8])) + (", ..." if len(names) > 8 else "")
    hint = f"did you mean {near[0]!r}?" if near else f"the nodes are {listed}"
    raise InputError(f"the {role} {text!r} is no node of the network; {hint}")


def find_nodes(network: Network, names: Any, role: str = "node") -> tuple[int, ...]:
    """Positions, each once, of one name, a comma-separated text or an iterable of names."""
    if isinstance(names, str):
        names = [names] if names in network.position else split_list(names)
    elif not isinstance(names, Iterable) or str(names) in network.position:
        names = [names]
    return tuple(dict.fromkeys(find_node(network, name, role) for name in names))


def _edges_named(network: Network, text: str) -> set[int]:
    """Every edge that `a-b` can mean; names may hold hyphens themselves."""
    found = set()
    for cut in (i for i, letter in enumerate(text) if letter == "-"):
        a, b = (network.position.get(end.strip()) for end in (text[:cut], text[cut + 1 :]))
        if a is not None:
            found |= {edge for other, edge in network.adjacent[a] if other == b}
    return found


def find_edge(network: Network, edge: Any) -> int:
    """The position of `"a-b"` or of the pair `(a, b)`, in either direction."""
    if isinstance(edge, str):
        found = _edges_named(network, edge)
        if len(found) == 1:
            return found.pop()
        if found:
            raise InputError(f"{edge!r} fits several edges; write it as a pair in a question file")
        if edge.count("-") != 1:
            raise InputError(f"{edge!r} is no edge of the network; write an edge as NODE-NODE")
        edge = [end.strip() for end in edge.split("-")]
    ends = list(edge) if isinstance(edge, Iterable) else []
    if len(ends) != 2:
        raise InputError(f"an edge is a pair of nodes, not {edge!r}")
    a, b = (find_node(network, end, "edge's end") for end in ends)
    if a == b and str(ends[0]) != str(ends[1]) and network.joined:
        raise InputError(f"{ends[0]} and {ends[1]} are one node here: a closed switch joins them")
    for other, position in network.adjacent[a]:
        if other == b:
            return position
    raise InputError(f"no edge joins {network.nodes[a]!r} and {network.nodes[b]!r}")


def require_whole(network: Network, edges: Iterable[int]) -> None:
    """Refuse a statement that names only some of the parallel edges in a sum."""
    for edge, count in Counter(edges).items():
        if count < len(parts := network.sums.get(edge, ())):
            raise InputError(
                f"closed switches make {' and '.join(parts)} parallel, and what is said of one "
                "does not hold for their sum; give the switches a weight, or join the nodes in "
                "the file"
            )


def find_single_edge(network: Network, edge: Any) -> int:
    """As `find_edge`, for a statement about the weight of one edge of the file."""
    require_whole(network, [position := find_edge(network, edge)])
    return position


def find_edges(network: Network, edges: Any) -> list[int]:
    """Positions of a comma-separated text of edges, or of an iterable of texts and pairs."""
    if isinstance(edges, str):
        texts = [edges] if _edges_named(network, edges) else split_list(edges)
        return [find_edge(network, text) for text in texts]
    if not isinstance(edges, Iterable) or isinstance(edges, dict):
        raise InputError(f"expected a list of edges, not {edges!r}")
    return [
        position
        for edge in edges
        for position in (
            find_edges(network, edge) if isinstance(edge, str) else [find_edge(network, edge)]
        )
    ]
