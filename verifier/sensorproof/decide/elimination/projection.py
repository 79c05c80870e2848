"""Eliminate a variable that occurs nonlinearly, and bring it back when the rest is simpler.

Resultants are consequences of the equations, but may have solutions that do not extend. So the
facts about the variable are set aside in the branch's trail, not dropped.
"""

import math
import random
from dataclasses import replace
from itertools import permutations

from flint import fmpq_mpoly

from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.facts import ZERO, Fact, homogeneous, variables
from sensorproof.checker.arithmetic.responses import coefficients
from sensorproof.decide.elimination.state import Branch, Meter, Stage, checked


def is_univariate(poly: fmpq_mpoly) -> bool:
    """In one variable, or in the ratio of two."""
    count = len(variables(poly))
    return count == 1 or (count == 2 and homogeneous(poly))


def resultant_cost(f: fmpq_mpoly, g: fmpq_mpoly, x: int) -> float:
    """A guess at the work, from the number of monomials that the resultant can have."""
    a, b = ([max(0, int(d)) for d in poly.degrees()] for poly in (f, g))
    spans = [a[x] * b[y] + b[x] * a[y] for y in range(len(a)) if y != x and a[y] + b[y]]
    degree = a[x] * int(g.total_degree()) + b[x] * int(f.total_degree()) - a[x] * b[x]
    free = max(len(spans) - 1, 1)
    dense = min(math.comb(degree + free, free), math.prod(d + 1 for d in sorted(spans)[:free]))
    sparse = (len(f) / (a[x] + 1) + 1) ** min(b[x], 9) * (len(g) / (b[x] + 1) + 1) ** min(a[x], 9)
    terms = min(dense, sparse)
    return float(40 + terms * (1 + a[x] * b[x]) * (1 + terms / 3000) * (1 + degree / 100) / 6)


def project(branch: Branch, meter: Meter, noise: float, chance: random.Random) -> Branch:
    """Eliminate the variable whose resultants promise to be cheapest."""
    options = []
    for x in sorted({x for fact in branch.equations for x in variables(fact.poly)}):
        having = [fact for fact in branch.equations if fact.poly.degrees()[x] > 0]
        if len(having) > 1 and not any(is_univariate(fact.poly) for fact in having):
            pivot = min(having[:4], key=lambda f: len(f.poly) * int(f.poly.degrees()[x]) ** 2)
            costs = {f: resultant_cost(pivot.poly, f.poly, x) for f in having if f is not pivot}
            costs = dict(sorted(costs.items(), key=lambda item: item[1]))
            total = sum(list(costs.values())[:2]) * (1 + noise * chance.random())
            options.append((total, x, pivot, costs))
    if not options:
        pivot = max(branch.equations, key=lambda fact: len(variables(fact.poly)))
        others = {x for fact in branch.equations if fact is not pivot for x in variables(fact.poly)}
        x = min(variables(pivot.poly), key=lambda x: (x in others, pivot.poly.degrees()[x]))
        options.append(
            (
                0,
                x,
                pivot,
                {f: 100.0 for f in branch.equations if f is not pivot and f.poly.degrees()[x] > 0},
            )
        )
    _, x, pivot, costs = min(options, key=lambda option: option[:2])
    derived: list[Fact] = []
    for other, cost in costs.items():
        # As many equations as variables, less the scale, can already be contradictory.
        enough = len(derived) >= len({x for fact in derived for x in variables(fact.poly)}) > 0
        if enough or (derived and cost > meter.left / 8):
            break
        meter.spend(cost)
        fact = checked(calculus.resultant(pivot, other, x))
        derived += [] if fact.poly.is_zero() else [fact]
    aside = tuple(fact for fact in branch.conditions if fact.poly.degrees()[x] > 0)
    stage = Stage(x, (pivot, *costs), aside, projected=True)
    facts = (f for f in branch.equations + branch.conditions if f.poly.degrees()[x] <= 0)
    emptied = replace(branch, equations=(), conditions=(), trail=(*branch.trail, stage))
    return emptied.plus(*derived, *facts)


def restore(branch: Branch, start: int) -> Branch:
    """Bring back the facts that the trail holds from position `start` on."""
    facts = [f for stage in branch.trail[start:] for f in stage.equations + stage.conditions]
    return replace(branch, trail=branch.trail[:start], spent=()).plus(*facts)


