"""A lower bound on the cost of meeting some obstructions, by branching and weak duality.

*Charge* each group an amount `y >= 0`, and let a node's *load* be the sum over the groups that hold
it. A set that meets an obstruction touches all its groups but `spare`, so the loads of its nodes
add up to at least the *gain*: all charges, less the `spare` largest of each obstruction. So

    cost(S) = load(S) + sum over S of (price - load) >= gain + sum over S of (price - load),

and the last sum is least when `S` takes exactly the undecided nodes whose load exceeds their price.
Any charges give a true bound, so rounded ones from a floating-point solver will do.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from sensorproof.checker.fields import index, require
from sensorproof.checker.placements.obstructions import Obstruction
from sensorproof.checker.records import Record
from sensorproof.model.placement import INFEASIBLE, Cost, Infeasible, Sites

Decided = Mapping[int, bool]
"""For each node that was branched on, whether it is sensed."""


class Split(Record):
    """Followed in a tree by the case that this node is sensed, then by the case that it is not."""

    split: int


class Leaf(Record):
    """A row (obstruction, group, amount) for each group that is charged."""

    charges: tuple[tuple[int, int, Fraction], ...]


BranchTree = tuple[Split | Leaf, ...]
"""In preorder."""


class Block:
    """Obstructions that are bounded together. `prices` has their nodes that may be sensed."""

    def __init__(self, obstructions: Sequence[Obstruction], sites: Sites) -> None:
        self.obstructions = obstructions
        nodes = (node for found in obstructions for group in found.groups for node in group)
        self.prices = {node: sites.price(node) for node in nodes if node not in sites.forbidden}

    def bound(self, tree: BranchTree) -> Cost | Infeasible:
        """The least bound at a leaf of the tree that allows a set."""
        cases: list[dict[int, bool]] = [{}]
        bounds = []
        for item in tree:
            require(cases, "the tree goes on after its last leaf")
            decided = cases.pop()
            if isinstance(item, Split):
                node = item.split
                free = node in self.prices and node not in decided
                require(free, "it splits on a node that is not free")
                cases += [decided | {node: False}, decided | {node: True}]
            elif self.is_feasible(decided):
                bounds.append(self.at_leaf(decided, item))
        require(not cases, "the tree leaves a case open")
        return min(bounds, default=INFEASIBLE)

    def is_feasible(self, decided: Decided) -> bool:
        possible = {node for node in self.prices if decided.get(node, True)}
        return all(found.is_met(possible) for found in self.obstructions)

    def at_leaf(self, decided: Decided, leaf: Leaf) -> Cost:
        amounts: dict[int, dict[int, Cost]] = defaultdict(dict)
        for which, group, charge in leaf.charges:
            groups = self.obstructions[index(which, len(self.obstructions), "obstruction")].groups
            amount = amounts[which][index(group, len(groups), "group")] = whole(charge)
            require(amount >= 0, "a charge is negative")
        total: Cost = 0
        slack = dict(self.prices)
        for which, charged in amounts.items():
            found = self.obstructions[which]
            total += sum(sorted(charged.values(), reverse=True)[found.spare :])
            for group, amount in charged.items():
                for node in filter(slack.__contains__, found.groups[group]):
                    slack[node] -= amount
        total += sum(x for node, x in slack.items() if decided.get(node, x < 0))
        return _round_up(max(total, 0), self.prices.values())


def whole(value: Cost) -> Cost:
    return value.numerator if value.denominator == 1 else value


def _round_up(bound: Cost, prices: Iterable[Cost]) -> Cost:
    """Every sum of prices is a multiple of their greatest common divisor."""
    distinct = set(prices)
    top = math.gcd(*(price.numerator for price in distinct))
    bottom = math.lcm(*(price.denominator for price in distinct))
    if not top:
        return 0
    multiple = -(-bound * bottom // top)
    return multiple * top if bottom == 1 else whole(Fraction(multiple * top, bottom))
