"""Read a rational function of `s` by recursive descent. The text is never evaluated as code.

    sum     = product {("+" | "-") product}
    product = factor {("*" | "/") factor}
    factor  = {"+" | "-"} power {power}          4s and s(s+1) are products
    power   = (number | "s" | "(" sum ")") [("^" | "**") whole number]

People disagree on whether `1/2s` is `1/(2s)` or `s/2`, so that form is refused.
"""

import re
from typing import NoReturn

from flint import fmpq, fmpz

from sensorproof.checker.arithmetic.admittance import ONE, ZERO, Ratio, S
from sensorproof.model.errors import InputError

MAX_LENGTH = 20_000_000
MAX_DEGREE = 5_000
MAX_BITS = 1_000_000
MAX_NESTING = 50

_NUMBER = r"(?=\.?\d)(\d*+)\.?(\d*+)(?:[eE]([+-]?\d{1,4})(?!\d))?"
_TOKEN = re.compile(rf"{_NUMBER}|\*\*|\S", re.ASCII)
_QUOTIENT = re.compile(rf"([+-]?) ?{_NUMBER}(?: ?/ ?{_NUMBER})?", re.ASCII)
_SIGNS = str.maketrans("−·×\xa0", "-** ")


def _decimal(whole: str, decimals: str, exponent: str | None) -> fmpq:
    return fmpq(fmpz(whole + decimals)) * fmpq(10) ** (int(exponent or 0) - len(decimals))


def read_number(text: str) -> fmpq | None:
    """A decimal or a quotient of two, exactly. Markov parameters run to thousands of digits.

    >>> read_number("-1.5e2"), read_number("1/0.4"), read_number("1/0")
    (-150, 5/2, None)
    """
    found = _QUOTIENT.fullmatch(text.translate(_SIGNS).strip()) if len(text) < MAX_BITS else None
    if not found:
        return None
    top = _decimal(*found.group(2, 3, 4)) * (-1 if found[1] == "-" else 1)
    bottom = fmpq(1) if found[5] is None else _decimal(*found.group(5, 6, 7))
    return top / bottom if bottom else None


def read_transfer(text: str) -> Ratio:
    """A proper rational function.

    >>> read_transfer("1.5 / (s(3s + 6))")
    Ratio(top=1/2, bottom=x^2 + 2*x)
    """
    parser = _Parser(text)
    value = parser.sum(0)
    if parser.token:
        parser.fail("expected an operator")
    if value.excess > 0:
        parser.fail("the numerator has a higher degree than the denominator", located=False)
    return value


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        if len(text) > MAX_LENGTH:
            self.fail(f"it is longer than {MAX_LENGTH:,} characters", located=False)
        self._matches = _TOKEN.finditer(text.translate(_SIGNS))
        self._advance()

    def _advance(self) -> None:
        self.match = next(self._matches, None)
        self.token = self.match[0] if self.match else ""

    def _take(self, *tokens: str) -> str:
        if (token := self.token) not in tokens:
            return ""
        self._advance()
        return token

    def fail(self, cause: str, located: bool = True) -> NoReturn:
        if located:
            cause += f" at character {self.match.start() + 1}" if self.match else " at the end"
        shown = self.text[:40] + "..." * (len(self.text) > 40)
        raise InputError(f"cannot read the transfer function {shown!r}: {cause}")

    def _bounded(self, value: Ratio, power: int = 1) -> Ratio:
        for part in (value.top, value.bottom):
            bits = max(part.numer().height_bits(), part.denom().bit_length())
            if part.degree() * power > MAX_DEGREE or bits * power > MAX_BITS:
                limits = f"a degree above {MAX_DEGREE:,} or a number above {MAX_BITS:,} bits"
                self.fail(f"it has {limits}", located=False)
        return value

    def sum(self, depth: int) -> Ratio:
        value = self._product(depth)
        while sign := self._take("+", "-"):
            term = self._product(depth)
            value = self._bounded(value + term if sign == "+" else value - term)
        return value

    def _product(self, depth: int) -> Ratio:
        value = self._factor(depth, divisor=False)
        while operator := self._take("*", "/"):
            factor = self._factor(depth, divisor=operator == "/")
            if operator == "/" and factor == ZERO:
                self.fail("it divides by zero", located=False)
            value = self._bounded(value * factor if operator == "*" else value / factor)
        return value

    def _factor(self, depth: int, divisor: bool) -> Ratio:
        value = ONE
        while sign := self._take("+", "-"):
            value = -value if sign == "-" else value
        value *= self._power(depth)
        while self.token in ("s", "("):
            if divisor:
                self.fail("the divisor is ambiguous; add parentheses or *")
            value = self._bounded(value * self._power(depth))
        return value

    def _power(self, depth: int) -> Ratio:
        base = self._atom(depth)
        if not self._take("^", "**"):
            return base
        if not re.fullmatch(r"[0-9]{1,9}", self.token):
            self.fail("expected a whole exponent from 0")
        self._bounded(base, power := int(self.token))
        self._advance()
        return Ratio(base.top**power, base.bottom**power)

    def _atom(self, depth: int) -> Ratio:
        if self._take("s"):
            return Ratio.of(S)
        if self._take("("):
            if depth == MAX_NESTING:
                self.fail(f"parentheses are nested more than {MAX_NESTING} deep")
            value = self.sum(depth + 1)
            if not self._take(")"):
                self.fail("expected ')'")
            return value
        if (number := read_number(self.token)) is None:
            self.fail("expected a number, s or '('")
        self._advance()
        return self._bounded(Ratio.of(number))
