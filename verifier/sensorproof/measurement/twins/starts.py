"""Weight vectors far from the nominal ones, near which the sensors may be fooled.

Each is only a start for a descent. `starts` deals from all the kinds in turn, so that any number of
them is a fair sample.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count, product

import numpy as np
from scipy import linalg

from sensorproof.maths.automorphisms import Automorphisms
from sensorproof.maths.modes import Array
from sensorproof.model.effort import UNHURRIED
from sensorproof.model.question import Question

Map = dict[int, int]

_LONGEST_LEG = 16
_EXCHANGES_A_PAIR = 3
_SAME = 1e-9


def starts(
    question: Question, weights: Array, weak: Iterable[Array] = (), seed: int = 0
) -> Iterator[Array]:
    """An endless stream of weights by edge, within the priors: the exact twins, then the rest.

    `weak` has directions in the log weights that the sensors see least, as the columns of a
    covariance. Each is followed both ways, until some weight has changed by a factor of e.
    """
    along = (weights * np.exp(sign * z / np.abs(z).max()) for z in weak for sign in (1, -1))
    kinds = [
        (moved(question, weights, image) for image in symmetries(question.with_sensors(()))),
        along,
        pole_exchanges(question, weights),
        neighbour_swaps(question, weights),
        _scattered(question, weights, np.random.default_rng(seed)),
    ]
    exact = (moved(question, weights, image) for image in symmetries(question))
    for start in (start for stream in (exact, _in_turn(kinds)) for start in stream):
        yield allowed(question, weights, start)


def _in_turn(streams: list[Iterator[Array]]) -> Iterator[Array]:
    while streams:
        stream = streams.pop(0)
        if (start := next(stream, None)) is not None:
            yield start
            streams.append(stream)


def allowed(question: Question, weights: Array, start: Array) -> Array:
    """Give ties their geometric mean, restore the known weights, and clip to the bounds."""
    priors, start = question.priors, start.copy()
    for group in map(list, priors.ties):
        start[group] = np.exp(np.log(start[group]).mean())
    for edge, (low, high) in priors.bounds.items():
        start[edge] = np.clip(start[edge], float(low), float(high))
    start[list(priors.known)] = weights[list(priors.known)]
    return start


def symmetries(question: Question) -> Iterator[Map]:
    """Exchanges of like branches, and other maps of the nodes that the sensors cannot see."""
    search = Automorphisms(question, UNHURRIED)
    for family in search.families(nested=True):
        for a, b in combinations(family, 2):
            yield search.extend({a: b, b: a})
    yield from search.of_trunk()


def edge_images(question: Question, image: Map) -> Map:
    """Where each edge at a moved node goes."""
    adjacent = question.network.adjacent
    there = {node: dict(adjacent[target]) for node, target in image.items()}
    return {e: there[node][image.get(v, v)] for node in image for v, e in adjacent[node]}


def moved(question: Question, weights: Array, image: Map) -> Array:
    images, twin = edge_images(question, image), weights.copy()
    twin[list(images)] = weights[list(images.values())]
    return twin


def neighbour_swaps(question: Question, weights: Array) -> Iterator[Array]:
    """Swap two edges at a node, first those that are farthest from every sensor."""
    network = question.network
    far = network.distances(question.sensors)
    pairs = [
        (far[node] + far[a] + far[b], e, f)
        for node, row in enumerate(network.adjacent)
        for (a, e), (b, f) in combinations(row[:_LONGEST_LEG], 2)
        if abs(np.log(weights[e] / weights[f])) > _SAME
    ]
    for _, e, f in sorted(pairs, reverse=True):
        start = weights.copy()
        start[[e, f]] = weights[[f, e]]
        yield start


def pole_exchanges(question: Question, weights: Array) -> Iterator[Array]:
    """Let two unsensed paths that hang from one node trade a pole.

    A path's admittance is `sum c p s / (s + p)`, and the node sees only the sum over its paths.
    The traded terms are realised by paths again, though with other masses; a descent may restore
    them. Terms with like `c` disturb the masses least.
    """
    for node in range(len(question.network.nodes)):
        legs = [leg for leg in _legs(question, node) if all(question.mass(v) for v, _ in leg)]
        for pair in combinations(legs, 2):
            edges = [[edge for _, edge in leg] for leg in pair]
            first, second = (
                _terms(weights[own], np.array([float(question.mass(v)) for v, _ in leg]))
                for own, leg in zip(edges, pair, strict=True)
            )
            trades = product(range(len(edges[0])), range(len(edges[1])))
            ranked = sorted(trades, key=lambda ij: abs(first[ij[0], 0] - second[ij[1], 0]))
            for i, j in ranked[: _EXCHANGES_A_PAIR * (len(ranked) > 1)]:
                a, b, start = first.copy(), second.copy(), weights.copy()
                a[i], b[j] = second[j], first[i]
                start[edges[0]], start[edges[1]] = _path(a), _path(b)
                if np.isfinite(start).all() and start.min() > 0:
                    yield start


def _legs(question: Question, top: int) -> Iterator[list[tuple[int, int]]]:
    """The paths without input or sensor that hang from `top`, as nodes with the edges above."""
    adjacent, ports = question.network.adjacent, {*question.inputs, *question.sensors}
    for step in adjacent[top] if len(adjacent[top]) > 1 else ():
        leg = [step]
        while leg[-1][0] not in ports and len(leg) <= _LONGEST_LEG:
            onward = [pair for pair in adjacent[leg[-1][0]] if pair[1] != leg[-1][1]]
            if not onward:
                yield leg
            if len(onward) != 1:
                break
            leg += onward


def _terms(weights: Array, masses: Array) -> Array:
    """A row `(c, p)` for each pole of a path that is grounded above its first edge."""
    diagonal = (weights + np.r_[weights[1:], 0]) / masses
    beside = -weights[1:] / np.sqrt(masses[1:] * masses[:-1])
    poles, shapes = linalg.eigh_tridiagonal(diagonal, beside)
    return np.column_stack([np.square(np.sqrt(masses) @ shapes), np.abs(poles)])


def _path(terms: Array) -> Array:
    """The weights of the path with these terms, by a reduction to tridiagonal form."""
    root, poles = np.sqrt(terms[:, 0]), terms[:, 1]
    frame = linalg.qr((root * poles)[:, None])[0]
    chain, turn = linalg.hessenberg(frame.T * poles @ frame, calc_q=True)
    sizes = np.abs(root @ frame @ turn)
    return np.append(terms[:, 0] @ poles, np.abs(np.diagonal(chain, 1)) * sizes[1:] * sizes[:-1])


def _scattered(question: Question, weights: Array, rng: np.random.Generator) -> Iterator[Array]:
    """Shuffle and shake the weights around a node, mostly one that is far from the sensors."""
    network = question.network
    odds = np.square(np.array(network.distances(question.sensors)) + 1.0) + 0.1
    for turn in count():
        away = np.array(network.distances([int(rng.choice(len(odds), p=odds / odds.sum()))]))
        near: Sequence[int] = [
            edge
            for edge, (a, b) in enumerate(network.edges)
            if 0 <= away[a] + away[b] <= 3 + turn % 3 * 2
        ]
        start = weights.copy()
        start[near] = rng.permutation(weights[near]) * rng.lognormal(0, 0.4, len(near))
        yield start
