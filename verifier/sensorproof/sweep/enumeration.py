"""Every small rooted graph, and every sensor set of one, each once up to symmetry.

The root is the input. It is node 1, and the others are numbered layer by layer. Two sensor sets are
the same question when an automorphism that fixes the input carries one to the other.

>>> [sum(len(sensor_sets(tree)) for tree in rooted_trees(n)) for n in (2, 3, 4, 5)]
[3, 12, 48, 205]

Names and order are part of the atlas's format: changing them makes finished atlases unreadable.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, combinations, groupby, permutations, product

from sensorproof.maths.automorphisms import Automorphisms
from sensorproof.model.effort import UNHURRIED
from sensorproof.model.errors import InputError
from sensorproof.model.network import Edge, Network
from sensorproof.model.question import Question

LARGEST_TREE, LARGEST_CYCLIC = 12, 8

Sensors = tuple[int, ...]
Edges = tuple[Edge, ...]
Orbit = dict[Sensors, tuple[int, ...]]


def require_size(nodes: object, cyclic: bool) -> None:
    most = LARGEST_CYCLIC if cyclic else LARGEST_TREE
    if type(nodes) is not int or not 2 <= nodes <= most:
        kind = "graphs with cycles" if cyclic else "trees"
        raise InputError(f"the number of nodes must be from 2 to {most} for {kind}, not {nodes!r}")


def rooted_trees(nodes: int) -> Iterator[Network]:
    """From the path to the star, named `tree5-1`, `tree5-2`, ..."""
    for number, levels in enumerate(_level_sequences(nodes), 1):
        yield _network(f"tree{nodes}-{number}", nodes, _tree_edges(levels))


def rooted_cyclic(nodes: int) -> Iterator[Network]:
    """The connected graphs that have a cycle, sparsest first, named `cyclic4-1`, ..."""
    cyclic = (edges for edges in _connected(nodes) if len(edges) >= nodes)
    for number, edges in enumerate(cyclic, 1):
        yield _network(f"cyclic{nodes}-{number}", nodes, edges)


def rooted_graphs(most: int, cyclic: bool = False) -> Iterator[Network]:
    """The trees of 2 to `most` nodes, or all connected graphs, smallest first."""
    for nodes in range(2, most + 1):
        yield from rooted_trees(nodes)
        if cyclic:
            yield from rooted_cyclic(nodes)


def sensor_sets(network: Network) -> list[Sensors]:
    """The first of each class of non-empty sets, as positions, smallest first."""
    return list(orbits(network))


def orbits(network: Network) -> dict[Sensors, Orbit]:
    """For the first set of each class, every set of that class and a map that carries it there."""
    size, moves = len(network.nodes), generators(network)
    seen: set[Sensors] = set()
    found = {}
    for start in chain.from_iterable(combinations(range(size), k) for k in range(1, size + 1)):
        if start not in seen:
            found[start] = _orbit(start, size, moves)
            seen.update(found[start])
    return found


def roots(network: Network) -> list[int]:
    """The first node of each class that the automorphisms mix."""
    size, moves = len(network.nodes), generators(network)
    return [node for node in range(size) if min(_orbit((node,), size, moves)) == (node,)]


def question_count(nodes: int) -> int:
    """How many questions the trees of this size have, without listing them.

    >>> question_count(5), question_count(9)
    (205, 89608)
    """
    return _coloured_trees(nodes, 2) - _coloured_trees(nodes, 1)


def generators(network: Network, fixed: Iterable[int] = ()) -> list[list[int]]:
    """Generators of the automorphisms that fix the inputs and `fixed`; none if they are rigid."""
    search = Automorphisms(Question(network, network.inputs, tuple(fixed)), UNHURRIED, peel=False)
    return [[image[node] for node in search.trunk] for image in search.generators()]


def _orbit(start: Sensors, size: int, moves: list[list[int]]) -> Orbit:
    orbit, members = {start: tuple(range(size))}, [start]
    for member in members:
        for move in moves:
            image = tuple(sorted(move[node] for node in member))
            if image not in orbit:
                orbit[image] = tuple(move[node] for node in orbit[member])
                members.append(image)
    return orbit


@cache
def _coloured_trees(nodes: int, colours: int) -> int:
    """A rooted tree is a root of some colour and a multiset of trees (the Euler transform)."""
    if nodes == 1:
        return colours
    terms = (
        size * _coloured_trees(size, colours) * _coloured_trees(rest, colours)
        for size in range(1, nodes)
        for rest in range(nodes - size, 0, -size)
    )
    return sum(terms) // (nodes - 1)


def _network(name: str, nodes: int, edges: Edges) -> Network:
    return Network(tuple(str(v + 1) for v in range(nodes)), edges, (0,), name=name)


def _level_sequences(nodes: int) -> Iterator[tuple[int, ...]]:
    """Each rooted tree as its nodes' depths in preorder (Beyer and Hedetniemi's successor)."""
    levels = list(range(nodes))
    while True:
        yield tuple(levels)
        last = max((v for v in range(nodes) if levels[v] > 1), default=0)
        if not last:
            return
        parent = max(v for v in range(last) if levels[v] == levels[last] - 1)
        for node in range(last, nodes):
            levels[node] = levels[node - last + parent]


def _tree_edges(levels: tuple[int, ...]) -> Edges:
    order = sorted(range(len(levels)), key=levels.__getitem__)
    parents = (max(v for v in range(child) if levels[v] < levels[child]) for child in order[1:])
    return tuple((order.index(parent), child) for child, parent in enumerate(parents, 1))


@cache
def _connected(nodes: int) -> list[Edges]:
    """Some node besides the root is no cut node, so each graph extends one with a node fewer."""
    if nodes <= 1:
        return [()]
    new = nodes - 1
    links = [[(v, new) for v in c] for k in range(new) for c in combinations(range(new), k + 1)]
    forms = {_canonical(nodes, (*edges, *more)) for edges in _connected(new) for more in links}
    return sorted(forms, key=lambda edges: (len(edges), edges))


def _canonical(nodes: int, edges: Edges) -> Edges:
    """The least edge list among the numberings that keep the refined colours in order."""
    network = _network("", nodes, edges)
    colours = _refined([{other for other, _ in row} for row in network.adjacent])
    key = list(zip(network.distances([0]), colours, strict=True)).__getitem__
    cells = [list(cell) for _, cell in groupby(sorted(range(nodes), key=key), key)]

    def renumbered(parts: tuple[tuple[int, ...], ...]) -> Edges:
        at = {node: place for place, node in enumerate(chain(*parts))}
        return tuple(sorted((min(at[a], at[b]), max(at[a], at[b])) for a, b in edges))

    return min(map(renumbered, product(*map(permutations, cells))))


def _refined(around: list[set[int]]) -> list[int]:
    """Colours that ignore the numbering, but for the root. Their order fixes the atlas's names."""
    colours = [int(node > 0) for node in range(len(around))]
    while True:
        keys = [(colours[v], *sorted(colours[w] for w in row)) for v, row in enumerate(around)]
        ranked = sorted(set(keys))
        if len(ranked) == len(set(colours)):
            return colours
        colours = [ranked.index(key) for key in keys]
