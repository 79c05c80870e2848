"""Follow only the cases in which an approximate solution lies, to find its exact values.

The other cases are assumed away, so this search can end in twins but never in a proof.
"""

from flint import arb, ctx, fmpq_mpoly

from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.facts import ANY, NEGATIVE, POSITIVE, ZERO, Fact
from sensorproof.checker.arithmetic.points import evaluate
from sensorproof.decide.elimination.search import Search
from sensorproof.decide.elimination.state import Branch, Stuck

BITS = 600


class GuidedSearch(Search):
    """`point` gives the unknowns to `BITS` bits."""

    point: list[arb]

    def _signs(self, poly: fmpq_mpoly) -> int:
        with ctx.workprec(BITS):
            error = 1 + arb(0, arb(2) ** (20 - BITS))
            value = evaluate(poly, {x: value * error for x, value in enumerate(self.point)})
        return POSITIVE if value > 0 else NEGATIVE if value < 0 else ZERO

    def exclude(self, branch: Branch, poly: fmpq_mpoly, signs: int) -> Fact:
        if not self._signs(poly) & signs:
            return calculus.assume(poly, ANY ^ signs)
        self.refute(branch.plus(calculus.assume(poly, signs)))
        raise Stuck("the approximate twins were lost")
