"""The residuals sample by sample: are they white, are some wild, and what to draw of them."""

import math
from collections.abc import Sequence

import numpy as np

from sensorproof.fitting.filters import respond
from sensorproof.fitting.likelihood import Trial
from sensorproof.fitting.records import Record
from sensorproof.fitting.result import Trace
from sensorproof.maths.modes import Array

_LAGS = 5
_SIGNIFICANT = 4.8
_SLIGHT = 0.05
_SLIGHTLY_SHARED = 0.2
_MOST_PAIRED = 20_000
_WILD = 8.0
_POINTS = 400


class Residuals:
    """Arrays have a row a sample and a column a sensor. On `times`, records follow one another.

    The tests see the residuals of all records at one loudness.
    """

    def __init__(self, trial: Trial, records: Sequence[Record]) -> None:
        question = trial.likelihood.question
        ports = question.inputs, question.sensors
        fits = [
            respond(trial.modes, *ports, record.times, record.inputs, solved.state)
            + (solved.offsets + solved.drift * (record.times[:, None] - record.times[0]))
            for record, solved in zip(records, trial.solved, strict=True)
        ]
        self._records, self._spent = records, trial.spent_on_states
        self.values = np.vstack([record.values for record in records])
        self.residuals = self.values - np.vstack(fits)
        self._loudness, self._lengths = trial.likelihood.loudness, list(map(len, fits))
        ends = {record.number: record.times[-1] for record in records}
        shifts = dict(zip(ends, np.cumsum([0, *ends.values()]), strict=False))
        self.times = np.concatenate([record.times + shifts[record.number] for record in records])

    def _rows(self, sensor: int) -> Array:
        return np.flatnonzero(np.isfinite(self.residuals[:, sensor]))

    def _levelled(self, sensor: int) -> Array:
        loudness = np.repeat(self._loudness[:, sensor], self._lengths)
        return np.asarray(self.residuals[:, sensor] / loudness)

    def shared(self) -> tuple[int, int, float] | None:
        """The two sensors whose residuals go together most, unless that is slight or chance."""
        some = self.residuals[:: -(-len(self.residuals) // _MOST_PAIRED)]
        present, some = np.isfinite(some).astype(float), np.nan_to_num(some)
        squares = (some**2).T @ present
        found = some.T @ some / np.maximum(np.sqrt(squares * squares.T), 1e-300)
        chance = _SIGNIFICANT / np.sqrt(np.maximum(present.T @ present, 1))
        found = np.triu(found * (np.abs(found) > np.maximum(_SLIGHTLY_SHARED, chance)), 1)
        a, b = divmod(int(np.abs(found).argmax()), len(found))
        return (a, b, float(found[a, b])) if found.any() else None

    def correlation(self, sensor: int) -> float:
        """The strongest correlation of nearby residuals; 0 if it is slight, or may be chance.

        Fitting a state to each of many short records itself causes a small negative one.
        """
        own = self._levelled(sensor)[self._rows(sensor)]
        if len(own) <= 2 * _LAGS or not own.any():
            return 0.0
        found = np.array([own[lag:] @ own[:-lag] for lag in range(1, _LAGS + 1)]) / (own @ own)
        limit = max(_SLIGHT, _SIGNIFICANT / math.sqrt(len(own)))
        found[(found < limit) & (found > -limit - 2 * self._spent[sensor] / len(own))] = 0
        return float(found[np.abs(found).argmax()])

    def wild(self, sensor: int, noise: float) -> tuple[int, int, float]:
        """How many spikes lie far from the fit, and the record and the time of the farthest."""
        sizes = np.nan_to_num(np.abs(self._levelled(sensor)))
        around = np.maximum(np.r_[sizes[3:], 0, 0, 0], np.r_[0, 0, 0, sizes[:-3]])
        sizes[sizes < 4 * around[: len(sizes)]] = 0
        row = int(sizes.argmax())
        for record in self._records:
            if row < len(record.times):
                break
            row -= len(record.times)
        return int(np.count_nonzero(sizes > _WILD * noise)), record.number, record.times[row].item()

    def trace(self, sensor: int) -> Trace:
        rows = self._rows(sensor)
        own, firsts = (
            self.residuals[rows, sensor],
            np.arange(0, len(rows), -(-len(rows) // _POINTS)),
        )
        shown = self.values[rows[firsts], sensor]
        columns = self.times[rows[firsts]], shown, shown - own[firsts]
        extremes = np.minimum.reduceat(own, firsts), np.maximum.reduceat(own, firsts)
        return Trace(*(tuple(column.tolist()) for column in (*columns, *extremes)))
