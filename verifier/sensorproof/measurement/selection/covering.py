"""Find cheap sets that meet a pool's rows. They are only candidates, since the pool is incomplete.

Sets are vectors of 0 and 1 over the nodes. A node without a price is never taken out.
"""

from collections.abc import Iterator

import numpy as np

from sensorproof.maths.modes import Array
from sensorproof.measurement.selection.pool import FULL, Pool


def completed(sensed: Array, pool: Pool, prices: Array, liking: Array | float = 1.0) -> Array:
    """Add the nodes that fill most for their price, until every row is met that can be."""
    sensed = sensed.copy()
    lack = FULL - pool.matrix @ sensed
    rows, lack = pool.matrix[lack > 0].tocoo(), lack[lack > 0]
    while True:
        useful = np.clip(lack[rows.row], 0, rows.data)
        gains = np.bincount(rows.col, useful, len(sensed)) * (sensed == 0)
        if not gains.any():
            return sensed
        node = np.argmax(gains * liking / np.maximum(prices, 1e-100))
        sensed[node] = 1
        lack[rows.row[rows.col == node]] -= rows.data[rows.col == node]


class Walk:
    """Local search that stays below a cost, with a weight on each row that grows while it is unmet.

    The scheme is the row weighting of Gao, Yao, Weise and Li (2015), for rows that are met in part.
    """

    def __init__(self, start: Array, pool: Pool, prices: Array, rng: np.random.Generator) -> None:
        self.sensed, self._pool, self._prices, self._rng = start.copy(), pool, prices, rng
        self._weights = np.ones(0)
        self._moved, self._clock = np.zeros(len(start)), 2

    def steps(self, cost: float) -> Iterator[None]:
        """Swap nodes, and end at a set that meets the rows for less than `cost`."""
        by_row, sensed, prices = self._pool.matrix, self.sensed, self._prices
        by_node = by_row.tocsc()
        owner = np.repeat(np.arange(len(sensed)), np.diff(by_node.indptr))
        weights = self._weights = np.r_[
            self._weights, np.ones(by_row.shape[0] - len(self._weights))
        ]
        excess = by_row @ sensed - FULL

        def flip(node: int) -> None:
            span = slice(by_node.indptr[node], by_node.indptr[node + 1])
            excess[by_node.indices[span]] += (1 - 2 * sensed[node]) * by_node.data[span]
            sensed[node], self._moved[node] = 1 - sensed[node], self._clock

        def best(nodes: Array, sign: int) -> int:
            """The one that gains most (+1) or loses least (-1), and has not just been moved."""
            among = np.zeros(len(sensed), bool)
            among[nodes] = True
            entries = np.flatnonzero(among[owner])
            rows, values = by_node.indices[entries], by_node.data[entries]
            change = np.clip(-excess[rows] if sign > 0 else values - excess[rows], 0, values)
            scores = np.bincount(owner[entries], change * weights[rows], len(sensed))[nodes]
            moved = self._moved[nodes]
            order = np.lexsort((moved, -sign * scores / prices[nodes], moved >= self._clock - 1))
            return int(nodes[order[0]])

        while True:
            while prices @ sensed >= cost and (held := np.flatnonzero(sensed * prices)).size:
                flip(best(held, -1))
            unmet = np.flatnonzero(excess < 0)
            if not len(unmet):
                return
            weights[unmet] += 1
            row = unmet[self._rng.integers(len(unmet))]
            nodes = by_row.indices[by_row.indptr[row] : by_row.indptr[row + 1]]
            flip(best(nodes[sensed[nodes] == 0], 1))
            self._clock += 1
            yield
