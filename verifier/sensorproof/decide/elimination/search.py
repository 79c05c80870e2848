"""Refute a system of equations and sign conditions, or come upon a solution.

The cheapest move goes first: split an equation into its factors; substitute for a variable that
occurs linearly, keeping its positivity; eliminate a variable by resultants. A case whose
refutation does not use its assumption refutes its siblings as well.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace

from flint import fmpq_mpoly

from sensorproof.checker import calculus
from sensorproof.checker.facts import (
    ANY,
    NEGATIVE,
    POSITIVE,
    ZERO,
    Fact,
    evident_signs,
    normal_form,
    variables,
)
from sensorproof.decide.elimination import leaves, signs
from sensorproof.decide.elimination.factors import Factoring
from sensorproof.decide.elimination.state import Branch, Closed, Meter, Stage, Stuck, checked

_DEEPEST = 120


@dataclass(frozen=True)
class Strategy:
    """`noise` shakes the choice of pivots. Facts of more than `largest` terms are dropped."""

    largest: int = 3000
    noise: float = 0.0
    solver_seconds: float = 0.0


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
        self._depth = 0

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
        if best and len(factors := self.factoring.of(best.equation)) > 1:
            nonzero = self.exclude(branch.without(best.equation), factors[0][0], ZERO)
            return branch.plus(nonzero)
        if best is None or best.cost > 12:
            signs.close_by_shifts(branch, self.meter)
        if best:
            return self._substitute(branch, best.equation, best.variable)
        if len(branch.equations) > 1:
            return self._guarded(branch, self._project)
        return self._guarded(branch, lambda b: leaves.settle(self, b))

    def _guarded(self, branch: Branch, move: Callable[[Branch], Branch]) -> Branch:
        """Make a nonlinear move; if all that follows fails, the solver gets the branch."""
        if not self.strategy.solver_seconds or any(s.conditions for s in branch.trail):
            return move(branch)
        strategy, left = self.strategy, self.meter.left
        self.strategy, self.meter.left = replace(strategy, solver_seconds=0), left / 4
        try:
            raise Closed(self.refute(move(branch)))
        except Stuck:
            raise Closed(leaves.ask_solver(branch, strategy.solver_seconds, self.offer)) from None
        finally:
            self.strategy, self.meter.left = strategy, self.meter.left + left * 3 / 4

    def _choose(self, branch: Branch) -> tuple[Branch, _Pivot | None]:
        """Factor the equations, smallest first, until a good pivot or split is in hand."""
        best, kept = None, list[Fact]()
        for fact in branch.equations:
            if best and len(fact.poly) > 4 * best.cost**2 - 16:
                kept.append(fact)
                continue
            fact = self.factoring.equation(fact, branch)
            factors = [poly for poly, _ in self.factoring.of(fact)]
            if any(other.poly == poly for other in kept for poly in (*factors, fact.poly)):
                continue
            kept.append(fact)
            options = [self._pivot(fact, poly, branch) for poly in factors]
            option = max(options, key=lambda pivot: pivot.cost)
            option = replace(option, cost=option.cost + 2 * (len(factors) - 1))
            if option.variable >= 0 or len(factors) > 1:
                best = min(best or option, option, key=lambda pivot: pivot.cost)
        return replace(branch, equations=tuple(kept)), best

    def _pivot(self, fact: Fact, poly: fmpq_mpoly, branch: Branch) -> _Pivot:
        best = _Pivot(1000 + len(poly), fact, -1)
        for x, degree in enumerate(poly.degrees()):
            if degree != 1:
                continue
            lead, rest = poly.derivative(x), poly.subs({x: 0})
            unsure = [part for part in (lead, rest) if not _has_sign(part, branch)]
            cost = len(poly) * (1, 1.3, 4)[len(unsure)] + 0.3 * (len(lead) - 1)
            cost += 0.2 * int(lead.total_degree()) - 0.001 * x
            cost *= 1 + self.strategy.noise * self.chance.random()
            if cost < best.cost or best.variable < 0:
                best = _Pivot(cost, fact, x)
        return best

    def _substitute(self, branch: Branch, equation: Fact, x: int) -> Branch:
        """In `a x + b = 0`, `a` and `b` vanish together or have opposite signs."""
        gen = equation.poly.context().gen(x)
        a, b = equation.poly.derivative(x), equation.poly.subs({x: 0})
        lead = self.factoring.sign(a, branch)
        if isinstance(lead, Fact):
            learnt = checked(_difference(equation, a * gen, lead))
        elif isinstance(rest := self.factoring.sign(b, branch), Fact):
            learnt = lead = checked(_difference(equation, b, rest))
        else:
            return self.decide_sign(branch, min(lead, rest, key=len))
        trail = (*branch.trail, Stage(x, (equation,)))
        others = (*branch.without(equation).equations, *branch.conditions)
        reduced = [self._reduce(fact, equation, x, lead) for fact in others]
        facts = [learnt, *(fact for fact in reduced if fact)]
        return replace(branch, equations=(), conditions=(), trail=trail).plus(*facts)

    def _reduce(self, fact: Fact, equation: Fact, x: int, lead: Fact) -> Fact | None:
        degree = int(fact.poly.degrees()[x])
        if degree <= 0:
            return fact
        size = len(fact.poly) * (len(equation.poly) - 1) ** min(degree, 1.5)
        if size > 300 * self.strategy.largest:
            return None
        self.meter.spend(10 + len(fact.poly) + size * degree / 30)
        sign = None if fact.signs == ZERO or lead.origin[0] == "evident" else lead
        result = checked(calculus.reduce(fact, equation, x, sign))
        return result if len(result.poly) <= self.strategy.largest else None

    def decide_sign(self, branch: Branch, poly: fmpq_mpoly) -> Branch:
        """Refute one more of the cases of a polynomial's sign."""
        known = self.factoring.nonzero(poly, branch)
        learnt = self.exclude(branch, poly, POSITIVE if known else ZERO)
        return branch.plus(calculus.meet(learnt, known) if known else learnt)

    def _project(self, branch: Branch) -> Branch:
        """Eliminate the variable whose resultants promise to be smallest."""
        options = []
        for x in sorted({x for fact in branch.equations for x in variables(fact.poly)}):
            having = [fact for fact in branch.equations if fact.poly.degrees()[x] > 0]
            having.sort(key=lambda fact: (fact.poly.degrees()[x], len(fact.poly)))
            costs = sorted(leaves.resultant_cost(having[0].poly, g.poly, x) for g in having[1:])
            if costs:
                cost = sum(costs[:3]) * (1 + self.strategy.noise * self.chance.random())
                options.append((cost, x, having))
        if not options:
            x = variables(branch.equations[-1].poly)[-1]
            options.append((0, x, [branch.equations[-1]]))
        _, x, (pivot, *others) = min(options, key=lambda option: option[:2])
        others.sort(key=lambda fact: leaves.resultant_cost(pivot.poly, fact.poly, x))
        derived = []
        for number, other in enumerate(others):
            cost = leaves.resultant_cost(pivot.poly, other.poly, x)
            if number and cost > self.meter.left / 10:
                break
            self.meter.spend(cost)
            derived.append(checked(calculus.resultant(pivot, other, x)))
        aside = tuple(fact for fact in branch.conditions if fact.poly.degrees()[x] > 0)
        stage = Stage(x, (pivot, *others), (*aside, calculus.evident(pivot.poly**0)))
        facts = (f for f in branch.equations + branch.conditions if f.poly.degrees()[x] <= 0)
        emptied = replace(branch, equations=(), conditions=(), trail=(*branch.trail, stage))
        return emptied.plus(*derived, *facts)


def _has_sign(poly: fmpq_mpoly, branch: Branch) -> bool:
    if evident_signs(poly) != ANY:
        return True
    known = branch.about(normal_form(poly)[0])
    return known is not None and known.signs in (POSITIVE, NEGATIVE)


def _difference(equation: Fact, part: fmpq_mpoly, about_part: Fact) -> Fact:
    """The sign of the rest of an equation, given the sign of one part."""
    return calculus.combine([equation, about_part], [part**0, -(part / about_part.poly)])
