"""Descend to one optimum, by Levenberg-Marquardt steps with geodesic acceleration.

The weights that sensors see poorly make long curved valleys, which plain steps crawl along. A
second-order correction (Transtrum and Sethna, arXiv:1201.5885) follows the curve for one more
evaluation. Each sensor's noise is estimated anew as the fit improves. A slight pull towards the
start keeps a weight that the data say nothing about from running to zero or infinity.
"""

import numpy as np

from sensorproof.fitting.likelihood import Likelihood, Trial
from sensorproof.maths.modes import Array
from sensorproof.model.effort import Effort

PULL = 1 / 3
"""As if each logarithm had been measured to be its start, with a standard deviation of 3."""

_MOST_STEPS = 300
_CONVERGED = 1e-4
_PROBE = 0.1
_LONGEST_STEP = 1.0
_PATIENCE = 8


def descend(
    likelihood: Likelihood, start: Array, effort: Effort, rival: Trial | None = None
) -> Trial:
    """Gives up early where, at its present pace, it would not catch up with `rival`."""
    unknowns = likelihood.unknowns
    here = likelihood.at(unknowns.confine(start), rival.noise if rival else None)
    damping, history = 0.0, list[float]()
    for _ in range(_MOST_STEPS):
        if np.abs(np.log(here.estimated_noise / here.noise)).max() > 0.01:
            here = likelihood.at(here.logs, here.estimated_noise)
        if rival:
            history.append(here.excess(rival))
        if effort.expired or _hopeless(history):
            break
        steps = _Steps(here)
        if steps.promise < _CONVERGED:
            break
        damping = damping or 1e-3 * steps.largest
        while (there := steps.attempt(damping)) is None:
            damping *= 4
            if damping > 1e4 * steps.largest or effort.expired:
                return here
        gain, here, damping = _cost(here) - _cost(there), there, damping / 5
        if gain < _CONVERGED * max(1, _cost(here) / 1000) and damping < steps.smallest:
            break
    return here


def _hopeless(excesses: list[float]) -> bool:
    if len(excesses) <= _PATIENCE or excesses[-1] < 100:
        return False
    return excesses[-1 - _PATIENCE] - excesses[-1] < 0.02 * excesses[-1]


def _residual(trial: Trial) -> Array:
    pull = PULL * (trial.likelihood.unknowns.centre - trial.logs)
    return np.concatenate([trial.residual, pull])


def _cost(trial: Trial) -> float:
    return float(np.sum(_residual(trial) ** 2))


class _Steps:
    """The linear model at a point. An unknown that presses against its bound stays there."""

    def __init__(self, here: Trial) -> None:
        self._here, self._residual, unknowns = here, _residual(here), here.likelihood.unknowns
        self._jacobian = np.vstack([here.jacobian, PULL * np.eye(len(here.logs))])
        force = self._jacobian.T @ self._residual
        self._moving = np.where(force > 0, here.logs < unknowns.high, here.logs > unknowns.low)
        self._left, self._sizes, self._right = np.linalg.svd(
            self._jacobian[:, self._moving], full_matrices=False
        )
        self.promise = float(np.sum((self._left.T @ self._residual) ** 2))
        self.largest = float(self._sizes.max(initial=0) ** 2)
        self.smallest = float(self._sizes.min(initial=np.inf) ** 2)

    def _solve(self, residual: Array, damping: float) -> Array:
        step, gains = np.zeros(len(self._moving)), self._sizes / (self._sizes**2 + damping)
        step[self._moving] = (gains * (residual @ self._left)) @ self._right
        return step

    def attempt(self, damping: float) -> Trial | None:
        """The point after one step, if it is better."""
        here, likelihood = self._here, self._here.likelihood
        step = self._solve(self._residual, damping)
        if np.abs(step).max() > _LONGEST_STEP:
            return None
        probe = _residual(likelihood.at(here.logs + _PROBE * step, here.noise))
        bend = (probe - self._residual + _PROBE * self._jacobian @ step) / _PROBE**2
        correction = self._solve(bend, damping)
        if np.linalg.norm(correction) < 0.5 * np.linalg.norm(step):
            step += correction
        there = likelihood.at(likelihood.unknowns.confine(here.logs + step), here.noise)
        return there if _cost(there) < _cost(here) else None
