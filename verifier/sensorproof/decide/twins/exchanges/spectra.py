"""The poles and residues of a branch, and the equations of a shift, for many weights at once.

The admittance is `sum c_j p_j s / (s + p_j)`. The logarithms of the `p_j` and `c_j` are
well-conditioned functions of the log weights, which the coefficients of the polynomials are not.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sensorproof.checker.arithmetic.shifts import Shape
from sensorproof.maths.modes import Array

WIDEST = 6.0
"""Beyond this log weight an edge all but vanishes, and near misses pass for solutions."""
CROWDED = 0.93
"""Shifts with a larger `x` abound, but their curves run side by side and seldom cross."""

_POLE_WEIGHT = 3.0


@dataclass(frozen=True)
class Shifts:
    """A batch of attempts at a shift `(p, q, c)`, scaled to `p = 1 - x` and `q = 1 + x`.

    `logs[k, 0]` and `logs[k, 1]` are the log weights before and after it. If the top node has mass
    1, the top weights are `1 - y` and `1 + y`, with `y = c x`. `ranks[k]` says which pole is `p`
    before and which is `q` after. `moves[k]` says whether the pole moves, or only some residue.
    """

    logs: Array
    ranks: Array
    moves: Array

    @classmethod
    def none(cls, size: int) -> Self:
        return cls(np.zeros((0, 2, size)), np.zeros((0, 2), int), np.zeros(0, bool))

    def __len__(self) -> int:
        return len(self.moves)

    def __getitem__(self, chosen: Array) -> Self:
        return type(self)(self.logs[chosen], self.ranks[chosen], self.moves[chosen])

    def __add__(self, other: Self) -> Self:
        parts = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*map(np.concatenate, parts))

    @property
    def y(self) -> Array:
        return 1 - np.exp(self.logs[:, 0, 0])

    def kept(self) -> Array:
        """Where the `2n - 2` poles and residues that must agree stand, before and after."""
        size, moves = self.logs.shape[2], self.moves[:, None]
        first = np.where(moves, self.ranks, size + self.ranks[:, :1])
        second = size + np.where(moves, self.ranks, self.ranks[:, 1:])
        places = np.arange(2 * size - 2) + (np.arange(2 * size - 2) >= first[..., None])
        return np.asarray(places + (places >= second[..., None]))


class Spectrum:
    """Of one shape. Masses and weights are in a `unit`, which is the top node's mass."""

    def __init__(self, shape: Shape) -> None:
        self.size = size = len(shape.parents)
        self.unit = float(shape.masses[0])
        self.masses = np.array([float(mass / shape.masses[0]) for mass in shape.masses])
        drops = np.eye(size)
        drops[range(1, size), shape.parents[1:]] = -1
        self._drops = drops / np.sqrt(self.masses)
        self._diagonal = np.diag([np.inf] * size)

    def _modes(self, logs: Array) -> tuple[Array, Array]:
        """The poles, and for each mode the drop along each edge, times the weight's root."""
        root = np.exp(logs / 2)[..., None] * self._drops
        poles, shapes = np.linalg.eigh(root.swapaxes(-1, -2) @ root)
        return poles, (root @ shapes).swapaxes(-1, -2)

    def poles(self, logs: Array) -> Array:
        return self._modes(logs)[0]

    def _terms(self, logs: Array) -> tuple[Array, Array]:
        """`log p` and `log c` side by side, and their slopes by first-order perturbation."""
        poles, drops = self._modes(logs)
        top, gaps = drops[..., :1], poles[..., None] - poles[..., None, :] + self._diagonal
        by_pole = drops * drops / poles[..., None]
        by_residue = 2 * (drops * ((top.swapaxes(-1, -2) / gaps) @ drops) / top - by_pole)
        by_residue[..., 0] += 2
        residues = np.log((top[..., 0] / poles) ** 2) + logs[..., :1]
        values = np.concatenate([_POLE_WEIGHT * np.log(poles), residues], axis=-1)
        return values, np.concatenate([_POLE_WEIGHT * by_pole, by_residue], axis=-2)

    def mismatch(self, logs: Array, kept: Array) -> tuple[Array, Array]:
        """The equations of a shift, and their slopes by the weights before and after."""
        values, slopes = self._terms(logs)
        return _differences(values, slopes, kept)

    def along_curve(self, shifts: Shifts) -> tuple[Array, Array]:
        """The mismatch, then the error of the scale, then `x` and `y`; and the slopes of all."""
        (values, slopes), size = self._terms(shifts.logs), self.size
        residual, jacobian = _differences(values, slopes, shifts.kept())
        at, tops = (np.arange(len(shifts)), 0, shifts.ranks[:, 0]), np.exp(shifts.logs[:, :, 0])
        pole, rows = np.exp(values[at] / _POLE_WEIGHT), np.zeros((len(shifts), 3, 2 * size))
        rows[:, 0, ::size], rows[:, 2, 0] = tops, -tops[:, 0]
        rows[:, 1, :size] = -pole[:, None] * slopes[at] / _POLE_WEIGHT
        more = np.stack([tops.sum(axis=1) - 2, 1 - pole, 1 - tops[:, 0]], axis=1)
        return np.concatenate([residual, more], axis=1), np.concatenate([jacobian, rows], axis=1)

    def x(self, shifts: Shifts) -> Array:
        return np.asarray(1 - self.poles(shifts.logs[:, 0])[range(len(shifts)), shifts.ranks[:, 0]])


def _differences(values: Array, slopes: Array, kept: Array) -> tuple[Array, Array]:
    each = np.arange(len(kept))[:, None]
    before, after = (each, 0, kept[:, 0]), (each, 1, kept[:, 1])
    return values[before] - values[after], np.concatenate([slopes[before], -slopes[after]], axis=2)


def solved(matrices: Array, columns: Array) -> Array:
    """A batch of linear systems, in which one that is singular or not finite spoils no other."""
    try:
        return np.nan_to_num(np.linalg.solve(matrices, columns), posinf=0, neginf=0)
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(matrices)[0] == 0
        matrices = np.where(singular[:, None, None], np.eye(matrices.shape[1]), matrices)
        return solved(matrices, columns)
