"""Polynomial constraints over positive reals, as SMT-LIB 2. No user's text gets here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_mpoly

Constraint = tuple[fmpq_mpoly, str]
"""A polynomial, and how it compares with zero: `=`, `distinct`, `<`, `<=`, `>` or `>=`."""


@dataclass(frozen=True)
class Query:
    """The unknowns are positive, the constraints hold, and one of `differences` is not zero."""

    unknowns: Sequence[str]
    constraints: Sequence[Constraint]
    differences: Sequence[fmpq_mpoly] | None = None

    def text(self) -> str:
        lines = [f"(assert ({relation} {_sum(p)} 0.0))" for p, relation in self.constraints]
        if self.differences is None:
            return script(self.unknowns, lines, None)
        options = [f"(distinct {_sum(p)} 0.0)" for p in self.differences if not p.is_zero()]
        return script(self.unknowns, lines, options)


def script(unknowns: Sequence[str], lines: Iterable[str], options: list[str] | None) -> str:
    return "\n".join(
        [
            "(set-logic QF_NRA)",
            *(f"(declare-const {name} Real)" for name in unknowns),
            *(f"(assert (> {name} 0.0))" for name in unknowns),
            *lines,
            *([] if options is None else [f"(assert {_join('or', options, 'false')})"]),
            "(check-sat)\n",
        ]
    )


def number(value: Fraction | fmpq) -> str:
    top, bottom = abs(value.numerator), value.denominator
    text = f"{top}.0" if bottom == 1 else f"(/ {top}.0 {bottom}.0)"
    return f"(- {text})" if value < 0 else text


def _join(operator: str, terms: list[str], empty: str) -> str:
    if len(terms) > 1:
        return f"({operator} {' '.join(terms)})"
    return terms[0] if terms else empty


def _sum(polynomial: fmpq_mpoly) -> str:
    names, terms = polynomial.context().names(), []
    for powers, coefficient in polynomial.terms():
        factors = [name for name, power in zip(names, powers, strict=True) for _ in range(power)]
        scale = [] if coefficient == 1 else [number(coefficient)]
        terms.append(_join("*", scale + factors, "1.0"))
    return _join("+", terms, "0.0")
