"""Work on the facts in a few variables before the others are brought in.

The weights near the input and the sensors are tied together by small equations, and those farther
off follow level by level. So a branch soon has a *window*: two or three free ratios, with the
conditions that keep the eliminated weights positive, and perhaps an equation or two. Most branches
are contradictory there already.
"""

import contextlib
import random
from itertools import combinations

from flint import fmpq

from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.cells import Sample, univariate
from sensorproof.checker.arithmetic.facts import NEGATIVE, POSITIVE, Fact, allows, variables
from sensorproof.checker.arithmetic.roots import positive_roots, sign
from sensorproof.decide.elimination import leaves, projection
from sensorproof.decide.elimination.factors import Factoring
from sensorproof.decide.elimination.state import Branch, Meter, Stuck, checked

_WIDEST = 4
_GUESSES = 12
_CELLS_WORK = 20_000
_RESULTANT_WORK = {3: 300_000, 4: 4_000}


class Windows:
    def __init__(self, meter: Meter, factoring: Factoring, chance: random.Random) -> None:
        self.meter, self.factoring, self.chance = meter, factoring, chance
        self._seen: set[tuple[Fact, ...]] = set()

    def narrow(self, branch: Branch) -> Branch | None:
        """The branch with one more equation, if a window gives one. Raises `Closed`."""
        signed = [fact for fact in branch.conditions if fact.signs in (POSITIVE, NEGATIVE)]
        equations = [fact for fact in branch.equations if self.factoring.is_irreducible(fact)]
        used = {fact: frozenset(variables(fact.poly)) for fact in signed + equations}
        for window in sorted({x for x in used.values() if 2 <= len(x) <= _WIDEST}, key=_rank):
            own, conditions = (
                [f for f in facts if used[f] <= window] for facts in (equations, signed)
            )
            if any(projection.is_univariate(fact.poly) for fact in own):
                continue
            own.sort(key=lambda fact: len(fact.poly))
            if learnt := self._meet(own, branch) or self._test_signs(own[:1], conditions, window):
                return branch.plus(learnt)
        return None

    def _is_new(self, *facts: Fact) -> bool:
        new = facts not in self._seen
        self._seen.add(facts)
        return new

    def _meet(self, equations: list[Fact], branch: Branch) -> Fact | None:
        """The resultant of two equations, which is an equation in fewer variables."""
        for f, g in combinations(equations[:2], 2) if not branch.projections else ():
            used = [set(variables(fact.poly)) for fact in (f, g)]
            costs = [(projection.resultant_cost(f.poly, g.poly, x), x) for x in used[0] & used[1]]
            if used[0] == used[1] and self._is_new(f, g):
                cost, x = min(costs)
                if cost < min(_RESULTANT_WORK.get(len(used[0]), 0), self.meter.left):
                    self.meter.spend(cost)
                    return checked(calculus.resultant(f, g, x))
        return None

    def _test_signs(
        self, equations: list[Fact], conditions: list[Fact], window: frozenset[int]
    ) -> Fact | None:
        """Try `cells` on as few conditions as it takes to rule out every point that comes up."""
        if not self._is_new(*equations, *conditions) or len(equations + conditions) < 1:
            return None
        conditions, chosen = sorted(conditions, key=lambda fact: len(fact.poly)), list[Fact]()

        def excluded(point: Sample) -> bool:
            self.meter.spend(10 + sum(len(fact.poly) for fact in conditions) / 10)
            broken = next((fact for fact in chosen + conditions if not _holds(fact, point)), None)
            chosen.extend([broken] if broken and broken not in chosen else [])
            return broken is not None

        if not all(excluded(p) for _ in range(_GUESSES) for p in self._guess(equations, window)):
            return None
        meter = Meter(allowance := min(_CELLS_WORK, self.meter.left))
        try:
            with contextlib.suppress(Stuck):
                while True:
                    outcome, count = leaves.sample(equations + chosen, meter), len(chosen)
                    if isinstance(outcome, Fact):
                        return outcome
                    values = dict.fromkeys(window - _bound(outcome, equations), fmpq(1))
                    if not excluded((values | outcome[0], outcome[1])) or len(chosen) == count:
                        return None
        finally:
            self.meter.left -= allowance - meter.left
        return None

    def _guess(self, equations: list[Fact], window: frozenset[int]) -> list[Sample]:
        """A random point, or the solutions of the equation on a random line."""
        values = {x: fmpq(round(2 ** self.chance.uniform(4, 9))) for x in sorted(window)}
        if not equations:
            return [(values, None)]
        poly = equations[0].poly
        del values[last := self.chance.choice(variables(poly))]
        self.meter.spend(20 + 2 * len(poly))
        line = univariate(poly.subs(values), last)
        return [] if line.is_zero() else [(values, root) for root in positive_roots(line)]


def _rank(window: frozenset[int]) -> tuple[int, list[int]]:
    return len(window), sorted(window)


def _bound(point: Sample, equations: list[Fact]) -> set[int]:
    """The variable that the point's root stands for, if it has one."""
    return {x for fact in equations for x in variables(fact.poly)} - point[0].keys()


def _holds(fact: Fact, point: Sample) -> bool:
    values, root = point
    rest = fact.poly.subs(values)
    if root is None or rest.is_constant():
        return allows(fact.signs, sign(rest.leading_coefficient()))
    return allows(fact.signs, root.sign_of(univariate(rest, variables(rest)[0])))
