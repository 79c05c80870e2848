"""Hitting sets as linear programs. Floating point proposes here, and never proves.

There is a variable for each node that may be sensed, and one for each group of an obstruction,
which is at most the sum over the group's nodes. An obstruction asks that its groups' variables add
up to their number, less the spare ones. HiGHS runs in a worker, which a deadline can stop.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from sensorproof.checker import Block, BranchTree, Decided, Leaf, Obstruction, Split
from sensorproof.model.effort import Effort
from sensorproof.model.placement import INFEASIBLE, Cost, Infeasible
from sensorproof.runtime.workers import OutOfResources, call

_MOST_LEAVES = 200
_NO_SOLUTION = 2
_TOLERANCE = 1e-7


class Program:
    """Each row says that a weighted sum of variables is at least its `floor`."""

    def __init__(self, obstructions: Sequence[Obstruction], prices: Mapping[int, Cost]) -> None:
        self.column = {node: i for i, node in enumerate(prices)}
        self.scale = max(prices.values(), default=0) or 1
        self.objective = [float(Fraction(price) / self.scale) for price in prices.values()]
        self.rows: list[dict[int, float]] = []
        self.floors: list[float] = []
        self.groups: dict[int, tuple[int, int]] = {}
        for which, found in enumerate(obstructions):
            touched = range(len(self.objective), len(self.objective) + len(found.groups))
            self.objective += [0.0] * len(touched)
            for number, group in enumerate(found.groups):
                self.groups[len(self.rows)] = which, number
                self._add(self._sum(group) | {touched[number]: -1}, 0)
            self._add(dict.fromkeys(touched, 1), len(touched) - found.spare)

    def _sum(self, nodes: Iterable[int], sign: int = 1) -> dict[int, float]:
        return {self.column[node]: sign for node in nodes if node in self.column}

    def _add(self, row: dict[int, float], floor: float) -> None:
        self.rows.append(row)
        self.floors.append(floor)

    def require(self, nodes: Iterable[int]) -> None:
        row = self._sum(nodes)
        self._add(row, len(row))

    def exclude(self, sensors: Iterable[int]) -> None:
        """Rule out exactly this set."""
        inside = self._sum(sensors, -1)
        self._add(self._sum(self.column) | inside, 1 - len(inside))

    def limit(self, most: Cost) -> None:
        row = {i: -self.objective[i] for i in self.column.values()}
        self._add(row, -float(Fraction(most) / self.scale) - _TOLERANCE)

    def prefer(self, more: Iterable[int], fewer: Iterable[int]) -> None:
        """Put no fewer sensors on `more` than on `fewer`."""
        self._add(self._sum(more) | self._sum(fewer, -1), 0)

    def cheapest(self, effort: Effort) -> list[int] | Infeasible:
        """A cheapest set that obeys the rows. Among equals, it prefers nodes early in `prices`."""
        return call(effort.deadline, self._integral) if self.column else INFEASIBLE

    def relaxed(self, decided: Decided, effort: Effort) -> tuple[Leaf, int | None]:
        """The charges that the dual optimum gives, and the most fractional node, if one is."""
        return call(effort.deadline, self._fractional, decided)

    def _matrix(self) -> Any:
        import numpy as np
        from scipy.sparse import csr_array

        starts = np.cumsum([0, *map(len, self.rows)], dtype=np.int32)
        columns = np.array([i for row in self.rows for i in row], dtype=np.int32)
        values = np.array([x for row in self.rows for x in row.values()], dtype=float)
        return csr_array((values, columns, starts), shape=(len(self.rows), len(self.objective)))

    def _integral(self) -> list[int] | Infeasible:
        from scipy.optimize import Bounds, LinearConstraint, milp

        count = len(self.column)
        unit = max(1e-6, min((x for x in self.objective if x), default=1.0))
        liking = [1e-2 * (i + 1) / count**2 * (i < count) for i in range(len(self.objective))]
        result = milp(
            [x / unit + bias for x, bias in zip(self.objective, liking, strict=True)],
            integrality=[i < count for i in range(len(self.objective))],
            bounds=Bounds(0, 1),
            constraints=LinearConstraint(self._matrix(), lb=self.floors),
            options={"mip_rel_gap": 1e-9},
        )
        if result.status == _NO_SOLUTION:
            return INFEASIBLE
        if not result.success:
            raise OutOfResources(f"no hitting set was found: {result.message}")
        return [node for node, i in self.column.items() if result.x[i] > 0.5]

    def _fractional(self, decided: Decided) -> tuple[Leaf, int | None]:
        from scipy.optimize import linprog

        ranges = [(0, 1)] * len(self.objective)
        for node, sensed in decided.items():
            ranges[self.column[node]] = int(sensed), int(sensed)
        result = linprog(self.objective, -self._matrix(), [-x for x in self.floors], bounds=ranges)
        if not result.success:
            return Leaf(()), None
        duals = -result.ineqlin.marginals * float(self.scale)
        charged = ((group, duals[row]) for row, group in self.groups.items() if duals[row] > 0)
        leaf = Leaf(tuple((*group, self._rational(dual)) for group, dual in charged))
        doubt, node = max((min(result.x[i], 1 - result.x[i]), v) for v, i in self.column.items())
        return leaf, node if doubt > _TOLERANCE else None

    def _rational(self, value: float) -> Fraction:
        return Fraction(value).limit_denominator(10**6 * self.scale.denominator)


def branch_tree(block: Block, goal: Cost, effort: Effort) -> BranchTree:
    """A tree for `Block.bound`, split until each leaf reaches `goal` or there are too many."""
    program = Program(block.obstructions, block.prices)
    tree: list[Split | Leaf] = []
    cases: list[dict[int, bool]] = [{}]
    while cases:
        decided = cases.pop()
        if not block.is_feasible(decided):
            tree.append(Leaf(()))
            continue
        leaf, node = program.relaxed(decided, effort)
        if node is None or len(tree) > 2 * _MOST_LEAVES or block.at_leaf(decided, leaf) >= goal:
            tree.append(leaf)
        else:
            tree.append(Split(node))
            cases += [decided | {node: False}, decided | {node: True}]
    return tuple(tree)
