"""Twins without a symmetry: two branches at one node exchange a term of their admittances."""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx

from sensorproof.checker.arithmetic.krawczyk import Equations, require_zero
from sensorproof.checker.arithmetic.shifts import Shape, shift_equations
from sensorproof.checker.fields import TooLarge, bounded, exact, index, indices, require, sequence
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Enclosed, Pair, require_priors
from sensorproof.checker.records import Positions, Record
from sensorproof.checker.steps import Step
from sensorproof.model.question import Priors, Question, Scope

MOST_NODES = 200


@dataclass(frozen=True)
class Branch:
    """A tree that hangs at a port. `edges[i]` are those that node `i` of the shape hangs by.

    They are one edge, but for the leaves that end a `sensed` branch. Those get equal weights, so
    they move as one node, whose mass and weight are the sums of theirs.
    """

    shape: Shape
    edges: tuple[Positions, ...]
    sensed: bool

    @classmethod
    def at(cls, question: Question, port: int, nodes: Positions) -> "Branch":
        """The branch of these nodes, each listed after its parent, or else `Rejected`."""
        adjacent, place = question.network.adjacent, {node: i for i, node in enumerate(nodes)}
        require(nodes and port not in place, "a branch is empty or holds the port")
        require(place.keys().isdisjoint(question.inputs), "a branch holds an input")
        parents, edges = [], list[Positions]()
        for i, node in enumerate(nodes):
            above = [(other, edge) for other, edge in adjacent[node] if place.get(other, -1) < i]
            hangs = len(above) == 1 and (above[0][0] in place if i else above[0][0] == port)
            require(hangs, f"node {node} does not hang by one edge in its branch")
            parents.append(place.get(above[0][0], -1))
            edges.append((above[0][1],))
        masses = [question.mass(node) for node in nodes]
        if sensors := [place[node] for node in question.sensors if node in place]:
            end = parents[-1] + 1
            broom = parents == [min(i, end) - 1 for i in range(len(nodes))]
            require(broom and min(sensors) >= end, "a sensor is not at the end of a leg")
            require(len(set(masses[end:])) == 1, "the leaves at a leg's end differ in mass")
            parents[end:], masses[end:] = [end - 1], [sum(masses[end:], Fraction(0))]
            edges[end:] = [sum(edges[end:], ())]
        return cls(Shape(tuple(parents), tuple(masses)), tuple(edges), bool(sensors))

    def is_free(self, priors: Priors) -> bool:
        """Whether no weight is known or tied, which would be one equation too many."""
        edges = [edge for group in self.edges for edge in group]
        return priors.known.isdisjoint(edges) and all(len(priors.group(e)) == 1 for e in edges)


class Side(Record):
    """One branch, and its weights `before` and `after` the shift. Its `poles` move, or stay."""

    noun = "side"

    nodes: Positions
    poles: str
    before: tuple[Fraction, ...]
    after: tuple[Fraction, ...]


def exchange_equations(sides: list[tuple[Shape, bool]]) -> Equations:
    """The unknowns are each side's weights before and after, and last the shift."""

    def equations(point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        values, rows, start, zero = [], [], 0, [arb(0)]
        for shape, moves in sides:
            middle, end = (start + k * len(shape.parents) for k in (1, 2))
            table = shift_equations(
                shape, moves, point[start:middle], point[middle:end], point[-3:]
            )
            for value, *slopes in zip(*table, strict=True):
                values.append(value)
                rows.append(
                    zero * start + slopes[:-3] + zero * (len(point) - end - 3) + slopes[-3:]
                )
            start = end
        return values, rows

    return equations


class ExchangeStep(Step):
    """Two branches at `port` admit the same shift (see `arithmetic.shifts`), so they have twins.

    One vector has the first branch before the shift and the second after it, and the other vector
    has them the other way round. The two admittances then have the same sum. Neither branch holds
    an input, so the rest of the network sees that sum alone, and responds alike to every input.

    A sensor may sit at the end of a leg whose poles stay, since that end follows the port by the
    factor `D(0) / D(s)`. A zero mass only lowers the degrees, and `D(0)` stays positive.

    The first weight is exact and fixes the scale. The other numbers are as many as the equations,
    and Krawczyk's test shows a solution within `radius` of them. That is one pair, so it says
    nothing about almost all weights, or about given ones.
    """

    rule = "exchange"
    refutes = True

    port: int
    sides: tuple[Side, Side]
    shift: tuple[Fraction, Fraction, Fraction]
    radius: Fraction
    bits: int

    def check(self, found: Findings) -> None:
        require(found.question.scope is Scope.ALL, "an isolated pair refutes only 'all'")
        require(self.radius > 0, "the box is empty")
        branches = self._branches(found.question)
        first, second = self._vectors(branches)
        for sign in (-1, 1):
            corner = (
                {e: x.centre + sign * x.radius for e, x in v.items()} for v in (first, second)
            )
            require_priors(found.question, *corner)
        different = [e for e in first if abs(first[e].centre - second[e].centre) > 2 * self.radius]
        require(different, "the box does not exclude equal vectors")
        kinds = [(b.shape, s.poles == "move") for b, s in zip(branches, self.sides, strict=True)]
        centre = [x for side in self.sides for x in side.before + side.after] + list(self.shift)
        with ctx.workprec(max(64, bounded(self.bits, "precision"))):
            point, free = [arb(exact(x)) for x in centre], list(range(1, len(centre)))
            require_zero(exchange_equations(kinds), point, free, arb(exact(self.radius)))
        found.refute(different, Pair(first, second))

    def _branches(self, question: Question) -> list[Branch]:
        count = len(question.network.nodes)
        port, branches = index(self.port, count, "node"), []
        if len(indices(self.sides[0].nodes + self.sides[1].nodes, count, "node")) > MOST_NODES:
            raise TooLarge(f"two branches have more than {MOST_NODES} nodes")
        for side in self.sides:
            branches.append(branch := Branch.at(question, port, side.nodes))
            require(branch.is_free(question.priors), "a branch has a known or tied weight")
            require(side.poles in ("move", "stay"), "the poles must move or stay")
            require(side.poles == "stay" or not branch.sensed, "a sensor sees a pole move")
            for weights in (side.before, side.after):
                sequence(weights, "a side's weights", len(branch.edges))
        return branches

    def _vectors(self, branches: list[Branch]) -> tuple[dict[int, Enclosed], dict[int, Enclosed]]:
        (one, other), groups = self.sides, branches[0].edges + branches[1].edges
        first, second = (
            {
                edge: Enclosed(weight / len(group), self.radius)
                for group, weight in zip(groups, weights, strict=True)
                for edge in group
            }
            for weights in (one.before + other.after, one.after + other.before)
        )
        return first, second
