"""What to draw of a pair of twins."""

from collections.abc import Sequence

from sensorproof.model.numbers import Number
from sensorproof.render.content import Exhibit
from sensorproof.render.scene import DIFFERS, SAME, Panel, Scene

_WHOLE = 16
_NEAR = 10
_LONGEST_WEIGHT = 7


def twins_panel(exhibit: Exhibit, parting: Sequence[int]) -> Panel:
    """The two weight vectors side by side; in a larger network, near where they differ."""
    question, sensors = exhibit.question, set(exhibit.question.sensors)
    pens = [SAME if x == y else DIFFERS for x, y in zip(*exhibit.twins, strict=True)]
    scenes = [
        Scene(title, sensors, pens, list(map(_brief, vector)), parting)
        for title, vector in zip(("Weights", "Twin"), exhibit.twins, strict=True)
    ]
    most = _WHOLE if len(question.network.nodes) <= _WHOLE else _NEAR
    return Panel(question, scenes, most, changed_edge(exhibit, parting or question.inputs))


def changed_edge(exhibit: Exhibit, near: Sequence[int]) -> tuple[int, ...]:
    """The ends of an edge on which the twins differ, as close as can be to `near`."""
    network = exhibit.question.network
    distance = network.distances(near)
    changed = (ends for ends, x, y in zip(network.edges, *exhibit.twins, strict=True) if x != y)
    return min(changed, key=lambda ends: distance[ends[0]] + distance[ends[1]], default=())


def _brief(weight: Number) -> str:
    if len(weight.exact) <= _LONGEST_WEIGHT:
        return f"w={weight.exact}"
    return f"w≈{float(weight):.4g}"
