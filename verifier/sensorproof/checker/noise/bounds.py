"""A lower bound on what a working set spends in a region, by branching and weak duality.

A *row* says that a working set has `sum a_i x_i >= 1`, where `x_i` is 1 at its sensors. Charge each
row an amount `y >= 0`, and let a node's load be the sum of `y a_i`. With `p_i` the price of a node
in the region, and 0 outside it,

    sum p_i x_i >= sum y + sum (p_i - load_i) x_i,

and the last sum is least when the set takes exactly the undecided nodes whose load exceeds their
price. The cuts are the first rows. Each bound is a further row for the bounds after it, which keeps
the cases of distant regions from multiplying.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from sensorproof.checker.fields import exact, index, indices, require
from sensorproof.checker.placements.hitting import Split
from sensorproof.checker.records import Positions, Record
from sensorproof.model.placement import Sites

Row = Mapping[int, fmpq]


class Charges(Record):
    """A leaf of a tree: pairs of a row and the number of units that it is charged."""

    charges: tuple[tuple[int, int], ...]


class Region:
    """Some nodes with their prices. Every sum of the prices is a multiple of `step`."""

    def __init__(self, nodes: Sequence[int], sites: Sites) -> None:
        self.prices = {node: exact(Fraction(sites.price(node))) for node in nodes}
        self._forbidden, self.step = sites.forbidden, fmpq(0)
        for price in set(self.prices.values()):
            self.step = self.step.gcd(price)

    def at_leaf(
        self, rows: Sequence[Row], unit: fmpq, decided: Mapping[int, bool], leaf: Charges
    ) -> fmpq:
        total, slack = fmpq(0), dict(self.prices)
        for row, units in leaf.charges:
            require(units >= 0, "a charge is negative")
            total += (amount := units * unit)
            for node, factor in rows[index(row, len(rows), "row")].items():
                slack[node] = slack.get(node, 0) - amount * factor
        for node, x in slack.items():
            if node not in self._forbidden and decided.get(node, x < 0):
                total += x
        return (total / self.step).ceil() * self.step if total > 0 and self.step else fmpq(0)

    def row(self, bound: fmpq) -> Row:
        require(bound > 0, "it shows nothing")
        return {node: price / bound for node, price in self.prices.items()}


class Bound(Record):
    """`tree` is in preorder: after a split come the cases that its node is sensed, and is not."""

    noun = "bound"

    nodes: Positions
    unit: fmpq
    tree: tuple[Split | Charges, ...]

    def check(self, rows: Sequence[Row], sites: Sites, count: int) -> tuple[fmpq, Row]:
        """The least that is spent on `nodes`, beyond the required ones, and that as a row."""
        region = Region(indices(self.nodes, count, "node"), sites)
        require(self.unit > 0, "the unit is not positive")
        cases: list[dict[int, bool]] = [{}]
        found = []
        for item in self.tree:
            require(cases, "the tree goes on after its last leaf")
            decided = cases.pop()
            if isinstance(item, Charges):
                found.append(region.at_leaf(rows, self.unit, decided, item))
            else:
                free = item.split in region.prices and item.split not in decided
                require(free, "it splits on a node that is not free")
                cases += [decided | {item.split: False}, decided | {item.split: True}]
        require(not cases, "the tree leaves a case open")
        return min(found), region.row(min(found))
