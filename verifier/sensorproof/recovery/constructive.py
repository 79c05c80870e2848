"""The paper's proof of Theorem 1, run as an algorithm on the first Markov parameters.

Let node `v` lie at distance `d` from the input, with a known response and a known flow from its
parent. Responses at that distance begin at order `d` (Lemma 1), so a sensed child `c` has the
weight `m_c h_c[d+1] / h_v[d]`, and then a known flow. Balance at `v` gives the sum of the other
flows. If one child is left, that is its flow `f`, its weight is `f[d] / h_v[d]`, and its response
is `h_v - f / w` (Lemma 2). Balance costs one order, so orders up to `2 depth - 1` suffice.

Each weight found is *forced*: all vectors that fit the data have it.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from sensorproof.checker.arithmetic.admittance import Tree
from sensorproof.model.question import Question
from sensorproof.recovery.residues import Rationals

Terms = Sequence[Any]
_Reached = tuple[int, Terms, Terms]


class Contradiction(Exception):
    """The data force a weight that is not positive."""


def orders_needed(question: Question, source: int) -> int:
    return 2 * max(question.network.distances([source]))


def forced_weights(
    question: Question, source: int, seen: Mapping[int, Terms], numbers: Rationals
) -> dict[int, Fraction]:
    """`seen` holds the sensors' parameters, the input's among them. Raises `Contradiction`."""
    walk = _Walk(question, source, seen, numbers)
    queue: list[_Reached] = [(source, seen[source], [0] * len(seen[source]))]
    while queue:
        queue += walk.children(*queue.pop())
    return walk.forced


class _Walk:
    def __init__(
        self, question: Question, source: int, seen: Mapping[int, Terms], numbers: Rationals
    ) -> None:
        self.tree, self.depth = Tree(question, source), question.network.distances([source])
        self.mass = [numbers.element(question.mass(node)) for node in range(len(self.depth))]
        self.seen, self.numbers = seen, numbers
        self.forced: dict[int, Fraction] = {}

    def children(self, node: int, response: Terms, inflow: Terms) -> Iterator[_Reached]:
        """Each child that the data reach, with its response and the flow into it."""
        d, left = self.depth[node], []
        if len(response) <= d or not self.tree.children[node]:
            return
        outflow = [f - self.mass[node] * h for f, h in zip(inflow, response[1:], strict=False)]
        for child in self.tree.children[node]:
            if len(own := self.seen.get(child, ())) <= d + 1:
                left.append(child)
                continue
            weight = self._force(child, self.mass[child] * own[d + 1], response[d])
            flow = [weight * (a - b) for a, b in zip(response, own, strict=False)]
            outflow = [a - b for a, b in zip(outflow, flow, strict=False)]
            yield child, own, flow
        if len(left) == 1 and len(outflow) > d:
            inverse = 1 / self._force(left[0], outflow[d], response[d])
            yield (
                left[0],
                [h - f * inverse for h, f in zip(response, outflow, strict=False)],
                outflow,
            )

    def _force(self, child: int, top: Any, bottom: Any) -> Any:
        if bottom == 0 or (weight := self.numbers.fraction(top / bottom)) <= 0:
            raise Contradiction
        self.forced[self.tree.edge[child]] = weight
        return top / bottom
