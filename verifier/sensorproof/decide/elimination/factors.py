"""Factor the facts of a branch, and divide out the factors whose sign is known."""

import functools
from dataclasses import replace

from flint import fmpq_mpoly
from flint.utils.flint_exceptions import DomainError

from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.facts import (
    NONZERO,
    POSITIVE,
    ZERO,
    Fact,
    evident_signs,
    normal_form,
    state,
    variables,
)
from sensorproof.decide.elimination.state import Branch, Meter, checked

Factors = list[tuple[fmpq_mpoly, int]]

_LARGEST_CONDITION = 400


class Factoring:
    """With `generic`, a polynomial in the first vector alone counts as nonzero."""

    def __init__(self, meter: Meter, generic: bool) -> None:
        self.meter, self.generic = meter, generic
        self._factors: dict[Fact, Factors] = {}
        self._settled: set[Fact] = set()

    def split(self, poly: fmpq_mpoly) -> Factors:
        """The monic irreducible factors of a polynomial in normal form, smallest first."""
        if len(poly) <= 3 and 1 in poly.degrees() and (len(poly) == 2 or max(poly.degrees()) == 1):
            return [(poly, 1)]
        self.meter.spend(60 + len(poly) * (5 + int(poly.total_degree()) / 4))
        factors = [(p / p.leading_coefficient(), int(power)) for p, power in poly.factor()[1]]
        return sorted(factors, key=lambda pair: (len(pair[0]), pair[0].total_degree()))

    def of(self, fact: Fact) -> Factors:
        if fact not in self._factors:
            self._factors[fact] = self.split(fact.poly)
        return self._factors[fact]

    def is_irreducible(self, fact: Fact) -> bool:
        """Whether factoring has shown that."""
        return self._factors.get(fact) == [(fact.poly, 1)]

    def nonzero(self, poly: fmpq_mpoly, branch: Branch) -> Fact | None:
        """A fact that an irreducible polynomial does not vanish."""
        if evident_signs(poly) == POSITIVE:
            return calculus.evident(poly)
        if (known := branch.about(poly)) and not known.signs & ZERO:
            return known
        if self.generic and all(poly.context().names()[x][0] == "w" for x in variables(poly)):
            return state(poly, NONZERO, (), "generic", poly)
        return None

    def equation(self, fact: Fact, branch: Branch) -> Fact:
        """The equation without repeated or nonzero factors."""
        if fact not in self._factors and len(fact.poly) > 30:
            fact = self._trial_division(fact, branch)
        factors, rest = self.of(fact), []
        for poly, power in factors:
            known = self.nonzero(poly, branch)
            for _ in range(power if known else 0):
                assert known
                fact = checked(calculus.divide(fact, known))
            rest += [] if known else [(poly, power)]
        if len(rest) == 1 and rest[0][1] > 1:
            fact, rest = _root_of_power(fact, *rest[0]), [(rest[0][0], 1)]
        self._factors[fact] = rest
        return fact

    def _trial_division(self, fact: Fact, branch: Branch) -> Fact:
        """Substitution tends to leave powers of earlier denominators, which are cheap to find."""
        for known in branch.conditions:
            while not known.signs & ZERO and _divides(known.poly, fact.poly):
                self.meter.spend(len(fact.poly))
                fact = checked(calculus.divide(fact, known))
        return fact

    def without_denominator(self, fact: Fact, lead: Fact) -> Fact:
        """An equation without the powers of the coefficient that a substitution has cleared."""
        while not fact.poly.is_zero() and _divides(lead.poly, fact.poly):
            fact = checked(calculus.divide(fact, lead))
        return fact

    def conditions(self, branch: Branch) -> Branch:
        """Simplify the new conditions, and keep one fact for each polynomial."""
        if self._settled.issuperset(branch.conditions):
            return branch
        kept = replace(branch, conditions=tuple(f for f in branch.conditions if f in self._settled))
        fresh = (fact for fact in branch.conditions if fact not in self._settled)
        for fact in sorted(fresh, key=lambda fact: len(fact.poly)):
            for part in self._condition(checked(fact), kept):
                if old := kept.about(part.poly):
                    if old.signs & part.signs == old.signs:
                        continue
                    rest = tuple(f for f in kept.conditions if f is not old)
                    part, kept = checked(calculus.meet(old, part)), replace(kept, conditions=rest)
                self._settled.add(part)
                kept = kept.plus(part)
        return kept

    def _condition(self, fact: Fact, branch: Branch) -> list[Fact]:
        if fact.signs == evident_signs(fact.poly):
            return []
        if len(fact.poly) > _LARGEST_CONDITION:
            return [fact]
        factors, found = self.of(fact), []
        if factors == [(fact.poly, 1)]:
            return [fact]
        for poly, power in factors:
            known = self.nonzero(poly, branch)
            if known is None and not fact.signs & ZERO:
                found.append(known := _factor_is_nonzero(fact, poly))
            if known and known.signs == NONZERO:
                known, power = calculus.times(known, known), power // 2
            for _ in range(power if known else 0):
                assert known
                fact = checked(calculus.divide(fact, known))
        useless = fact.signs in (evident_signs(fact.poly), NONZERO)
        return found if useless else [*found, fact]

    def sign(self, poly: fmpq_mpoly, branch: Branch) -> Fact | fmpq_mpoly:
        """A fact that `poly` is not zero, with its sign if known; or else a factor to ask about."""
        poly, _ = normal_form(poly)
        if evident_signs(poly) == POSITIVE:
            return calculus.evident(poly)
        if (known := branch.about(poly)) and not known.signs & ZERO:
            return known
        parts = []
        for factor, power in self.split(poly):
            if (known := self.nonzero(factor, branch)) is None:
                return factor
            parts += [calculus.times(known, known)] * (power // 2) + [known] * (power % 2)
        return functools.reduce(calculus.times, parts)


def _divides(factor: fmpq_mpoly, poly: fmpq_mpoly) -> bool:
    try:
        poly / factor
    except DomainError:
        return False
    return not factor.is_constant()


def _root_of_power(equation: Fact, base: fmpq_mpoly, power: int) -> Fact:
    nonzero = calculus.assume(base, NONZERO)
    for _ in range(power):
        equation = calculus.divide(equation, nonzero)
    return calculus.negate(nonzero, equation)


def _factor_is_nonzero(product: Fact, factor: fmpq_mpoly) -> Fact:
    vanishing, anything = calculus.assume(factor, ZERO), calculus.evident(product.poly / factor)
    return calculus.negate(vanishing, calculus.meet(product, calculus.times(vanishing, anything)))
