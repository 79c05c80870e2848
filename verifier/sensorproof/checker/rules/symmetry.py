"""Twins that need no algebra: a symmetry of the question, or an edge out of sight."""

from collections.abc import Mapping
from fractions import Fraction

from sensorproof.checker.fields import entry, fraction, index, indices, require, sequence
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Pair, require_priors
from sensorproof.model.certificate import Step
from sensorproof.model.question import Question, Scope


def symmetry(found: Findings, step: Step) -> None:
    """An automorphism that keeps masses, inputs and sensors carries weights to a twin.

    It only renames nodes, so every response at a fixed node to a fixed input is unchanged. It may
    also swap the only input with the only sensor, because `(sM + L)^-1` is symmetric.
    """
    question = found.question
    require(question.scope is not Scope.LOCAL, "symmetry gives only finitely many twins")
    images = _edge_images(question, _node_images(question, entry(step, "map")))
    first = {edge: question.nominal(edge) for edge in images}
    for item in sequence(entry(step, "weights"), "the weights"):
        edge, value = sequence(item, "a weight", 2)
        first[index(edge, len(question.network.edges), "edge")] = fraction(value)
    second = {edge: first[images.get(edge, edge)] for edge in first}
    require_priors(question, first, second)
    if question.scope is Scope.ALMOST_ALL:
        _require_open(question, images, first)
    different = [edge for edge in first if first[edge] != second[edge]]
    require(different, "the map leaves the weights as they are")
    found.refute(different, Pair(first, second))


def _node_images(question: Question, pairs: object) -> dict[int, int]:
    rows = [sequence(row, "a node and its image", 2) for row in sequence(pairs, "the map")]
    count = len(question.network.nodes)
    nodes, targets = (indices([row[side] for row in rows], count, "node") for side in (0, 1))
    require(set(nodes) == set(targets), "the map is no permutation")
    image = {a: b for a, b in zip(nodes, targets, strict=True) if a != b}
    require(all(question.mass(a) == question.mass(b) for a, b in image.items()), "a mass changes")
    ports = question.inputs + question.sensors
    single = len(question.inputs) == len(question.sensors) == 1
    mirrored = single and tuple(image.get(port) for port in ports) == ports[::-1]
    require(mirrored or image.keys().isdisjoint(ports), "the map moves an input or a sensor")
    return image


def _edge_images(question: Question, image: Mapping[int, int]) -> dict[int, int]:
    """Where each edge at a moved node goes. The other edges stay."""
    adjacent, images = question.network.adjacent, {}
    for node, target in image.items():
        there = dict(adjacent[target])
        for other, edge in adjacent[node]:
            require(image.get(other, other) in there, f"the image of edge {edge} is no edge")
            images[edge] = there[image.get(other, other)]
    return images


def _require_open(
    question: Question, images: Mapping[int, int], first: Mapping[int, Fraction]
) -> None:
    """All allowed weights near `first` have this kind of twin, and they have positive measure."""
    priors = question.priors
    for group in {priors.group(edge) for edge in first}:
        edge = group[0]
        image = priors.group(images.get(edge, edge))
        require(tuple(sorted(images.get(e, e) for e in group)) == image, "the map splits a tie")
        require(priors.value(edge) == priors.value(image[0]), "the map moves a known value")
        if priors.value(edge) is None:
            require(edge not in priors.shared or group == image, "the map moves a shared weight")
            values = {first.get(e, question.nominal(e)) for e in (edge, image[0])}
            require(values.isdisjoint(priors.bounds.get(edge, ())), "a weight lies on its bound")


def invisible(found: Findings, step: Step) -> None:
    """An edge that lies on no short enough walk from an input to a sensor changes nothing.

    The Markov parameter of order `k` is a sum over such walks of `k` steps, where a step may stay
    at a node, and a step involves only the weights at its nodes. Without a truncation, or with
    zero masses, the edge must be in a component that lacks an input or a sensor. The weight is
    free in a whole range, which refutes every meaning.
    """
    question, network = found.question, found.question.network
    edges = indices(entry(step, "edges"), len(network.edges), "edge")
    require(edges, "no edge is named")
    reach = network.distances(question.inputs), network.distances(question.sensors)
    horizon = None if question.has_zero_mass else question.truncation
    for edge in edges:
        before, after = (min(distance[end] for end in network.edges[edge]) for distance in reach)
        too_far = horizon is not None and before + 1 + after > horizon
        require(min(before, after) < 0 or too_far, f"edge {edge} is within sight")
        require(edge not in question.priors.known, f"the weight of edge {edge} is known")
    first = {edge: question.nominal(edge) for edge in edges}
    second = {edge: _another(question, edge) for edge in edges}
    require_priors(question, first, second)
    found.refute(edges, Pair(first, second))


def _another(question: Question, edge: int) -> Fraction:
    nominal = question.nominal(edge)
    low, high = question.priors.bounds.get(edge, (nominal, 2 * nominal))
    return high if high != nominal else (low + high) / 2
