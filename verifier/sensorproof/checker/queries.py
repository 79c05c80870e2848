"""The questions that a proof leaves to a solver, in SMT-LIB 2. No user's text gets here."""

from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly


@dataclass(frozen=True)
class Obligation:
    """A query that a solver must find unsatisfiable, rebuilt here, beside the file's own text.

    The unknowns are positive, each polynomial has its relation to zero, and one of `differences`,
    if there are any, is not zero.
    """

    unknowns: tuple[str, ...]
    constraints: list[tuple[fmpq_mpoly, str]]
    differences: list[fmpq_mpoly] | None
    stated: str

    def text(self) -> str:
        facts = [f"(> {name} 0.0)" for name in self.unknowns]
        facts += [f"({relation} {_sum(p)} 0.0)" for p, relation in self.constraints]
        if self.differences is not None:
            options = [f"(distinct {_sum(p)} 0.0)" for p in self.differences if not p.is_zero()]
            facts.append(_join("or", options, "false"))
        lines = [f"(declare-const {name} Real)" for name in self.unknowns]
        lines += [f"(assert {fact})" for fact in facts]
        return "\n".join(["(set-logic QF_NRA)", *lines, "(check-sat)\n"])


def _sum(polynomial: fmpq_mpoly) -> str:
    names, terms = polynomial.context().names(), []
    for powers, coefficient in polynomial.terms():
        factors = [name for name, power in zip(names, powers, strict=True) for _ in range(power)]
        terms.append(_join("*", [_number(coefficient)] * (coefficient != 1) + factors, "1.0"))
    return _join("+", terms, "0.0")


def _number(value: fmpq) -> str:
    text = f"{abs(value.p)}.0" if value.q == 1 else f"(/ {abs(value.p)}.0 {value.q}.0)"
    return f"(- {text})" if value < 0 else text


def _join(operator: str, terms: list[str], empty: str) -> str:
    return f"({operator} {' '.join(terms)})" if len(terms) > 1 else "".join(terms) or empty
