"""Settle a branch that has at most one equation left, and no variable to substitute for."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Protocol

from flint import fmpq_mpoly

from markov_smt import solvers
from markov_smt.solvers.answer import Status
from sensorproof.checker import calculus
from sensorproof.checker.algebra import obligation, solver
from sensorproof.checker.cells import Sample, cell_samples, cells, scaled
from sensorproof.checker.data import Rejected
from sensorproof.checker.facts import ZERO, Fact, variables
from sensorproof.checker.points import points
from sensorproof.decide.elimination.state import Branch, Closed, Meter, Stuck, checked
from sensorproof.decide.proof import query_text

Offer = Callable[[Branch, Sample | Mapping[str, object] | None], None]
"""Gets a branch with a sample, a solver's model, or nothing, and looks for a solution there."""

_MOST_DESCENTS = 6
_MOST_SAMPLES = 12


class Searcher(Protocol):
    meter: Meter
    offer: Offer

    def decide_sign(self, branch: Branch, poly: fmpq_mpoly) -> Branch: ...


def resultant_cost(f: fmpq_mpoly, g: fmpq_mpoly, x: int) -> float:
    """A guess at the work, from the number of monomials that the resultant can have."""
    a, b = ([max(0, int(d)) for d in poly.degrees()] for poly in (f, g))
    spans = [a[x] * b[y] + b[x] * a[y] for y in range(len(a)) if y != x and a[y] + b[y]]
    degree = int(f.total_degree() * g.total_degree())
    free = max(len(spans) - 1, 1)
    dense = min(math.comb(degree + free, free), math.prod(d + 1 for d in sorted(spans)[:free]))
    sparse = (len(f) / (a[x] + 1) + 1) ** min(b[x], 9) * (len(g) / (b[x] + 1) + 1) ** min(a[x], 9)
    terms = min(dense, sparse)
    return float(40 + terms * (1 + a[x] * b[x]) * (1 + terms / 1000) / 10)


def settle(search: Searcher, branch: Branch) -> Branch:
    """Raises `Closed` or `Stuck`, or returns the branch with something more to work on."""
    search.offer(branch, None)
    aside = next((i for i, stage in enumerate(branch.trail) if stage.conditions), None)
    if aside is not None:
        _close_by_balls(branch, aside, search.meter)
        return _restore(branch, search.meter)
    if weak := [fact for fact in branch.conditions if fact.signs & ZERO]:
        return _by_cells(search, branch, weak)
    return _by_cells(search, branch, [])


def _close_by_balls(branch: Branch, aside: int, meter: Meter) -> None:
    facts = list(branch.equations + branch.conditions)
    stages = branch.trail[aside:][::-1]
    facts += [fact for stage in stages for fact in stage.equations + stage.conditions]
    solved = [stage.variable for stage in stages]
    order = sorted({x for fact in facts for x in variables(fact.poly)} - set(solved)) + solved
    if len(scaled(facts, order)[1]) - len(solved) > len(branch.equations):
        return
    for bits in (128, 1024):
        meter.spend(sum(len(fact.poly) for fact in facts) * 10)
        try:
            raise Closed(points(facts, order, bits))
        except Rejected:
            continue


def _restore(branch: Branch, meter: Meter) -> Branch:
    """Bring back the last variable that resultants removed, with an equation of low degree in it.

    Where the resultant vanishes, the first subresultant that does not vanish is the common factor.
    """
    if branch.descents == _MOST_DESCENTS:
        raise Stuck("a system of several nonlinear equations remained")
    last = max(i for i, stage in enumerate(branch.trail) if stage.conditions)
    stage, (pivot, *others) = branch.trail[last], branch.trail[last].equations
    later = [fact for later in branch.trail[last + 1 :] for fact in later.equations]
    derived = []
    for other in others[:3]:
        meter.spend(resultant_cost(pivot.poly, other.poly, stage.variable))
        derived.append(checked(calculus.subresultant(pivot, other, stage.variable, 1)))
    restored = replace(branch, trail=branch.trail[:last], descents=branch.descents + 1)
    return restored.plus(*later, *derived, *stage.equations, *stage.conditions)


def _order(facts: list[Fact]) -> list[int]:
    """Project first, that is list last, the variables of low degree."""
    used = sorted({x for fact in facts for x in variables(fact.poly)})
    degrees = [fact.poly.degrees() for fact in facts]
    order = sorted(used, key=lambda x: (-max(d[x] for d in degrees), -sum(d[x] for d in degrees)))
    if facts[0].signs == ZERO:
        last = min(variables(facts[0].poly), key=lambda x: (degrees[0][x], -order.index(x)))
        order = [x for x in order if x != last] + [last]
    return order


def _by_cells(search: Searcher, branch: Branch, weak: list[Fact]) -> Branch:
    """Start from the equation alone, and add a condition whenever a sample breaks it."""
    facts, rest = list(branch.equations), [f for f in branch.conditions if f not in weak]
    rest.sort(key=lambda fact: len(fact.poly))
    while facts or rest:
        if facts:
            order = _order(facts)
            conditions, free = scaled(facts, order)
            size = sum(len(fact.poly) * int(fact.poly.total_degree()) for fact in facts)
            search.meter.spend(
                100 + size * (1, 1, 4, size / 2, size**2, size**4)[min(len(free), 5)]
            )
            try:
                sample = next(cell_samples(conditions, free), None)
            except Rejected:
                raise Stuck("a projection vanished") from None
            if sample is None:
                return branch.plus(checked(cells(facts, order)))
            sample = dict.fromkeys(set(order) - set(free), 1) | sample[0], sample[1]
            if not rest:
                search.offer(branch, sample)
                break
        facts.append(rest.pop(0))
    if weak:
        return search.decide_sign(branch, weak[0].poly)
    raise Stuck("a solution could not be made exact")


def ask_solver(branch: Branch, seconds: float, offer: Offer) -> Fact:
    facts = list(branch.equations + branch.conditions)
    if not any(variables(fact.poly) for fact in facts):
        raise Stuck("nothing was left to ask Z3")
    query = query_text(obligation(facts, ""))
    answer = solvers.solve("z3", query, seconds)
    if answer.status is Status.UNSAT:
        return solver(facts, query)
    if answer.status is Status.SAT:
        offer(branch, answer.model)
    raise Stuck("Z3 left a case open")
