"""The low-degree encoding: twins share the ratio of any two signals that they share.

With the ratio in lowest terms, `A / B`, the coefficients of `A(w) B(v) - A(v) B(w)` vanish. Where
the leading coefficients divide `A` and `B`, as they do on trees, the ratio splits further into a
gain and a quotient of monic polynomials, and twins share both.
"""

import math

from flint import fmpq_mpoly

from markov_smt.system import System
from markov_smt.transfer import Signal, Transfer, in_s

GAIN = -1


class Ratios:
    def __init__(self, system: System) -> None:
        self._system = system
        # The second vector is the most general one, so common factors are cancelled there.
        self._transfer = Transfer(system, system.second)
        self._ratios: dict[tuple[Signal, Signal], tuple[fmpq_mpoly, fmpq_mpoly]] = {}
        ring = system.ring
        images = dict(zip(system.second, system.polynomials(system.first), strict=True))
        self._to_first = [
            images.get(name, x) for name, x in zip(ring.names(), ring.gens(), strict=True)
        ]

    def _reduced(self, a: Signal, b: Signal) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if (a, b) not in self._ratios:
            top, bottom = self._transfer.numerator(a), self._transfer.numerator(b)
            common = top.gcd(bottom)
            self._ratios[a, b] = top / common, bottom / common
        return self._ratios[a, b]

    def size(self, a: Signal, b: Signal) -> float:
        """Roughly how many terms an equation of this ratio has."""
        return math.prod(len(p) / max(1, int(p.degrees()[-1]) + 1) for p in self._reduced(a, b))

    def _first(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return polynomial.compose(*self._to_first)

    def _cross(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> fmpq_mpoly:
        return self._first(top) * bottom - top * self._first(bottom)

    def gain(self, a: Signal, b: Signal) -> list[fmpq_mpoly]:
        """The equation of the gain, if the ratio has one apart from its monic rest."""
        top, bottom = self._reduced(a, b)
        if top.is_zero() or self._system.order is not None:
            return []
        lead, base = in_s(top)[-1], in_s(bottom)[-1]
        apart = (top % lead).is_zero() and (bottom % base).is_zero()
        return [self._cross(lead, base)] if apart else []

    def equations(self, a: Signal, b: Signal, largest: float = math.inf) -> dict[int, fmpq_mpoly]:
        """The nonzero equations of one ratio, by power of `s`; the gain's has the key `GAIN`.

        Under a truncation `b` must be the input, and only the top coefficients vanish.
        Equations that may have more than `largest` terms are left out.
        """
        top, bottom = self._reduced(a, b)
        if top.is_zero():
            return {}
        found, lowest = {}, 0
        if self._system.order is not None:
            lowest = 2 * int(bottom.degrees()[-1]) - self._system.order - 1
        for gain in self.gain(a, b):
            found[GAIN] = gain
            top, bottom = top / in_s(top)[-1], bottom / in_s(bottom)[-1]
        tops, bottoms, first_tops, first_bottoms = (
            in_s(p) for p in (top, bottom, self._first(top), self._first(bottom))
        )
        for k in range(max(lowest, 0), len(tops) + len(bottoms) - 1):
            places = [(i, k - i) for i in range(len(tops)) if 0 <= k - i < len(bottoms)]
            if 2 * sum(len(tops[i]) * len(bottoms[j]) for i, j in places) <= largest:
                terms = (first_tops[i] * bottoms[j] - tops[i] * first_bottoms[j] for i, j in places)
                found[k] = sum(terms, 0 * top)
        return {power: p for power, p in found.items() if not p.is_zero()}

    def matched(self, a: Signal, b: Signal) -> tuple[list[fmpq_mpoly], list[fmpq_mpoly]]:
        """Equations, by power of `s`, that make the numerators and the denominators agree.

        They hold for twins whose ratio suffers no further cancellation at the first vector.
        """
        top, bottom = self._reduced(a, b)
        base = in_s(bottom)[-1]
        return in_s(self._cross(top, base)), in_s(self._cross(bottom, base))

    def cancellation(self, a: Signal, b: Signal) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The numerator and the denominator at the first vector."""
        top, bottom = self._reduced(a, b)
        return self._first(top), self._first(bottom)
