"""Twins that differ on an edge which no sensor can see."""

from fractions import Fraction

from sensorproof.checker.fields import indices, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Pair, require_priors
from sensorproof.checker.records import Positions
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question


class InvisibleStep(Step):
    """An edge that lies on no short enough walk from an input to a sensor changes nothing.

    The Markov parameter of order `k` is a sum over such walks of `k` steps, where a step may stay
    at a node, and a step involves only the weights at its nodes. Without a truncation, or with
    zero masses, the edge must be in a component that lacks an input or a sensor. The weight is
    free in a whole range, which refutes every meaning.
    """

    rule = "invisible"
    refutes = True

    edges: Positions

    def check(self, found: Findings) -> None:
        question, network = found.question, found.question.network
        edges = indices(self.edges, len(network.edges), "edge")
        require(edges, "no edge is named")
        reach = network.distances(question.inputs), network.distances(question.sensors)
        horizon = None if question.has_zero_mass else question.truncation
        for edge in edges:
            before, after = (
                min(distance[end] for end in network.edges[edge]) for distance in reach
            )
            too_far = horizon is not None and before + 1 + after > horizon
            require(min(before, after) < 0 or too_far, f"edge {edge} is within sight")
            require(edge not in question.priors.known, f"the weight of edge {edge} is known")
        first = {edge: question.nominal(edge) for edge in edges}
        second = {edge: _another(question, edge) for edge in edges}
        require_priors(question, first, second)
        found.refute(edges, Pair(first, second))


def _another(question: Question, edge: int) -> Fraction:
    nominal = question.nominal(edge)
    low, high = question.priors.bounds.get(edge, (nominal, 2 * nominal))
    return high if high != nominal else (low + high) / 2
