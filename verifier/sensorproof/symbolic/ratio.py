"""Rational functions over FLINT's polynomials, kept in lowest terms with a monic denominator."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Ratio:
    top: Any
    bottom: Any

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __add__(self, other: "Ratio") -> "Ratio":
        if self.bottom == other.bottom:
            return Ratio(*_cancel(self.top + other.top, self.bottom))
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top, rest = _cancel(self.top * theirs + other.top * mine, common)
        return Ratio(top, rest * mine * theirs)

    def __mul__(self, other: "Ratio") -> "Ratio":
        a, d = _cancel(self.top, other.bottom)
        c, b = _cancel(other.top, self.bottom)
        return Ratio(a * c, b * d)

    def inverse(self) -> "Ratio":
        leading = self.top.leading_coefficient()
        return Ratio(self.bottom / leading, self.top / leading)

    @property
    def terms(self) -> int:
        return len(self.top) + len(self.bottom) - 1


def _cancel(top: Any, bottom: Any) -> tuple[Any, Any]:
    if bottom.is_one():
        return top, bottom
    common = top.gcd(bottom)
    return top / common, bottom / common
