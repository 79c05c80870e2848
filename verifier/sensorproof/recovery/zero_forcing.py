"""Zero forcing as an algorithm, for a network with cycles whose sensed input shows all `n` poles.

Write each response as `N_v / D`. Its residue at a pole is the product of that mode's entries at `v`
and at the input `i`. The modes are orthonormal for the masses, so

    <N_a, N_b> = the sum over the poles of N_a N_b / (N_i D')

is `1 / m_a` if `a = b`, and otherwise 0. That sum is the top coefficient of `N_a N_b / N_i` modulo
`D`. Balance at `v` says `m_v s N_v = sum w_u (N_u - N_v)` modulo `D`, over its neighbours `u`. So
inner products give the sum of the weights at a known node, and its weight to each known neighbour.
If one neighbour is left, the rest of the sum is its weight, and the rest of the balance its `N_u`.
"""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from sensorproof.checker.arithmetic.admittance import Ratio, S
from sensorproof.model.question import Question
from sensorproof.recovery.constructive import Contradiction
from sensorproof.recovery.residues import Rationals, Residues

_PRIME = 2**1279 - 1


def forced_weights(
    question: Question, source: int, seen: Mapping[int, Ratio], numbers: Rationals
) -> dict[int, Fraction]:
    """The masses must be positive. Raises `Contradiction`."""
    bottom = seen[source].bottom
    if bottom.degree() != len(question.network.nodes):
        return {}
    if any(h.excess >= 0 or bottom % h.bottom != 0 for h in seen.values()):
        raise Contradiction
    walk, adjacent = _Walk(question, source, seen, numbers), question.network.adjacent
    waiting = set(seen)
    while ready := [v for v in waiting if sum(u not in walk.tops for u, _ in adjacent[v]) <= 1]:
        waiting.remove(ready[0])
        waiting.update(walk.balance(ready[0]))
    for node in waiting:
        walk.weigh(node)
    weights = {edge: numbers.fraction(weight) for edge, weight in walk.weights.items()}
    if any(weight <= 0 for weight in weights.values()):
        raise Contradiction
    return weights


def candidate(question: Question, source: int, seen: Mapping[int, Ratio]) -> list[Fraction]:
    """A guess at all weights, made far faster modulo a prime; empty if there is none.

    There is a guess only if forcing reaches every edge. So if it fits the data, nothing else does.
    """
    with suppress(Contradiction, ZeroDivisionError):
        found = forced_weights(question, source, seen, Residues(_PRIME))
        if len(found) == len(question.network.edges):
            return [weight for _, weight in sorted(found.items())]
    return []


class _Walk:
    def __init__(
        self, question: Question, source: int, seen: Mapping[int, Ratio], numbers: Rationals
    ) -> None:
        bottom, lift, n = seen[source].bottom, numbers.polynomial, len(question.network.nodes)
        self.adjacent, self.bottom, self.s = question.network.adjacent, lift(bottom), lift(S)
        self.mass = [numbers.element(question.mass(node)) for node in range(n)]
        self.tops = {node: lift(h.top * (bottom // h.bottom)) for node, h in seen.items()}
        self.weights: dict[int, Any] = {}
        inverse = self.tops[source].xgcd(self.bottom)[1]
        # The coefficient of s^(2n - k) is <s^k, 1>, for k below 2n.
        self._moments = (inverse.left_shift(2 * n) // self.bottom).left_shift(1)

    def _coupling(self, a: int, b: int) -> Any:
        """The entry of `-L`."""
        product = self.s * self.tops[a] * self.tops[b] * self._moments
        return product[2 * len(self.mass)] * self.mass[a] * self.mass[b]

    def weigh(self, node: int) -> None:
        for other, edge in self.adjacent[node]:
            if other in self.tops and edge not in self.weights:
                self.weights[edge] = self._coupling(node, other)

    def balance(self, node: int) -> list[int]:
        """Weigh every edge at a node with at most one unknown neighbour, and return that one."""
        self.weigh(node)
        last = [(other, edge) for other, edge in self.adjacent[node] if other not in self.tops]
        for new, new_edge in last:
            weight = -self._coupling(node, node)
            rest = (self.s * self.mass[node] + weight) * self.tops[node] % self.bottom
            for other, edge in self.adjacent[node]:
                if other != new:
                    weight -= self.weights[edge]
                    rest -= self.tops[other] * self.weights[edge]
            if weight == 0:
                raise Contradiction
            self.weights[new_edge], self.tops[new] = weight, rest * (1 / weight)
        return [other for other, _ in last]
