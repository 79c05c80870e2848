"""Find cuts that a set, or a fractional set, does not meet.

A set that fails an unknown gives a direction: that unknown's column of the covariance. The larger
the failing set, the shorter the list of nodes that can help, so nodes are added while it still
fails, the most sensed first. Any direction gives a true cut, so the work is done in *windows*: a
few dozen neighbouring nodes, with only their edges varying and all other nodes sensed.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from sensorproof.maths.modes import Array
from sensorproof.measurement.information import extended, inverse
from sensorproof.measurement.plant import Plant
from sensorproof.measurement.selection.blocks import Blocks, errors_of
from sensorproof.measurement.selection.cuts import MARGIN, Cut, cut_from, direction_of

_FAILS = 1 + 4 * MARGIN
_VIOLATED = 0.98
_MOST_COLUMNS = 48


class Window:
    """`limits` has the error that each column may have, infinite where it is not asked here."""

    def __init__(self, blocks: Blocks, limits: Array) -> None:
        self.blocks, self.limits = blocks, limits
        self._settled: set[bytes] = set()

    def cuts(self, amounts: Array, rng: np.random.Generator) -> Iterator[Cut]:
        """`amounts` says, for each node of the network, how far it is sensed."""
        sensed = amounts[self.blocks.nodes]
        key, whole = sensed.round(4).tobytes(), not (sensed % 1).any()
        if key not in self._settled:
            enough = 1 if whole else _VIOLATED
            found = [cut for cut in self._candidates(amounts, rng) if cut.filled(amounts) < enough]
            if not found:
                self._settled.add(key)
            yield from found

    def _candidates(self, amounts: Array, rng: np.random.Generator) -> Iterator[Cut]:
        sensed = amounts[self.blocks.nodes]
        whole, none = sensed > 1 - MARGIN, sensed < MARGIN
        partly = np.flatnonzero(~whole & ~none)
        queue = partly[np.argsort(-sensed[partly] * rng.uniform(0.8, 1, len(partly)))].tolist()
        root = self.blocks.root(np.flatnonzero(whole))
        for grown, failing in self._grown(root, self.failing(root), queue, sensed, 0.0):
            while len(failing):
                worst = failing[np.argmax((errors_of(grown) / self.limits)[failing])]
                filled = self._filled(grown, worst, np.flatnonzero(none), rng)
                yield from self.read(filled, [worst], amounts)
                failing = np.setdiff1d(failing, [worst, *self.failing(filled)])
        if len(partly):
            yield from self.convex_cuts(amounts)

    def convex_cuts(self, amounts: Array) -> Iterator[Cut]:
        """Let each node give its share of information. This suits errors that many must lower."""
        root = self.blocks.partial_root(amounts[self.blocks.nodes])
        return self.read(root, self.tightest(root, _FAILS), amounts)

    def tightest(self, root: Array, least: float) -> Array:
        """Some columns whose errors are above `least` times their limits, the worst first."""
        excess = errors_of(root) / self.limits
        return np.argsort(-excess)[: min(_MOST_COLUMNS, np.count_nonzero(excess > least))]

    def failing(self, root: Array) -> Array:
        return np.flatnonzero(errors_of(root) > _FAILS * self.limits)

    def _grown(
        self, root: Array, failing: Array, queue: list[int], sensed: Array, refused: float
    ) -> Iterator[tuple[Array, Array]]:
        """Add the queue's nodes. Where one rescues some unknowns, go on without it for those."""
        for k, place in enumerate(queue):
            if not len(failing):
                return
            larger = extended(root, self.blocks.of(place))
            still = errors_of(larger)[failing] > _FAILS * self.limits[failing]
            if not still.all() and (more := refused + sensed[place]) < _VIOLATED:
                yield from self._grown(root, failing[~still], queue[k + 1 :], sensed, more)
            root, failing = larger, failing[still]
        if len(failing):
            yield root, failing

    def _filled(self, root: Array, column: int, places: Array, rng: np.random.Generator) -> Array:
        """Add what nodes can be added while the column fails, those that see least first."""
        while len(places):
            direction = self._directions(root, [column])
            shares = self.blocks.shares(direction)[places, 0]
            order = np.argsort(shares * rng.lognormal(0, 0.5, len(shares)))
            slack = 1 / _FAILS**2 - np.square(root @ direction).sum()
            count = int(np.searchsorted(np.cumsum(shares[order]), slack))
            places = places[order]
            if count:
                root, places = self.blocks.root(places[:count], root), places[count:]
            while len(places):
                larger, places = extended(root, self.blocks.of(places[0])), places[1:]
                if errors_of(larger)[column] > _FAILS * self.limits[column]:
                    root = larger
                    break
        return root

    def _directions(self, root: Array, columns: Sequence[int] | Array) -> Array:
        """Columns of the covariance, each scaled to change its unknown by the goal."""
        spread = inverse(root)
        found = spread @ spread[columns].T
        return np.asarray(found * self.limits[columns] / found[columns, range(len(columns))])

    def read(self, root: Array, columns: Sequence[int] | Array, amounts: Array) -> Iterator[Cut]:
        """A cut for each of the columns, from its weakest direction with this factor."""
        blocks, directions = self.blocks, self._directions(root, columns)
        shares, granted = blocks.shares(directions), np.square(blocks.base @ directions).sum(axis=0)
        granted -= np.square(directions).sum(axis=0) * len(blocks.nodes) / (len(blocks.nodes) + 1)
        for k, column in enumerate(columns):
            changes = directions[:, k] / blocks.floors
            witness = partial(direction_of, blocks.edges[column], blocks.edges, changes)
            if cut := cut_from(witness, blocks.nodes, shares[:, k], granted[k], amounts):
                yield cut


def windows(plant: Plant, blocks: Blocks, limits: Array, size: int) -> Iterator[Window]:
    """Windows of `size` nodes. Each unknown with a limit is asked in one, well inside it."""
    network = plant.question.network
    unknown = {edge: k for k, group in enumerate(plant.unknowns) for edge in group}
    waiting, depth = np.isfinite(limits), network.distances(plant.question.inputs)
    seeds = sorted(unknown, key=lambda edge: -depth[network.edges[edge][0]])
    for seed in (edge for edge in seeds if waiting[unknown[edge]]):
        ball = list(network.edges[seed])
        seen = set(ball)
        for node in ball:
            if len(ball) >= size:
                break
            ball += [other for other, _ in network.adjacent[node] if other not in seen]
            seen.update(ball)

        def around(nodes: list[int]) -> list[int]:
            edges = (edge for node in nodes for _, edge in network.adjacent[node])
            return sorted({unknown[edge] for edge in edges if edge in unknown})

        columns, asked = np.array(around(ball[:size])), around(ball[: size // 3])
        own = np.where(np.isin(columns, asked) & waiting[columns], limits[columns], np.inf)
        waiting[asked] = False
        yield Window(blocks.window(sorted(blocks.places(ball[:size])), columns), own)
