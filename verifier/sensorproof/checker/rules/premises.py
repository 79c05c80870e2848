"""The facts that a question gives an algebraic proof, derived here from the question alone."""

from functools import cached_property
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from sensorproof.checker.arithmetic.facts import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Fact,
    state,
    variables,
)
from sensorproof.checker.arithmetic.responses import coefficients, responses
from sensorproof.checker.fields import exact, index, require, sequence
from sensorproof.checker.findings import Findings
from sensorproof.model.question import Scope

SPARE = tuple(f"t{i}" for i in range(8))
GAIN = -1

Signal = tuple[int, int] | None


class Premises:
    """The variables are `w<e>` and `v<e>`, where `e` is the first edge of a tie.

    A weight with a value, or a given one, is that number. A known weight is one variable in both.
    """

    def __init__(self, found: Findings) -> None:
        self.found, self.question = found, found.question
        question, priors = self.question, self.question.priors
        edges = range(len(question.network.edges))
        values = question.weights or [priors.value(edge) for edge in edges]
        first = [f"w{priors.group(e)[0]}" if x is None else x for e, x in enumerate(values)]
        second = [first[e] if e in found.known else f"v{priors.group(e)[0]}" for e in edges]
        self.unknowns = tuple(dict.fromkeys(x for x in first + second if isinstance(x, str)))
        self.ring = ring = fmpq_mpoly_ctx.get((*self.unknowns, *SPARE, "s"), "lex")
        self._slots = first, second
        self.s = ring.nvars() - 1
        named = dict(zip(ring.names(), ring.gens(), strict=True))
        self.first, self.second = (
            [named[x] if isinstance(x, str) else ring.constant(exact(x)) for x in vector]
            for vector in (first, second)
        )
        images = dict(zip(second, self.first, strict=True))
        self._to_first = [images.get(name, x) for name, x in named.items()]
        self._ratios: dict[tuple[Signal, Signal], tuple[fmpq_mpoly, fmpq_mpoly]] = {}

    @cached_property
    def responses(self) -> tuple[fmpq_mpoly, dict[tuple[int, int], fmpq_mpoly]]:
        return responses(self.question, self.second, self.ring)

    def vectors(self, values: list[Any]) -> list[dict[int, Any]]:
        """Both weight vectors, by edge, where the unknowns have these values."""
        named = dict(zip(self.unknowns, values, strict=True))
        return [
            {edge: named[x] if isinstance(x, str) else x for edge, x in enumerate(vector)}
            for vector in self._slots
        ]

    def at_first(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return poly.compose(*self._to_first)

    def cross(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> fmpq_mpoly:
        return self.at_first(top) * bottom - top * self.at_first(bottom)

    def signal(self, value: Any) -> Signal:
        """`null` is the input signal; `[i, j]` is the known response of `j` to the input `i`."""
        if value is None:
            return None
        question, count = self.question, len(self.question.network.nodes)
        source, node = (index(x, count, "node") for x in sequence(value, "a signal", 2))
        sensed = source in question.inputs and node in question.sensors
        require(sensed or node in self.found.experiment(source).responses, "a response is unknown")
        return source, node

    def _ratio(self, a: Signal, b: Signal) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """In lowest terms. Numerators have positive coefficients (they count forests), so at
        positive weights no factor of one vanishes, nor loses its leading coefficient in `s`."""
        if (a, b) not in self._ratios:
            require(self.question.network.component_count == 1, "the network is not connected")
            determinant, numerators = self.responses
            top, bottom = (determinant if x is None else numerators[x] for x in (a, b))
            common = top.gcd(bottom)
            self._ratios[a, b] = top / common, bottom / common
        return self._ratios[a, b]

    def _coefficient(self, poly: fmpq_mpoly, power: int) -> fmpq_mpoly:
        s = self.ring.gen(self.s)
        require(power >= 0, "the power is negative")
        return poly // s**power % s

    def equal(self, a: Signal, b: Signal, power: int) -> Fact:
        """Twins share a ratio `A / B`, so each coefficient of `A(w) B(v) - A(v) B(w)` is zero.

        If the leading coefficients divide `A` and `B`, twins share their quotient (power -1) and
        the quotient of the monic rests, which stand for `A` and `B`. Up to order `K`, a response's
        difference is `O(s^-(K+2))`, so only the top coefficients vanish.
        """
        top, bottom = self._ratio(a, b)
        lead, base = (coefficients(x, self.s)[-1] for x in (top, bottom))
        if (order := self.question.truncation) is not None:
            require(b is None, "a truncated order gives no ratios")
            require(power >= 2 * bottom.degrees()[self.s] - order - 1, "it lies beyond the order")
        elif (top % lead).is_zero() and (bottom % base).is_zero():
            top, bottom = (lead, base) if power == GAIN else (top / lead, bottom / base)
            power = 0 if power == GAIN else power
        return state(self._coefficient(self.cross(top, bottom), power), ZERO, (), "equal")

    def matched(self, a: Signal, b: Signal, side: int, power: int) -> Fact:
        """If `A(w)` and `B(w)` have no common root, `A(v)` and `B(v)` are one multiple of them.

        Without a common factor in `s` their resultant is not the zero polynomial, so this holds
        for the given weights or almost all. `side` is 0 for `A` and 1 for `B`.
        """
        require(self.question.scope is not Scope.ALL, "special weights may cancel a pole")
        require(self.question.truncation is None, "a truncated order gives no ratios")
        top, bottom = ratio = self._ratio(a, b)
        common = self.at_first(top).gcd(self.at_first(bottom))
        require(common.degrees()[self.s] == 0, "a pole cancels at the first vector")
        cross = self.cross(ratio[index(side, 2, "side")], coefficients(bottom, self.s)[-1])
        return state(self._coefficient(cross, power), ZERO, (), "matched")

    def generic(self, poly: fmpq_mpoly) -> Fact:
        """A nonzero polynomial in the first vector alone vanishes only on a null set."""
        require(self.question.scope in (Scope.ALMOST_ALL, Scope.LOCAL), "weights may be special")
        names = self.ring.names()
        only_first = all(names[x][0] == "w" for x in variables(poly))
        require(only_first and not poly.is_zero(), "it is zero, or not in the first vector alone")
        return state(poly, NONZERO, (), "generic")

    def bound(self, variable: int, side: int) -> Fact:
        """A weight lies above its lower bound (`side` 0), or below its upper one (1)."""
        name, bounds = self.ring.names()[variable], self.question.priors.bounds
        require(name in self.unknowns and int(name[1:]) in bounds, "the variable has no bounds")
        gap = self.ring.gen(variable) - exact(bounds[int(name[1:])][index(side, 2, "side")])
        return state(gap, ZERO | (NEGATIVE if side else POSITIVE), (), "bound")
