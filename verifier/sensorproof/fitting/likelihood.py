"""The residuals of condensed records at some weights, and their derivatives.

The response is linear in the initial state and the offsets, so these are solved for at each weight
vector (variable projection, with Kaufman's derivative). With `G = (sM + L)^-1` and the drop `b`
across an edge, `dG / d log w = -w G b b^T G`. In the modes that is a double sum over
`1 / ((s + r_k)(s + r_l))`, which partial fractions turn back into the modes' own responses and,
for equal rates, their derivatives by the rate.

A constant inflow that is not logged, at any nodes, adds one ramp to all sensors and a constant to
each. So the offsets come with such a drift.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sensorproof.fitting.condensing import Condensed, RateGrid
from sensorproof.fitting.loudness import loudness
from sensorproof.fitting.unknowns import Unknowns
from sensorproof.maths.modes import Array, Modes, incidence
from sensorproof.model.question import Question

NOISE_FLOOR = 1e-9
"""No sensor counts as better than this share of the signals, which keeps rounding out of play."""

_STATE_RANGE = 100.0
_EQUAL_RATES = 1e-5


class Likelihood:
    """`size` is the largest swing of a sensor. `trials` counts the evaluations so far."""

    def __init__(
        self,
        question: Question,
        unknowns: Unknowns,
        grid: RateGrid,
        records: Sequence[Condensed],
        size: float,
        offsets: bool,
    ) -> None:
        self.question, self.unknowns, self.grid, self.records = question, unknowns, grid, records
        self.size, self.offsets, self.trials = size, offsets, 0
        self.nodes = range(len(question.network.nodes))
        self.drops = incidence(question.network.edges, len(self.nodes), dense=True)
        self.root_mass = math.sqrt(sum(float(question.mass(node)) for node in self.nodes))
        self.counts = np.sum([record.counts for record in records], axis=0)
        self.loudness = loudness(records, NOISE_FLOOR * size)
        self.leftover = np.sum([record.leftover for record in records] / self.loudness**2, axis=0)
        self.ranks = np.sum([record.ranks for record in records], axis=0)

    def with_offsets(self) -> "Likelihood":
        return Likelihood(self.question, self.unknowns, self.grid, self.records, self.size, True)

    def at(self, logs: Array, noise: Array | None = None) -> "Trial":
        self.trials += 1
        return Trial(self, logs, np.full(len(self.counts), self.size) if noise is None else noise)


@dataclass(frozen=True)
class _Solved:
    """A record's best initial `state` (in modes), `offsets` and `drift`, which explain `axes`."""

    state: Array
    offsets: Array
    drift: float
    axes: Array
    residual: Array


