"""Step responses of a pair of twins, in floating point. They illustrate, and prove nothing.

Nodes without mass follow the others at once, so they are eliminated (Kron reduction). What is left
is symmetric in the coordinates `sqrt(M) x`, and a mode of rate `r` answers a step with
`(1 - exp(-r t)) / r`. The mode of rate 0 is the ramp `t` that all nodes share.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sensorproof.model.question import Question
from sensorproof.render.content import Exhibit

Array = NDArray[Any]

LARGEST = 2000

_MOST_SENSOR_TRACES = 3
_MOST_INPUTS = 8
_SAMPLES = 120
_ROUNDING = 1e-9


class Modes:
    """The network on `nodes`, a connected component, at one weight vector."""

    def __init__(self, question: Question, nodes: Sequence[int], weights: Sequence[float]) -> None:
        self._place = {node: k for k, node in enumerate(nodes)}
        laplacian = np.zeros((len(nodes), len(nodes)))
        for k, node in enumerate(nodes):
            for other, edge in question.network.adjacent[node]:
                laplacian[k, self._place[other]] -= weights[edge]
                laplacian[k, k] += weights[edge]
        masses = np.array([float(question.mass(node)) for node in nodes])
        heavy, light = masses > 0, masses == 0
        self._instant = np.zeros_like(laplacian)
        self._instant[np.ix_(light, light)] = np.linalg.inv(laplacian[np.ix_(light, light)])
        link, root = laplacian[np.ix_(light, heavy)], np.sqrt(masses[heavy])
        follow = -self._instant[np.ix_(light, light)] @ link
        reduced = laplacian[np.ix_(heavy, heavy)] + link.T @ follow
        rates, vectors = np.linalg.eigh(reduced / np.outer(root, root))
        self.rates = np.maximum(rates[1:], 1e-16 * rates[-1])
        self._shapes = np.zeros((len(nodes), len(rates)))
        self._shapes[heavy] = vectors / root[:, None]
        self._shapes[light] = follow @ self._shapes[heavy]

    def step(self, source: int, times: Array) -> Array:
        """A row a node and a column a time, after a unit step at `source`."""
        k, rates = self._place[source], self.rates[:, None]
        modal = np.vstack([times, -np.expm1(-rates * times) / rates])
        states: Array = (self._shapes * self._shapes[k]) @ modal + self._instant[:, [k]]
        return states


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
    rates = first.rates if first.rates.size else np.ones(1)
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
