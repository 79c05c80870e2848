"""Bound what a working set spends in a region, by branch and cut.

The leaf with the least bound is refined first, so the tree proves a bound whenever it is stopped.
HiGHS proposes each leaf's charges, and the checker's exact arithmetic says what they show.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

import highspy
import numpy as np
from flint import fmpq

from sensorproof.checker import Bound, Charges, Region, Split
from sensorproof.maths.modes import Array
from sensorproof.measurement.selection.pool import FULL, Pool
from sensorproof.model.placement import Sites

_UNITS = 2**40
_WHOLE = 1e-6


@dataclass
class _Case:
    """`step` is the column that was decided last, how far that moved it, and the value before."""

    decided: dict[int, bool]
    leaf: Charges
    bound: fmpq
    step: tuple[int, float, float] | None = None
    children: tuple[int, "_Case", "_Case"] | None = field(default=None, repr=False)


class Tree:
    """All nodes but `nodes` count as sensed. `ceiling` is what some set spends on them."""

    def __init__(self, nodes: Sequence[int], sites: Sites, pool: Pool, ceiling: fmpq) -> None:
        self.nodes, self.region, self._pool = list(nodes), Region(nodes, sites), pool
        self._column = {node: k for k, node in enumerate(nodes)}
        self._ceiling = ceiling
        scale = min(max(self.region.prices.values()), ceiling)
        self._unit = scale / _UNITS
        self._costs = np.array(
            [float(min(p, ceiling) / scale) for p in self.region.prices.values()]
        )
        self._program = highspy.Highs()
        for option, value in (("output_flag", False), ("presolve", "off"), ("threads", 1)):
            self._program.setOptionValue(option, value)
        size = len(nodes)
        self._program.addCols(size, self._costs, np.zeros(size), np.ones(size), 0, [], [], [])
        self._outside = np.ones(pool.matrix.shape[1])
        self._outside[self.nodes] = 0
        self._numbers: list[int] = []
        self._exact: list[dict[int, fmpq]] = []
        self._gains, self._tries = np.zeros((2, size)), np.zeros((2, size))
        self._root, self._ticket = _Case({}, Charges(()), fmpq(0)), count()
        self._open: list[tuple[fmpq, int, _Case]] = []
        self._parked: list[fmpq] = []
        self.solved = False
        """Whether a cheapest set that meets the pool has met with no objection."""
        self._push(self._root)

    @property
    def bound(self) -> fmpq:
        return min([*self._parked, *(bound for bound, _, _ in self._open[:1])])

    def below(self, cost: fmpq) -> bool:
        """Whether a case is left in which something cheaper may be found."""
        return bool(self._open and self._open[0][0] < cost)

    def relaxed(self) -> Array:
        """How far each node of the network is sensed in the linear program at the root."""
        amounts = self._solve(self._root)
        if self._root.children is None:
            self._open.clear()
            self._push(self._root)
        return np.ones(len(self._outside)) if amounts is None else amounts

    def refine(self, objects: Callable[[Array], bool]) -> None:
        """Work on the weakest leaf. `objects` is shown a whole set, and says if it added cuts."""
        before, _, case = self._open[0]
        amounts = self._solve(case)
        again = case.bound > before
        if not again and amounts is not None and not (amounts % 1).any():
            again = objects(amounts)
            self.solved |= not again
        heapq.heappop(self._open)
        if again:
            self._push(case)
        elif amounts is None or (column := self._choice(case, amounts[self.nodes])) is None:
            self._parked.append(case.bound)
        else:
            self._split(case, column, amounts[self.nodes])

    def record(self, bound: fmpq) -> Bound:
        """The top of the tree, as far as it takes to show `bound`."""
        return Bound(tuple(self.nodes), self._unit, tuple(self._preorder(bound)))

    def _preorder(self, bound: fmpq) -> Iterator[Split | Charges]:
        cases = [self._root]
        while cases:
            case = cases.pop()
            if case.children is None or case.bound >= bound:
                yield case.leaf
            else:
                yield Split(case.children[0])
                cases += case.children[:0:-1]

    def _push(self, case: _Case) -> None:
        heapq.heappush(self._open, (case.bound, -next(self._ticket), case))

    def _split(self, case: _Case, column: int, x: Array) -> None:
        node, value, both = self.nodes[column], float(self._costs @ x), []
        for sensed in (True, False):
            child = _Case(case.decided | {node: sensed}, case.leaf, case.bound)
            child.step = column, max(abs(sensed - x[column]), _WHOLE), value
            self._offer(child, case.leaf)
            both.append(child)
        case.children = node, both[0], both[1]
        for child in reversed(both):
            self._push(child)

    def _choice(self, case: _Case, x: Array) -> int | None:
        """The node whose two cases have raised the bound most, by the gains seen so far."""
        free = x > 0
        free[[self._column[node] for node in case.decided]] = False
        usual = (self._gains.sum(axis=1) + 1) / (self._tries.sum(axis=1) + 1)
        down, up = (self._gains + usual[:, None]) / (self._tries + 1)
        return int(np.argmax(np.where(free, down * x * up * (1 - x), -1))) if free.any() else None

    def _offer(self, case: _Case, leaf: Charges) -> None:
        bound = self.region.at_leaf(self._exact, self._unit, case.decided, leaf)
        if bound > case.bound:
            case.leaf, case.bound = leaf, bound

    def _solve(self, case: _Case) -> Array | None:
        """Improve the case's leaf. The result is `None` if there is no optimum."""
        self._catch_up()
        program, size = self._program, len(self.nodes)
        low, high = np.zeros(size), np.ones(size)
        for node, sensed in case.decided.items():
            low[self._column[node]] = high[self._column[node]] = sensed
        amounts = self._outside.copy()
        amounts[self.nodes] = high
        most = self._pool.matrix @ amounts
        if len(most) and most.min() < FULL:
            units = int(self._ceiling / self._unit * int(2 / (1 - most.min())))
            self._offer(case, Charges(((int(most.argmin()), units),)))
            return None
        program.changeColsBounds(size, np.arange(size), low, high)
        program.run()
        if program.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = program.getSolution()
        x, units = np.array(solution.col_value), np.rint(np.array(solution.row_dual) * _UNITS)
        charged = np.flatnonzero(units > 0)
        self._offer(case, Charges(tuple((self._numbers[k], int(units[k])) for k in charged)))
        if case.step:
            (column, moved, before), case.step = case.step, None
            side = int(case.decided[self.nodes[column]])
            self._gains[side, column] += max(0.0, self._costs @ x - before) / moved
            self._tries[side, column] += 1
        amounts[self.nodes] = np.where(x < _WHOLE, 0, np.where(x > 1 - _WHOLE, 1, x))
        return amounts

    def _catch_up(self) -> None:
        """Take in the pool's new rows, but for those that the nodes outside meet."""
        start = len(self._exact)
        if start == len(self._pool.rows):
            return
        self._exact += (row.factors for row in self._pool.rows[start:])
        needs = 1 - (self._pool.matrix @ self._outside)[start:]
        kept = np.flatnonzero(needs > 1 - FULL)
        if size := len(kept):
            rows = self._pool.matrix[start + kept][:, self.nodes]
            layout = rows.nnz, rows.indptr[:-1], rows.indices, rows.data
            self._program.addRows(size, needs[kept], np.full(size, np.inf), *layout)
            self._numbers += (start + kept).tolist()
