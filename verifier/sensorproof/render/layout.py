"""Where the nodes go. A position is a complex number, and neighbours are about 1 apart.

A tree is drawn like a feeder's one-line diagram: the trunk runs straight, and branches leave
it at right angles, recursively. A tree with a crowded node is drawn in rings. Anything else is
placed by stress majorization, which makes distances on the page follow those in the graph.
"""

import cmath
import math
from collections.abc import Mapping, Sequence

import numpy as np

from sensorproof.model.network import Network

Places = dict[int, complex]
Children = Mapping[int, Sequence[int]]

_CROWDED = 7
_LONGEST_ROW = 30
_PIVOTS = 50
_STRESS_WORK = 6e7


def layout(network: Network, roots: Sequence[int]) -> list[complex]:
    """Each component grows from the first of `roots` that it holds."""
    starts: dict[int, int] = {}
    for node in (*roots, *range(len(network.nodes))):
        starts.setdefault(network.component[node], node)
    places = _shelved([_component(network, root) for root in starts.values()])
    return [places[node] for node in range(len(network.nodes))]


def corners(points: Sequence[complex]) -> tuple[complex, complex]:
    xs, ys = [z.real for z in points], [z.imag for z in points]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def _component(network: Network, root: int) -> Places:
    order, children = [root], {root: list[int]()}
    for node in order:
        for other, _ in network.adjacent[node]:
            if other not in children:
                children[other] = []
                children[node].append(other)
                order.append(other)
    if sum(len(network.adjacent[node]) for node in order) > 2 * (len(order) - 1):
        return _stress(network, order)
    if max(map(len, children.values())) >= _CROWDED:
        return _rings(order, children)
    size: dict[int, int] = {}
    for node in reversed(order):
        children[node].sort(key=lambda child: -size[child])
        size[node] = 1 + sum(size[child] for child in children[node])
    return _folded(_feeder(root, children))


def _feeder(root: int, children: Children) -> Places:
    """The path through each first child runs from 0 to the right."""
    places: Places = {}
    free = {1: -math.inf, -1: -math.inf}
    path, x = [root], -1.0
    for node in path:
        path += children[node][:1]
        branches, sides = children[node][1:], sorted(free, key=free.__getitem__)
        fans = {
            side: _fan([_feeder(child, children) for child in branches[k::2]], side)
            for k, side in enumerate(sides[: len(branches)])
        }
        boxes = {side: corners(list(fan.values())) for side, fan in fans.items()}
        x = max([x + 1, *(free[side] - low.real for side, (low, _) in boxes.items())])
        places[node] = complex(x)
        for side, fan in fans.items():
            places |= {other: z + x for other, z in fan.items()}
            free[side] = x + boxes[side][1].real + 1
    return places


def _fan(branches: Sequence[Places], side: int) -> Places:
    """Branches next to each other, turned away from the line y = 0 and centred on x = 0."""
    places: Places = {}
    edge, roots = 0.0, []
    for branch in branches:
        low, high = corners(list(branch.values()))
        roots.append(edge - low.imag)
        for node, z in branch.items():
            places[node] = complex(roots[-1] + z.imag, side * (z.real - low.real + 1))
        edge = roots[-1] + high.imag + 1
    return {node: z - (roots[0] + roots[-1]) / 2 for node, z in places.items()}


def _folded(places: Places) -> Places:
    """Wind a long, thin drawing to and fro."""
    low, high = corners(list(places.values()))
    width, pitch = (high - low).real + 1, (high - low).imag + 2
    if width <= max(_LONGEST_ROW, 6 * pitch):
        return places
    length, folded = max(_LONGEST_ROW * 2 // 3, round(math.sqrt(2 * width * pitch))), {}
    for node, z in places.items():
        row, x = divmod(z.real - low.real, length)
        folded[node] = complex(length - 1 - x if row % 2 else x, z.imag + row * pitch)
    return folded


def _rings(order: Sequence[int], children: Children) -> Places:
    """Each subtree gets a wedge in proportion to its leaves."""
    leaves: dict[int, int] = {}
    for node in reversed(order):
        leaves[node] = sum(leaves[child] for child in children[node]) or 1
    start, depth, total = {order[0]: 0}, {order[0]: 0}, leaves[order[0]]
    for node in order:
        used = start[node]
        for child in children[node]:
            start[child], depth[child] = used, depth[node] + 1
            used += leaves[child]
    step = max(1.0, total / math.tau / depth[order[-1]])
    turn = math.tau / total
    return {v: cmath.rect(step * depth[v], turn * (start[v] + leaves[v] / 2)) for v in order}


def _stress(network: Network, nodes: Sequence[int]) -> Places:
    """Gansner, Koren and North's local iteration, started from a scaling of a few columns."""
    from scipy.sparse import coo_array, csgraph

    count, place = len(nodes), {node: k for k, node in enumerate(nodes)}
    ends = np.array([(place[v], place[u]) for v in nodes for u, _ in network.adjacent[v]]).T
    graph = coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(count, count))
    apart = csgraph.shortest_path(graph.tocsr(), method="D", unweighted=True).astype(np.float32)
    squares = apart[:, :: max(1, count // _PIVOTS)] ** 2
    squares -= squares.mean(0) + squares.mean(1, keepdims=True) - squares.mean()
    vectors, sizes, _ = np.linalg.svd(squares, full_matrices=False)
    points = vectors[:, :2] * np.sqrt(sizes[:2])
    points *= apart.max() / np.ptp(points[:, 0])
    points += np.random.default_rng(0).normal(0, 0.1, points.shape)
    np.fill_diagonal(apart, np.inf)
    wanted, weights = 1 / apart, 1 / apart**2
    total = weights.sum(1, keepdims=True)
    for _ in range(min(400, int(_STRESS_WORK / count**2))):
        x, y = points.T
        push = wanted / np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + 1e-6)
        np.fill_diagonal(push, 0)
        moved = ((weights - push) @ points + push.sum(1, keepdims=True) * points) / total
        points += 0.9 * (moved - points)
    points -= points.mean(0)
    x, y = (points @ np.linalg.svd(points, full_matrices=False)[2].T).T
    x = -x if x[0] > 0 else x
    return {node: complex(a, b) for node, a, b in zip(nodes, x, y, strict=True)}


def _shelved(parts: Sequence[Places]) -> Places:
    """The components in rows, left to right."""
    boxes = [corners(list(part.values())) for part in parts]
    sizes = [high - low + 1.5 + 1.5j for low, high in boxes]
    area = sum(size.real * size.imag for size in sizes)
    width = max(math.sqrt(3 * area), *(size.real for size in sizes))
    places: Places = {}
    at, bottom = 0j, 0.0
    for part, (low, _), size in zip(parts, boxes, sizes, strict=True):
        if at.real + size.real > width:
            at = complex(0, bottom)
        places |= {node: z - low + at for node, z in part.items()}
        at, bottom = at + size.real, max(bottom, at.imag + size.imag)
    return places
