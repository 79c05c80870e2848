"""An optimum of the likelihood: its standard errors, and whether its residuals look like noise.

The condensed rows span every answer that a network can give to the input. So the residuals inside
that span hold all that a wrong network does, and the leftover holds only noise. Their ratio is
Fisher's test for lack of fit, with about a hundred degrees of freedom however long the record is.
"""

from functools import cached_property

import numpy as np
from scipy import special

from sensorproof.fitting.descent import PULL
from sensorproof.fitting.likelihood import NOISE_FLOOR, Trial
from sensorproof.maths.modes import Array

FALSE_ALARM = 1e-4
UNRESOLVED = 10.0
"""A larger relative error is no figure at all."""

_ROUNDING = 1e-9
_LEAST_INFORMATION = 1e-3
_ENOUGH_TO_TEST = 10


class Optimum:
    """`noise` is each sensor's, and `errors` are those of the unknowns' logarithms."""

    def __init__(self, trial: Trial) -> None:
        self.trial, self.logs, likelihood = trial, trial.logs, trial.likelihood
        left, sizes, self.axes = np.linalg.svd(self._padded(trial.jacobian), full_matrices=False)
        leverage = left**2 @ (sizes**2 / (sizes**2 + PULL**2))
        self._spent = trial.spent_on_states + trial.by_sensor(leverage)
        self.noise = np.sqrt(trial.squares / np.maximum(likelihood.counts - self._spent, 1))
        sizes = sizes * (sizes > _ROUNDING * sizes[0]) * np.mean(trial.noise / self.noise)
        self.spreads = 1 / np.maximum(sizes, _LEAST_INFORMATION)
        self.errors = np.linalg.norm(self.axes * self.spreads[:, None], axis=0)
        self.errors[self.errors > UNRESOLVED] = np.inf

    @staticmethod
    def _padded(rows: Array) -> Array:
        return np.pad(rows, [(0, max(0, rows.shape[1] - len(rows))), (0, 0)])

    def covers(self, logs: Array, among: Array) -> bool:
        """Whether the unknowns `among` these lie within an error; within five, if it misfits."""
        reach = np.maximum(self.errors * (5 if self.misfits.any() else 1), 1e-6)
        return bool((np.abs(logs - self.logs) <= reach)[among].all())

    @property
    def testable(self) -> bool:
        """Whether some sensor has enough values beyond the span to tell noise from a misfit."""
        likelihood = self.trial.likelihood
        return bool((likelihood.counts - likelihood.ranks).max() >= _ENOUGH_TO_TEST)

    @cached_property
    def misfits(self) -> Array:
        """For each sensor, whether it shows a lack of fit. The worst does if only all do so."""
        likelihood = self.trial.likelihood
        inside, outside = likelihood.ranks - self._spent, likelihood.counts - likelihood.ranks
        testable = (inside >= 1) & (outside >= 1)
        inside, outside = np.maximum(inside, 1), np.maximum(outside, 1)
        noise = likelihood.leftover / outside + (NOISE_FLOOR * likelihood.size) ** 2
        chances = special.fdtrc(inside, outside, self.trial.misfit / inside / noise)
        chances = np.where(testable, np.maximum(chances, 1e-300), 1)
        together = special.chdtrc(2 * max(1, testable.sum()), -2 * np.log(chances).sum())
        worst = (chances == chances.min()) & (together < FALSE_ALARM)
        return np.asarray(worst | (chances < FALSE_ALARM / len(chances)))
