"""Every node's sensitivities, in few rows, and the errors that any set of nodes leaves.

Each unknown has a *floor*: a sensitivity too small to matter, or to be told from rounding. Columns
are divided by their floors, rows shorter than 1 are dropped, and every set starts from the identity
matrix. So no factor is singular, and the errors come out too small if anything: a set that fails
here does fail. A set that passes is believed only if it leaves no more unknowns near their floors
than all nodes together do.

Factors come from orthogonal rotations, since forming `J^T J` loses half the digits. A large network
takes that loss for the sake of speed, if its floors can be raised above it and still not matter.
"""

import contextlib
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from scipy import linalg

from sensorproof.maths.modes import Array
from sensorproof.measurement.experiment import signal_to_noise
from sensorproof.measurement.information import extended, inverse
from sensorproof.measurement.plant import Sweep
from sensorproof.measurement.study import Study
from sensorproof.model.placement import Sites

SMALL = 150
"""Unknowns up to which every digit is kept."""

_FINE, _ROUGH = 1e-12, 1e-7
_FLOORS = 1e-12, 1e-5
_BATCH = 16
_SKETCH = 48
_ROWS_AT_ONCE = 2048


@dataclass(frozen=True)
class Blocks:
    """Rows `starts[k]` to `starts[k + 1]` belong to `nodes[k]`, and each column to an unknown.

    `edges` has an edge of each unknown. `base` is the triangular factor of what is sensed
    in any case. Sets are places in `nodes`. An error here is the true one times its floor.
    """

    nodes: Array
    edges: Array
    floors: Array
    rows: Array
    starts: Array
    base: Array
    rough: bool = False

    def of(self, place: int) -> Array:
        return self.rows[self.starts[place] : self.starts[place + 1]]

    def _owned(self, places: Iterable[int]) -> Array:
        chosen = np.zeros(len(self.nodes), bool)
        chosen[list(places)] = True
        return np.flatnonzero(np.repeat(chosen, np.diff(self.starts)))

    def root(self, places: Iterable[int], start: Array | None = None) -> Array:
        """The triangular factor with these nodes added to `start`, or else to the base."""
        return self._extended(self.base if start is None else start, self._owned(places), None)

    def partial_root(self, amounts: Array) -> Array:
        """The factor if each node gave this share of its information."""
        scales = np.sqrt(np.repeat(amounts, np.diff(self.starts)))
        return self._extended(self.base, np.flatnonzero(scales), scales)

    def _extended(self, root: Array, chosen: Array, scales: Array | None) -> Array:
        def batches() -> Iterator[Array]:
            for start in range(0, len(chosen), _ROWS_AT_ONCE):
                some = chosen[start : start + _ROWS_AT_ONCE]
                yield self.rows[some] if scales is None else self.rows[some] * scales[some, None]

        if self.rough and len(chosen) > len(root):
            with contextlib.suppress(linalg.LinAlgError):
                return _cholesky(sum((rows.T @ rows for rows in batches()), root.T @ root))
        return reduce(extended, batches(), root)

    @cached_property
    def everything(self) -> Array:
        """The factor with every node sensed."""
        return self.root(range(len(self.nodes)))

    def shares(self, directions: Array) -> Array:
        """`|J z|^2` for each node, with a column a direction, and with what was dropped."""
        sums = np.zeros((len(self.rows) + 1, directions.shape[1]))
        np.square(self.rows @ directions, out=sums[:-1])
        seen = np.add.reduceat(sums, self.starts[:-1]) * (np.diff(self.starts) > 0)[:, None]
        return np.asarray(seen + np.square(directions).sum(axis=0) / (len(self.nodes) + 1))

    def window(self, places: Sequence[int], columns: Array) -> "Blocks":
        """The part in which only these unknowns vary, and all other nodes are sensed."""
        inside, unit = self._owned(places), np.eye(len(columns))
        rows = self.rows[np.ix_(inside, columns)]
        if self.rough:
            whole = self.everything[:, columns]
            base = _cholesky(whole.T @ whole - rows.T @ rows + unit)
        else:
            outside = np.setdiff1d(np.arange(len(self.rows)), inside, assume_unique=True)
            base = reduce(
                extended, (self.base[:, columns], self.rows[np.ix_(outside, columns)]), unit
            )
        starts = np.r_[0, np.cumsum(np.diff(self.starts)[places])]
        nodes, edges = self.nodes[places], self.edges[columns]
        return Blocks(nodes, edges, self.floors[columns], rows, starts, base)

    @cached_property
    def strengths(self) -> Array:
        """How much each node sees of each unknown, were all others known."""
        return np.array([np.einsum("ij,ij->j", x, x) for x in map(self.of, range(len(self.nodes)))])

    @cached_property
    def place(self) -> dict[int, int]:
        return {node: k for k, node in enumerate(self.nodes.tolist())}

    def places(self, nodes: Collection[int]) -> list[int]:
        return [self.place[node] for node in nodes if node in self.place]


