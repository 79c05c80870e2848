"""Twins that must exist because the responses have too few coefficients."""

from sensorproof.checker.fields import require
from sensorproof.checker.findings import Findings
from sensorproof.checker.steps import Step
from sensorproof.model.question import Scope


class CountingStep(Step):
    """More free weights than the responses have free coefficients leave a continuum of twins.

    All responses share a denominator with `n - 1` free coefficients. At distance `d` a numerator
    has `n - 1 - max(d, 1)` more, since the residue at zero is fixed. Up to order `K` a response
    has `K + 1 - max(d, 1)` parameters that vary. A polynomial map into fewer dimensions has a
    fibre of positive dimension through almost every point.
    """

    rule = "counting"
    refutes = True

    def check(self, found: Findings) -> None:
        question, network = found.question, found.question.network
        require(question.scope is not Scope.GIVEN, "the given weights may be special")
        require(network.component_count == 1, "the network is not connected")
        require(not question.has_zero_mass, "the count needs positive masses")
        n, priors = len(network.nodes), question.priors
        free = {priors.group(e)[0] for e in range(len(network.edges)) if e not in priors.known}
        gaps = [
            max(distance[sensor], 1)
            for distance in (network.distances([source]) for source in question.inputs)
            for sensor in question.sensors
        ]
        most = n - 1 + sum(n - 1 - gap for gap in gaps)
        if question.truncation is not None:
            most = min(most, sum(max(0, question.truncation + 1 - gap) for gap in gaps))
        require(free, "no weight is free")
        require(len(free) > most, f"{most} coefficients may suffice for {len(free)} weights")
        found.refute((), None)
