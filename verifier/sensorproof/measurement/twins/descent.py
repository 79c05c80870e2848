"""Lower the distance between the records of other weights and the nominal ones.

This is Levenberg-Marquardt on the changes of the log weights. Many starts descend at once, as
further columns of one sweep.
"""

import math
from collections.abc import Sequence

import numpy as np

from sensorproof.maths.modes import Array
from sensorproof.measurement.experiment import signal_to_noise
from sensorproof.measurement.plant import Plant, Sweep
from sensorproof.measurement.result import Experiment

FARTHEST = 12.0

_LONGEST_STEP = 0.7
_STALLS = 5


class Records:
    """The sensors' records, in units of the noise. With `thinning`, from only some of the tones."""

    def __init__(
        self, plant: Plant, experiment: Experiment, sensors: Sequence[int], thinning: int = 1
    ) -> None:
        self.plant, self.sensors = plant, list(sensors)
        self._tones = np.array(experiment.frequencies[::-thinning])
        share = len(self._tones) / len(experiment.frequencies)
        self._gain = signal_to_noise(experiment) / math.sqrt(share)
        self._nominal = self._read(self._sweep(np.zeros((1, len(plant.unknowns)))))

    def distances(self, changes: Array) -> Array:
        """`D` for each row of changes to the unknowns' log weights."""
        return np.asarray(np.linalg.norm(self._read(self._sweep(changes)) - self._nominal, axis=1))

    def linearised(self, changes: Array, free: Array) -> tuple[Array, Array, Array]:
        """`D^2`, `J^T r` and `J^T J` for each row, by the `free` unknowns."""
        sweep = self._sweep(changes)
        misfits = self._read(sweep) - self._nominal
        slopes = sweep.slopes(self.sensors)[free]
        slopes = slopes.reshape(len(free), -1, len(changes), 2 * len(self._tones))
        slopes = self._gain * slopes.transpose(2, 0, 1, 3).reshape(len(changes), len(free), -1)
        gradients = (slopes @ misfits[:, :, None])[:, :, 0]
        return np.square(misfits).sum(axis=1), gradients, slopes @ slopes.transpose(0, 2, 1)

    def _sweep(self, changes: Array) -> Sweep:
        weights = (self.plant.weights * np.exp(self.plant.by_edge(changes))).T
        tones = np.tile(self._tones, len(changes))
        return Sweep(self.plant, tones, weights=np.repeat(weights, len(self._tones), axis=1))

    def _read(self, sweep: Sweep) -> Array:
        rows = sweep.states[self.sensors].view(float)
        rows = rows.reshape(-1, rows.shape[-1] // (2 * len(self._tones)), 2 * len(self._tones))
        return np.asarray(self._gain * rows.transpose(1, 0, 2).reshape(rows.shape[1], -1))


class LocalRecords:
    """The same while only a few unknowns vary, at a cost that does not depend on the network.

    Let `B` hold the incidence of their edges, and `C` the changes of those weights. The drops
    across them are `(I + B' G B C)^-1` times the nominal ones, by Woodbury's identity.
    """

    def __init__(
        self,
        plant: Plant,
        experiment: Experiment,
        sensors: Sequence[int],
        thinning: int,
        few: Array,
    ) -> None:
        tones = np.array(experiment.frequencies[::-thinning])
        share = len(tones) / len(experiment.frequencies)
        self._gain = signal_to_noise(experiment) / math.sqrt(share)
        edges = [edge for k in few for edge in plant.unknowns[k]]
        self._owners = np.repeat(few, [len(plant.unknowns[k]) for k in few])
        self._weights, ends = plant.weights[edges], plant.incidence[edges].toarray()
        moved = Sweep(plant, tones).solve(ends.T).transpose(2, 0, 1)
        first, second = ends.argmax(axis=1), ends.argmin(axis=1)
        self._across = moved[:, first] - moved[:, second]
        self._seen, self._driven = moved[:, list(sensors)], moved[:, list(plant.question.inputs)]

    def linearised(self, changes: Array, free: Array) -> tuple[Array, Array, Array]:
        """As in `Records`. Arrays go by row, tone, sensor, input and edge."""
        added = self._weights * np.expm1(changes[:, None, None, self._owners])
        inverse = np.linalg.inv(np.eye(len(self._weights)) + added.swapaxes(2, 3) * self._across)
        drops = self._driven @ inverse
        misfits = -self._gain * self._seen @ (added * drops).swapaxes(2, 3)
        flows = -self._gain * (self._weights + added) * drops
        slopes = (self._seen @ inverse)[:, :, :, None] * flows[:, :, None]
        slopes = slopes.reshape(len(changes), -1, len(self._owners)) @ (
            self._owners[:, None] == free
        )
        misfits, turned = misfits.reshape(len(changes), -1, 1), slopes.conj().swapaxes(1, 2)
        costs = np.square(np.abs(misfits)).sum(axis=(1, 2))
        return costs, (turned @ misfits)[:, :, 0].real, (turned @ slopes).real


def descend(
    records: Records | LocalRecords,
    changes: Array,
    free: Array,
    ranges: Array,
    steps: int,
    enough: float = 0.0,
) -> Array:
    """Each row of `changes` moves in the `free` unknowns, within its own `ranges` (low, high).

    A row stops once it stalls, or its distance is below `enough`.
    """
    changes, (low, high) = np.clip(changes, *ranges), ranges[:, :, free]
    costs, gradients, normals = records.linearised(changes, free)
    damping, stalls = costs + 1e-3, np.zeros(len(changes))
    for _ in range(steps):
        rows = np.flatnonzero((stalls < _STALLS) & (costs > enough**2))
        if not len(rows):
            break
        trial, slope, normal = changes[rows], gradients[rows], normals[rows]
        now = trial[:, free]
        loose = ~(((now <= low[rows]) & (slope > 0)) | ((now >= high[rows]) & (slope < 0)))
        diagonal = damping[rows, None] + 1e-14 * np.einsum("kii->ki", normal)
        normal *= loose[:, :, None] & loose[:, None, :]
        normal += diagonal[:, :, None] * np.eye(len(free))
        step = np.linalg.solve(normal, (slope * loose)[:, :, None])[:, :, 0]
        step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP)
        trial[:, free] = np.clip(now - step, low[rows], high[rows])
        found = records.linearised(trial, free)
        better = found[0] < costs[rows]
        stalls[rows] = np.where(found[0] < 0.97 * costs[rows], 0, stalls[rows] + 1)
        damping[rows] *= np.where(better, 0.1, 8)
        for kept, new in zip((changes, costs, gradients, normals), (trial, *found), strict=True):
            kept[rows[better]] = new[better]
    return changes
