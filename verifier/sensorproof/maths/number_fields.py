"""Exact arithmetic with one real algebraic number."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from flint import arb, fmpq, fmpq_mpoly, fmpq_poly

from sensorproof.checker.arithmetic.facts import variables
from sensorproof.checker.arithmetic.roots import Root

Element: TypeAlias = fmpq_poly


@dataclass(frozen=True)
class Field:
    """The numbers `p(t)` for a real root `t`; `None` stands for the rationals."""

    root: Root | None = None

    def reduce(self, value: Element) -> Element:
        return value % self.root.polynomial if self.root else value

    def inverse(self, value: Element) -> Element:
        if self.root is None or value.is_constant():
            return fmpq_poly([1 / value[0]])
        return value.xgcd(self.root.polynomial)[1]

    def sign(self, value: Element) -> int:
        if self.root is None or value.is_constant():
            return int(value[0] > 0) - int(value[0] < 0)
        return self.root.sign_of(value)

    def evaluate(self, poly: fmpq_mpoly, values: Mapping[int, Element]) -> Element:
        rational = {x: values[x][0] for x in variables(poly) if values[x].is_constant()}
        poly = poly.subs(rational) if rational else poly
        if not (rest := variables(poly)):
            return fmpq_poly([poly.leading_coefficient()])
        gen, parts, total = poly.context().gen(rest[0]), [], fmpq_poly([])
        while not poly.is_zero():
            poly, part = divmod(poly, gen)
            parts.append(part)
        for part in reversed(parts):
            total = self.reduce(total * values[rest[0]]) + self.evaluate(part, values)
        return total


def dyadic(number: arb) -> fmpq:
    """The exact centre of a ball."""
    mantissa, exponent = number.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)
