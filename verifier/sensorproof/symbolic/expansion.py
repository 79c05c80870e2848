"""Transfer functions and Markov parameters, both by eliminating nodes.

The network `M x' = -L x + B u`, `y = C x` is the bordered matrix

    [ sM + L   -B ]
    [   C       0 ]

Eliminating a node takes the Schur complement of its diagonal entry. With every node gone, the
corner holds the transfer function `H(s) = C (sM + L)^-1 B`.

A node of zero mass has no `s` in its row. Eliminating only those nodes is Kron reduction: it leaves
the same matrix for a network whose nodes all have mass, with the feedthrough in the corner. The
Markov parameters `C (-M^-1 L)^k M^-1 B` of that network, the coefficients of `1/s^(k+1)` in `H`,
then cost one sparse product an order.
"""

import heapq
import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from sensorproof.model.question import Question
from sensorproof.symbolic.ratio import Ratio
from sensorproof.symbolic.result import Formula, Weight

Vector = dict[int, Ratio]
Matrix = defaultdict[int, Vector]


def port(node: int) -> int:
    """The row of a node's sensor and the column of its input. Nodes have the indices from 0."""
    return ~node


class System:
    """The part of a network that orders `0..order` depend on; all of it for `order=None`."""

    def __init__(self, question: Question, weights: Sequence[Weight], order: int | None) -> None:
        self.question = question
        self.nodes = _reached(question, math.inf if order is None else order + 1)
        adjacent = question.network.adjacent
        edges = sorted({edge for node in self.nodes for _, edge in adjacent[node]})
        symbols = dict.fromkeys(weights[edge].symbol for edge in edges if weights[edge].symbol)
        self.ring = fmpq_mpoly_ctx.get(("s", *symbols), "lex")
        self.zero = self._number(Fraction(0))
        named = dict(zip(self.ring.names(), self.ring.gens(), strict=True))
        self.s = Ratio(named["s"], self.zero.bottom)
        self.weights = {
            edge: Ratio(named[weights[edge].symbol], self.zero.bottom)
            if (value := weights[edge].value) is None
            else self._number(value)
            for edge in edges
        }

    def transfer_functions(self) -> Matrix:
        """`H`, indexed by the ports of the sensor and the input."""
        matrix = self._bordered()
        for node in self.nodes:
            _add(matrix[node], node, self.s * self._number(self.question.mass(node)))
        return _eliminate(matrix, self.nodes)

    def series(self, source: int) -> Iterator[Vector]:
        """The feedthrough from an input, then its Markov parameters, at the sensors' ports.

        The entries at nodes are the state that the next order is computed from.
        """
        mass = self.question.mass
        matrix = _eliminate(self._bordered(), [node for node in self.nodes if not mass(node)])
        step: Matrix = defaultdict(dict)
        for row, entries in matrix.items():
            scale = self._number(-1 / mass(row) if row >= 0 else Fraction(1))
            for column, entry in entries.items():
                step[column][row] = scale * entry
        vector = step[port(source)]
        while True:
            yield vector
            state, vector = vector, {}
            for column in (index for index in state if index >= 0):
                for row, entry in step[column].items():
                    _add(vector, row, entry * state[column])

    def _bordered(self) -> Matrix:
        """The matrix at `s = 0`. Nodes that are not reached stay at zero."""
        question, one = self.question, self._number(Fraction(1))
        matrix: Matrix = defaultdict(dict)
        for node in self.nodes:
            for other, edge in question.network.adjacent[node]:
                _add(matrix[node], node, self.weights[edge])
                if other in self.nodes:
                    matrix[node][other] = -self.weights[edge]
        for node in question.inputs:
            matrix[node][port(node)] = -one
        for node in self.nodes.intersection(question.sensors):
            matrix[port(node)][node] = one
        return matrix

    def _number(self, value: Fraction) -> Ratio:
        constant = self.ring.constant
        return Ratio(constant(fmpq(value.numerator, value.denominator)), constant(1))


def _reached(question: Question, limit: float) -> set[int]:
    """The nodes that a path from an input reaches through at most `limit` nodes with mass."""
    reached: set[int] = set()
    starts = sorted((int(question.mass(node) > 0), node) for node in question.inputs)
    queue = deque(starts)
    while queue:
        cost, node = queue.popleft()
        if node in reached or cost > limit:
            continue
        reached.add(node)
        for other, _ in question.network.adjacent[node]:
            if question.mass(other):
                queue.append((cost + 1, other))
            else:
                queue.appendleft((cost, other))
    return reached


def _add(vector: Vector, index: int, value: Ratio) -> None:
    if total := vector.pop(index) + value if index in vector else value:
        vector[index] = total


def _eliminate(matrix: Matrix, nodes: Iterable[int]) -> Matrix:
    """Take Schur complements in place, sparsest row first, so that a tree never fills in."""
    ports = [row for row in matrix if row < 0]
    left = set(nodes)
    queue = sorted((len(matrix[node]), node) for node in left)
    while queue:
        size, node = heapq.heappop(queue)
        if node not in left or size != len(matrix[node]):
            continue
        left.remove(node)
        entries = matrix.pop(node)
        pivot = -entries.pop(node).inverse()
        for row in [index for index in entries if index >= 0] + ports:
            if node in matrix[row]:
                factor = matrix[row].pop(node) * pivot
                for column, entry in entries.items():
                    _add(matrix[row], column, factor * entry)
                if row in left:
                    heapq.heappush(queue, (len(matrix[row]), row))
    return matrix


def formula(ratio: Ratio) -> Formula:
    return Formula(_text(ratio.top), _text(ratio.bottom))


def _text(polynomial: Any) -> str:
    """FLINT's text, with the terms gathered by powers of `s`."""
    if polynomial.degrees()[0] <= 0:
        return str(polynomial)
    s = polynomial.context().gen(0)
    parts = []
    for power in range(polynomial.degrees()[0] + 1):
        polynomial, coefficient = divmod(polynomial, s)
        if len(coefficient) > 1 and power:
            parts.append(f"({coefficient})*{s**power}")
        elif len(coefficient):
            factors = [str(coefficient), str(s**power)]
            parts.append("*".join(factor for factor in factors if factor != "1") or "1")
    return " + ".join(reversed(parts)).replace("+ -", "- ")
