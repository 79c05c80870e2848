"""Twins that are proved to exist in a small box, by Krawczyk's test in ball arithmetic."""

from fractions import Fraction
from itertools import pairwise

from flint import arb, ctx

from sensorproof.checker.arithmetic.krawczyk import require_zero
from sensorproof.checker.fields import bounded, exact, indices, require, sequence
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Enclosed, Pair, Value, require_priors
from sensorproof.checker.records import Positions
from sensorproof.checker.rules import box_equations
from sensorproof.checker.rules.pieces import Pieces, Statement
from sensorproof.checker.rules.premises import Premises
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope

FORMS = ("samples", "blocks", "cancelled")


def premises_sharing(question: Question, shared: list[int]) -> Premises:
    """The unknowns of a pair that is to agree on these edges as well."""
    assumed = Findings(question)
    assumed.settle(shared)
    return Premises(assumed)


class BoxStep(Step):
    """Some unknowns are fixed at `centre`; the `free` ones lie within `radius` of it.

    The equations imply twins, and are as many as the free unknowns. Krawczyk's test shows that
    they have a zero in the box. The form "pieces" has more unknowns, within `radius` of `poles`.

    If only the second vector is free, the test also passes for every first vector nearby, by
    continuity. Those have positive measure, which refutes `almost-all` too.
    """

    rule = "box"
    refutes = True

    shared: Positions
    centre: tuple[Fraction, ...]
    free: Positions
    radius: Fraction
    bits: int
    equations: str
    poles: tuple[Fraction, ...] = ()
    pieces: tuple[Statement, ...] = ()

    def check(self, found: Findings) -> None:
        question, m = found.question, len(found.question.network.edges)
        require(question.scope is not Scope.LOCAL, "one pair does not refute 'local'")
        require(question.network.component_count == 1, "the network is not connected")
        require(self.equations in (*FORMS, "pieces"), "the form of the equations is unknown")
        premises = premises_sharing(question, indices(self.shared, m, "edge"))
        count, radius = len(premises.unknowns), self.radius
        centre = sequence(self.centre, "the centre", count)
        free = indices(self.free, count, "unknown")
        require(free and radius > 0, "the box is empty")
        stable = all(premises.unknowns[i][0] == "v" for i in free)
        require(
            stable or question.scope is not Scope.ALMOST_ALL, "the first vector is not arbitrary"
        )
        values: list[Value] = [
            Enclosed(x, radius) if i in free else x for i, x in enumerate(centre)
        ]
        first, second = premises.vectors(values)
        low, high = (
            premises.vectors([x + side * radius * (i in free) for i, x in enumerate(centre)])
            for side in (-1, 1)
        )
        for corner in (low, high):
            require_priors(question, *corner)
        different = [e for e in range(m) if low[0][e] > high[1][e] or low[1][e] > high[0][e]]
        require(different, "the box does not exclude equal vectors")
        with ctx.workprec(max(64, bounded(self.bits, "precision"))):
            point = [arb(exact(x)) for x in centre]
            if self.equations == "cancelled":
                equations, poles = box_equations.cancelled(premises, point)
                require(all(pole > arb(exact(radius)) for pole in poles), "a pole is not positive")
                point, free = point + poles, [*free, count, count + 1]
            elif self.equations == "pieces":
                apart = all(
                    b - a > 2 * radius for a, b in pairwise([Fraction(0), *sorted(self.poles)])
                )
                require(apart, "the poles are not positive and distinct")
                (tree := Pieces(premises)).require_twins(self.pieces, len(self.poles))
                equations = tree.equations(self.pieces)
                point += [arb(exact(x)) for x in self.poles]
                free = [*free, *range(count, len(point))]
            elif self.equations == "blocks":
                equations = box_equations.blocks(premises, point)
            else:
                equations = box_equations.samples(premises)
            require_zero(equations, point, free, arb(exact(radius)))
        found.refute(different, Pair(first, second))
