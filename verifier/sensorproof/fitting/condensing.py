"""Condense a record, once, into a few hundred rows that keep its sum of squares for all weights.

A sensor's response is a sum over the modes of `exp(-r t)`, and of the input filtered at the rate
`r`. Both are analytic in `log(r + 1/T)` on a strip of half-width `pi/2`, where `T` is the record's
length, and neither changes shape once `r` is far above the sampling rate. So Chebyshev
interpolation in that variable, from 100 to 200 fixed rates, gives them to rounding for every `r`.

The responses at the fixed rates thus span all that any network can answer to this input. A QR
factorisation splits the sensor's values into their coordinates in that span, and a `leftover` that
no weights can change. Nothing here needs even steps, and a blank cell only leaves out a row.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from sensorproof.fitting.filters import decay, driven_modes
from sensorproof.fitting.records import Record
from sensorproof.maths.modes import Array

_DIGITS = math.log(1e13)
_SETTLED = 36.0
_RANK = 1e-13
_EXCITED = 1e-4


class RateGrid:
    """The fixed `rates`, and interpolation between them. `slow` is `1/T`."""

    def __init__(self, records: Sequence[Record]) -> None:
        self.slow = 1 / max(float(record.times[-1] - record.times[0]) for record in records)
        self.fast = _SETTLED / min(float(np.diff(record.times).min()) for record in records)
        low, high = math.log(self.slow / 2), math.log(1.5 * (self.fast + self.slow))
        self._middle, self._half = (low + high) / 2, (high - low) / 2
        count = math.ceil(_DIGITS * (high - low) / math.pi)
        self._degrees = np.arange(count)[:, None]
        angles = np.pi * (np.arange(count) + 0.5) / count
        self.rates = np.exp(self._middle + self._half * np.cos(angles)) - self.slow
        self.to_series = np.cos(self._degrees * angles).T * (2 - (self._degrees.T == 0)) / count

    def polynomials(self, rates: Array) -> tuple[Array, Array]:
        """The Chebyshev polynomials, a column a rate, and their derivatives by the rate."""
        shifted = np.minimum(rates, self.fast) + self.slow
        angles = np.arccos((np.log(shifted) - self._middle) / self._half)
        chain = (rates < self.fast) / (np.sin(angles) * self._half * shifted)
        turns = self._degrees * angles
        return np.cos(turns), self._degrees * np.sin(turns) * chain


@dataclass(frozen=True)
class Condensed:
    """One record. Each array has an entry a sensor, or one for all if they have the same rows.

    `free` and `forced[i]` map Chebyshev polynomials to `exp(-r t)` and to `r + 1/T` times the
    filtered input `i`; `direct[i]` is that input. `values` are the sensors' own, less `levels`.
    `ranks` count the rows in use. `richness` counts the independent signals that the inputs cause
    and no initial state could: 0 for a constant, 2 for a sine. `number` is the record's.
    """

    free: Array
    forced: dict[int, Array]
    direct: dict[int, Array]
    values: Array
    levels: Array
    leftover: Array
    counts: Array
    ranks: Array
    richness: int
    number: int


class Condenser:
    """Iterate over `advance` as far as there is time, then take the `result` for those rows."""

    def __init__(self, record: Record, grid: RateGrid, offsets: bool) -> None:
        self._record, self._grid, self.rows = record, grid, 0
        self._present = np.isfinite(record.values)
        sums, counts = np.nansum(record.values, axis=0), self._present.sum(axis=0)
        common = np.full(len(sums), sums.sum() / counts.sum())
        self._levels = sums / np.maximum(counts, 1) if offsets else common
        sizes = np.abs(record.inputs).max(axis=0)
        self._active = np.flatnonzero(sizes)
        self._sizes = sizes[self._active]
        self._width = len(grid.rates) + len(self._active) * (len(grid.rates) + 1)
        self._shared = np.zeros((0, self._width + len(sums)))
        self._own = [np.zeros((0, self._width + 1)) for _ in sums]

    def advance(self) -> Iterator[int]:
        """Take in one chunk after another, and yield its number of rows."""
        record, grid = self._record, self._grid
        inputs = record.inputs[:, self._active] / self._sizes
        recorded = self._present.any(axis=0)
        for rows, states in driven_modes(grid.rates, record.times, inputs):
            forced = np.dstack([states * (grid.rates + grid.slow), inputs[rows]])
            free = decay(grid.rates, record.times[rows] - record.times[0])
            values = np.nan_to_num(record.values[rows] - self._levels)
            block = np.hstack([free, forced.reshape(len(free), -1), values])
            whole = self._present[rows][:, recorded].all(axis=1)
            self._shared = _triangle(self._shared, block[whole])
            for sensor, own in enumerate(self._own):
                part = block[self._present[rows, sensor] & ~whole]
                self._own[sensor] = _triangle(own, self._of_sensor(part, sensor))
            self.rows += len(block)
            yield len(block)

    def _of_sensor(self, rows: Array, sensor: int) -> Array:
        return rows[:, [*range(self._width), self._width + sensor]]

    def result(self) -> Condensed:
        present, size = self._present[: self.rows], len(self._grid.rates)
        counts, factors = present.sum(axis=0), [self._shared]
        if (present != present[:, :1]).any():
            factors = [
                _triangle(self._of_sensor(self._shared, sensor) * bool(counts[sensor]), own)
                for sensor, own in enumerate(self._own)
            ]
        parts = [_split(factor, self._width) for factor in factors]
        bases, values, leftovers = zip(*parts, strict=True)
        ranks = np.array([len(basis) for basis in bases])
        basis, seen = (
            np.array([np.pad(x, [(0, max(1, *ranks) - len(x)), (0, 0)]) for x in each])
            for each in (bases, values)
        )
        forced, direct = {}, {}
        for k, source in enumerate(self._active.tolist()):
            columns = basis[..., size + k * (size + 1) :][..., : size + 1] * self._sizes[k]
            forced[source] = columns[..., :size] @ self._grid.to_series
            direct[source] = columns[..., size]
        return Condensed(
            basis[..., :size] @ self._grid.to_series,
            forced,
            direct,
            np.hstack(list(seen)).T,
            self._levels,
            np.concatenate(leftovers),
            counts,
            np.broadcast_to(ranks, counts.shape),
            _richness(basis[ranks.argmax()], size, int(counts.max())),
            self._record.number,
        )


def _triangle(factor: Array, rows: Array) -> Array:
    """The triangular factor of `factor` stacked on `rows`."""
    if not len(rows):
        return factor
    stack = np.empty((len(factor) + len(rows), rows.shape[1]), order="F")
    stack[: len(factor)], stack[len(factor) :] = factor, rows
    packed = linalg.lapack.dgeqrt(min(32, *stack.shape), stack, overwrite_a=True)[0]
    return np.asarray(np.triu(packed[: min(stack.shape)]))


def _span(columns: Array) -> Array:
    """An orthonormal basis of all but the rounding."""
    if not columns.size:
        return np.zeros((len(columns), 0))
    axes, triangle, _ = linalg.qr(columns, mode="economic", pivoting=True, check_finite=False)
    sizes = np.abs(np.diagonal(triangle))
    return np.asarray(axes[:, sizes > _RANK * sizes[0]])


def _split(factor: Array, width: int) -> tuple[Array, Array, Array]:
    """The first `width` columns and the others in the span of the first, and what is left over."""
    axes, values = _span(factor[:, :width]), factor[:, width:]
    inside = axes.T @ values
    return axes.T @ factor[:, :width], inside, ((values - axes @ inside) ** 2).sum(axis=0)


def _richness(basis: Array, size: int, count: int) -> int:
    axes, forced = _span(basis[:, :size]), basis[:, size:]
    sizes = np.linalg.svd(forced - axes @ (axes.T @ forced), compute_uv=False)
    return int(np.count_nonzero(sizes > _EXCITED * math.sqrt(count)))
