"""Hitting sets as linear programs. Floating point proposes here, and never proves.

There is a variable for each node that may be sensed, and one for each group of an obstruction,
which is at most the sum over the group's nodes. An obstruction asks that its groups' variables add
up to their number, less the spare ones.

Prices are counted in their greatest common divisor, so two sets of different cost differ by 1 or
more. HiGHS solves the program while that is well above its tolerances, and an exact simplex method
beyond. Both run in a worker, which a deadline can stop.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from sensorproof.checker import Block, BranchTree, Decided, Leaf, Obstruction, Split
from sensorproof.model.effort import Effort
from sensorproof.model.placement import INFEASIBLE, Cost, Infeasible
from sensorproof.placement.exact_simplex import Optimum, minimise
from sensorproof.runtime.workers import OutOfResources, call

_MOST_LEAVES = 200
_NO_SOLUTION = 2
_DEAREST_FLOAT = 10**6


class Program:
    """Each row says that a weighted sum of variables is at least its `floor`."""

    def __init__(self, obstructions: Sequence[Obstruction], prices: Mapping[int, Cost]) -> None:
        self.column = {node: i for i, node in enumerate(prices)}
        self.unit = Fraction(
            math.gcd(*(price.numerator for price in prices.values())) or 1,
            math.lcm(*(price.denominator for price in prices.values())),
        )
        self.objective = [int(price / self.unit) for price in prices.values()]
        self.exact = max(self.objective, default=0) > _DEAREST_FLOAT
        self.most: float = math.inf
        self.rows: list[dict[int, int]] = []
        self.floors: list[int] = []
        self.groups: dict[int, tuple[int, int]] = {}
        for which, found in enumerate(obstructions):
            touched = range(len(self.objective), len(self.objective) + len(found.groups))
            self.objective += [0] * len(touched)
            for number, group in enumerate(found.groups):
                self.groups[len(self.rows)] = which, number
                self._add(self._sum(group) | {touched[number]: -1}, 0)
            self._add(dict.fromkeys(touched, 1), len(touched) - found.spare)

    def _sum(self, nodes: Iterable[int], sign: int = 1) -> dict[int, int]:
        return {self.column[node]: sign for node in nodes if node in self.column}

    def _add(self, row: dict[int, int], floor: int) -> None:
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
        self.most = most // self.unit

    def prefer(self, more: Iterable[int], fewer: Iterable[int]) -> None:
        """Put no fewer sensors on `more` than on `fewer`."""
        self._add(self._sum(more) | self._sum(fewer, -1), 0)

    def cheapest(self, effort: Effort) -> list[int] | Infeasible:
        """A cheapest set that obeys the rows. Of equal ones, HiGHS takes that with early nodes."""
        solve = self._branch_and_bound if self.exact else self._integral
        return call(effort.deadline, solve) if self.column else INFEASIBLE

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
        # The tie-breaks add up to at most 0.01, so they cannot outweigh a difference in cost.
        ties = [1e-2 * (i + 1) / count**2 * (i < count) for i in range(len(self.objective))]
        result = milp(
            [x + tie for x, tie in zip(self.objective, ties, strict=True)],
            integrality=[i < count for i in range(len(self.objective))],
            bounds=Bounds(0, 1),
            constraints=[
                LinearConstraint(self._matrix(), lb=self.floors),
                LinearConstraint([self.objective], ub=self.most + 0.5),
            ],
            options={"mip_rel_gap": 0},
        )
        if result.status == _NO_SOLUTION:
            return INFEASIBLE
        if not result.success:
            raise OutOfResources(f"no hitting set was found: {result.message}")
        return [node for node, i in self.column.items() if result.x[i] > 0.5]

    def _branch_and_bound(self) -> list[int] | Infeasible:
        best: list[int] | Infeasible = INFEASIBLE
        most, cases = self.most, [dict[int, bool]()]
        while cases:
            optimum = self._exactly(decided := cases.pop())
            if optimum is INFEASIBLE or optimum.value > most:
                continue
            if (node := self._most_fractional(optimum)) is None:
                best = [node for node, i in self.column.items() if optimum.x[i]]
                most = int(optimum.value) - 1
            else:
                cases += [decided | {node: False}, decided | {node: True}]
        return best

    def _fractional(self, decided: Decided) -> tuple[Leaf, int | None]:
        optimum = self._exactly(decided) if self.exact else self._roughly(decided)
        if optimum is INFEASIBLE:
            return Leaf(()), None
        duals = ((group, optimum.duals[row] * self.unit) for row, group in self.groups.items())
        leaf = Leaf(tuple((*group, dual) for group, dual in duals if dual > 0))
        return leaf, self._most_fractional(optimum)

    def _most_fractional(self, optimum: Optimum) -> int | None:
        doubt, node = max((min(optimum.x[i], 1 - optimum.x[i]), v) for v, i in self.column.items())
        return node if doubt else None

    def _exactly(self, decided: Decided) -> Optimum | Infeasible:
        rows = [self._sum([node], 1 if sensed else -1) for node, sensed in decided.items()]
        return minimise(self.objective, self.rows + rows, [*self.floors, *decided.values()])

    def _roughly(self, decided: Decided) -> Optimum | Infeasible:
        from scipy.optimize import linprog

        ranges = [(0, 1)] * len(self.objective)
        for node, sensed in decided.items():
            ranges[self.column[node]] = int(sensed), int(sensed)
        result = linprog(self.objective, -self._matrix(), [-x for x in self.floors], bounds=ranges)
        if not result.success:
            return INFEASIBLE
        (value,), x, duals = (
            [Fraction(number).limit_denominator() for number in numbers]
            for numbers in ([result.fun], result.x, -result.ineqlin.marginals)
        )
        return Optimum(value, x, duals)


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
