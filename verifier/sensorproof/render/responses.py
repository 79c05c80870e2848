"""Step responses of a pair of twins, in floating point. They illustrate, and prove nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sensorproof.maths.modes import Array, Modes
from sensorproof.model.question import Question
from sensorproof.render.content import Exhibit

LARGEST = 2000

_MOST_SENSOR_TRACES = 3
_MOST_INPUTS = 8
_SAMPLES = 120
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Trace:
    """Both twins' responses at `node` to a step at `source`."""

    source: int
    node: int
    sensed: bool
    first: Array
    second: Array


@dataclass(frozen=True)
class Responses:
    """Some sensors' traces, then that of an unsensed node where the twins part, if there is one."""

    times: Array
    traces: Sequence[Trace]

    @property
    def parting(self) -> list[int]:
        return [trace.node for trace in self.traces if not trace.sensed]


def step_responses(exhibit: Exhibit) -> Responses | None:
    """`None` if there is nothing to show, or the network is beyond dense floating point."""
    question, component = exhibit.question, exhibit.question.network.component
    pairs = zip(question.network.edges, *exhibit.twins, strict=True)
    changed = {component[a] for (a, _), x, y in pairs if x != y}
    label = next((component[v] for v in question.inputs if component[v] in changed), None)
    nodes = [node for node, part in enumerate(component) if part == label]
    if not 0 < len(nodes) <= LARGEST:
        return None
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            first, second = (Modes(question, nodes, list(map(float, w))) for w in exhibit.twins)
            responses = _chosen(question, nodes, first, second)
    except (ArithmeticError, ValueError):  # numpy's LinAlgError is a ValueError.
        return None
    return responses if responses.traces else None


def _chosen(question: Question, nodes: list[int], first: Modes, second: Modes) -> Responses:
    """Show the input, the unsensed node and the span of time in which the gap is plainest."""
    inside, sensed = set(nodes), set(question.sensors)
    sources = [node for node in question.inputs if node in inside][:_MOST_INPUTS]
    rates = first.decays if first.decays.size else np.ones(1)
    probes = np.geomspace(0.1 / rates[-1], 5 / rates[0], _SAMPLES)
    pairs = np.array([[modes.step(v, probes) for v in sources] for modes in (first, second)])
    gaps, sizes = np.abs(pairs[0] - pairs[1]), np.abs(pairs).max(axis=(0, 2))[:, None]
    gaps[gaps < _ROUNDING * sizes] = 0
    gaps[:, [node in sensed for node in nodes]] = 0
    best, row = np.unravel_index(gaps.max(axis=2).argmax(), gaps.shape[:2])
    gap = gaps[best, row]
    end = 3 * probes[np.argmax(gap >= gap.max() / 2)] if gap.any() else 3 / rates[0]
    times, source = np.linspace(0, end, _SAMPLES), sources[best]
    sensors = _nearest_sensors(question, nodes[row], inside)
    sources.sort(key=lambda node: node != source)
    count = min(_MOST_SENSOR_TRACES, len(sensors) * len(sources))
    shown = [(v, sensor) for sensor in sensors for v in sources][:count]
    shown += [(source, nodes[row])] if gap.any() else []
    traces = [
        Trace(
            v, node, node in sensed, *(m.step(v, times)[nodes.index(node)] for m in (first, second))
        )
        for v, node in shown
    ]
    return Responses(times, traces)


def _nearest_sensors(question: Question, node: int, inside: set[int]) -> list[int]:
    distance = question.network.distances([node])
    sensors = [sensor for sensor in question.sensors if sensor in inside]
    return sorted(sensors, key=distance.__getitem__)[:_MOST_SENSOR_TRACES]
