"""The plain encoding, rebuilt from the question for a solver to confirm."""

from flint import fmpq_mpoly

from sensorproof.checker.arithmetic.responses import coefficients
from sensorproof.checker.fields import exact
from sensorproof.checker.findings import Findings
from sensorproof.checker.queries import Obligation
from sensorproof.checker.rules.premises import Premises
from sensorproof.checker.steps import Step
from sensorproof.model.result import Evidence


class PlainStep(Step):
    """A solver says that no allowed pair with equal Markov parameters differs on a target.

    Orders up to `2n - 3` are complete: both responses have the same pole at zero, so their
    difference is strictly proper with a denominator of degree `2n - 2`.
    """

    rule = "plain"

    query: str

    def check(self, found: Findings) -> None:
        question, premises, query = found.question, Premises(found), self.query
        constraints: list[tuple[fmpq_mpoly, str]] = []
        for name, x in zip(premises.unknowns, premises.ring.gens(), strict=False):
            if bounds := question.priors.bounds.get(int(name[1:])):
                constraints += [(x - exact(bounds[0]), ">="), (x - exact(bounds[1]), "<=")]
        constraints += [(p, "=") for p in _equations(premises) if not p.is_zero()]
        differences = [premises.first[edge] - premises.second[edge] for edge in question.targets]
        found.obligations.append(Obligation(premises.unknowns, constraints, differences, query))
        found.settle(question.targets, Evidence.SOLVER)


def _equations(premises: Premises) -> list[fmpq_mpoly]:
    question, (determinant, numerators) = premises.question, premises.responses
    order = question.truncation
    order = max(0, 2 * len(question.network.nodes) - 3) if order is None else order
    found, degree = [], int(determinant.degrees()[premises.s])
    for source in question.inputs:
        tops = [numerators[source, sensor] for sensor in question.sensors]
        if question.has_zero_mass:
            for top in tops:
                cross = coefficients(premises.cross(top, determinant), premises.s)
                found += cross[max(0, 2 * degree - order - 1) :]
            continue
        s, lead = premises.ring.gen(premises.s), coefficients(determinant, premises.s)[-1]
        for _ in range(order + 1):  # Long division of each numerator by the determinant.
            parameters = [top * s // s**degree / lead for top in tops]
            tops = [top * s - p * determinant for top, p in zip(tops, parameters, strict=True)]
            found += [premises.at_first(p) - p for p in parameters]
    return found
