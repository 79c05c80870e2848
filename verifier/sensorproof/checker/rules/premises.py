"""The facts that a question gives an algebraic proof, derived here from the question alone."""

from functools import cached_property
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from sensorproof.checker.arithmetic.calculus import remainder
from sensorproof.checker.arithmetic.facts import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Fact,
    evident_signs,
    normal_form,
    state,
    variables,
)
from sensorproof.checker.arithmetic.responses import at_root, coefficients, responses
from sensorproof.checker.fields import exact, index, require, sequence
from sensorproof.checker.findings import Findings
from sensorproof.model.question import Scope

SPARE = tuple(f"t{i}" for i in range(8))
GAIN = -1

Signal = tuple[int, int] | None
_Expanded = tuple[fmpq_mpoly | None, list[dict[int, fmpq_mpoly]]]
"""A ratio's gain equation, and by power of `s` its numerator and denominator at each vector."""


def _require_zero(poly: fmpq_mpoly, given: Fact | None) -> None:
    multiple = given and given.signs == ZERO and given.poly and not poly % given.poly
    require(poly.is_zero() or multiple, "it is not shown to be a root")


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
        self._expanded: dict[tuple[Signal, Signal], _Expanded] = {}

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
        if (a, b) not in self._expanded:
            lead, base = (coefficients(x, self.s)[-1] for x in (top, bottom))
            gain, rests = None, (top, bottom)
            if self.question.truncation is None and not (top % lead or bottom % base):
                gain, rests = self.cross(lead, base), (top / lead, bottom / base)
            polys = *map(self.at_first, rests), *rests
            self._expanded[a, b] = gain, [dict(enumerate(coefficients(p, self.s))) for p in polys]
        gain, (top_w, bottom_w, top_v, bottom_v) = self._expanded[a, b]
        if (order := self.question.truncation) is not None:
            require(b is None, "a truncated order gives no ratios")
            require(power >= 2 * bottom.degrees()[self.s] - order - 1, "it lies beyond the order")
        if power == GAIN and gain is not None:
            return state(gain, ZERO, (), "equal")
        require(power >= 0, "the power is negative")
        places = ((i, power - i) for i in top_v if power - i in bottom_v)
        terms = (top_w[i] * bottom_v[j] - top_v[i] * bottom_w[j] for i, j in places)
        return state(sum(terms, 0 * top), ZERO, (), "equal")

    def sides(self, a: Signal, b: Signal, vector: int) -> tuple[fmpq_mpoly, ...]:
        """`A` and `B` at one vector (0 is the first), and `A` at the other."""
        require(self.question.truncation is None, "a truncated order gives no ratios")
        top, bottom = self._ratio(a, b)
        if index(vector, 2, "vector"):
            return top, bottom, self.at_first(top)
        return self.at_first(top), self.at_first(bottom), top

    def zero(
        self, a: Signal, b: Signal, vector: int, p: fmpq_mpoly, q: fmpq_mpoly, given: Fact | None
    ) -> Fact:
        """Where `A(w)` vanishes so does `A(v) B(w)`, and likewise with the vectors exchanged.

        The place is `s = -p / q`. There `A` is identically zero, or a multiple of `given`.
        """
        top, bottom, other = self.sides(a, b, vector)
        _require_zero(at_root(top, p, q), given)
        product = at_root(other, p, q) * at_root(bottom, p, q)
        return state(product, ZERO, (given,), "zero", a, b, vector, p, q, given)

    def leg(self, a: Signal, b: Signal, vector: int, tip: int) -> fmpq_mpoly:
        """The characteristic polynomial of the path that hangs from `a`'s node and ends at `tip`.

        `b` must be the response of the next node towards the input, or at the input its signal.
        """
        question, network = self.question, self.question.network
        require(len(network.edges) < len(network.nodes), "the network is no tree")
        require(a and not question.has_zero_mass, "it needs a response, and positive masses")
        assert a
        (source, port), node = a, index(tip, len(network.nodes), "node")
        depth = self.found.experiment(source).depth
        above = [(source, v) for v, _ in network.adjacent[port] if depth[v] < depth[port]]
        require(b == (above[0] if above else None), "the signals are not next to each other")
        weights = (self.first, self.second)[index(vector, 2, "vector")]
        height, flow = self.ring.constant(1), self.ring.constant(0)
        require(depth[node] > depth[port], "no leg ends there")
        while node != port:
            upward = [(v, e) for v, e in network.adjacent[node] if depth[v] < depth[node]]
            require(
                upward and len(network.adjacent[node]) == 1 + (node != tip), "no leg ends there"
            )
            flow += self.ring.gen(self.s) * exact(question.mass(node)) * height
            node, edge = upward[0]
            height, flow = height * weights[edge] + flow, flow * weights[edge]
        return height

    def pole(
        self,
        a: Signal,
        b: Signal,
        vector: int,
        tip: int,
        p: fmpq_mpoly,
        q: fmpq_mpoly,
        given: Fact | None,
    ) -> Fact:
        """As `zero`, but a root of a leg at `a`'s node never cancels, so `A(v)` itself vanishes.

        Up to a term linear in `s` and a weight, `B / A` is the sum of the admittances that hang
        there. A leg's has a pole at each of its roots, and all residues have one sign. So the sum
        has that pole, and so has the twin's `B / A`.
        """
        *_, other = self.sides(a, b, vector)
        require(evident_signs(q) == POSITIVE, "the denominator may be zero")
        _require_zero(at_root(self.leg(a, b, vector, tip), p, q), given)
        return state(at_root(other, p, q), ZERO, (given,), "pole", a, b, vector, tip, p, q, given)

    def apart(self, a: Signal, b: Signal, tip: int) -> fmpq_mpoly:
        """What vanishes exactly if a leg has a root at one vector that it has at the other."""
        first, second = (self.leg(a, b, vector, tip) for vector in (0, 1))
        return normal_form(first.resultant(second, self.s))[0]

    def moved(self, a: Signal, b: Signal, vector: int, tip: int, power: int, given: Fact) -> Fact:
        """If the twin's leg has none of a leg's poles, the other branches have them all.

        A leg's roots are simple, so by `pole` its polynomial divides the rest of `A(v)`. This is
        one coefficient of the remainder.
        """
        shown = given.poly == self.apart(a, b, tip) and not given.signs & ZERO
        require(shown, "the two legs may share a root")
        rest, inexact = divmod(self.sides(a, b, vector)[2], self.leg(a, b, 1 - vector, tip))
        require(not inexact, "the leg is no factor of the ratio")
        parts = remainder(rest, self.leg(a, b, vector, tip), self.s)
        poly = parts[power] if power < len(parts) else 0 * rest
        return state(poly, ZERO, (given,), "moved", a, b, vector, tip, power, given)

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
