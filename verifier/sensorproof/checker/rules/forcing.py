"""Zero forcing, for almost all weights or the given ones."""

from sensorproof.checker.fields import index, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.rules.generic import require_regular, sensed_input
from sensorproof.checker.rules.rank import controllable
from sensorproof.checker.steps import Step
from sensorproof.model.question import Scope


class ForcingStep(Step):
    """Zero forcing from a sensed input that controls the network (after Burgarth and Maruyama).

    The input's response then has `n` poles, so a twin is `T L T'` for an orthogonal `T`, and `T`
    fixes the unit vector of exactly the nodes whose responses agree. If it fixes a node and all its
    neighbours but one, that node's column of `L` shows that it fixes the last one too, since
    weights are positive. An edge between fixed nodes is an entry of `L` that `T` keeps.
    """

    rule = "forcing"

    input: int

    def check(self, found: Findings) -> None:
        question, adjacent = found.question, found.question.network.adjacent
        require(question.scope is not Scope.ALL, "not all weights are controllable")
        require_regular(question)
        if question.scope is Scope.GIVEN or not question.priors.full_dimensional:
            source = index(self.input, len(adjacent), "node")
            require(controllable(question, source), "the input does not control the network")
        known = sensed_input(found, self.input)
        fixed = known.responses
        loose = [sum(other not in fixed for other, _ in row) for row in adjacent]
        queue = [node for node in fixed if loose[node] == 1]
        for node in queue:
            for last in [other for other, _ in adjacent[node] if other not in fixed]:
                fixed.add(last)
                for other, _ in adjacent[last]:
                    loose[other] -= 1
                near = [last, *(other for other, _ in adjacent[last])]
                queue += [other for other in near if other in fixed and loose[other] == 1]
        edges = [e for e, ends in enumerate(question.network.edges) if fixed.issuperset(ends)]
        found.settle(edges)
        known.flows.update(edges)
