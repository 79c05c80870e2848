"""Find the best optimum, and every other that the noise cannot rule out.

An optimum stays in the running while twice its log likelihood is within `WITHIN_NOISE` of the
best. If it is the truth, and another lies `D` noise deviations away, that difference is normal
with mean `-D^2` and deviation `2 D`. Whatever `D` is, it exceeds 16 with a chance below 4e-5.
"""

from collections import deque
from collections.abc import Iterator
from itertools import islice

import numpy as np

from sensorproof.fitting.descent import descend
from sensorproof.fitting.likelihood import Likelihood
from sensorproof.fitting.optimum import Optimum
from sensorproof.maths.modes import Array
from sensorproof.measurement.twins.starts import moved, starts, symmetries
from sensorproof.model.effort import Effort

WITHIN_NOISE = 16.0
MOST_OPTIMA = 121

_WORK = 1.2e6
_LEAST_PATIENCE, _MOST_PATIENCE = 5, 45
_PERSISTENCE = 3
_USUAL_TRIALS = 50
_NOMINAL_SPREAD = 0.5
_MOST_SYMMETRIES = 100
_WEAK_DIRECTIONS = 3
_SCALE_STEP = np.log(10) / 2


class Search:
    """Iterate over `run`. It ends after so many starts in a row find nothing new.

    A long descent counts for several. The number depends on the problem's size alone, so the result
    does not depend on the machine, unless time runs out, which leaves `finished` false.
    """

    def __init__(self, likelihood: Likelihood, effort: Effort) -> None:
        self.likelihood, self.effort = likelihood, effort
        self.optima: list[Optimum] = []
        self.starts, self.finished, self.converged = 0, False, False
        targets = list(likelihood.question.targets)
        self._targets = np.asarray(likelihood.unknowns.spread[targets].any(axis=0))
        self._symmetries = list(islice(symmetries(likelihood.question), _MOST_SYMMETRIES))
        self._near: dict[Optimum, Iterator[Array]] = {}
        self._waiting: deque[Array] = deque()
        width = len(likelihood.nodes) + len(self._targets)
        work = 14_000 + sum(record.values.size * width + 6_000 for record in likelihood.records)
        self._patience = int(np.clip(_WORK / work, _LEAST_PATIENCE, _MOST_PATIENCE))

    @property
    def best(self) -> Optimum:
        return self.optima[0]

    def run(self) -> Iterator[None]:
        unknowns, effort = self.likelihood.unknowns, self.effort
        if not unknowns.has_nominal.all():
            unknowns.move_to(self._rescaled(~unknowns.has_nominal))
        self._try(unknowns.centre)
        self.converged = not effort.expired
        if self.best.misfits.any() and unknowns.has_nominal.any():
            self._mend_units()
        generator, idle, turn = np.random.default_rng(effort.seed), 0.0, 0
        while not effort.expired and len(self.optima) < MOST_OPTIMA:
            yield
            before, trials = self.best, self.likelihood.trials
            if idle >= self._patience * (_PERSISTENCE if before.misfits.any() else 1):
                break
            if self._waiting:
                fresh, least = self._try(self._waiting.popleft()), 0
            else:
                start = self._near_twin(turn) if (turn := turn + 1) % 3 else self._any(generator)
                fresh, least = self._try(start), 1
            idle += max(least, (self.likelihood.trials - trials) / _USUAL_TRIALS)
            if fresh and (
                not self.best.misfits.any() or (self.best.noise < before.noise / 2).any()
            ):
                idle = 0
        self.finished = not effort.expired

    def _near_twin(self, turn: int) -> Array:
        """The next of the near-twin starts of one optimum after another."""
        optimum, unknowns = self.optima[turn // 3 % len(self.optima)], self.likelihood.unknowns
        if optimum not in self._near:
            weak = optimum.axes[: -_WEAK_DIRECTIONS - 1 : -1] @ unknowns.spread.T
            seed = self.effort.seed + turn
            every = starts(self.likelihood.question, optimum.trial.weights, weak, seed)
            self._near[optimum] = islice(every, len(self._symmetries), None)
        return unknowns.nearest(next(self._near[optimum]))

    def _any(self, generator: np.random.Generator) -> Array:
        centre = self.likelihood.unknowns.centre
        return np.asarray(generator.normal(centre, generator.uniform(0.3, 1.2)))

    def _rescaled(self, which: Array | bool) -> Array:
        """The centre, with the unknowns `which` times the common factor that fits best.

        The factors tried move the modes across all rates that the records can show.
        """
        likelihood, unknowns, grid = self.likelihood, self.likelihood.unknowns, self.likelihood.grid
        best = likelihood.at(unknowns.centre)
        middle = np.log(best.modes.decays).mean() if len(best.modes.decays) else np.log(grid.slow)
        for shift in np.arange(np.log(grid.slow), np.log(grid.fast), _SCALE_STEP) - middle:
            logs = np.clip(unknowns.centre + shift * which, *unknowns.bounds)
            if not self.effort.expired and (trial := likelihood.at(logs)).excess(best) < 0:
                best = trial
        return best.logs

    def _mend_units(self) -> None:
        """Nominal weights may all be off by one factor, as when the time's unit is another."""
        unknowns, centre = self.likelihood.unknowns, self._rescaled(True)
        if np.abs(centre - unknowns.centre).max() > np.log(10):
            unknowns.move_to(centre)
        self._try(centre)

    def _try(self, start: Array) -> bool:
        """Descend from `start`, and say whether that found a new optimum in the running."""
        if self._known(start) and not self.best.misfits.any():
            return False
        self.starts += 1
        rival = self.best.trial if self.optima else None
        trial = descend(self.likelihood, start, self.effort, rival)
        excess = trial.excess(rival) if rival else -np.inf
        if excess > WITHIN_NOISE or (
            excess > -1 and (self.effort.expired or self._known(trial.logs))
        ):
            return False
        new, fresh = Optimum(trial), not self._known(trial.logs)
        others = [each for each in self.optima if not new.covers(each.logs, self._targets)]
        leader = trial if excess < 0 or rival is None else rival
        ranked = sorted([*others, new], key=lambda each: each.trial.excess(leader))
        self.optima = [each for each in ranked if each.trial.excess(leader) <= WITHIN_NOISE]
        if fresh:
            images = (moved(self.likelihood.question, trial.weights, x) for x in self._symmetries)
            self._waiting.extendleft(map(self.likelihood.unknowns.nearest, images))
        return fresh

    def _known(self, logs: Array) -> bool:
        return any(each.covers(logs, self._targets) for each in self.optima)

    def ranked(self) -> list[Optimum]:
        """The likeliest first, with a leaning to the nominal weights. Ties go by the weights."""
        unknowns = self.likelihood.unknowns

        def score(optimum: Optimum) -> float:
            change = (optimum.logs - unknowns.centre)[unknowns.has_nominal] / _NOMINAL_SPREAD
            return optimum.trial.excess(self.best.trial) + float(change @ change)

        scores = list(map(score, self.optima))
        keys = [
            (round(each - min(scores)), *np.round(optimum.logs, 2))
            for each, optimum in zip(scores, self.optima, strict=True)
        ]
        return [self.optima[k] for k in sorted(range(len(keys)), key=keys.__getitem__)]
