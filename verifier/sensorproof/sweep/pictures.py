"""A small rooted graph as inline SVG: the input is a square, and sensors are filled."""

import math
from html import escape

from sensorproof.model.network import Network
from sensorproof.sweep.enumeration import Sensors

_ACROSS, _DOWN, _MARGIN, _RADIUS = 30, 32, 14, 10

Point = tuple[float, float]


def picture(network: Network, sensors: Sensors) -> str:
    points = _layers(network) if network.is_tree else _ring(len(network.nodes))
    left, top = (min(axis) - _MARGIN for axis in zip(*points, strict=True))
    points = [(round(x - left), round(y - top)) for x, y in points]
    width, height = (max(axis) + _MARGIN for axis in zip(*points, strict=True))
    path = "".join("M{} {}L{} {}".format(*points[a], *points[b]) for a, b in network.edges)
    nodes = "".join(
        _node(name, points[node], node in network.inputs, node in sensors)
        for node, name in enumerate(network.nodes)
    )
    label = f"{network.name}, sensors: {', '.join(network.nodes[v] for v in sensors) or 'none'}"
    return (
        f'<svg role="img" aria-label="{escape(label)}" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}"><path d="{path}"/>{nodes}</svg>'
    )


def _node(name: str, point: Point, driven: bool, sensed: bool) -> str:
    (x, y), side = point, 2 * _RADIUS
    return (
        f'<g class="{"on" if sensed else "off"}"><rect x="{x - _RADIUS}" y="{y - _RADIUS}" '
        f'width="{side}" height="{side}" rx="{2 if driven else _RADIUS}"/>'
        f'<text x="{x}" y="{y + 4}">{escape(name)}</text></g>'
    )


def _layers(network: Network) -> list[Point]:
    """Leaves go side by side, and each parent above the middle of its children."""
    depth, across = network.distances(network.inputs), [0.0] * len(network.nodes)

    def place(node: int, free: int) -> int:
        children = [other for other, _ in network.adjacent[node] if depth[other] > depth[node]]
        across[node] = free
        for child in children:
            free = place(child, free)
            across[node] = (across[children[0]] + across[child]) / 2
        return free if children else free + 1

    place(network.inputs[0], 0)
    return [(x * _ACROSS, y * _DOWN) for x, y in zip(across, depth, strict=True)]


def _ring(size: int) -> list[Point]:
    """On a circle no edge runs through a third node."""
    radius, step = 10 + 7 * size, math.tau / size
    return [(radius * math.sin(v * step), -radius * math.cos(v * step)) for v in range(size)]
