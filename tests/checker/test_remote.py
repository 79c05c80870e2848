"""The tree theorem without a sensor at the input, against every complex twin of random weights."""

import random
from collections import Counter
from itertools import combinations

import networkx
import numpy as np
import pytest

import sensorproof
from checker.floating import isospectral, responses
from checker.support import findings, question
from sensorproof.checker import Rejected

STEP = {"rule": "remote", "input": 0}
PATH, TAILED = [(0, 1), (1, 2), (2, 3)], [(0, 1), (1, 2), (2, 3), (1, 4)]


def compare_with_all_twins(edges, masses, generator, seen):
    """Every input, with up to three sensors or a second input. The rule must be sharp as well."""
    tree = question(edges, [], "almost-all", masses=masses)
    vectors, nodes = isospectral(tree, generator), range(len(masses))
    signals = responses(tree, vectors)
    alike = abs(signals / signals[0] - 1).max(1) < 1e-7
    moved = abs(vectors - vectors[0]) > 1e-6
    ports = [([i], s) for i in nodes for k in (1, 2, 3) for s in combinations(nodes, k)]
    ports += [(i, [s]) for i in combinations(nodes, 2) for s in nodes]
    for inputs, sensors in ports:
        asked = tree | {"inputs": list(inputs), "sensors": list(sensors)}
        twins = np.all([alike[:, j, i] for i in inputs for j in sensors], axis=0)
        fixed = set(np.flatnonzero(~moved[twins].any(0)))
        try:
            known = findings(asked, STEP | {"input": inputs[0]}).known.keys()
        except Rejected:
            assert len(inputs) == len(sensors) == 1
            mirrored = len(fixed) < len(edges) or inputs[0] in sensors or len(edges) == 1
            assert mirrored or len(set(masses)) > 1, asked
            seen["refused"] += 1
        else:
            assert known == fixed, asked
            seen["all" if len(known) == len(edges) else "some"] += 1


def test_it_settles_exactly_the_edges_that_no_twin_changes():
    chance, generator, seen = random.Random(0), np.random.default_rng(0), Counter()
    for size in (2, 3, 4, 5):
        for tree in networkx.nonisomorphic_trees(size):
            edges = sorted(map(sorted, tree.edges))
            compare_with_all_twins(edges, ["1"] * size, generator, seen)
            compare_with_all_twins(edges, chance.choices("123", k=size), generator, seen)
    assert min(seen["refused"], seen["all"], seen["some"]) > 50


@pytest.mark.parametrize(
    ("edges", "sensors", "changes", "cause"),
    [
        (PATH, [2, 3], {"for": "all"}, "it holds only for almost all"),
        (PATH, [2, 3], {"for": "given", "weights": list("123")}, "it holds only for almost all"),
        (PATH, [2, 3], {"order": 4}, "the theorem needs every order"),
        (PATH, [2, 3], {"masses": list("1011")}, "the theorem needs positive masses"),
        (PATH, [2, 3], {"ties": [[0, 1]]}, "tied or known weights are not generic"),
        (PATH, [2, 3], {"bounds": [[0, "1", "1"]]}, "tied or known weights are not generic"),
        (PATH, [2, 3], {"inputs": [1]}, "node 0 is no input"),
        ([*PATH, (0, 3)], [2, 3], {}, "the network is no tree"),
        (PATH, [], {"inputs": [0, 1]}, "a sensor is needed"),
        (PATH, [3], {}, "a symmetry swaps input and sensor"),
        (TAILED, [4], {}, "a symmetry swaps input and sensor"),
        (PATH, [3], {"masses": list("1234")}, "one sensor needs equal masses"),
    ],
)
def test_near_misses(edges, sensors, changes, cause):
    with pytest.raises(Rejected, match=cause):
        findings(question(edges, sensors, "almost-all") | changes, STEP)


@pytest.mark.parametrize(
    ("network", "sensors", "verdict"),
    [
        ("baran-wu-33", [18, 22, 25, 33], "identifiable"),
        ("baran-wu-33", [2, 5, 9, 12, 15, 17, 27, 32], "identifiable"),
        ("baran-wu-33", [10], "identifiable"),
        ("path:40", [39, 40], "identifiable"),
        ("path:40", [40], "not-identifiable"),
        ("spider:9,9,7", [5], "identifiable"),
        ("spider:9,9,7", [4, 7], "not-identifiable"),
    ],
)
def test_large_trees_are_decided(network, sensors, verdict):
    result = sensorproof.check(network, sensors=sensors, scope="almost-all", timeout=60)
    assert (result.verdict, result.evidence) == (verdict, "checked")
