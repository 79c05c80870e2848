"""Equations that split a problem by where the roots of a small factor go.

The coefficients of `A(w) B(v) - A(v) B(w)` are irreducible, so they hide the cases that twins fall
into. At a root of `A(w)` the same identity is a product: the root is one of some branch of the
twin, or it cancels. Each of these factors is a small equation, linear in each weight.
"""

from collections.abc import Iterator

from flint import fmpq_mpoly

from markov_smt.transfer import Signal, in_s
from sensorproof.checker import Findings, Premises, Rejected
from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.facts import POSITIVE, ZERO, Fact
from sensorproof.checker.arithmetic.responses import at_root
from sensorproof.decide.elimination.search import Search
from sensorproof.decide.elimination.state import Branch, Closed

_NAMES = ("t4", "t5", "t6", "t7")  # `signs` uses the first four.

_Place = tuple[fmpq_mpoly, fmpq_mpoly, Fact | None]
"""`p` and `q` for a root `s = -p / q`, with the assumption that names it."""


class Roots:
    """Collects `facts` on the factors of at most the degree `highest`, which is 2 or less."""

    def __init__(self, found: Findings, highest: int, largest: int) -> None:
        self.found, self.highest, self.largest = found, highest, largest
        self.facts: list[Fact] = []
        self._premises: Premises | None = None
        self._leg: tuple[Signal, Signal, int] | None = None
        self._named: list[tuple[fmpq_mpoly, Fact, Fact, int]] = []

    def follow(self, a: Signal, b: Signal) -> None:
        """Add the equations at the roots of the numerator of the ratio of two signals."""
        premises = self._premises = self._premises or Premises(self.found)
        for vector in (0, 1):
            top, bottom, other = premises.sides(a, b, vector)
            for factor, _ in top.factor()[1] if len(top) <= self.largest else ():
                if not 0 < factor.degrees()[-1] <= self.highest or not other % factor:
                    continue
                tip = next((v for v, leg in self._legs(a, b, vector) if not leg % factor), None)
                if tip is not None:
                    places = list(self._places(factor))
                    self.facts += [premises.pole(a, b, vector, tip, *place) for place in places]
                    if len(places) == 2 and not self._leg:
                        self._leg = a, b, tip
                elif len(top) * len(bottom) <= self.largest:
                    places = list(self._places(factor))
                    self.facts += [premises.zero(a, b, vector, *place) for place in places]

    def _legs(self, a: Signal, b: Signal, vector: int) -> Iterator[tuple[int, fmpq_mpoly]]:
        assert self._premises
        for node, around in enumerate(self.found.question.network.adjacent):
            try:
                if len(around) == 1:
                    yield node, self._premises.leg(a, b, vector, node)
            except Rejected:
                continue

    def _places(self, factor: fmpq_mpoly) -> Iterator[_Place]:
        """The roots of a factor. The lower one of a quadratic gets a name, while names last."""
        parts, ring = in_s(factor / factor.leading_coefficient()), factor.context()
        if len(parts) == 2:
            yield parts[0], parts[1], None
            return
        named = next((entry for entry in self._named if entry[0] == factor), None)
        if named is None:
            if len(self._named) == len(_NAMES):
                return
            t = ring.variable_to_index(_NAMES[len(self._named)])
            value = at_root(factor, ring.gen(t), factor**0)
            if not calculus.has_two_roots(value, t):
                return
            falling = calculus.assume(-value.derivative(t), POSITIVE)
            self._named.append(named := (factor, calculus.assume(value, ZERO), falling, t))
            self.facts += named[1:3]
        _, given, _, t = named
        yield ring.gen(t), factor**0, given
        yield parts[1] - ring.gen(t) * parts[2], parts[2], given

    def refute(self, search: Search, branch: Branch) -> Fact:
        """A contradiction, free of the assumptions that name roots.

        A leg of two nodes that keeps neither pole needs no names, which would double the degrees.
        """
        if self._leg and self._premises:
            (a, b, tip), premises = self._leg, self._premises
            try:
                apart = search.exclude(branch.plus(*self.facts), premises.apart(a, b, tip), ZERO)
            except Closed as closed:
                return self._unnamed(closed.fact)
            moved = (premises.moved(a, b, v, tip, k, apart) for v in (0, 1) for k in (0, 1))
            plain = (fact for fact in self.facts if not fact.assumptions)
            return self._unnamed(search.refute(branch.plus(apart, *moved, *plain)))
        return self._unnamed(search.refute(branch.plus(*self.facts)))

    def _unnamed(self, contradiction: Fact) -> Fact:
        for _, given, falling, t in self._named:
            if not contradiction.assumptions.isdisjoint((given, falling)):
                contradiction = calculus.root(given, falling, contradiction, t)
        return contradiction
