"""Polynomial equations whose positive solutions are exactly the weights that fit.

A response is `N / D`, where each coefficient has degree at most 1 in each weight. It equals `p / q`
when `N q - p D` vanishes. It begins with `K + 1` given parameters when, for their polynomial `P`,
`N s^(K+1) - P D` has a lower degree than `D`, whose leading coefficient is positive.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from markov_smt.system import exact
from sensorproof.checker.arithmetic.admittance import Ratio
from sensorproof.checker.arithmetic.responses import coefficients, responses
from sensorproof.model.question import Question
from sensorproof.recovery.responses import Data, Series


@dataclass(frozen=True)
class Unknowns:
    """Variable `i` is the weight of the edges `groups[i]`. Then come a spare `t`, and `s`."""

    groups: list[tuple[int, ...]]
    bounds: dict[int, tuple[fmpq, fmpq]]

    @classmethod
    def of(cls, question: Question) -> "Unknowns":
        priors, edges = question.priors, range(len(question.network.edges))
        groups = sorted({priors.group(edge) for edge in edges if priors.value(edge) is None})
        ranges = ((i, priors.bounds.get(group[0])) for i, group in enumerate(groups))
        return cls(groups, {i: (exact(ends[0]), exact(ends[1])) for i, ends in ranges if ends})

    @property
    def count(self) -> int:
        return len(self.groups)

    @property
    def ring(self) -> fmpq_mpoly_ctx:
        return fmpq_mpoly_ctx.get((*(f"w{i}" for i in range(self.count)), "t", "s"), "degrevlex")

    def invertible(self, factor: fmpq_mpoly | int = 1) -> fmpq_mpoly:
        """An equation for `t`, which can be met wherever `factor` and the weights are positive."""
        return self.ring.term(exp_vec=(1,) * (self.count + 1) + (0,)) * factor - 1


def equations(question: Question, unknowns: Unknowns, data: Data) -> list[fmpq_mpoly]:
    ring, edges = unknowns.ring, range(len(question.network.edges))
    weights = [ring.constant(exact(question.nominal(edge))) for edge in edges]
    for variable, group in enumerate(unknowns.groups):
        for edge in group:
            weights[edge] = ring.gen(variable)
    bottom, tops = responses(question, weights, ring)
    found: list[fmpq_mpoly] = []
    for channel, seen in data.items():
        common = tops[channel].gcd(bottom)
        found += _matching(tops[channel] / common, bottom / common, seen)
    return _echelon(found, ring)


def _matching(top: fmpq_mpoly, bottom: fmpq_mpoly, seen: Ratio | Series) -> Iterator[fmpq_mpoly]:
    ring = top.context()
    s = ring.nvars() - 1

    def lift(polynomial: fmpq_poly) -> fmpq_mpoly:
        return ring.from_dict({(0,) * s + (k,): c for k, c in enumerate(polynomial.coeffs()) if c})

    if isinstance(seen, Ratio):
        yield from coefficients(top * lift(seen.bottom) - lift(seen.top) * bottom, s)
        return
    degree = bottom.degrees()[s]
    if seen.feedthrough is None and top.degrees()[s] == degree:
        lead, base = coefficients(top, s)[-1], coefficients(bottom, s)[-1]
        top, bottom = top * base - lead * bottom, bottom * base
    known = lift(fmpq_poly([*reversed(seen.parameters), seen.feedthrough or 0]))
    yield from coefficients(top * ring.gen(s) ** len(seen.parameters) - known * bottom, s)[degree:]


def _echelon(polynomials: Iterable[fmpq_mpoly], ring: fmpq_mpoly_ctx) -> list[fmpq_mpoly]:
    """Independent combinations with the same span, lowest degree first."""
    rows = [poly.to_dict() for poly in polynomials if not poly.is_zero()]
    if not rows:
        return []
    monomials = ring.from_dict({monomial: 1 for row in rows for monomial in row}).monoms()
    reduced, rank = fmpq_mat([[row.get(m, 0) for m in monomials] for row in rows]).rref()
    return [
        ring.from_dict({m: c for m, c in zip(monomials, row, strict=True) if c})
        for row in reversed(reduced.tolist()[:rank])
    ]
