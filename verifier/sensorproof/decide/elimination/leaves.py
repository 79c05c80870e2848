"""Close branches that have few variables left, or find a solution there."""

from collections.abc import Callable, Mapping
from typing import Any

from flint import fmpq

from markov_smt import solvers
from markov_smt.solvers.answer import Status
from sensorproof.checker import Rejected, obligation, solver
from sensorproof.checker.arithmetic.cells import Sample, cell_samples, cells, scaled
from sensorproof.checker.arithmetic.facts import ZERO, Fact, variables
from sensorproof.checker.arithmetic.points import points
from sensorproof.decide.elimination.state import Branch, Closed, Meter, Stuck, checked

_LARGEST_FOR_Z3 = 150

Offer = Callable[[Branch, Sample | Mapping[str, Any] | None], None]
"""Gets a branch with a sample, a solver's model, or nothing, and raises if it finds a solution."""


def close_by_balls(branch: Branch, start: Fact, meter: Meter) -> None:
    """From an equation in one variable, solve for the others in turn, as far as that goes."""
    stages = branch.trail[branch.projections[0] :] if branch.projections else ()
    facts = [*branch.equations, *branch.conditions]
    facts += [fact for stage in stages for fact in stage.equations + stage.conditions]
    used = {fact: set(variables(fact.poly)) for fact in facts}
    order = variables(start.poly)
    equations = sorted((fact for fact in facts if fact.signs == ZERO), key=lambda f: len(f.poly))
    while new := next((x for f in equations if len(x := used[f] - set(order)) == 1), None):
        order += new
    facts = [fact for fact in facts if used[fact] <= set(order)]
    for bits in (192, 1024)[: 1 + (start.poly.total_degree() > 12)]:
        meter.spend(len(start.poly) ** 2 / 4 + sum(len(fact.poly) for fact in facts) * 5)
        try:
            raise Closed(points(facts, order, bits))
        except Rejected:
            continue


def _order(facts: list[Fact]) -> list[int]:
    """Order the variables for `cells`, which eliminates the last first: low degrees go last."""
    used = sorted({x for fact in facts for x in variables(fact.poly)})
    degrees = [fact.poly.degrees() for fact in facts]
    order = sorted(used, key=lambda x: (-max(d[x] for d in degrees), -sum(d[x] for d in degrees)))
    if facts[0].signs == ZERO:
        last = min(variables(facts[0].poly), key=lambda x: (degrees[0][x], -order.index(x)))
        order = [x for x in order if x != last] + [last]
    return order


def _sample(facts: list[Fact], meter: Meter) -> Sample | Fact:
    """A solution of the facts, or what follows from there being none."""
    order = _order(facts)
    conditions, free = scaled(facts, order)
    size = sum(len(fact.poly) * int(fact.poly.total_degree()) for fact in facts)
    meter.spend(100 + size * (1, 1, 2 + size / 100, size / 2, size**2, size**4)[min(len(free), 5)])
    try:
        sample = next(cell_samples(conditions, free), None)
    except Rejected:
        raise Stuck("a projection vanished") from None
    if sample is None:
        return checked(cells(facts, order))
    return dict.fromkeys(set(order) - set(free), fmpq(1)) | sample[0], sample[1]


def by_cells(equations: list[Fact], conditions: list[Fact], meter: Meter) -> Sample | Fact | None:
    """Find a solution or a contradiction. Conditions join smallest first, as few may suffice."""
    facts, outcome = list(equations), _sample(equations, meter) if equations else None
    for fact in sorted(conditions, key=lambda fact: len(fact.poly)):
        if isinstance(outcome, Fact):
            break
        if not fact.signs & ZERO:
            facts.append(fact)
            outcome = _sample(facts, meter)
    return outcome


def ask_solver(branch: Branch, seconds: float, offer: Offer) -> Fact:
    facts = [f for f in branch.equations + branch.conditions if len(f.poly) <= _LARGEST_FOR_Z3]
    if not any(variables(fact.poly) for fact in facts):
        raise Stuck("nothing was left to ask Z3")
    query = obligation(facts, "").text()
    answer = solvers.solve("z3", query, seconds)
    if answer.status is Status.UNSAT:
        return solver(facts, query)
    if answer.status is Status.SAT:
        offer(branch, answer.model)
    raise Stuck("Z3 left a case open")
