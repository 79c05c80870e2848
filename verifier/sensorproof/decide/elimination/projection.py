"""Eliminate a variable that occurs nonlinearly, and bring it back when the rest is simpler.

Resultants are consequences of the equations, but may have solutions that do not extend. So the
facts about the variable are set aside in the branch's trail, not dropped.
"""

import math
import random
from dataclasses import replace

from flint import fmpq_mpoly

from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.facts import Fact, homogeneous, variables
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
    return replace(branch, trail=branch.trail[:start]).plus(*facts)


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
    return branch if higher else None