class Trial:
    """The fit at the unknowns' logarithms `logs`, with each sensor weighted by its `noise`.

    `residual` is in units of that noise, and leaves out the leftover. `misfit` is each sensor's sum
    of squares, again without the leftover.
    """

    def __init__(self, likelihood: Likelihood, logs: Array, noise: Array) -> None:
        self.likelihood, self.logs, self.noise = likelihood, logs, noise
        question, grid = likelihood.question, likelihood.grid
        self.weights = likelihood.unknowns.weights(logs)
        self.modes = Modes(question, likelihood.nodes, self.weights)
        self._sensors, rates = list(question.sensors), self.modes.rates
        self._seen = self.modes.shapes[self._sensors]
        self._free, self._free_slope = grid.polynomials(rates)
        self._forced = self._free / (rates + grid.slow)
        self._noises = noise * likelihood.loudness
        self.solved = list(map(self._solve, likelihood.records, self._noises))
        self.residual = np.concatenate([each.residual for each in self.solved])
        self.misfit = self.by_sensor(self.residual**2) * noise**2

    def by_sensor(self, rows: Array) -> Array:
        """Each sensor's sum of these values, which follow the rows of `residual`."""
        sums, start = np.zeros(len(self.noise)), 0
        for record, solved in zip(self.likelihood.records, self.solved, strict=True):
            sums += rows[start : start + record.values.size].reshape(len(sums), -1).sum(axis=1)
            start += len(solved.residual)
        return sums

    @cached_property
    def spent_on_states(self) -> Array:
        """The degrees of freedom that each sensor loses to the states and the offsets."""
        return self.by_sensor(np.concatenate([(x.axes**2).sum(axis=1) for x in self.solved]))

    @property
    def squares(self) -> Array:
        """Each sensor's whole sum of squares."""
        floor = self.freedom * (NOISE_FLOOR * self.likelihood.size) ** 2
        return np.asarray(self.misfit + self.likelihood.leftover + floor)

    @cached_property
    def freedom(self) -> Array:
        counts = self.likelihood.counts
        spent = self.spent_on_states + len(self.logs) * counts / counts.sum()
        return np.asarray(np.maximum(counts - spent, 1))

    @property
    def estimated_noise(self) -> Array:
        return np.asarray(np.sqrt(self.squares / self.freedom))

    def excess(self, other: "Trial") -> float:
        """Twice the logarithm of how much likelier `other` is, each at its own noise."""
        floor = other.squares - other.misfit
        return float(other.freedom @ np.log((self.misfit + floor) / other.squares))

    def _solve(self, record: Condensed, noise: Array) -> _Solved:
        """A slight ridge holds the modes that no sensor sees."""
        likelihood, modes, (count, rows) = self.likelihood, self.modes, record.values.shape
        rest = record.values.copy()
        for k, forced in record.forced.items():
            source = likelihood.question.inputs[k]
            series = (self._seen * modes.shapes[source]) @ self._forced.T
            rest -= (forced @ series[..., None])[..., 0]
            rest -= record.direct[k] * modes.instant[self._sensors, source, None]
        free = record.free @ self._free
        columns = free * self._seen[:, None] * likelihood.root_mass
        if likelihood.offsets:
            ramp = record.free @ self._free_slope[:, :1] * np.ones((count, 1, 1))
            levels = free[..., :1] * np.eye(count)[:, None]
            columns = np.dstack([columns, levels, -likelihood.grid.slow * ramp])
        columns = (columns / noise[:, None, None]).reshape(count * rows, -1)
        rounding = 1e-13 * np.linalg.norm(np.sqrt(record.counts) / noise)
        ridge = max(1 / (_STATE_RANGE * likelihood.size), float(rounding))
        axes = np.linalg.qr(np.vstack([columns, ridge * np.eye(columns.shape[1])]))[0]
        target = np.r_[(rest / noise[:, None]).ravel(), np.zeros(columns.shape[1])]
        inside = axes.T @ target
        residual = target - axes @ inside
        state, extra = np.split(-residual[rest.size :] / ridge, [len(modes.rates)])
        extra = extra if likelihood.offsets else np.zeros(count + 1)
        offsets, drift = record.levels + extra[:-1], float(extra[-1] * likelihood.grid.slow)
        return _Solved(state * likelihood.root_mass, offsets, drift, axes, residual)

    @cached_property
    def jacobian(self) -> Array:
        """Of the model, so that `residual` falls by `jacobian @ step`."""
        likelihood, modes = self.likelihood, self.modes
        slopes, inputs = _Slopes(likelihood, modes), likelihood.question.inputs
        forced_slope = (self._free_slope - self._forced) / (modes.rates + likelihood.grid.slow)
        free = np.hstack([self._free, self._free_slope])
        forced = np.hstack([self._forced, forced_slope])
        driven = [slopes.of(modes.shapes[node], slopes.instant[node]) for node in inputs]
        blocks = []
        for record, solved, noise in zip(
            likelihood.records, self.solved, self._noises, strict=True
        ):
            block = record.free @ free @ slopes.of(solved.state, 0.0)
            for k, series in record.forced.items():
                block += series @ forced @ driven[k]
                if likelihood.question.has_zero_mass:
                    both = slopes.instant[self._sensors] * slopes.instant[inputs[k]]
                    block -= record.direct[k][..., None] * both[:, None]
            block = (block / noise[:, None, None]).reshape(-1, len(self.weights))
            projected = -solved.axes @ (solved.axes[: len(block)].T @ block)
            projected[: len(block)] += block
            blocks.append(projected)
        return np.asarray(np.vstack(blocks) @ (self.weights[:, None] * likelihood.unknowns.spread))


class _Slopes:
    """Derivatives by each weight, as coefficients of the modes' responses and of their slopes."""

    def __init__(self, likelihood: Likelihood, modes: Modes) -> None:
        sensors, rates = list(likelihood.question.sensors), modes.rates
        gaps = rates[:, None] - rates
        near = np.abs(gaps) < _EQUAL_RATES * (rates[:, None] + rates + likelihood.grid.slow)
        self._near, self._apart = near / 2, ~near / np.where(near, 1, gaps)
        self._drops = (likelihood.drops @ modes.shapes).T
        self.instant = modes.instant @ likelihood.drops.T
        self._seen = modes.shapes[sensors, :, None] * self._drops
        self._seen_apart = self._apart @ self._seen - self.instant[sensors, None]
        self._seen_near = self._near @ self._seen

    def of(self, amplitudes: Array, instant: Array | float) -> Array:
        """For modes that are driven so; indexed by sensor, mode (twice over) and edge."""
        driven = amplitudes[:, None] * self._drops
        plain = self._seen * (self._apart @ driven - instant) + driven * self._seen_apart
        return np.hstack([plain, self._seen * (self._near @ driven) + driven * self._seen_near])
