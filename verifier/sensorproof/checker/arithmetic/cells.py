"""Decide strict inequalities, with at most one equation, by sampling each open cell.

Project the variables away one at a time, keeping leading and trailing coefficients, discriminants
and resultants. Over a connected set where none of these vanishes, the positive roots in the
projected variable neither appear, vanish nor cross, so one rational sample stands for the whole set
(Collins 1975; McCallum 1993 for strict inequalities). The cells are dense, so a nonempty open set
meets one. No algebraic number is needed but for the equation's own root, in the last variable.
"""

from collections.abc import Iterator
from itertools import combinations

from flint import fmpq, fmpq_mpoly, fmpq_poly

from sensorproof.checker.arithmetic.facts import (
    POSITIVE,
    ZERO,
    Fact,
    allows,
    evident_signs,
    homogeneous,
    state,
    variables,
)
from sensorproof.checker.arithmetic.responses import coefficients
from sensorproof.checker.arithmetic.roots import Root, positive_roots, samples, sign
from sensorproof.checker.fields import require

Condition = tuple[fmpq_mpoly, int]
Sample = tuple[dict[int, fmpq], Root | None]


def scaled(facts: list[Fact], order: list[int]) -> tuple[list[Condition], list[int]]:
    """If all facts are homogeneous, scaling keeps their signs, so the first variable may be 1."""
    used = {x for fact in facts for x in variables(fact.poly)}
    require(order and used <= set(order), "the order lacks a variable")
    if all(homogeneous(fact.poly) for fact in facts):
        return [(fact.poly.subs({order[0]: 1}), fact.signs) for fact in facts], order[1:]
    return [(fact.poly, fact.signs) for fact in facts], order


def univariate(poly: fmpq_mpoly, variable: int) -> fmpq_poly:
    """`poly` has no other variable."""
    return fmpq_poly([c.leading_coefficient() for c in coefficients(poly, variable)])


def _factors(polys: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """The distinct irreducible factors, less those that evidently have no positive zero."""
    found: list[fmpq_mpoly] = []
    for poly in polys:
        require(not poly.is_zero(), "a projection vanishes")
        for factor, _ in poly.factor()[1]:
            monic = factor / factor.leading_coefficient()
            if evident_signs(monic) != POSITIVE and monic not in found:
                found.append(monic)
    return found


def _project(own: list[fmpq_mpoly], others: list[fmpq_mpoly], x: int) -> list[fmpq_mpoly]:
    """What keeps the roots of `own` apart, and away from 0, infinity and those of `others`."""
    found = []
    for poly in own:
        parts = coefficients(poly, x)
        found += [parts[0], parts[-1], *([poly.discriminant(x)] if len(parts) > 2 else [])]
        found += [poly.resultant(other, x) for other in others]
    return found + [p.resultant(q, x) for p, q in combinations(own, 2)]


def cell_samples(conditions: list[Condition], order: list[int]) -> Iterator[Sample]:
    """The samples that satisfy the conditions; the root is the last variable's, if it is bound."""
    equations = [poly for poly, signs in conditions if signs == ZERO]
    strict = [(poly, signs) for poly, signs in conditions if signs != ZERO]
    require(len(equations) <= 1, "there is more than one equation")
    require(not any(signs & ZERO for _, signs in strict), "an inequality is not strict")
    polys, free, levels = [poly for poly, _ in strict], list(order), {}
    if equations:
        require(order and order[-1] in variables(equations[0]), "the equation lacks the variable")
        x = free.pop()
        above = [poly for poly in _factors(polys) if x in variables(poly)] if free else []
        below = [poly for poly in _factors(polys) if x not in variables(poly)] if free else []
        polys = below + _project(equations, above, x) if free else []
    for x in reversed(free):
        polys = _factors(polys)
        levels[x] = [poly for poly in polys if x in variables(poly)]
        polys = [poly for poly in polys if x not in variables(poly)]
        polys += _project(levels[x], [], x) if x != free[0] else []
    for values, rest in _lift(strict, [(x, levels[x]) for x in free], {}):
        if not equations:
            yield values, None
            continue
        for root in positive_roots(univariate(equations[0].subs(values), order[-1])):
            if all(allows(signs, root.sign_of(univariate(p, order[-1]))) for p, signs in rest):
                yield values, root


def _lift(
    strict: list[Condition], levels: list[tuple[int, list[fmpq_mpoly]]], values: dict[int, fmpq]
) -> Iterator[tuple[dict[int, fmpq], list[Condition]]]:
    for poly, signs in strict:
        if poly.is_constant() and not allows(signs, sign(poly.leading_coefficient())):
            return
    if not levels:
        yield values, strict
        return
    x, polys = levels[0]
    for value in samples(*(univariate(poly.subs(values), x) for poly in polys)):
        rest = [(poly.subs({x: value}), signs) for poly, signs in strict if not poly.is_constant()]
        yield from _lift(rest, levels[1:], values | {x: value})


def cells(facts: list[Fact], order: list[int]) -> Fact:
    """No sample satisfies the facts. Without an equation that is a contradiction.

    With an equation `f = 0`, it shows that the derivative of `f` in the last variable vanishes:
    otherwise the solution would continue over an open set of the other variables.
    """
    require(next(cell_samples(*scaled(facts, order)), None) is None, "a sample satisfies them all")
    for fact in facts:
        if fact.signs == ZERO and len(scaled(facts, order)[1]) > 1:
            return state(fact.poly.derivative(order[-1]), ZERO, facts, "cells", facts, order)
    return state(facts[0].poly ** 0, 0, facts, "cells", facts, order)
