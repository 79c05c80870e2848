"""Refute a system of equations and sign conditions, or come upon a solution.

The cheapest move goes first: split an equation into its factors; substitute for a variable that
occurs linearly, keeping its positivity; eliminate a variable by resultants. A case whose
refutation does not use its assumption refutes its siblings as well.
"""

import random
from dataclasses import dataclass, replace
from typing import NoReturn

from flint import fmpq_mpoly

from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.facts import (
    ANY,
    NEGATIVE,
    POSITIVE,
    ZERO,
    Fact,
    evident_signs,
    normal_form,
    variables,
)
from sensorproof.decide.elimination import leaves, projection, signs
from sensorproof.decide.elimination.factors import Factoring
from sensorproof.decide.elimination.state import Branch, Closed, Meter, Stage, Stuck, checked
from sensorproof.decide.elimination.windows import Windows

_DEEPEST = 120
_MOST_DESCENTS = 2
_SMALL = 12
_CHEAP = 40
_ENOUGH = 6
_PATIENCE = 3


@dataclass(frozen=True)
class Strategy:
    """`noise` shakes the choice of pivots. Facts of more than `largest` terms are dropped.

    A `lazy` search substitutes into a large equation only when it needs it. Factors up to
    `root_degree` have their roots followed. A pivot costs `narrow` times as much for each variable
    beyond four. The equations of a ratio that others imply may have up to `implied` terms.
    """

    largest: int = 3000
    noise: float = 0.0
    eagerness: float = 100
    dearest_pivot: float = 1000
    solver_seconds: float = 0.0
    lazy: bool = True
    root_degree: int = 0
    narrow: float = 1.0
    implied: int = 8000


@dataclass(frozen=True)
class _Pivot:
    cost: float
    equation: Fact
    variable: int


