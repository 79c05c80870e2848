"""The cores of a forest: some branches at one node, which can be asked about on their own."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, count
from typing import TypeVar

from sensorproof.model.question import Question
from sensorproof.model.subnetwork import restrict
from sensorproof.placement.algorithm1 import Rooted

Item = TypeVar("Item")

_MOST_BRANCHES = 4
_MOST_CHILDREN = 10
_MOST_CORES_AT_A_NODE = 24


@dataclass(frozen=True)
class Core:
    """The branches of `children` at the port `nodes[0]`. Cores of one shape have one question."""

    children: tuple[int, ...]
    nodes: list[int]
    edges: list[int]
    question: Question


class Forest(Rooted):
    """`label` tells apart nodes that must not be matched when cores are compared."""

    def __init__(self, question: Question, label: Callable[[int], Hashable]) -> None:
        super().__init__(question.network, question.inputs)
        self.question, self.label = question, label
        self.targets = frozenset(question.targets)

    @cached_property
    def shape(self) -> list[int]:
        """Equal numbers for branches that look alike, with the edges above them."""
        question, priors = self.question, self.question.priors
        shape, numbers = [0] * len(self.parent), dict[Hashable, int]()
        for node in reversed(self.order):
            edge, below = self.edge[node], sorted(shape[child] for child in self.children[node])
            tie = priors.group(edge)[1:]
            about = edge in priors.shared, priors.bounds.get(edge), tie, edge in self.targets
            given = question.weights[edge] if question.weights and edge >= 0 else None
            mass = question.masses and question.masses[node]
            port = node if node in question.inputs else None
            key = self.label(node), port, mass, about, given, *below
            shape[node] = numbers.setdefault(key, len(numbers))
        return shape

    def core(self, children: Sequence[int]) -> Core | None:
        """`None` if it holds an input or no mass, or if a tie leaves it."""
        question, priors, by_shape = self.question, self.question.priors, self.shape.__getitem__
        nodes = sorted(children, key=by_shape)
        for node in nodes:
            nodes += sorted(self.children[node], key=by_shape)
        edges = [self.edge[node] for node in nodes]
        inside = set(edges)
        tied = (priors.group(edge) for edge in edges if priors.value(edge) is None)
        if not set(nodes).isdisjoint(question.inputs) or not all(map(inside.issuperset, tied)):
            return None
        nodes.insert(0, self.parent[children[0]])
        if not any(map(question.mass, nodes)):
            return None
        asked = restrict(question, nodes, edges, (0,), [0], [], None)
        if priors.targets is not None:
            asked = asked.with_targets(tuple(i for i, e in enumerate(edges) if e in self.targets))
        return Core(tuple(children), nodes, edges, asked)

    def small_cores(self, smallest: int, largest: int) -> Iterator[Core]:
        """Cores of two or more branches, with a number of nodes in this range."""
        for port in self.order:
            small = [child for child in self.children[port] if self.size[child] < largest - 1]
            if len(small) > 1:
                choices = self._choices(small, range(smallest - 1, largest))
                yield from filter(None, map(self.core, choices[:_MOST_CORES_AT_A_NODE]))

    def _choices(self, children: list[int], sizes: range) -> list[tuple[int, ...]]:
        """One choice of each shape comes before the repeats, among children and among cores."""
        size, shape = self.size.__getitem__, self.shape.__getitem__
        children = _varied(sorted(children, key=size), shape)[:_MOST_CHILDREN]
        choices = (c for k in range(2, _MOST_BRANCHES + 1) for c in combinations(children, k))
        fitting = [chosen for chosen in choices if sum(map(size, chosen)) in sizes]
        return _varied(fitting, lambda chosen: tuple(sorted(map(shape, chosen))))


def _varied(items: list[Item], kind: Callable[[Item], Hashable]) -> list[Item]:
    """The first of each kind, then the second of each, and so on."""
    counters: dict[Hashable, Iterator[int]] = defaultdict(count)
    return sorted(items, key=lambda item: next(counters[kind(item)]))
