"""Fisher information, and what rounding leaves of it.

Let `J` be the derivative of the data by the logarithms of the weights, in units of the noise. The
Fisher information is `J^T J`. Its inverse is the covariance of a least-squares fit when the noise
is small, and bounds that of any unbiased estimate (Cramer and Rao). The square roots of its
diagonal are the relative standard errors. Forming `J^T J` would lose half the digits, so only
triangular factors of `J` are kept.

`J` is computed twice, in different units, and ten times the difference is the `floor` below which
a singular value cannot be told from zero. The errors come from `J^T J + floor^2 I`, which can only
understate them. A figure that moves when the floor is raised a hundredfold rests on digits that may
be rounding, and is withheld. So a singular matrix spoils only the weights that its kernel involves.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from sensorproof.maths.modes import Array
from sensorproof.measurement.experiment import signal_to_noise
from sensorproof.measurement.plant import Plant, Sweep
from sensorproof.measurement.result import Experiment

RESOLUTION = 1e-15
SAFETY = 10
MARGIN = 100
DRIFT = 0.01
INVISIBLE = 1.0

_BATCH = 32


@dataclass(frozen=True)
class Block:
    """One sensor's rows of `J`, rotated into as few as possible, and the size of their rounding."""

    rows: Array
    rounding: float


def blocks(plant: Plant, experiment: Experiment, sensors: Sequence[int]) -> Iterator[Block]:
    sweeps = [Sweep(plant, experiment.frequencies, scale) for scale in (1.0, math.sqrt(3))]
    gain = signal_to_noise(experiment)
    for start in range(0, len(sensors), _BATCH):
        both = (
            sweep.slopes(sensors[start : start + _BATCH]).transpose(1, 2, 0) for sweep in sweeps
        )
        for first, second in zip(*both, strict=True):
            rounding = np.linalg.norm(first - second) + RESOLUTION * np.linalg.norm(first)
            yield Block(gain * _compress(first), gain * float(rounding))


def _compress(rows: Array) -> Array:
    triangle, order = linalg.qr(rows, mode="r", pivoting=True, check_finite=False)
    sizes = np.abs(np.diagonal(triangle))
    kept: Array = triangle[: np.count_nonzero(sizes > RESOLUTION * sizes[0] / SAFETY)]
    return kept[:, np.argsort(order)]


def rounding_floor(parts: Iterable[Block]) -> float:
    """With no information at all, any floor serves."""
    return max(SAFETY * math.hypot(*(part.rounding for part in parts)), 1e-100)


@dataclass(frozen=True)
class Information:
    """`root` is upper triangular, with `root^T root = J^T J + floor^2 I`."""

    root: Array
    floor: float

    @classmethod
    def none(cls, unknowns: int, floor: float) -> "Information":
        return cls(floor * np.eye(unknowns), floor)

    def plus(self, parts: Sequence[Block]) -> "Information":
        root = self.root
        for start in range(0, len(parts), _BATCH):
            root = extended(root, np.vstack([part.rows for part in parts[start : start + _BATCH]]))
        return Information(root, self.floor)

    @cached_property
    def spread(self) -> Array:
        """`W`, where `W W^T` is the covariance."""
        return inverse(self.root)

    @cached_property
    def least_errors(self) -> Array:
        """Lower bounds on the errors."""
        return np.asarray(np.linalg.norm(self.spread, axis=1))

    @cached_property
    def errors(self) -> Array:
        """The relative standard errors; infinite where unresolved."""
        coarse = extended(self.root, MARGIN * self.floor * np.eye(len(self.root)))
        steady = np.linalg.norm(inverse(coarse), axis=1) >= (1 - DRIFT) * self.least_errors
        return np.where(steady, self.least_errors, np.inf)

    @cached_property
    def _axes(self) -> tuple[Array, Array, Array]:
        """Singular values from the smallest, their right vectors, and which are unresolved."""
        _, values, vectors = linalg.svd(self.root, lapack_driver="gesvd")
        return values[::-1], vectors[::-1], values[::-1] < SAFETY * self.floor

    @property
    def condition(self) -> float | None:
        values, _, lost = self._axes
        return None if lost.any() else float(values[-1] / values[0])

    def invisible(self) -> Iterator[tuple[Array, float | None]]:
        """The directions whose error exceeds 100%, with that error, weakest first."""
        values, vectors, lost = self._axes
        for vector in _sparse_basis(vectors[lost]):
            yield vector, None
        for value, vector in zip(values[~lost], vectors[~lost], strict=True):
            if value * INVISIBLE < 1:
                yield vector, float(1 / value)


def extended(root: Array, rows: Array) -> Array:
    """The triangular factor of `root` stacked on `rows`."""
    if not len(rows):
        return root
    return np.asarray(linalg.lapack.dtpqrt(0, min(16, len(root)), root, rows)[0])


def inverse(triangle: Array) -> Array:
    return np.asarray(linalg.lapack.dtrtri(triangle)[0])


def _sparse_basis(vectors: Array) -> Array:
    """The same span in reduced echelon form, which keeps unrelated directions apart."""
    if not len(vectors):
        return vectors
    _, order = linalg.qr(vectors, mode="r", pivoting=True)
    return np.linalg.solve(vectors[:, np.sort(order[: len(vectors)])], vectors)