class Search:
    """`offer` is called with each leaf that may hold a solution, and raises if it finds one."""

    def __init__(
        self,
        meter: Meter,
        strategy: Strategy,
        chance: random.Random,
        generic: bool,
        offer: leaves.Offer,
    ) -> None:
        self.meter, self.strategy, self.chance, self.offer = meter, strategy, chance, offer
        self.factoring = Factoring(meter, generic)
        self._depth, self._examined = 0, set[Fact]()
        self.windows = Windows(meter, self.factoring, chance)
        self._ranks: dict[Fact, int] = {}
        self._stages: dict[tuple[Fact, int], Stage] = {}
        self._reduced: dict[tuple[Fact, Stage], Fact | None] = {}

    def refute(self, branch: Branch) -> Fact:
        """A contradiction. Raises `Stuck`, or what `offer` raises."""
        if self._depth > _DEEPEST:
            raise Stuck("the cases nested too deeply")
        self._depth += 1
        try:
            while True:
                branch = self._advance(self._tidy(branch))
        except Closed as closed:
            return closed.fact
        finally:
            self._depth -= 1

    def exclude(self, branch: Branch, poly: fmpq_mpoly, signs: int) -> Fact:
        """The fact that `poly` has none of these signs."""
        assumption = calculus.assume(poly, signs)
        contradiction = self.refute(branch.plus(assumption))
        if assumption not in contradiction.assumptions:
            raise Closed(contradiction)
        return checked(calculus.negate(assumption, contradiction))

    def _tidy(self, branch: Branch) -> Branch:
        branch = self.factoring.conditions(branch)
        distinct: list[Fact] = []
        for fact in sorted(branch.equations, key=lambda f: (len(f.poly), len(f.assumptions))):
            if fact.poly.is_zero() or any(fact.poly == other.poly for other in distinct):
                continue
            if known := branch.about(fact.poly):
                checked(calculus.meet(fact, known))
            distinct.append(fact)
        return replace(branch, equations=tuple(distinct))

    def _advance(self, branch: Branch) -> Branch:
        branch, best = self._choose(branch)
        if merged := projection.merge_univariate(branch, self.meter):
            return merged
        if best and len(factors := self.factoring.of(best.equation)) > 1:
            return branch.plus(self.exclude(branch.without(best.equation), factors[0][0], ZERO))
        simple = best and (len(best.equation.poly) < _SMALL or len(branch.equations) == 1)
        if best and simple and branch.projections and best.cost < self.strategy.dearest_pivot:
            branch = projection.restore(branch, branch.projections[0])
        if best is None or best.cost > 12:
            signs.close_by_shifts(branch, self.meter)
            if simpler := self._use_small_equations(branch) or self.windows.narrow(branch):
                return simpler
        dear = best and best.cost > self.strategy.dearest_pivot and not branch.descents
        if best and not (dear and len(branch.equations) > 1):
            return self._substitute(branch, best.equation, best.variable)
        return self._admit(branch) or self._nonlinear(branch)

    def _use_small_equations(self, branch: Branch) -> Branch | None:
        """Try to close or simplify the branch by one equation in at most three variables."""
        for fact in branch.equations:
            used = set(variables(fact.poly))
            if len(used) > 3 or not self.factoring.is_irreducible(fact):
                continue
            fresh = fact not in self._examined
            self._examined.add(fact)
            if projection.is_univariate(fact.poly):
                if fresh:
                    leaves.close_by_balls(branch, fact, self.meter, self.offer)
                if fresh and branch.projections and len(fact.poly) < _SMALL:
                    return projection.restore(branch, branch.projections[0])
                if reduced := projection.reduce_by(branch, fact, self.meter):
                    return reduced
        return None

    def _nonlinear(self, branch: Branch) -> Branch:
        if factored := projection.split_over_field(branch, self.meter):
            return factored
        if branch.descents > _MOST_DESCENTS:
            return self._ask_solver(branch, "a system of several nonlinear equations remained")
        if len(branch.equations) > 1:
            return projection.project(branch, self.meter, self.strategy.noise, self.chance)
        if not branch.equations or not projection.is_univariate(branch.equations[0].poly):
            self.offer(branch, None)
        if branch.projections:
            return projection.descend(branch, self.meter)
        try:
            outcome = leaves.by_cells(list(branch.equations), list(branch.conditions), self.meter)
        except Stuck as cause:
            return self._ask_solver(branch, str(cause))
        if isinstance(outcome, Fact):
            return branch.plus(outcome)
        if outcome:
            self.offer(branch, outcome)
        if weak := next((fact for fact in branch.conditions if fact.signs & ZERO), None):
            return self._decide_sign(branch, weak.poly)
        raise Stuck("a solution could not be made exact")

    def _ask_solver(self, branch: Branch, cause: str) -> NoReturn:
        if not self.strategy.solver_seconds:
            raise Stuck(cause)
        whole = projection.restore(branch, branch.projections[0]) if branch.projections else branch
        raise Closed(leaves.ask_solver(whole, self.strategy.solver_seconds, self.offer))

    def _choose(self, branch: Branch) -> tuple[Branch, _Pivot | None]:
        """Update and factor the equations, smallest first, until a good pivot or split is found."""
        best, kept, waiting = None, list[Fact](), []
        now = len(branch.trail)
        queue = [*((fact, now) for fact in branch.equations), *branch.waiting]
        for fact, position in sorted(
            queue, key=lambda entry: (entry[1] < now, self._rank(entry[0]))
        ):
            rank = self._rank(fact)
            if position < now and branch.projections:
                waiting.append((fact, position))
                continue
            if position < now:
                enough = best is not None and len(kept) >= _ENOUGH + 3 * (best.variable < 0)
                late = self.strategy.lazy and (enough or (best and rank > _PATIENCE * best.cost))
                needed = not late or (best and best.cost > 4 and len(fact.poly) <= _CHEAP)
                if not (needed and (updated := self._updated(fact, branch.trail[position:]))):
                    waiting.append((fact, position))
                    continue
                if updated.poly.is_zero():
                    continue
                fact = updated
                self._ranks[fact] = rank
            if best and len(fact.poly) > min(best.cost**2, self.strategy.eagerness * best.cost):
                kept.append(fact)
                continue
            fact = self.factoring.equation(fact, branch)
            factors = [poly for poly, _ in self.factoring.of(fact)]
            if any(other.poly == poly for other in kept for poly in (*factors, fact.poly)):
                continue
            kept.append(fact)
            self._ranks[fact] = min(rank, len(fact.poly))
            options = [self._pivot(fact, poly, branch) for poly in factors]
            option = max(options, key=lambda pivot: pivot.cost)
            option = replace(option, cost=option.cost + 2 * (len(factors) - 1))
            if len(factors) > 1 and len(variables(fact.poly)) <= 3:
                option = replace(option, cost=min(option.cost, len(fact.poly)))
            if option.variable >= 0 or len(factors) > 1:
                best = min(best or option, option, key=lambda pivot: pivot.cost)
        return replace(branch, equations=tuple(kept), waiting=tuple(waiting)), best

    def _rank(self, fact: Fact) -> int:
        """The least size that an equation has had, which tells how early it is needed."""
        return self._ranks.get(fact, len(fact.poly))

    def _admit(self, branch: Branch) -> Branch | None:
        """Update more of the equations that wait, if any of them stays small enough."""
        facts, waiting = list[Fact](), []
        for fact, position in branch.waiting if not branch.projections else ():
            wanted = len(facts) < max(2, len(branch.equations))
            if wanted and (updated := self._updated(fact, branch.trail[position:])):
                facts.append(updated)
            else:
                waiting.append((fact, position))
        return replace(branch, waiting=tuple(waiting)).plus(*facts) if facts else None

    def _updated(self, fact: Fact, stages: tuple[Stage, ...]) -> Fact | None:
        """The equation after these substitutions, unless it grows too large.

        If one of them swells it, the later ones go first, into both it and that one's equation.
        """
        for number, stage in enumerate(stages):
            if (result := self._passed(fact, stage)) is None:
                later = stages[number + 1 :]
                if not later or not (pivot := self._updated(stage.equations[0], later)):
                    return None
                if not (result := self._updated(fact, later)):
                    return None
                key = pivot, stage.variable
                return self._passed(result, self._stages.setdefault(key, Stage(key[1], key[:1])))
            fact = result
        return fact

    def _passed(self, fact: Fact, stage: Stage) -> Fact | None:
        if (fact, stage) not in self._reduced:
            result = self._reduce(fact, stage)
            if result and result is not fact and stage.lead:
                result = self.factoring.without_denominator(result, stage.lead)
            self._reduced[fact, stage] = result
        return self._reduced[fact, stage]

    def _pivot(self, fact: Fact, poly: fmpq_mpoly, branch: Branch) -> _Pivot:
        best = _Pivot(1000 + len(poly), fact, -1)
        width = self.strategy.narrow ** max(0, len(variables(poly)) - 4)
        for x, degree in enumerate(poly.degrees()):
            if degree != 1:
                continue
            lead, rest = poly.derivative(x), poly.subs({x: 0})
            unsure = [part for part in (lead, rest) if not _has_sign(part, branch)]
            cost = len(poly) * (1, 1.2, 2)[len(unsure)] + 0.3 * (len(lead) - 1)
            cost += 0.2 * int(lead.total_degree()) - 0.001 * x
            cost *= width * (1 + self.strategy.noise * self.chance.random())
            if cost < best.cost or best.variable < 0:
                best = _Pivot(cost, fact, x)
        return best

    def _substitute(self, branch: Branch, equation: Fact, x: int) -> Branch:
        """Eliminate `x` by `a x + b = 0`, keeping that `a` and `b` have opposite signs."""
        gen = equation.poly.context().gen(x)
        a, b = equation.poly.derivative(x), equation.poly.subs({x: 0})
        lead, rest = self.factoring.sign(a, branch), None
        if not _is_signed(lead):
            rest = self.factoring.sign(b, branch)
        if isinstance(lead, Fact) and _is_signed(lead):
            learnt = checked(_difference(equation, a * gen, lead))
        elif isinstance(rest, Fact) and (_is_signed(rest) or not isinstance(lead, Fact)):
            learnt = lead = checked(_difference(equation, b, rest))
        elif isinstance(lead, Fact):
            learnt = lead
        else:
            zeros = branch.equations + branch.spent
            for part, factor in ((a * gen, lead), (b, rest)):
                if zero := next((f for f in zeros if f.poly == factor), None):
                    branch = replace(branch.without(equation), spent=(equation, *branch.spent))
                    return branch.plus(checked(_difference(equation, part, zero)))
            return self._decide_sign(branch, min(list[fmpq_mpoly]((lead, rest)), key=len))
        if not _is_signed(lead):
            square, scaled = calculus.times(lead, lead), calculus.times(equation, lead)
            learnt = checked(_difference(scaled, a * gen * lead.poly, square))
        stage, now = Stage(x, (equation,), lead=lead), len(branch.trail)
        facts = [learnt, lead, *(self._reduce(fact, stage) for fact in branch.conditions)]
        others = branch.without(equation).equations
        if branch.projections:  # The trail may yet be cut back, so nothing can wait for it.
            facts, others = [*facts, *(self._updated(fact, (stage,)) for fact in others)], ()
        waiting = *branch.waiting, *((fact, now) for fact in others)
        after = Branch((), (), (*branch.trail, stage), branch.descents, waiting)
        return after.plus(*filter(None, facts))

    def _reduce(self, fact: Fact, stage: Stage) -> Fact | None:
        (equation,), x, lead = stage.equations, stage.variable, stage.lead
        degree = int(fact.poly.degrees()[x])
        if degree <= 0:
            return fact
        size = len(fact.poly) * (len(equation.poly) - 1) ** min(degree, 1.5)
        if size > 300 * self.strategy.largest:
            return None
        self.meter.spend(10 + len(fact.poly) + size * degree / 30)
        if equation.poly.degrees()[x] != 1:
            return None
        sign = None if fact.signs == ZERO or not lead or lead.origin[0] == "evident" else lead
        result = checked(calculus.reduce(fact, equation, x, sign))
        return result if len(result.poly) <= self.strategy.largest else None

    def _decide_sign(self, branch: Branch, poly: fmpq_mpoly) -> Branch:
        """Refute one more of the cases of a polynomial's sign."""
        known = self.factoring.nonzero(poly, branch)
        learnt = self.exclude(branch, poly, POSITIVE if known else ZERO)
        return branch.plus(calculus.meet(learnt, known) if known else learnt)


def _is_signed(fact: object) -> bool:
    return isinstance(fact, Fact) and fact.signs in (POSITIVE, NEGATIVE)


def _has_sign(poly: fmpq_mpoly, branch: Branch) -> bool:
    if evident_signs(poly) != ANY:
        return True
    known = branch.about(normal_form(poly)[0])
    return known is not None and known.signs in (POSITIVE, NEGATIVE)


def _difference(equation: Fact, part: fmpq_mpoly, about_part: Fact) -> Fact:
    """The sign of the rest of an equation, given the sign of one part."""
    return calculus.combine([equation, about_part], [part**0, -(part / about_part.poly)])
