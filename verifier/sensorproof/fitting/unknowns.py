"""What is fitted: the logarithm of each weight that is not known, once for edges that are tied."""

import math
from collections.abc import Sequence

import numpy as np

from sensorproof.maths.modes import Array
from sensorproof.model.question import Question

_REACH = math.log(1e8)


class Unknowns:
    """`nominal` has an entry an edge, `None` where there is no value; known edges have one.

    `centre` is where the search starts: at the nominal weights, and elsewhere at their geometric
    mean. `low` and `high` are the user's bounds, or else far from there.
    """

    def __init__(self, question: Question, nominal: Sequence[float | None]) -> None:
        priors, edges = question.priors, range(len(nominal))
        self.groups = sorted({priors.group(edge) for edge in edges if edge not in priors.known})
        self.spread = np.array([[edge in group for group in self.groups] for edge in edges], float)
        logs = np.log([math.nan if weight is None else weight for weight in nominal])
        self._fixed = np.where(self.spread.any(axis=1), 0, logs)
        given = np.isfinite(logs)
        counts = given @ self.spread
        self.has_nominal = counts > 0
        means = np.nan_to_num(logs) @ self.spread / np.maximum(counts, 1)
        ranges = [priors.bounds.get(group[0], (0, math.inf)) for group in self.groups]
        with np.errstate(divide="ignore"):
            self.bounds = np.log(np.array(ranges, float)).T
        self.move_to(np.where(self.has_nominal, means, logs[given].mean() if given.any() else 0))

    def move_to(self, centre: Array) -> None:
        self.centre = np.clip(centre, *self.bounds)
        self.low = np.maximum(self.bounds[0], self.centre - _REACH)
        self.high = np.minimum(self.bounds[1], self.centre + _REACH)

    def confine(self, logs: Array) -> Array:
        return np.asarray(np.clip(logs, self.low, self.high))

    def weights(self, logs: Array) -> Array:
        """Of every edge."""
        return np.asarray(np.exp(self._fixed + self.spread @ logs))

    def nearest(self, weights: Array) -> Array:
        """The unknowns that come closest to these weights of every edge."""
        return self.confine(np.log(weights) @ self.spread / self.spread.sum(axis=0))
