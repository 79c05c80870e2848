"""Algorithm 1 of Nabavi, Chakrabortty and Khargonekar.

Root the tree at its input. Sense the root and, in each group of siblings, all nodes but one. A
sensed child's first Markov parameter gives the weight of its edge, and so the flow into it; the
balance at the parent then gives the flow into the one child that is left, and the argument goes on
one layer down. That takes as many sensors as the tree has leaves, not counting the root.

Here the sibling left out is the one with the fewest descendants, and the last of those.

>>> from sensorproof.readers import read
>>> sensors(read("star:4"), 0), list(placements(read("star:3"), 0))
((0, 1, 2), [(0, 1), (0, 2)])
"""

from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from itertools import product, takewhile

from sensorproof.checker import Move, PropagateStep, Step
from sensorproof.decide.proof import Proof
from sensorproof.model.effort import Effort
from sensorproof.model.network import Network
from sensorproof.model.question import Question

_MOVES_IN_A_STEP = 30_000


class Rooted:
    """A forest, hung from the first of `roots` in each component. Parents come first in `order`."""

    def __init__(self, network: Network, roots: Iterable[int]) -> None:
        first = {network.component[root]: root for root in reversed(list(roots))}
        self.roots = sorted(first.values())
        self.order = list(self.roots)
        self.parent = parent = [-1] * len(network.nodes)
        self.edge = [-1] * len(parent)
        """For each node, the edge to its parent."""
        self.children: list[list[int]] = [[] for _ in parent]
        for node in self.order:
            for child, edge in sorted(network.adjacent[node]):
                if child != parent[node]:
                    parent[child], self.edge[child] = node, edge
                    self.children[node].append(child)
            self.order += self.children[node]
        self.size = [1] * len(parent)
        for node in reversed(self.order[len(self.roots) :]):
            self.size[parent[node]] += self.size[node]

    def branch(self, node: int) -> list[int]:
        """The node and its descendants."""
        nodes = [node]
        for above in nodes:
            nodes += self.children[above]
        return nodes

    @cached_property
    def siblings(self) -> list[list[int]]:
        """The groups of two or more siblings. Each ends with the node that gets no sensor."""
        groups = (self.children[node] for node in self.order)
        return [sorted(group, key=lambda v: -self.size[v]) for group in groups if len(group) > 1]

    def sensors(self) -> tuple[int, ...]:
        return tuple(sorted(self.roots + [v for group in self.siblings for v in group[:-1]]))

    def suffices(self, sensed: Container[int]) -> bool:
        """Whether this is one tree, and the nodes include a set that Algorithm 1 allows."""
        above = [self.parent[node] for node in self.order if node not in sensed]
        whole = len(self.roots) == 1 and len(self.order) == len(self.parent)
        return whole and self.roots[0] in sensed and len(set(above)) == len(above)

    def induction(self, question: Question, effort: Effort) -> Proof | None:
        """The proof by the argument above, as far as time allows; `None` where it does not hold."""
        sensed, proof = set(question.sensors), Proof.start(question)
        if question.truncation is not None or question.has_zero_mass or not self.suffices(sensed):
            return None
        for step in takewhile(lambda _: not effort.expired, self._steps(sensed)):
            proof.add(step)
        proof.tried += ["time ran out"] * effort.expired
        return proof

    def _steps(self, sensed: set[int]) -> Iterator[Step]:
        moves: list[Move] = []
        for node in self.order:
            for child in sorted(self.children[node], key=sensed.__contains__, reverse=True):
                term = ("arrival", child) if child in sensed else ("balance", node)
                moves += term, ("onset", self.edge[child]), ("ohm", self.edge[child])
            if moves and (len(moves) >= _MOVES_IN_A_STEP or node == self.order[-1]):
                yield PropagateStep(self.roots[0], tuple(moves))
                moves = []


def sensors(tree: Network, root: int) -> tuple[int, ...]:
    """Algorithm 1's set, by position."""
    return Rooted(tree, [root]).sensors()


def placements(tree: Network, root: int) -> Iterator[tuple[int, ...]]:
    """Every set that Algorithm 1 allows, beginning with that of `sensors`."""
    groups = Rooted(tree, [root]).siblings
    everyone = {root}.union(*groups)
    for left_out in product(*(group[::-1] for group in groups)):
        yield tuple(sorted(everyone.difference(left_out)))
