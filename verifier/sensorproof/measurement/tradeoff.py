"""The best error that was found for each number of sensors. This runs in a worker.

Sets are made from the result's own, by adding sensors for tighter goals and dropping them for
looser ones. None has a twin by exchange. The checker then encloses each set's worst error.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sensorproof.checker import variances
from sensorproof.maths.modes import Array
from sensorproof.measurement.goal_results import Point
from sensorproof.measurement.raised import seconds_to_invert
from sensorproof.measurement.selection.adjusting import additions, trimmed
from sensorproof.measurement.selection.blocks import blocks_of
from sensorproof.measurement.selection.judge import Expired, Judge
from sensorproof.measurement.selection.reaching import Figures, Reaching
from sensorproof.measurement.settings import Settings
from sensorproof.measurement.study import Study
from sensorproof.model.effort import Effort
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question
from sensorproof.placement.algorithm1 import sensors as algorithm1

_MOST_POINTS = 16
_LOOSEST = 100.0
_ORDERS = 4
_OWN, _ALGORITHM = "this result", "Algorithm 1"


def points(
    question: Question, settings: Settings, sites: Sites, served: list[int], effort: Effort
) -> Iterator[tuple[Point, ...]]:
    """The whole curve each time: first in floating point, then with one more point proved."""
    study = Study(question, settings)
    reaching = Reaching(study, blocks_of(study, sites), effort)
    reaching.served &= [not set(group).isdisjoint(served) for group in study.plant.unknowns]
    judge = Judge(reaching, sites, effort.within(effort.remaining / 2))
    judge.add_exchanges(judge.required)
    own = np.isin(np.arange(len(judge.prices)), question.sensors) * 1.0
    found: dict[int, Point] = {}
    with contextlib.suppress(Expired):
        for sensed, figures in _sets(judge, own):
            point = _point(reaching, judge.sensors(sensed), figures, "" if found else _OWN)
            rival = found.setdefault(len(point.sensors), point)
            if point.error < rival.error and not rival.label:
                found[len(point.sensors)] = point
            judge.tick()
    curve = [*_thinned(found), *_algorithm1(study, reaching)]
    yield tuple(curve)
    for k in sorted(range(len(curve)), key=lambda k: (not curve[k].label, len(curve[k].sensors))):
        nodes = [question.network.position[name] for name in curve[k].sensors]
        hopeful = curve[k].error < np.inf or reaching.small
        if not hopeful or seconds_to_invert(study, len(nodes)) > effort.remaining:
            continue
        if balls := variances(study.bench, nodes, served, most_bits=512):
            error = max(float(ball.sqrt().upper()) for ball in balls)
            curve[k] = replace(curve[k], error=error * (1 + 1e-12), proved=True)
            yield tuple(curve)


def _sets(judge: Judge, own: Array) -> Iterator[tuple[Array, Figures]]:
    reaching, blocks, nodes = judge.reaching, judge.blocks, judge.blocks.nodes
    start = judge.figures(own)
    yield own, start
    yield np.ones_like(own), reaching.best
    best = (reaching.best.least / reaching.limits).max()
    looser = np.geomspace(1, _LOOSEST / float(reaching.study.goal), 12 if reaching.small else 6)[1:]
    tighter = np.geomspace(1, min(1, 1.2 * best), 12 if reaching.small else 5)[1:]
    for turn in range(_ORDERS if reaching.small else 1):
        for factors in (looser, tighter):
            sensed, figures = own, start
            for factor in factors:
                limits, free = factor * reaching.limits, sensed[nodes] == 0
                more = list(additions(figures.spread, free, np.ones(len(nodes)), blocks, limits))
                sensed, figures = sensed.copy(), Figures(blocks.root(more, figures.root))
                sensed[nodes[more]] = 1
                held = nodes[sensed[nodes] > 0]
                order = judge.rng.permutation(held) if turn else held
                sensed = trimmed(sensed, figures.spread, order.tolist(), blocks, limits, judge.pool)
                yield sensed, (figures := judge.figures(sensed))


def _point(reaching: Reaching, sensors: list[int], figures: Figures, label: str) -> Point:
    steady = figures.most < 1.1 * figures.least
    errors = np.where(steady, figures.least / reaching.blocks.floors, np.inf)[reaching.served]
    return Point(tuple(reaching.study.question.names(sensors)), float(errors.max()), False, label)


def _thinned(found: dict[int, Point]) -> list[Point]:
    """The points that beat all smaller sets; of many, those that are spread most evenly."""
    kept: list[Point] = []
    for _, point in sorted(found.items()):
        if point.label or point.error < (kept[-1].error if kept else np.inf):
            kept.append(point)
    chosen = set(np.rint(np.linspace(0, len(kept) - 1, _MOST_POINTS)).tolist())
    return [point for k, point in enumerate(kept) if k in chosen or point.label]


def _algorithm1(study: Study, reaching: Reaching) -> Iterator[Point]:
    question = study.question
    if question.network.is_tree:
        sensors = algorithm1(question.network, question.inputs[0])
        blocks = reaching.blocks
        if len(blocks.nodes) == len(question.network.nodes):
            root = blocks.root(sensors)
        else:
            others = frozenset(range(len(question.network.nodes))).difference(sensors)
            root = blocks_of(study, Sites(frozenset(sensors), others)).base
        yield _point(reaching, list(sensors), Figures(root), _ALGORITHM)
