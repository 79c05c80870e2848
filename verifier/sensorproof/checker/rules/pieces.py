"""Equations for twins on a tree that cancel any number of poles, with the poles as unknowns.

A *piece* is a connected set of nodes. It *has the pole* `p` if its rows and columns of `L - p M`
are singular. On a tree, the response of `j` to the input `i` is a constant times the determinants
of the pieces that hang from the path between them, over that of the whole tree. Call these the
*factors*. If all their poles are named, counting shows that two responses are proportional. They
are then equal, since each has the residue `1 / sum(m)` at zero.

Krawczyk's test needs independent equations, so only some pieces are stated to have a pole. The
others' poles follow from those, by interlacing and by what a factor's poles add and multiply to.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from flint import arb, fmpq

from sensorproof.checker.arithmetic.calculus import independent
from sensorproof.checker.arithmetic.krawczyk import Equations
from sensorproof.checker.fields import exact, index, indices, require
from sensorproof.checker.records import Positions
from sensorproof.checker.rules.premises import Premises

MOST_NODES = 40

Piece = frozenset[int]
Statement = tuple[int, int, Positions]
"""At this vector (0 is the first), this pole belongs to the piece with these nodes."""


class Pieces:
    def __init__(self, premises: Premises) -> None:
        self.question, self.network = premises.question, premises.question.network
        require(self.network.is_tree, "the network is no tree")
        require(not self.question.has_zero_mass, "it needs positive masses")
        require(len(self.network.nodes) <= MOST_NODES, "the tree is too large")
        self.premises, self.whole = premises, frozenset(range(len(self.network.nodes)))
        self.slots = premises.vectors(list(premises.unknowns))
        self.masses = [exact(self.question.mass(node)) for node in sorted(self.whole)]
        self.numerators = [
            self.split(self.whole - self._path(source, sensor))
            for source in self.question.inputs
            for sensor in self.question.sensors
        ]
        hanging = (piece for pieces in self.numerators for piece in pieces)
        self.factors = list(dict.fromkeys([*hanging, self.whole]))

    def _path(self, source: int, sensor: int) -> set[int]:
        before, after = (self.network.distances([end]) for end in (source, sensor))
        return {node for node in self.whole if before[node] + after[node] == before[sensor]}

    def split(self, nodes: Piece) -> list[Piece]:
        """The pieces into which a set of nodes falls."""
        found, left = [], set(nodes)
        while left:
            found.append(frozenset(node for node, _ in self._walk(min(left), nodes)))
            left -= found[-1]
        return found

    def _walk(self, start: int, nodes: Piece) -> list[tuple[int, int]]:
        """The nodes in reach, each with the edge that led to it."""
        order = [(start, -1)]
        for node, came in order:
            order += [(v, e) for v, e in self.network.adjacent[node] if e != came and v in nodes]
        return order

    def edges(self, piece: Piece) -> list[int]:
        """Those with an end in the piece."""
        return sorted({edge for node in piece for _, edge in self.network.adjacent[node]})

    def is_shared(self, piece: Piece) -> bool:
        return all(self.slots[0][edge] == self.slots[1][edge] for edge in self.edges(piece))

    def _rim(self, piece: Piece) -> set[int]:
        return {v for node in piece for v, _ in self.network.adjacent[node]} - piece

    def _times(self, factor: Piece, having: Iterable[Piece]) -> int:
        """How often, at least, a factor has a pole that these pieces have.

        Without the `r` nodes on their rims, the factor falls apart, with the `k` pieces among its
        parts. By Cauchy's interlacing theorem each node takes away at most one of their `k` poles.
        A piece that is alone at a node of its rim adds nothing to `k - r`, and is left out.
        """
        inside = [piece for piece in set(having) if piece <= factor]
        while True:
            rims = Counter(node for piece in inside for node in self._rim(piece) & factor)
            useful = [piece for piece in inside if all(rims[v] != 1 for v in self._rim(piece))]
            if useful == inside:
                break
            inside = useful
        covered = Counter(node for piece in inside for node in piece)
        apart = covered.total() == len(covered) and rims.keys().isdisjoint(covered)
        require(apart, "two pieces with one pole touch")
        return max(0, len(inside) - len(rims))

    def _laws(self, vector: int, factor: Piece, poles: Counter[int]) -> list[dict[Any, Any]]:
        """That the poles add to the trace, and that their logarithms add to the determinant's.

        By the matrix-tree theorem their product is that of the edges over that of the masses, and
        for the whole tree, whose pole at zero is left out, the sum of the masses times that.
        """
        trace: dict[Any, Any] = {("pole", pole): fmpq(count) for pole, count in poles.items()}
        logs = trace | {("mass", node): 1 for node in factor} | {"sum": -(factor == self.whole)}
        for edge in self.edges(factor):
            key, ends = self.slots[vector][edge], factor.intersection(self.network.edges[edge])
            trace[key] = trace.get(key, 0) - sum(1 / self.masses[node] for node in ends)
            logs[key] = logs.get(key, 0) - 1
        return [trace, logs]

    def _spectra(
        self, statements: Sequence[Statement], count: int
    ) -> dict[tuple[int, Piece], Counter[int]]:
        """All poles of each factor at each vector, among `count` distinct positive numbers.

        A factor has as many as it has nodes. If one is missing, and a law for it with the pole `p`
        follows linearly from those of the complete factors, then the missing one is `p`.
        """
        having: dict[tuple[int, int], list[Piece]] = {}
        for vector, pole, nodes in statements:
            piece = frozenset(indices(nodes, len(self.whole), "node"))
            require(len(self.split(piece)) == 1, "a piece is not connected")
            for side in (0, 1) if self.is_shared(piece) else (vector,):
                having.setdefault((side, pole), []).append(piece)
        spectra = {
            (side, factor): Counter(
                {pole: self._times(factor, having.get((side, pole), ())) for pole in range(count)}
            )
            for side in (0, 1)
            for factor in self.factors
        }

        def missing(key: tuple[int, Piece]) -> int:
            return len(key[1]) - (key[1] == self.whole) - spectra[key].total()

        while short := [key for key in spectra if missing(key)]:
            known = [self._laws(*key, spectra[key]) for key in spectra if not missing(key)]
            implied = (
                (key, pole)
                for key in short
                for pole in range(count if missing(key) == 1 else 0)
                for kind, law in enumerate(self._laws(*key, spectra[key] + Counter([pole])))
                if len(known) not in independent([*(laws[kind] for laws in known), law])
            )
            require(last := next(implied, None), "a factor has a pole that is not named")
            assert last
            spectra[last[0]][last[1]] += 1
        return spectra

    def require_twins(self, statements: Sequence[Statement], count: int) -> None:
        """The statements, about `count` distinct positive poles, must make the responses equal."""
        for vector, pole, _ in statements:
            index(vector, 2, "vector"), index(pole, count, "pole")
        spectra = self._spectra(statements, count)
        for pieces in self.numerators:
            left, right = (
                sum((spectra[side, piece] for piece in pieces), spectra[1 - side, self.whole])
                for side in (0, 1)
            )
            require(+left == +right, "the responses have different poles or zeros")

    def _determinant(self, order: list[tuple[int, int]], weights: dict[int, Any], pole: Any) -> Any:
        """Of a piece's rows and columns of `L - p M`, and its slope in `p`, from the leaves up."""
        adjacent = self.network.adjacent
        rows = {
            node: (sum(weights[e] for _, e in adjacent[node]) - pole * mass, -mass, 1, 0)
            for node, _ in order
            for mass in [type(pole)(self.masses[node])]
        }
        for node, edge in order[:0:-1]:
            above, square = sum(self.network.edges[edge]) - node, weights[edge] * weights[edge]
            (p, dp, q, dq), (a, da, b, db) = rows[above], rows[node]
            slope = dp * a + p * da - square * (dq * b + q * db)
            rows[above] = p * a - square * q * b, slope, q * a, dq * a + q * da
        return rows[order[0][0]][:2]

    def equations(self, statements: Sequence[Statement]) -> Equations:
        """In the unknown weights, then the poles. A determinant is linear in each edge's weight."""
        names = self.premises.unknowns
        orders = [self._walk(nodes[0], frozenset(nodes)) for _, _, nodes in statements]

        def equations(point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
            number = type(point[0])
            vectors = [
                {e: x if isinstance(x, number) else number(exact(x)) for e, x in vector.items()}
                for vector in self.premises.vectors(point[: len(names)])
            ]
            values, rows = [], []
            for (vector, pole, nodes), order in zip(statements, orders, strict=True):
                weights, row = vectors[vector], [number(0)] * len(point)
                place = point[len(names) + pole]
                value, row[len(names) + pole] = self._determinant(order, weights, place)
                for edge in self.edges(frozenset(nodes)):
                    if isinstance(name := self.slots[vector][edge], str):
                        moved = weights | {edge: weights[edge] + 1}
                        row[names.index(name)] += self._determinant(order, moved, place)[0] - value
                values.append(value)
                rows.append(row)
            return values, rows

        return equations
