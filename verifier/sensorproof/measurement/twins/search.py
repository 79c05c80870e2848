"""Search for near twins of the nominal weights: exchanges, descents, and the exact methods."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

import numpy as np

from sensorproof.checker import NearTwin, Swap
from sensorproof.maths.modes import Array
from sensorproof.measurement.experiment import signal_to_noise
from sensorproof.measurement.plant import Sweep
from sensorproof.measurement.study import Study
from sensorproof.measurement.twins.descent import FARTHEST, LocalRecords, Records, descend
from sensorproof.measurement.twins.starts import edge_images, starts, symmetries
from sensorproof.model.effort import Detail, Effort
from sensorproof.model.result import Evidence, Verdict

NEAR = 1 - 1e-4

_STEPS = 40
_THINNING = 4
_STARTS = 6, 48
_WORK = 2e7
_WHOLE = 150
_NEIGHBOURS = 30, 10
_MOST_LOCAL_EDGES = 120
_BATCH = 16
_WEAK = 4
_INSIDE = 1e-9
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Rival:
    """Other weights, as changes of the unknowns' logarithms. `shares` has each node's `D^2`."""

    changes: Array
    shares: Array
    distance: float


def exchanges(study: Study, sensors: Sequence[int]) -> Iterator[Swap]:
    """Symmetries that the sensors cannot see, and that move a target by twice the goal."""
    question = study.question.with_sensors(sensors)
    priors, weights, targets = question.priors, question.weights or (), set(question.targets)
    for image in symmetries(question):
        twin = {edge: weights[other] for edge, other in edge_images(question, image).items()}
        changed = [edge for edge, weight in twin.items() if weight != weights[edge]]
        allowed = image.keys().isdisjoint(question.inputs) and all(
            priors.allows(edge, twin[edge])
            and edge not in priors.known
            and all(twin.get(other) == twin[edge] for other in priors.group(edge))
            for edge in changed
        )
        ratios = ((max(r := twin[e] / weights[e], 1 / r), e) for e in changed if e in targets)
        ratio, edge = max(ratios, default=(0, 0))
        if allowed and ratio >= 1 + 2 * study.goal:
            yield Swap(edge, tuple(sorted(image.items())))


class TwinSearch:
    """`served` marks the unknowns on which a near twin has to differ."""

    def __init__(self, study: Study, sensors: Sequence[int], served: Array, seed: int) -> None:
        self.study, self.sensors, self.served, self.seed = study, sorted(sensors), served, seed
        self.question = study.question.with_sensors(sensors)
        self.apart = math.log1p(2 * study.goal) + _INSIDE
        self.tried = 0
        plant = study.plant
        self._ranges = np.outer([-FARTHEST, FARTHEST], np.ones(len(study.edges)))
        for k, edge in enumerate(study.edges.tolist()):
            if bounds := self.question.priors.bounds.get(edge):
                ends = np.log(np.maximum(np.array(bounds, float) / plant.weights[edge], 1e-300))
                self._ranges[:, k] = np.clip(ends, -FARTHEST, FARTHEST) * (1 - _INSIDE)
        self._nominal = Sweep(plant, study.experiment.frequencies).states

    def run(self, spread: Array, effort: Effort) -> Iterator[Rival]:
        """Near twins from a fixed number of starts. `spread` times its transpose is the covariance.

        The number depends on the network and the sensors alone, so every command finds the same.
        """
        if not (self.sensors and self.served.any()):
            return
        plant, size = self.study.plant, len(self.served)
        errors = np.linalg.norm(spread, axis=1) * self.served
        weakest = np.argsort(-errors)[: min(_WEAK, np.count_nonzero(self.served))]
        weak = spread[weakest] @ spread.T
        stream = starts(self.question, plant.weights, plant.by_edge(weak), self.seed)
        work = size * len(self.sensors) * len(self.question.inputs) * (200 + size)
        chosen = islice(stream, int(np.clip(_WORK / work * 2, *_STARTS)))
        changes = np.log(np.array(list(chosen)) / plant.weights)[:, self.study.edges]
        free = [(change, self._ranges) for change in changes]
        pinned = [p for k, z in zip(weakest, weak, strict=True) for p in self._pinned(k, z)]
        everything = free + pinned[: len(free) // 3]
        batch = 1 if size > _WHOLE else _BATCH
        for first in range(0, len(everything), batch):
            if effort.expired:
                return
            ends = self._descended(everything[first : first + batch])
            self.tried += len(ends)
            yield from filter(self.is_near_twin, map(self.rival, filter(self.is_far, ends)))

    def closest(self, unknown: int, direction: Array) -> Rival | None:
        """Weights that are twice the goal away on this unknown, with records as close as found."""
        if not (pinned := list(self._pinned(unknown, direction))):
            return None
        ends = (
            self._descended(pinned, _THINNING // 2, enough=0.01) if self.sensors else [pinned[0][0]]
        )
        return min(map(self.rival, ends), key=lambda rival: rival.distance)

    def exact(self, effort: Effort) -> tuple[bool, Rival | None]:
        """Whether `check --for given` proves that there is no exact twin, and any that it finds."""
        from sensorproof.decide.outcome import decide

        result = decide(self.question, replace(effort, jobs=1, detail=Detail.NONE))
        weights, edges = self.study.plant.weights, self.study.edges
        pairs = (np.log(np.array(list(map(float, v))) / weights)[edges] for v in result.twins or ())
        twin = max(pairs, key=lambda changes: np.abs(changes).max(), default=None)
        proved = result.verdict is Verdict.IDENTIFIABLE and result.evidence is Evidence.CHECKED
        return proved, None if twin is None else self.rival(twin)

    def rival(self, changes: Array) -> Rival:
        plant, experiment = self.study.plant, self.study.experiment
        weights = plant.weights * np.exp(plant.by_edge(changes))
        moved = Sweep(plant, experiment.frequencies, weights=weights).states - self._nominal
        shares = np.square(signal_to_noise(experiment) * np.abs(moved)).sum(axis=(1, 2))
        return Rival(changes, shares, math.sqrt(shares[self.sensors].sum()))

    def is_far(self, changes: Array) -> bool:
        return bool((np.abs(changes) * self.served).max() >= self.apart - _INSIDE / 2)

    def is_near_twin(self, rival: Rival) -> bool:
        return rival.distance < NEAR and self.is_far(rival.changes)

    def witness(self, rival: Rival) -> NearTwin:
        edges, weights = self.study.edges, self.study.plant.weights
        values = zip(edges.tolist(), (weights[edges] * np.exp(rival.changes)).tolist(), strict=True)
        moving = ((e, value) for e, value in values if abs(value / weights[e] - 1) > _ROUNDING)
        changed = ((edge, self._exactly(edge, value)) for edge, value in moving)
        return NearTwin(int(edges[np.argmax(np.abs(rival.changes) * self.served)]), tuple(changed))

    def _exactly(self, edge: int, value: float) -> Fraction:
        """Another edge's weight if that is meant, or else the float; within the bounds."""
        (like,) = np.nonzero(np.abs(self.study.plant.weights / value - 1) < _ROUNDING)
        weight = (self.question.weights or ())[like[0]] if len(like) else Fraction(repr(value))
        low, high = self.question.priors.bounds.get(edge, (weight, weight))
        return min(max(weight, low), high)

    def _pinned(self, unknown: int, direction: Array) -> Iterator[tuple[Array, Array]]:
        """Starts on each side, whose ranges keep the unknown twice the goal away."""
        for side, sign in enumerate((1, -1)):
            ranges = self._ranges.copy()
            ranges[side, unknown] = sign * self.apart
            if ranges[0, unknown] <= ranges[1, unknown]:
                start = np.clip(direction * sign * self.apart / direction[unknown], -1, 1)
                yield np.clip(start, *ranges), ranges

    def _descended(
        self, rows: Sequence[tuple[Array, Array]], thinning: int = _THINNING, enough: float = 1e-3
    ) -> Array:
        """In a large network only the weights and sensors around the largest change take part."""
        study = self.study
        changes, ranges = np.array([row[0] for row in rows]), np.stack([row[1] for row in rows], 1)
        free, sensors = np.arange(len(self.served)), self.sensors
        if len(study.experiment.frequencies) < 8 * thinning:
            thinning = 1
        if len(free) > _WHOLE:
            network = self.question.network
            centre = network.edges[study.edges[np.abs(changes[0]).argmax()]]
            away = np.array(network.distances(centre))
            away[away < 0] = len(away)  # Other components come last.
            ends = np.array(network.edges)[study.edges]
            free = np.argsort(away[ends].min(axis=1), kind="stable")[: _NEIGHBOURS[0]]
            sensors = sorted(sensors, key=lambda node: int(away[node]))[: _NEIGHBOURS[1]]
            changes *= np.isin(np.arange(changes.shape[1]), free)
            if sum(len(study.plant.unknowns[k]) for k in free) <= _MOST_LOCAL_EDGES:
                local = LocalRecords(study.plant, study.experiment, sensors, thinning, free)
                return descend(local, changes, free, ranges, _STEPS // 2, enough)
        records = Records(study.plant, study.experiment, sensors, thinning)
        return descend(records, changes, free, ranges, _STEPS, enough)
