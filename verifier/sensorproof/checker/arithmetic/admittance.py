"""The admittances of a tree's branches, as rational functions of `s`.

Root the tree at the driven node. A *branch* is an edge from `v` to a child `c`, with all that lies
below. Its *admittance* `Y` is the flow into it divided by `x_v`. With `A = m_c s + (the admittances
of the branches at c)`,

    x_c / x_v = w / (w + A)   and   Y = w A / (w + A).

So `Y` tends to `w` as `s` grows, and `Y` gives back both `w` and `A`. All masses are positive.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_poly

from sensorproof.checker.fields import exact
from sensorproof.model.question import Question

S = fmpq_poly([0, 1])


@dataclass(frozen=True)
class Ratio:
    """A rational function in lowest terms, whose `bottom` is monic."""

    top: fmpq_poly
    bottom: fmpq_poly

    @classmethod
    def of(cls, top: fmpq_poly | fmpq | int, bottom: fmpq_poly | int = 1) -> "Ratio":
        above, below = fmpq_poly(top), fmpq_poly(bottom)
        common = above.gcd(below) * below.leading_coefficient()
        return cls(above // common, below // common)

    def __add__(self, other: "Ratio") -> "Ratio":
        top = self.top * other.bottom + other.top * self.bottom
        return Ratio.of(top, self.bottom * other.bottom)

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio.of(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return Ratio.of(self.top * other.bottom, self.bottom * other.top)

    @property
    def excess(self) -> int:
        """How fast a nonzero function grows with `s`."""
        return int(self.top.degree() - self.bottom.degree())


ZERO, ONE = Ratio.of(0), Ratio.of(1)


def total(ratios: Iterable[Ratio]) -> Ratio:
    return sum(ratios, ZERO)


class Tree:
    """A rooted tree. A branch goes by its top node: `edge`, `size` and `mass` describe it."""

    def __init__(self, question: Question, root: int) -> None:
        count = len(question.network.nodes)
        self.own = [exact(question.mass(node)) for node in range(count)]
        self.order, self.edge = [root], dict[int, int]()
        self.children: list[list[int]] = [[] for _ in range(count)]
        for node in self.order:
            for other, edge in question.network.adjacent[node]:
                if edge != self.edge.get(node):
                    self.edge[other] = edge
                    self.children[node].append(other)
                    self.order.append(other)
        self.size, self.mass = [1] * count, list(self.own)
        for node in reversed(self.order):
            for child in self.children[node]:
                self.size[node] += self.size[child]
                self.mass[node] += self.mass[child]

    def below(self, tops: Iterable[int]) -> list[int]:
        """The nodes of these branches."""
        nodes = list(tops)
        for node in nodes:
            nodes += self.children[node]
        return nodes

    def inertia(self, node: int) -> Ratio:
        return Ratio.of(S * self.own[node])

    def admittances(self, weights: Sequence[Fraction]) -> dict[int, Ratio]:
        found: dict[int, Ratio] = {}
        for node in reversed(self.order[1:]):
            load = self.inertia(node) + total(found[child] for child in self.children[node])
            weight = exact(weights[self.edge[node]])
            found[node] = Ratio.of(load.top * weight, load.top + load.bottom * weight)
        return found

    def descend(self, node: int, admittance: Ratio) -> tuple[Fraction, Ratio, Ratio] | None:
        """The top weight, `x_c / x_v`, and the sum of the admittances below; `None` if none fit."""
        weight = admittance.top.leading_coefficient()
        if weight <= 0 or admittance.excess or admittance.bottom.is_one():
            return None
        gain = ONE - admittance / Ratio.of(weight)
        rest = admittance / gain - self.inertia(node)
        fits = rest.excess == 0 and rest != ZERO if self.children[node] else rest == ZERO
        return (Fraction(int(weight.p), int(weight.q)), gain, rest) if fits else None
