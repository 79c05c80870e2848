"""Responses and complex twins of small networks in floating point, with no code of the product."""

from collections import defaultdict
from itertools import product
from math import factorial

import numpy as np

from checker.support import question, random_graph

SAMPLES = (0.7, 1.9 + 1j, 0.4 - 2j, 5 + 3j)


def drops(asked):
    matrix = np.zeros((len(asked["edges"]), len(asked["nodes"])))
    for edge, ends in enumerate(asked["edges"]):
        matrix[edge, ends] = 1, -1
    return matrix


def masses(asked):
    return np.array(asked.get("masses", [1] * len(asked["nodes"])), float)


def responses(asked, vectors):
    """By vector, sample, node and driven node."""
    laplacians = (drops(asked).T * vectors[:, None, :]) @ drops(asked)
    return np.linalg.inv(laplacians[:, None] + np.multiply.outer(SAMPLES, np.diag(masses(asked))))


def integer_twins(chance, trees):
    """Given weights that have twins among small integers; the nodes and edges where they differ."""
    for _ in range(trees):
        size = chance.randint(3, 6)
        sensors = sorted(chance.sample(range(1, size), chance.randint(1, min(3, size - 1))))
        asked = question(random_graph(chance, size), sensors, "given")
        asked["masses"] = chance.choices("11112", k=size)
        asked["shared"] = chance.sample(range(size - 1), chance.randint(0, 1))
        vectors = np.array(list(product((1, 2, 3, 4, 6)[: 9 - size], repeat=size - 1)))
        signals, classes = responses(asked, vectors)[..., 0], defaultdict(list)
        for i, signal in enumerate(signals[:, :, sensors].round(11) + 0):
            classes[signal.tobytes(), *vectors[i, asked["shared"]]].append(i)
        twins = [members for members in classes.values() if len(members) > 1]
        for members in chance.sample(twins, min(len(twins), 12)):
            nodes = abs(signals[members] - signals[members[0]]).max((0, 1)) > 1e-9
            edges = np.ptp(vectors[members], axis=0)
            given = asked | {"weights": list(map(str, vectors[members[0]]))}
            yield given, set(np.flatnonzero(nodes)), set(np.flatnonzero(edges))


def isospectral(asked, generator):
    """Random complex weights of a tree, and then all the others that have their eigenvalues.

    The traces of the first `m` powers are equations of degrees `1..m`. By Bezout's theorem they
    have `m!` isolated solutions at most, so Newton's method knows when it has found them all.
    """
    rows, count = drops(asked) / np.sqrt(masses(asked)), len(asked["edges"])

    def draw(number):
        return generator.normal(size=(number, count, 2)) @ [1, 1j]

    def traces(vectors):
        matrix, power, slopes = (rows.T * vectors[:, None, :]) @ rows, rows[None], []
        for k in range(1, count + 1):
            slopes.append(k * (power * rows).sum(-1) + 0 * vectors)
            power = power @ matrix
        jacobian = np.stack(slopes, 1)
        return (jacobian @ vectors[..., None])[..., 0] / np.arange(1, count + 1), jacobian

    found = draw(1)
    goal = traces(found)[0]
    for _ in range(200):
        shuffled = generator.permuted(np.repeat(found[:1], 3 * factorial(count), 0), axis=1)
        vectors = shuffled + 0.4 * draw(len(shuffled))
        for _ in range(20):
            values, jacobian = traces(vectors)
            step = np.linalg.solve(jacobian, (values - goal)[..., None])[..., 0]
            vectors -= step / np.maximum(1, abs(step).max(1, keepdims=True))
        for vector in vectors[abs(step).max(1) < 1e-9]:
            if abs(found - vector).max(1).min() > 1e-6:
                found = np.vstack([found, vector])
        if len(found) == factorial(count):
            return found
    raise AssertionError("some solutions were not found")
