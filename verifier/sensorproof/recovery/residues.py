"""The numbers in which series are computed: the rationals, or their residues.

The parameter of order `k` has about `k` times as many digits as all weights together. Where the
data come from weights, the series are therefore kept modulo `p^e`. The constructive proof divides
only by products of weights and masses, which `p` does not divide, so each step commutes with the
reduction. A fraction whose terms are below `sqrt(p^e / 2)` is the only such one with its residue.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import count
from typing import Any

from flint import fmpq_poly, fmpz, fmpz_mod_ctx, fmpz_mod_poly_ctx

from markov_smt.system import exact


class Rationals:
    def element(self, value: Fraction) -> Any:
        return exact(value)

    def polynomial(self, value: fmpq_poly) -> Any:
        return value

    def fraction(self, element: Any) -> Fraction:
        return Fraction(int(element.p), int(element.q))


class Residues(Rationals):
    def __init__(self, modulus: int) -> None:
        self._modulus, self._ring = modulus, fmpz_mod_ctx(modulus)

    @classmethod
    def holding(cls, values: Iterable[Fraction]) -> "Residues":
        """A ring in which each of `values` is a unit, and can be read back."""
        terms = {term for value in values for term in value.as_integer_ratio()}
        prime = next(p for p in count(2**61) if fmpz(p).is_prime() and all(x % p for x in terms))
        return cls(prime ** (1 + (2 * max(terms).bit_length() + 2) // 61))

    def polynomial(self, value: fmpq_poly) -> Any:
        return fmpz_mod_poly_ctx(self._ring)(value.numer()) * (1 / self._ring(value.denom()))

    def element(self, value: Fraction) -> Any:
        return self._ring(value.numerator) / self._ring(value.denominator)

    def fraction(self, element: Any) -> Fraction:
        """Wang's reconstruction, by Euclid's algorithm."""
        bound = math.isqrt(self._modulus // 2)
        a, b, u, v = self._modulus, int(element), 0, 1
        while b > bound:
            a, b, u, v = b, a % b, v, u - a // b * v
        return Fraction(b, v)
