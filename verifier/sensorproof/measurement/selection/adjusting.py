"""Add the sensors that a set lacks, and drop those that it can do without.

With the covariance `W W^T`, adding or taking away a node's rows `R` leaves `W (I +- A^T A)^-1 W^T`,
where `A = R W`. That is a change of low rank, so no step costs a factorisation. Rounding builds up,
and the caller confirms the outcome afresh.
"""

from collections.abc import Iterable, Iterator
from itertools import takewhile

import numpy as np
from scipy.linalg.blas import dgemm

from sensorproof.maths.modes import Array
from sensorproof.measurement.selection.blocks import SMALL, Blocks
from sensorproof.measurement.selection.pool import FULL, Pool
from sensorproof.model.effort import UNHURRIED, Effort

_LEAST_LEFT = 1e-11
_CANDIDATES = 16
_CLOSE, _BITE = 0.8, 0.1


def additions(
    spread: Array, free: Array, prices: Array, blocks: Blocks, limits: Array
) -> Iterator[int]:
    """Places of nodes: each sees most, for its price, of the error that is then the worst."""
    spread, free = np.array(spread, order="F"), free.copy()
    while free.any():
        errors = np.sqrt(np.einsum("ij,ij->i", spread, spread))
        worst = int(np.argmax(errors / limits))
        if errors[worst] <= limits[worst]:
            return
        direction = spread @ spread[worst] / errors[worst]
        places = np.flatnonzero(free)
        places = places[np.argsort(-blocks.strengths[places, worst])[:_CANDIDATES]]
        shares = [np.square(blocks.of(place) @ direction).sum() for place in places.tolist()]
        place = int(places[np.argmax(np.log1p(shares) / np.maximum(prices[places], 1e-100))])
        if len(blocks.of(place)):
            axes, sizes, _ = np.linalg.svd((blocks.of(place) @ spread).T, full_matrices=False)
            shrunk = (spread @ axes) * (1 / np.hypot(1, sizes) - 1)
            spread = dgemm(1.0, shrunk, axes.T, 1.0, spread, overwrite_c=True)
        free[place] = False
        yield place


def trimmed(
    sensed: Array,
    spread: Array,
    order: Iterable[int],
    blocks: Blocks,
    limits: Array,
    pool: Pool,
    effort: Effort = UNHURRIED,
) -> Array:
    """Try the nodes in `order`, keeping every error within its limit and every row met.

    Each node lowers far errors a little, so one error at its limit would hold all the rest in
    place. In a large network, a node that takes an error close to its limit is put off to the end.
    """
    sensed, spread = sensed.copy(), np.array(spread, order="F")
    variances = np.square(spread).sum(axis=1)
    filled, by_node = pool.matrix @ sensed, pool.matrix.tocsc()
    queue = [(node, len(spread) > SMALL) for node in order]
    for node, wary in takewhile(lambda _: not effort.expired, queue):
        span = slice(by_node.indptr[node], by_node.indptr[node + 1])
        rows, factors = by_node.indices[span], by_node.data[span]
        if (filled[rows] - factors < FULL).any():
            continue
        seen = blocks.of(blocks.place[node]) @ spread
        shares, axes = np.linalg.eigh(seen @ seen.T)
        if shares.max(initial=0) > 1 - _LEAST_LEFT:
            continue
        seen, left = axes.T @ seen, np.sqrt(1 - shares)
        moves = spread @ seen.T
        larger = variances + np.square(moves / left).sum(axis=1)
        room = np.maximum(_CLOSE * limits**2, variances + _BITE * (limits**2 - variances))
        if not (larger <= limits**2).all():
            continue
        if wary and (larger > room).any():
            queue.append((node, False))
        else:
            if len(seen):
                grown = moves / (left * (1 + left))
                spread = dgemm(1.0, grown, seen, 1.0, spread, overwrite_c=True)
            variances, sensed[node] = larger, 0
            filled[rows] -= factors
    return sensed
