"""The tree theorem for almost all weights."""

from collections import Counter

from sensorproof.checker.fields import require
from sensorproof.checker.findings import Findings
from sensorproof.checker.rules.generic import require_generic_tree, sensed_input
from sensorproof.checker.steps import Step
from sensorproof.model.question import Scope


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
        depth, adjacent = known.depth, question.network.adjacent
        order = sorted(range(len(depth)), key=depth.__getitem__)
        children = [
            [(c, e) for c, e in adjacent[v] if depth[c] > depth[v]] for v in range(len(depth))
        ]
        pinned = known.responses | {c for row in children for c, e in row if e in found.known}
        shapes: dict[object, int] = {}
        shape = [0] * len(depth)
        for node in reversed(order):
            below = tuple(sorted(shape[child] for child, _ in children[node]))
            key = node if node in pinned else (question.masses and question.masses[node], below)
            shape[node] = shapes.setdefault(key, len(shapes))
        fixed = order[:1]
        for node in fixed:
            alike = Counter(shape[child] for child, _ in children[node])
            single = [(child, edge) for child, edge in children[node] if alike[shape[child]] == 1]
            fixed += [child for child, _ in single]
            found.settle(edge for _, edge in single)
