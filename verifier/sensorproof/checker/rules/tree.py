"""The tree theorem for almost all weights."""

from collections import Counter
from collections.abc import Container

from sensorproof.checker.fields import require
from sensorproof.checker.findings import Findings
from sensorproof.checker.rules.generic import require_generic_tree, sensed_input
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope


class TreeStep(Step):
    """On a tree whose input is sensed, the twins of almost every `w` are its symmetric images.

    The symmetry keeps the masses, and it fixes each node with a known response and each edge with
    a known weight, because generic responses and weights all differ. So an edge is known if no
    such symmetry moves it: no node on its way to the input has a sibling of the same shape.
    """

    rule = "tree"

    input: int

    def check(self, found: Findings) -> None:
        question = found.question
        require(question.scope in (Scope.ALMOST_ALL, Scope.LOCAL), "it holds only for almost all")
        require_generic_tree(question)
        known = sensed_input(found, self.input)
        Rooted(question, known.depth).settle_unmoved(found, known.responses)


class Rooted:
    """A tree that hangs from the node of depth 0. `children` are pairs of a node and its edge."""

    def __init__(self, question: Question, depth: list[int]) -> None:
        self.masses, adjacent = question.masses, question.network.adjacent
        self.order = sorted(range(len(depth)), key=depth.__getitem__)
        self.children = [
            [(c, e) for c, e in adjacent[v] if depth[c] > depth[v]] for v in range(len(depth))
        ]

    def shapes(self, pinned: Container[int]) -> list[int]:
        """A number a node, equal where the branches are alike and hold no pinned node."""
        numbers: dict[object, int] = {}
        shape = [0] * len(self.order)
        for node in reversed(self.order):
            below = tuple(sorted(shape[child] for child, _ in self.children[node]))
            key = node if node in pinned else (self.masses and self.masses[node], below)
            shape[node] = numbers.setdefault(key, len(numbers))
        return shape

    def settle_unmoved(self, found: Findings, pinned: set[int]) -> None:
        """Settle the edges that stay under all symmetries which fix these nodes and known edges."""
        children = self.children
        shape = self.shapes(pinned | {c for row in children for c, e in row if e in found.known})
        fixed = self.order[:1]
        for node in fixed:
            alike = Counter(shape[child] for child, _ in children[node])
            single = [(child, edge) for child, edge in children[node] if alike[shape[child]] == 1]
            fixed += [child for child, _ in single]
            found.settle(edge for _, edge in single)