def descend(branch: Branch, meter: Meter) -> Branch:
    """Bring back the last projected variable, with equations that are linear in it.

    Where the resultant of two equations vanishes, their first subresultant is their common factor,
    unless it vanishes as well.
    """
    stage = branch.trail[branch.projections[-1]]
    pivot, *others = stage.equations
    derived = []
    for other in others[: 1 + branch.descents]:
        meter.spend(resultant_cost(pivot.poly, other.poly, stage.variable))
        derived.append(checked(calculus.subresultant(pivot, other, stage.variable, 1)))
    restored = restore(branch, branch.projections[-1])
    return replace(restored, descents=branch.descents + 1).plus(*derived)


def merge_univariate(branch: Branch, meter: Meter) -> Branch | None:
    """Replace two equations in the same one variable by their common factor."""
    lone: dict[tuple[int, ...], Fact] = {}
    for fact in (fact for fact in branch.equations if is_univariate(fact.poly)):
        if (other := lone.setdefault(tuple(variables(fact.poly)), fact)) is not fact:
            meter.spend(len(fact.poly) + len(other.poly))
            return branch.without(fact).without(other).plus(checked(calculus.common(other, fact)))
    return None


def reduce_by(branch: Branch, modulus: Fact, meter: Meter) -> Branch | None:
    """Lower the other equations' degrees below that of an irreducible one in one variable."""
    x = variables(modulus.poly)[0]
    degree = modulus.poly.degrees()[x]
    higher = [f for f in branch.equations if f is not modulus and f.poly.degrees()[x] >= degree]
    for fact in higher:
        meter.spend(len(fact.poly) * len(modulus.poly))
        branch = branch.without(fact).plus(checked(calculus.reduce(fact, modulus, x, None)))
    return branch if higher else _euclid_step(branch, modulus, meter)


def _euclid_step(branch: Branch, modulus: Fact, meter: Meter) -> Branch | None:
    """Divide one equation by another, as polynomials in one variable over the modulus's field.

    They are reduced, so no leading coefficient vanishes there, and the remainder loses nothing.
    """
    base, alone = set(variables(modulus.poly)), dict[int, list[Fact]]()
    for fact in branch.equations:
        if len(others := set(variables(fact.poly)) - base) == 1:
            alone.setdefault(others.pop(), []).append(fact)
    for y, facts in alone.items():
        if len(facts) > 1:
            low, high, *_ = sorted(facts, key=lambda fact: (fact.poly.degrees()[y], len(fact.poly)))
            meter.spend(len(low.poly) * len(high.poly) * (1 + len(modulus.poly) ** 2 / 100) / 5)
            return branch.without(high).plus(checked(calculus.reduce(high, low, y, None)))
    return None


def split_over_field(branch: Branch, meter: Meter) -> Branch | None:
    """Where balls cannot tell: at a double root, or where a condition's polynomial is exactly zero.

    One irreducible equation defines a field. Another has one more variable. If that has a
    common factor over the field with its own slope or with a condition, a multiple of it factors.
    """
    for modulus, fact in permutations(branch.equations[:3], 2):
        base = variables(modulus.poly)
        others = set(variables(fact.poly)).difference(base)
        if not (is_univariate(modulus.poly) or branch.descents > 1) or len(others) != 1:
            continue
        y = others.pop()
        strict = (f.poly for f in branch.conditions if not f.signs & ZERO)
        near = sorted((p for p in strict if {y, *base}.issuperset(variables(p))), key=len)
        for poly in (fact.poly.derivative(y), *(p for p in near if p.degrees()[y] > 0)):
            meter.spend(len(poly) * len(fact.poly))
            if product := _common_factor(fact, poly, modulus, y):
                return branch.without(fact).plus(checked(product))
    return None


def _common_factor(fact: Fact, poly: fmpq_mpoly, modulus: Fact, y: int) -> Fact | None:
    """A product that is zero, if one or two steps of Euclid's algorithm end over the field."""
    _, quotient, rest = _pseudo_division(poly, fact.poly, y)
    if (common := rest % modulus.poly).is_zero():
        return calculus.combine([fact, modulus], [quotient, rest / modulus.poly])
    if common.degrees()[y] > 0:
        scale, _, rest = _pseudo_division(fact.poly, common, y)
        if (rest % modulus.poly).is_zero():
            return calculus.combine([fact, modulus], [scale, -rest / modulus.poly])
    return None


def _pseudo_division(top: fmpq_mpoly, bottom: fmpq_mpoly, y: int) -> tuple[fmpq_mpoly, ...]:
    """`scale`, `quotient` and `rest` with `scale * top = quotient * bottom + rest`."""
    gap = max(0, int(top.degrees()[y] - bottom.degrees()[y]) + 1)
    scale, x = coefficients(bottom, y)[-1] ** gap, top.context().gen(y)
    rest = sum((c * x**k for k, c in enumerate(calculus.remainder(top, bottom, y))), 0 * top)
    return scale, (scale * top - rest) / bottom, rest
