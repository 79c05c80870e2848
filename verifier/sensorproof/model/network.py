"""An undirected graph with named nodes, and what its file said about it."""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.model.numbers import rational

Edge = tuple[int, int]

EDGE_COLUMNS = ("known", "lower", "upper", "equal", "identify")


@dataclass(frozen=True, repr=False)
class Network:
    """A simple graph. Everything but `nodes` refers to nodes and edges by position.

    `weights`, `masses` and `columns` hold the file's text, an entry an edge or a node, `None`
    where it is blank. They are read only where they are used, so a bad weight does not stop a
    question about the graph alone. `columns` has keys from `EDGE_COLUMNS`. `notes` say what the
    reader merged, dropped or assumed. `aliases` are other names of nodes. `joined` has the name of
    each node that a closed switch made part of another, with that node. `sums` has, for each edge
    that stands for several which the switches made parallel, the labels of these.
    """

    nodes: tuple[str, ...]
    edges: tuple[Edge, ...]
    inputs: tuple[int, ...] = ()
    weights: tuple[str | None, ...] | None = None
    masses: tuple[str | None, ...] | None = None
    columns: Mapping[str, tuple[str | None, ...]] = field(default_factory=dict, hash=False)
    name: str = ""
    notes: tuple[str, ...] = ()
    aliases: Mapping[str, int] = field(default_factory=dict, hash=False, compare=False)
    joined: tuple[tuple[str, int], ...] = ()
    sums: Mapping[int, tuple[str, ...]] = field(default_factory=dict, hash=False, compare=False)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.nodes)} nodes, {len(self.edges)} edges>"

    @cached_property
    def position(self) -> dict[str, int]:
        names = {name: node for node, name in enumerate(self.nodes)}
        return {**self.aliases, **dict(self.joined), **names}

    @cached_property
    def adjacent(self) -> list[list[tuple[int, int]]]:
        """For each node, its (neighbour, edge) pairs in the order of the edges."""
        rows: list[list[tuple[int, int]]] = [[] for _ in self.nodes]
        for edge, (a, b) in enumerate(self.edges):
            rows[a].append((b, edge))
            rows[b].append((a, edge))
        return rows

    @cached_property
    def component(self) -> list[int]:
        """For each node, the first node of its connected component."""
        label = array("q", range(len(self.nodes)))  # Compact, since it is read at random.
        for a, b in self.edges:
            while label[a] != a:
                label[a] = a = label[label[a]]
            while label[b] != b:
                label[b] = b = label[label[b]]
            label[max(a, b)] = min(a, b)
        for node, earlier in enumerate(label):
            label[node] = label[earlier]
        return label.tolist()

    @cached_property
    def component_count(self) -> int:
        return len(set(self.component))

    @property
    def is_tree(self) -> bool:
        return len(self.edges) == len(self.nodes) - 1 and self.component_count == 1

    def distances(self, starts: Iterable[int]) -> list[int]:
        """For each node, the fewest edges to one of `starts`; -1 where none is reached."""
        queue = list(starts)
        if len(queue) == 1 and queue[0] in self._remembered:
            return list(self._remembered[queue[0]])
        distance, adjacent, single = [-1] * len(self.nodes), self.adjacent, len(queue) == 1
        for node in queue:
            distance[node] = 0
        for node in queue:
            for other, _ in adjacent[node]:
                if distance[other] < 0:
                    distance[other] = distance[node] + 1
                    queue.append(other)
        if single and not self._remembered:
            self._remembered[queue[0]] = list(distance)
        return distance

    @cached_property
    def _remembered(self) -> dict[int, list[int]]:
        """Keeps the first node's that is asked for, which is nearly always the input."""
        return {}

    def edge_names(self, edge: int) -> tuple[str, str]:
        a, b = self.edges[edge]
        return self.nodes[a], self.nodes[b]

    def edge_label(self, edge: int) -> str:
        return "-".join(self.edge_names(edge))

    def weight(self, edge: int) -> Fraction:
        """The file's weight of an edge, exactly, or an error that names the edge."""
        text = self.weights[edge] if self.weights else None
        what = f"the weight of edge {self.edge_label(edge)}"
        if text is None:
            raise InputError(f"{what} is missing; give all weights with --weights")
        value = rational(text, what)
        if value <= 0:
            raise InputError(f"{what} is {text}, but weights must be positive")
        return value

    def mass(self, node: int) -> Fraction:
        """The file's mass of a node, which is 1 where it gives none."""
        text = self.masses[node] if self.masses else None
        what = f"the mass of node {self.nodes[node]}"
        if (value := rational(1 if text is None else text, what)) < 0:
            raise InputError(f"{what} is negative: {text}")
        return value

    def to_networkx(self) -> Any:
        """The graph with its node names; an edge has a `weight` where the file's is usable."""
        import networkx

        graph = networkx.Graph(name=self.name, inputs=[self.nodes[i] for i in self.inputs])
        graph.add_nodes_from(self.nodes)
        for edge in range(len(self.edges)):
            try:
                graph.add_edge(*self.edge_names(edge), weight=self.weight(edge))
            except InputError:
                graph.add_edge(*self.edge_names(edge))
        return graph
