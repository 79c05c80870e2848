"""A fact says which signs a polynomial can have; all its variables are positive.

A fact holds for every pair of twins, and all positive values of the spare variables, that satisfy
its open assumptions. A fact that allows no sign is a contradiction.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mpoly

NEGATIVE, ZERO, POSITIVE = 1, 2, 4
NONZERO, ANY = NEGATIVE | POSITIVE, 7

RELATIONS = {"<": 1, "=": 2, "<=": 3, ">": 4, "distinct": 5, ">=": 6}
RELATION_OF = {signs: name for name, signs in RELATIONS.items()}


@dataclass(eq=False, slots=True)
class Fact:
    """`poly` is in normal form. `origin` is the rule's name and arguments."""

    poly: fmpq_mpoly
    signs: int
    assumptions: frozenset["Fact"]
    origin: tuple[Any, ...]

    @property
    def absurd(self) -> bool:
        return not self.signs


def flipped(signs: int) -> int:
    return signs & ZERO | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2


def product_signs(a: int, b: int) -> int:
    return (
        (b if a & POSITIVE else 0)
        | (flipped(b) if a & NEGATIVE else 0)
        | (ZERO if a & ZERO and b else 0)
    )


def sum_signs(a: int, b: int) -> int:
    if (a & POSITIVE and b & NEGATIVE) or (a & NEGATIVE and b & POSITIVE):
        return ANY
    return (a | b) & NONZERO | a & b & ZERO


def evident_signs(poly: fmpq_mpoly) -> int:
    """Coefficients of one sign give that sign, since the variables are positive."""
    if poly.is_zero():
        return ZERO
    positive = poly.leading_coefficient() > 0
    if any((poly.coefficient(i) > 0) != positive for i in range(1, len(poly))):
        return ANY
    return POSITIVE if positive else NEGATIVE


def normal_form(poly: fmpq_mpoly) -> tuple[fmpq_mpoly, bool]:
    """Divide by the common monomial and the leading coefficient; say if that flips the sign."""
    if poly.is_zero():
        return poly, False
    lead = poly.leading_coefficient()
    return poly / (poly.term_content() * lead), bool(lead < 0)


def state(poly: fmpq_mpoly, signs: int, basis: Iterable[Fact | None], *origin: Any) -> Fact:
    """The fact that `poly` has one of `signs`, under the assumptions of the facts in `basis`."""
    poly, flip = normal_form(poly)
    signs = (flipped(signs) if flip else signs) & evident_signs(poly)
    assumptions = frozenset[Fact]().union(*(fact.assumptions for fact in basis if fact))
    return Fact(poly, signs, assumptions, origin)


def signs_by(poly: fmpq_mpoly, fact: Fact | None) -> int:
    """The signs of `poly`: from `fact` if it is about the same polynomial, else evident."""
    normal, flip = normal_form(poly)
    if fact is None or fact.poly != normal:
        return evident_signs(poly)
    return flipped(fact.signs) if flip else fact.signs


def allows(signs: int, sign: int) -> bool:
    """Whether a number of sign -1, 0 or 1 is allowed."""
    return bool(signs & 1 << sign + 1)


def variables(poly: fmpq_mpoly) -> list[int]:
    return [i for i, degree in enumerate(poly.degrees()) if degree > 0]


def homogeneous(poly: fmpq_mpoly) -> bool:
    """By Euler's identity."""
    ring = poly.context()
    euler = sum((ring.gen(i) * poly.derivative(i) for i in variables(poly)), 0 * poly)
    return bool(euler == poly * poly.total_degree())
