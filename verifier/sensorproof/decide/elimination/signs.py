"""Sign arguments that use the conditions.

A condition `a y > b`, with `a` and `b` evidently positive, lets us write `y = b/a + t` for a new
positive `t`. After that, coefficients of one sign prove things that they did not prove before.
"""

from collections.abc import Iterator

from flint import fmpq_mpoly

from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.facts import NEGATIVE, POSITIVE, Fact, evident_signs, flipped
from sensorproof.decide.elimination.state import Branch, Closed, Meter

_LARGEST_CONDITION = 12
_LARGEST_FACT = 400
_MOST_SHIFTS = 4
_MOST_TRIES = 12


def close_by_shifts(branch: Branch, meter: Meter) -> None:
    """Raise `Closed` if a few such shifts make some fact evidently false."""
    facts = [f for f in branch.equations + branch.conditions if len(f.poly) <= _LARGEST_FACT]
    if facts and (contradiction := _shift(facts, 0, meter, [_MOST_TRIES])):
        raise Closed(contradiction)


def _options(facts: list[Fact]) -> Iterator[tuple[Fact, int, fmpq_mpoly]]:
    for fact in sorted(facts, key=lambda fact: len(fact.poly)):
        if fact.signs in (POSITIVE, NEGATIVE) and len(fact.poly) <= _LARGEST_CONDITION:
            for y, degree in enumerate(fact.poly.degrees()):
                lead = fact.poly.derivative(y)
                rising = degree == 1 and evident_signs(lead) == fact.signs
                if rising and evident_signs(fact.poly.subs({y: 0})) == flipped(fact.signs):
                    yield fact, y, lead


def _shift(facts: list[Fact], depth: int, meter: Meter, tries: list[int]) -> Fact | None:
    if depth == _MOST_SHIFTS or not facts:
        return None
    ring = facts[0].poly.context()
    t = ring.variable_to_index(f"t{depth}")
    for condition, y, lead in _options(facts):
        if not tries[0]:
            break
        tries[0] -= 1
        definition = calculus.assume(condition.poly - lead * ring.gen(t), 2)
        shifted, contradiction = [], None
        for fact in facts:
            if fact is not condition and fact.poly.degrees()[y] > 0:
                meter.spend(10 + len(fact.poly))
                fact = calculus.reduce(fact, definition, y, None)
            if fact.absurd:
                contradiction = fact
                break
            if fact is not condition and len(fact.poly) <= _LARGEST_FACT:
                shifted.append(fact)
        if contradiction := contradiction or _shift(shifted, depth + 1, meter, tries):
            return calculus.name(definition, contradiction, t, condition)
    return None
