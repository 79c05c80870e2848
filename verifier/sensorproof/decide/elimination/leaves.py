"""Close branches that have few variables left, or find a solution there."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from flint import arb, ctx, fmpq

from markov_smt import solvers
from markov_smt.solvers.answer import Status
from sensorproof.checker import Rejected, obligation, solver
from sensorproof.checker.arithmetic.cells import Sample, cell_samples, cells, scaled
from sensorproof.checker.arithmetic.facts import ZERO, Fact, state, variables
from sensorproof.checker.arithmetic.points import survivors
from sensorproof.decide.elimination.state import Branch, Closed, Meter, Stuck, checked

_LARGEST_FOR_Z3 = 150
_LARGEST_ENCLOSED = 600


@dataclass(frozen=True)
class Enclosure:
    """A point that satisfies the facts as far as balls can tell; `number` says which of several.

    The first variable in `order` to be solved for has an equation of this `degree`.
    """

    facts: list[Fact]
    order: list[int]
    degree: int
    number: int

    def values(self, bits: int, count: int) -> list[arb] | None:
        """The first `count` variables. Those that nothing binds are 1."""
        with ctx.workprec(3 * bits + 200):
            try:
                found = list(survivors(*scaled(self.facts, self.order), {}))
            except Rejected:
                return None
        if self.number >= len(found):
            return None
        return [found[self.number].get(x, arb(1)).mid() for x in range(count)]


Hint = Sample | Enclosure | Mapping[str, Any] | None
Offer = Callable[[Branch, Hint], None]
"""Gets a branch, with a point or a solver's model or neither, and raises if it finds a solution."""


def _solvable(facts: list[Fact], start: Fact) -> tuple[list[Fact], list[int]]:
    """The variables that can be solved for one by one after `start`, and the facts about them."""
    used, order = {fact: set(variables(fact.poly)) for fact in facts}, variables(start.poly)
    equations = sorted((fact for fact in facts if fact.signs == ZERO), key=lambda f: len(f.poly))
    while new := next((x for f in equations if len(x := used[f] - set(order)) == 1), None):
        order += new
    return sorted((f for f in facts if used[f] <= set(order)), key=lambda f: len(f.poly)), order


def close_by_balls(branch: Branch, start: Fact, meter: Meter, offer: Offer) -> None:
    """From an equation in one variable, solve for the others in turn, as far as that goes.

    The branch's own facts are tried first, then also those of its trail and those that wait.
    """
    own = [*branch.equations, *branch.conditions]
    rest = [fact for stage in branch.trail for fact in stage.equations + stage.conditions]
    rest += [fact for fact, _ in branch.waiting if len(fact.poly) <= _LARGEST_ENCLOSED]
    degree, count = int(start.poly.total_degree()), 0
    for candidates, bits in ((own, 192), (own + rest, 192 if degree <= 12 else 1024)):
        facts, order = _solvable(candidates, start)
        meter.spend(len(start.poly) ** 2 / 4 + sum(len(fact.poly) for fact in facts) * 2)
        try:
            with ctx.workprec(bits):
                count = sum(1 for _ in survivors(*scaled(facts, order), {}))
        except Rejected:
            count = 0
            continue
        if not count:
            raise Closed(state(start.poly**0, 0, facts, "points", facts, order, bits))
    if all(fact in facts for fact in own + rest if fact.signs == ZERO):
        for number in range(min(count, 2)):
            offer(branch, Enclosure(facts, order, degree, number))


def _order(facts: list[Fact]) -> list[int]:
    """Order the variables for `cells`, which eliminates the last first: low degrees go last."""
    used = sorted({x for fact in facts for x in variables(fact.poly)})
    degrees = [fact.poly.degrees() for fact in facts]
    order = sorted(used, key=lambda x: (-max(d[x] for d in degrees), -sum(d[x] for d in degrees)))
    if facts[0].signs == ZERO:
        last = min(variables(facts[0].poly), key=lambda x: (degrees[0][x], -order.index(x)))
        order = [x for x in order if x != last] + [last]
    return order


def sample(facts: list[Fact], meter: Meter) -> Sample | Fact:
    """A solution of the facts, or what follows from there being none."""
    order = _order(facts)
    conditions, free = scaled(facts, order)
    size = sum(len(fact.poly) * int(fact.poly.total_degree()) for fact in facts)
    meter.spend(100 + size * (1, 1, 2 + size / 100, size / 2, size**2, size**4)[min(len(free), 5)])
    try:
        found = next(cell_samples(conditions, free), None)
    except Rejected:
        raise Stuck("a projection vanished") from None
    if found is None:
        return checked(cells(facts, order))
    return dict.fromkeys(set(order) - set(free), fmpq(1)) | found[0], found[1]


def by_cells(equations: list[Fact], conditions: list[Fact], meter: Meter) -> Sample | Fact | None:
    """Find a solution or a contradiction. Conditions join smallest first, as few may suffice."""
    facts, outcome = list(equations), sample(equations, meter) if equations else None
    for fact in sorted(conditions, key=lambda fact: len(fact.poly)):
        if isinstance(outcome, Fact):
            break
        if not fact.signs & ZERO:
            facts.append(fact)
            outcome = sample(facts, meter)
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
