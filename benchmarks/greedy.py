"""A greedy choice of sensors for a goal, which `noise.py` sets beside the product's search.

Information adds up over sensors. The shortfall of a set is the sum, over the wanted weights, of
`log(error / goal)` where that is positive. The search adds the sensor that lowers it most, and then
drops each added sensor that later ones have made redundant. The set is small, but need not be the
smallest.

With covariance `W W^T`, further rows `R` leave `W (I + A^T A)^-1 W^T`, where `A = R W`. That is
`W (I - Q Q^T) W^T` for the top block `Q` of the QR factorisation of `[A^T; I]`, which is narrow. A
sensor's gain mostly falls as others join, so old gains rank the candidates and only the leader's
is computed afresh.
"""

import heapq
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from sensorproof.maths.modes import Array
from sensorproof.measurement.information import Block, Information, blocks, rounding_floor
from sensorproof.measurement.settings import Settings
from sensorproof.measurement.study import Study
from sensorproof.questions.build import ask

_LARGEST_STEP = 1e-12  # A difference of variances resolves no smaller share.


@dataclass(frozen=True)
class Search:
    """`wanted` marks the unknowns that must reach `goal`, and can with all the `candidates`."""

    candidates: Mapping[int, Block]
    wanted: Array
    goal: float
    deadline: float

    def run(self, start: Information) -> tuple[list[int], bool]:
        """The sensors to add, and whether the search ended before the deadline."""
        added = self._needed(start, self._grow(start))
        return added, not self._late()

    def extend(self, information: Information, sensors: Sequence[int]) -> Information:
        return information.plus([self.candidates[sensor] for sensor in sensors])

    def _late(self) -> bool:
        return time.monotonic() >= self.deadline

    def _meets(self, information: Information) -> bool:
        if (information.least_errors[self.wanted] > self.goal).any():
            return False
        return bool((information.errors[self.wanted] <= self.goal).all())

    def _grow(self, information: Information) -> list[int]:
        added: list[int] = []
        queue = [(-np.inf, sensor, -1) for sensor in sorted(self.candidates)]
        while queue and not self._late() and not self._meets(information):
            _, sensor, computed_at = heapq.heappop(queue)
            if computed_at == len(added):
                added.append(sensor)
                information = self.extend(information, [sensor])
            else:
                heapq.heappush(queue, (-self._gain(information, sensor), sensor, len(added)))
        return added

    def _gain(self, information: Information, sensor: int) -> float:
        """Rounded, so that the order of the nodes and not rounding decides between equals."""
        rows, spread = self.candidates[sensor].rows, information.spread
        if not len(rows):
            return 0.0
        short = self.wanted & (information.least_errors > self.goal)
        stacked = np.vstack([(rows @ spread).T, np.eye(len(rows))])
        top = linalg.qr(stacked, mode="economic", check_finite=False)[0][: len(spread)]
        before = information.least_errors[short] ** 2
        after = before - np.square(spread[short] @ top).sum(axis=1)
        least = np.maximum(self.goal**2, _LARGEST_STEP * before)
        return round(float(np.log(before / np.maximum(after, least)).sum()), 2)

    def _needed(self, others: Information, sensors: list[int]) -> list[int]:
        """Those of `sensors` that cannot be dropped. Halving shares the factorisations."""
        if self._late():
            return sensors
        if self._meets(others):
            return []
        if len(sensors) <= 1:
            return sensors
        first, second = sensors[: len(sensors) // 2], sensors[len(sensors) // 2 :]
        first = self._needed(self.extend(others, second), first)
        return first + self._needed(self.extend(others, first), second)


def greedy_size(network: object, goal: float, seconds: float) -> int | None:
    """The number of sensors in the default experiment, or `None` if the time runs out."""
    deadline = time.monotonic() + seconds
    study = Study(ask(network, scope="given"), Settings.read(1, None, None, None, goal))
    every = list(blocks(study.plant, study.experiment, range(len(study.plant.masses))))
    start = Information.none(len(study.edges), rounding_floor(every))
    search = Search(dict(enumerate(every)), start.plus(every).errors <= goal, goal, deadline)
    added, finished = search.run(start)
    return len(added) if finished else None
