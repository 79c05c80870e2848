"""Refute a system with finitely many solutions by enclosing each of them in balls."""

from collections.abc import Iterator

from flint import acb_poly, arb, ctx, fmpq_mpoly

from sensorproof.checker.arithmetic.cells import Condition, scaled, univariate
from sensorproof.checker.arithmetic.facts import NEGATIVE, POSITIVE, ZERO, Fact, state, variables
from sensorproof.checker.arithmetic.responses import coefficients
from sensorproof.checker.arithmetic.roots import positive_roots
from sensorproof.checker.fields import Rejected, require

Balls = dict[int, arb]


def evaluate(poly: fmpq_mpoly, balls: Balls) -> arb:
    used, total = variables(poly), arb(0)
    for powers, coefficient in poly.terms():
        term = arb(coefficient)
        for x in used:
            term *= balls[x] ** powers[x]
        total += term
    return total


def _possible(value: arb) -> int:
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else POSITIVE | ZERO | NEGATIVE


def _candidates(equations: list[fmpq_mpoly], x: int, balls: Balls) -> list[arb]:
    """Balls that cover the positive roots of the first equation that can be solved for `x`."""
    for poly in equations:
        if variables(poly) == [x]:
            return [root.ball(ctx.prec) for root in positive_roots(univariate(poly, x))]
        parts = [evaluate(part, balls) for part in coefficients(poly, x)]
        if _possible(parts[-1]) & ZERO:
            continue
        try:
            linear = len(parts) == 2
            tolerance = arb(2) ** -(ctx.prec // 3)
            roots = [-parts[0] / parts[1]] if linear else acb_poly(parts).roots(tol=tolerance)
        except ValueError:
            continue
        return [z.real for z in roots if z.imag.contains(0) and not z.real <= 0]
    raise Rejected(f"no equation can be solved for variable {x} at this precision")


def survivors(conditions: list[Condition], order: list[int], balls: Balls) -> Iterator[Balls]:
    """Boxes that cover the solutions. Each variable is solved for once those before it are."""
    if not order:
        yield balls
        return
    x, assigned = order[0], {order[0], *balls}
    due = [
        (p, signs) for p, signs in conditions if x in variables(p) and assigned >= set(variables(p))
    ]
    equations = sorted((p for p, signs in due if signs == ZERO), key=lambda p: p.degrees()[x])
    for ball in _candidates(equations, x, balls):
        extended = balls | {x: ball}
        if all(signs & _possible(evaluate(poly, extended)) for poly, signs in due):
            yield from survivors(conditions, order[1:], extended)


def points(facts: list[Fact], order: list[int], bits: int) -> Fact:
    """Every box that could hold a solution breaks one of the facts, so they are contradictory."""
    with ctx.workprec(max(bits, 64)):
        require(next(survivors(*scaled(facts, order), {}), None) is None, "a solution may remain")
    return state(facts[0].poly ** 0, 0, facts, "points", facts, order, bits)
