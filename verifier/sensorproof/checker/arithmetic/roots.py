"""Positive real roots of rational polynomials, in exact arithmetic.

Descartes' rule: the sign changes among the coefficients exceed the number of positive roots by an
even number. A Moebius map takes an interval to the positive axis, so 0 changes there mean no root
and 1 means exactly one. Halving the intervals ends for a polynomial without repeated roots.
"""

from dataclasses import dataclass
from itertools import pairwise

from flint import arb, fmpq, fmpq_poly, fmpz_poly

_PLUS_ONE = fmpz_poly([1, 1])


def sign(value: fmpq) -> int:
    return int(value > 0) - int(value < 0)


def _changes(polynomial: fmpz_poly) -> int:
    signs = [c > 0 for c in polynomial.coeffs() if c]
    return sum(a != b for a, b in pairwise(signs))


def changes_between(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> int:
    """An upper bound, exact when 0 or 1, on the roots in the open interval."""
    on_unit = polynomial(fmpq_poly([low, high - low])).numer()
    return _changes(fmpz_poly(on_unit.coeffs()[::-1])(_PLUS_ONE))


@dataclass
class Root:
    """The only root of an irreducible polynomial from `low` to `high`; a point if rational."""

    polynomial: fmpq_poly
    low: fmpq
    high: fmpq

    def halve(self, times: int = 1) -> None:
        left = sign(self.polynomial(self.low))
        for _ in range(times if left else 0):
            middle = (self.low + self.high) / 2
            if sign(self.polynomial(middle)) == left:
                self.low = middle
            else:
                self.high = middle

    def sign_of(self, other: fmpq_poly) -> int:
        """The sign of another polynomial at this root."""
        if (other % self.polynomial).is_zero():
            return 0
        steps = 4
        while self.low < self.high and changes_between(other, self.low, self.high):
            self.halve(steps)
            steps *= 2
        return sign(other((self.low + self.high) / 2))

    def ball(self, bits: int) -> arb:
        """An enclosure that is no wider than `2^-bits` times the root."""
        leap = 4
        while (self.high - self.low) * 2**bits > min(abs(self.low), abs(self.high)):
            if self._follow_secant(leap):
                leap = min(2 * leap, bits // 2 + 1)
            else:
                self.halve(leap := max(leap // 2, 4))
        return arb(self.low).union(arb(self.high))

    def _follow_secant(self, leap: int) -> bool:
        """Keep the one of `2^leap` parts that the secant points at, if the sign changes there.

        Doubling `leap` converges quadratically (Abbott, *Quadratic interval refinement*, 2006).
        """
        left, right = self.polynomial(self.low), self.polynomial(self.high)
        width = (self.high - self.low) / 2**leap
        low = self.low + (left / (left - right) * 2**leap).floor() * width
        if changes := sign(self.polynomial(low)) != sign(self.polynomial(low + width)):
            self.low, self.high = low, low + width
        return changes


def _isolate(polynomial: fmpq_poly) -> list[Root]:
    if polynomial.degree() == 1:
        root = -polynomial[0] / polynomial[1]
        return [Root(polynomial, root, root)] if root > 0 else []
    integer = polynomial.numer()
    if not _changes(integer):
        return []
    *rest, lead = (c.bit_length() for c in integer.coeffs())
    # Fujiwara's bound: no root is above twice the largest |c_(d-k) / c_d|^(1/k).
    bits = max(0, *((b - lead + 1) // (len(rest) - i) + 2 for i, b in enumerate(rest)))
    found, stack = [], [(fmpq(0), fmpq(2) ** bits)]
    while stack:
        low, high = stack.pop()
        count = changes_between(polynomial, low, high)
        if count == 1:
            found.append(Root(polynomial, low, high))
        elif count:
            middle = (low + high) / 2
            stack += [(middle, high), (low, middle)]
    return found


def positive_roots(*polynomials: fmpq_poly) -> list[Root]:
    """The distinct positive roots of nonzero polynomials, ascending, in disjoint intervals."""
    factors: list[fmpq_poly] = []
    for polynomial in polynomials:
        if polynomial.is_zero():
            raise ValueError("the zero polynomial has no isolated roots")
        for factor, _ in polynomial.factor()[1] if _changes(polynomial.numer()) else ():
            if (monic := factor / factor.leading_coefficient()) not in factors:
                factors.append(monic)
    roots = [root for factor in factors for root in _isolate(factor)]
    while True:
        roots.sort(key=lambda root: root.low)
        crowded = [root for root in roots if not root.low]
        crowded += [root for a, b in pairwise(roots) if a.high >= b.low for root in (a, b)]
        if not crowded:
            return roots
        for root in crowded:
            root.halve()


def simplest_between(low: fmpq, high: fmpq | None) -> fmpq:
    """The rational with the smallest denominator strictly between; `None` is infinity.

    >>> simplest_between(fmpq(1, 3), fmpq(1, 2))
    2/5
    """
    wholes = []
    while high is not None and low.floor() + 1 >= high:
        wholes.append(whole := low.floor())
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    value = fmpq(low.floor() + 1)
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value


def samples(*polynomials: fmpq_poly) -> list[fmpq]:
    """A rational in each interval into which the polynomials' roots cut the positive axis."""
    roots = positive_roots(*polynomials)
    lows, highs = [fmpq(0), *(r.high for r in roots)], [*(r.low for r in roots), None]
    return [simplest_between(low, high) for low, high in zip(lows, highs, strict=True)]
