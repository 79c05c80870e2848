"""Twins of a broom that is sensed only at its far end, from weights of very different sizes."""

from sensorproof.checker.fields import require
from sensorproof.checker.findings import Findings
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope


def broom_leaves(question: Question) -> set[int]:
    """The leaves, if the network is a path from its only input with like leaves at the far end."""
    network = question.network
    if not network.is_tree or len(question.inputs) != 1:
        return set()
    depth = network.distances(question.inputs)
    length = max(depth)
    leaves = {node for node, steps in enumerate(depth) if steps == length}
    stem = len(depth) - len(leaves) == length >= 2
    return leaves if stem and len(set(map(question.mass, leaves))) == 1 else set()


class GradedStep(Step):
    """A stem from the input that ends in like leaves has twins which no leaf tells apart.

    Give the leaves equal weights, so that they move as one node. What is left is a path of `N >= 2`
    edges, whose end has the response `c / D(s)`. Here `D = det(sM + L)`, and `D` determines `c`.
    The coefficient of `s^(N+1-k)` in `D` is a sum, with positive factors, of the products of `k`
    weights. Order the edges in any way, and let each weight be far larger than the next. Then that
    coefficient's logarithm is the sum of the `k` largest log weights, plus a constant, plus a term
    that is small with its derivatives. So by contraction, every list of coefficients whose ratios
    are graded enough is reached in each of the `N!` orders.

    The leaves' weights are special, so this refutes only `all`. It names no pair.
    """

    rule = "graded"
    refutes = True

    def check(self, found: Findings) -> None:
        question = found.question
        require(question.scope is Scope.ALL, "special weights refute only 'all'")
        require(not question.priors.constrains, "prior knowledge may rule such weights out")
        require(not question.has_zero_mass, "the rule needs positive masses")
        leaves = broom_leaves(question)
        require(leaves, "the network is no stem from the only input with like leaves at its end")
        require(leaves.issuperset(question.sensors), "a sensor is not at a leaf")
        found.refute((), None)
