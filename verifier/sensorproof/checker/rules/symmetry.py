"""Twins from a symmetry of the question."""

from collections.abc import Mapping
from fractions import Fraction

from sensorproof.checker.fields import index, indices, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Pair, require_priors
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope


class SymmetryStep(Step):
    """An automorphism that keeps masses, inputs and sensors carries weights to a twin.

    It only renames nodes, so every response at a fixed node to a fixed input is unchanged. It may
    also swap the only input with the only sensor, because `(sM + L)^-1` is symmetric.
    """

    rule = "symmetry"
    refutes = True

    map: tuple[tuple[int, int], ...]
    weights: tuple[tuple[int, Fraction], ...]

    def check(self, found: Findings) -> None:
        question = found.question
        require(question.scope is not Scope.LOCAL, "symmetry gives only finitely many twins")
        images = _edge_images(question, _node_images(question, self.map))
        first = {edge: question.nominal(edge) for edge in images}
        for edge, value in self.weights:
            first[index(edge, len(question.network.edges), "edge")] = value
        second = {edge: first[images.get(edge, edge)] for edge in first}
        require_priors(question, first, second)
        if question.scope is Scope.ALMOST_ALL:
            _require_open(question, images, first)
        different = [edge for edge in first if first[edge] != second[edge]]
        require(different, "the map leaves the weights as they are")
        found.refute(different, Pair(first, second))


def _node_images(question: Question, rows: tuple[tuple[int, int], ...]) -> dict[int, int]:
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
