"""Exact numbers as they come in from text, and as they go out in results."""

import re
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational

from sensorproof.model.errors import InputError

MAX_DIGITS = 4000
DECIMAL_DIGITS = 40

_EXPONENT = re.compile(r"[eE][+-]?(\d{1,3})", re.ASCII)
_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)


def rational(value: object, what: str = "a number") -> Fraction:
    """Read `3`, `2.5e-3` or `1/0.047` exactly. A float counts as the decimal that it prints as.

    >>> rational("0.1"), rational(0.1), rational("1/0.25")
    (Fraction(1, 10), Fraction(1, 10), Fraction(4, 1))
    """
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    text = str(value)
    parts = [part.strip() for part in text.split("/")]
    if len(text) + sum(map(int, _EXPONENT.findall(text))) > MAX_DIGITS:
        raise InputError(f"{what} has more than {MAX_DIGITS} digits")
    if len(parts) > 2 or not all(_DECIMAL.fullmatch(part) for part in parts):
        raise InputError(f"{what} must be a decimal or a fraction, not {text[:40]!r}")
    if len(parts) == 1:
        return Fraction(parts[0])
    if not Fraction(parts[1]):
        raise InputError(f"{what} divides by zero: {text[:40]!r}")
    return Fraction(parts[0]) / Fraction(parts[1])


@dataclass(frozen=True, slots=True)
class Number:
    """A real number for people: an exact expression, and 40 significant digits of it."""

    exact: str
    decimal: str

    def __float__(self) -> float:
        return float(self.decimal)

    def to_dict(self) -> dict[str, str]:
        return {"exact": self.exact, "decimal": self.decimal}
