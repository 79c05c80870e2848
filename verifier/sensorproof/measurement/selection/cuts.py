"""Turn a change of the weights that some nodes barely see into a demand for sensors.

Let `c_i` be the share of the change that node `i` sees, so that a working set has `sum c_i >= 1`.
Grant it the nodes of a set `T` with shares that leave a slack `r > 0`. Its other nodes then have
`sum min(1, c_i / r) >= 1`. A large `T` gives a short list of which one node is needed; a small one
counts the nodes where several must add up.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from sensorproof import checker
from sensorproof.checker import WHOLE, Direction, Witness
from sensorproof.maths.modes import Array

MARGIN = 1e-6

_NEGLIGIBLE = 0.02
_LARGEST_ENTRY = 2.0**60


@dataclass(frozen=True, eq=False)
class Cut:
    """The `parts` of a working set's `nodes` add up to at least `WHOLE`.

    Few cuts end up in a proof, so the `witness` is written only when it is called for.
    """

    nodes: tuple[int, ...]
    parts: tuple[int, ...]
    witness: Callable[[], Witness]

    def filled(self, amounts: Array) -> float:
        """1 or more where it is met. `amounts` says, for each node, how far it is sensed."""
        return float(amounts[list(self.nodes)] @ self.parts / WHOLE)

    def record(self) -> checker.Cut:
        return checker.Cut(self.witness(), tuple(zip(self.nodes, self.parts, strict=True)))


def direction_of(edge: int, edges: Array, changes: Array) -> Direction:
    """In whole numbers, since its scale does not matter."""
    entries = np.rint(changes * (_LARGEST_ENTRY / np.abs(changes).max())).tolist()
    pairs = zip(map(int, edges), entries, strict=True)
    return Direction(int(edge), tuple((e, fmpq(int(x))) for e, x in pairs if x))


def cut_from(
    witness: Callable[[], Witness], nodes: Array, shares: Array, granted: float, amounts: Array
) -> Cut | None:
    """The cut that `amounts` fills least. `granted` is the share of all nodes but `nodes`."""
    shares, slack, sensed = shares * (1 + MARGIN), 1 - granted * (1 + MARGIN), amounts[nodes]
    order = np.lexsort((shares, -np.round(sensed, 6)))
    order = order[shares[order] < slack]
    if slack <= MARGIN:
        return None
    best = None
    for budget in (1.0, _NEGLIGIBLE):
        kept, left = np.ones(len(nodes), bool), slack
        spare = budget * slack
        for k, share, whole in zip(
            order.tolist(), shares[order].tolist(), sensed[order] > 1 - MARGIN, strict=True
        ):
            if share < left - MARGIN and (whole or share < spare):
                kept[k], left = False, left - share
                spare = budget * left if whole else spare - share
        parts = np.ceil(np.clip(shares[kept] / left * WHOLE, 1, WHOLE)).astype(int)
        cut = Cut(tuple(nodes[kept].tolist()), tuple(parts.tolist()), witness)
        if best is None or cut.filled(amounts) < best.filled(amounts) - MARGIN:
            best = cut
    return best
