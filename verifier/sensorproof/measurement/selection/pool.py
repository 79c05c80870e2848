"""What is known of every working set: the cuts, and the bounds on regions that follow from them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flint import fmpq
from scipy import sparse

from sensorproof.checker import WHOLE, Bound, Charges, GoalMinimumProof
from sensorproof.maths.modes import Array
from sensorproof.measurement.selection.cuts import Cut

FULL = 1 - 1e-9


@dataclass(frozen=True)
class Row:
    """The `factors` of a working set's nodes add up to at least 1."""

    factors: dict[int, fmpq]
    source: Cut | Bound

    @cached_property
    def arrays(self) -> tuple[Array, Array]:
        return np.array(list(self.factors), int), np.array(list(map(float, self.factors.values())))


class Pool:
    """Rows are never removed, since trees refer to them by number."""

    def __init__(self, node_count: int) -> None:
        self.rows: list[Row] = []
        self._seen: set[object] = set()
        self._matrix = sparse.csr_array((0, node_count))

    def add(self, cuts: Iterable[Cut]) -> int:
        """Say how many were new."""
        before = len(self.rows)
        for cut in cuts:
            if (key := (cut.nodes, cut.parts)) not in self._seen:
                self._seen.add(key)
                factors = {node: fmpq(part, WHOLE) for node, part in zip(*key, strict=True)}
                self.rows.append(Row(factors, cut))
        return len(self.rows) - before

    @property
    def matrix(self) -> sparse.csr_array:
        """The rows in floating point, with a column for each node."""
        old = self._matrix
        if new := [row.arrays for row in self.rows[old.shape[0] :]]:
            ends = old.nnz + np.cumsum([len(nodes) for nodes, _ in new])
            values = np.concatenate([old.data, *(values for _, values in new)])
            nodes = np.concatenate([old.indices, *(nodes for nodes, _ in new)])
            shape = len(self.rows), old.shape[1]
            self._matrix = sparse.csr_array((values, nodes, np.r_[old.indptr, ends]), shape=shape)
        return self._matrix

    def proof(self, last: Bound | None) -> GoalMinimumProof:
        """The bound with just the rows that it rests on, numbered anew."""
        if last is None:
            return GoalMinimumProof((), ())
        used, queue = set[int](), [last]
        for bound in queue:
            new = set(_charged(bound)) - used
            used |= new
            queue += (s for k in new if isinstance(s := self.rows[k].source, Bound))
        order = sorted(used, key=lambda k: (isinstance(self.rows[k].source, Bound), k))
        number, sources = {k: i for i, k in enumerate(order)}, [self.rows[k].source for k in order]
        cuts = (source.record() for source in sources if isinstance(source, Cut))
        bounds = (_renumbered(s, number) for s in (*sources, last) if isinstance(s, Bound))
        return GoalMinimumProof(tuple(cuts), tuple(bounds))


def _charged(bound: Bound) -> Iterator[int]:
    return (row for item in bound.tree if isinstance(item, Charges) for row, _ in item.charges)


def _renumbered(bound: Bound, number: dict[int, int]) -> Bound:
    tree = (
        Charges(tuple((number[row], units) for row, units in item.charges))
        if isinstance(item, Charges)
        else item
        for item in bound.tree
    )
    return replace(bound, tree=tuple(tree))