def errors_of(root: Array) -> Array:
    spread = inverse(root)
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", spread, spread)))


def _cholesky(matrix: Array) -> Array:
    return np.asarray(linalg.cholesky(matrix, overwrite_a=True, check_finite=False))


def blocks_of(study: Study, sites: Sites) -> Blocks:
    """The nodes are those that are neither required nor forbidden."""
    plant, count = study.plant, len(study.edges)
    sweep, gain = Sweep(plant, study.experiment.frequencies), signal_to_noise(study.experiment)
    rng = np.random.default_rng(0)
    sizes, rounding = gain * _sizes(study, sweep, rng)
    rough = count > SMALL and _ROUGH * sizes.max() * study.goal < 0.1
    floors = np.maximum(
        (_ROUGH if rough else _FINE) * sizes + 300 * rounding, _FLOORS[count > SMALL]
    )
    taken = sites.required | sites.forbidden
    nodes = [node for node in range(len(plant.masses)) if node not in taken]
    allowed = [*sorted(sites.required), *nodes]
    parts = list(_compressed(sweep, allowed, gain / floors, rng))
    base = np.eye(count)
    for part in parts[: len(sites.required)]:
        base = extended(base, part)
    parts = parts[len(sites.required) :]
    starts = np.cumsum([0, *map(len, parts)])
    rows = np.concatenate([np.empty((0, count)), *parts])
    return Blocks(np.array(nodes, int), study.edges, floors, rows, starts, base, bool(rough))


def _sizes(study: Study, sweep: Sweep, rng: np.random.Generator) -> Array:
    """Random sums over the nodes show each column's size, and other units its rounding."""
    mixtures = rng.normal(size=(len(study.plant.masses), 9))
    first = sweep.mixed_slopes(mixtures)
    second = Sweep(study.plant, study.experiment.frequencies, math.sqrt(3)).mixed_slopes(mixtures)
    return np.array([np.linalg.norm(x, axis=(1, 2)) / 3 for x in (first, first - second)])


def _compressed(
    sweep: Sweep, nodes: Sequence[int], scales: Array, rng: np.random.Generator
) -> Iterator[Array]:
    """A random sketch finds the few combinations of a node's rows that are not negligible."""
    sketch = None
    if len(scales) > SMALL:
        sketch = rng.normal(size=(len(scales), _SKETCH)) * scales[:, None] / math.sqrt(_SKETCH)
    least = 0.3 / math.sqrt(len(nodes) + 1)
    for start in range(0, len(nodes), _BATCH):
        for rows in sweep.slopes(nodes[start : start + _BATCH]).transpose(1, 2, 0):
            basis = None if sketch is None else _range(rows @ sketch, least)
            if basis is None or basis.shape[1] > _SKETCH - 4:
                basis = _range(rows * scales, least)
            yield (basis.T @ rows) * scales


def _range(matrix: Array, least: float) -> Array:
    basis, triangle, _ = linalg.qr(matrix, mode="economic", pivoting=True, check_finite=False)
    return np.asarray(basis[:, : np.count_nonzero(np.abs(np.diagonal(triangle)) > least)])
