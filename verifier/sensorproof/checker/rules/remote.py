"""The tree theorem for almost all weights, with no sensor at the input."""

from sensorproof.checker.fields import index, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.rules.generic import require_generic_tree
from sensorproof.checker.rules.tree import Rooted
from sensorproof.checker.steps import Step
from sensorproof.model.question import Scope


class RemoteStep(Step):
    """Wherever a tree's sensors are, the twins of almost every `w` are its symmetric images.

    This takes two known responses to `input`; or, by reciprocity, two inputs and a sensor; or one
    sensor and equal masses. In the last case a symmetry may also swap the input with the sensor,
    so the rule asks that none does, which leaves out the bare path between them. Otherwise the
    symmetry fixes the inputs, the known responses and the known weights, as in `TreeStep`.

    In outline (docs/reference/remote-sensors.md has the whole proof): nothing cancels in a generic
    response, so a twin shares the characteristic polynomial `P` and each numerator `N`, which is
    that of the branches off the sensor's path. `P` leaves finitely many weights, all bounded in
    terms of it, so the twin is generic too, and has a limit when a leaf's weight tends to 0. In
    that limit the twin loses a leaf as well, and by induction what is left is the same weighted
    tree. The smallest roots of `P` and `N`, to second order, show that the two leaves hang at the
    same node. There `P` has a regular Jacobian, so vectors with one limit are equal.
    """

    rule = "remote"

    input: int

    def check(self, found: Findings) -> None:
        question = found.question
        require(question.scope in (Scope.ALMOST_ALL, Scope.LOCAL), "it holds only for almost all")
        require_generic_tree(question)
        require(question.sensors, "a sensor is needed")
        known = found.experiment(index(self.input, len(question.network.nodes), "node"))
        tree = Rooted(question, known.depth)
        if len(known.responses) == len(set(question.inputs)) == 1:
            require(len(set(question.masses or ())) <= 1, "one sensor needs equal masses")
            require(not _mirrored(tree, *known.responses), "a symmetry swaps input and sensor")
        tree.settle_unmoved(found, known.responses.union(question.inputs))


def _mirrored(tree: Rooted, sensor: int) -> bool:
    """Whether the branches off the sensor's path look the same from both of its ends."""
    parent = {child: node for node in tree.order for child, _ in tree.children[node]}
    path = [sensor]
    while path[-1] in parent:
        path.append(parent[path[-1]])
    shape, along = tree.shapes(()), set(path)
    beside = [sorted(shape[c] for c, _ in tree.children[node] if c not in along) for node in path]
    return beside == beside[::-1]
