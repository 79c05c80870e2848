"""Twins with equal spectra, and `pairwise` obstructions: near misses, and dense arithmetic."""

import random
from fractions import Fraction

import pytest

from checker.support import GONE, frozen, put, question, random_graph, replayed, resolvent
from sensorproof.checker import Findings, Rejected
from sensorproof.checker.loading import read_question
from sensorproof.decide.twins.isospectral import like_branch_twins, lone_sensor_twins

Q, S = "question/", "proof/steps/0/"
P = "proof/blocks/0/obstructions/0/"
PAIRWISE = frozen("pairwise")["proof"]["blocks"][0]["obstructions"][0]


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("isospectral", {Q + "for": "almost-all"}, "refutes only 'all'"),
        ("isospectral", {Q + "sensors": [3]}, "a sensor may tell"),
        ("isospectral", {Q + "sensors": [4, 5]}, "a sensor may tell"),
        ("isospectral", {Q + "inputs": [0, 1]}, "the only input"),
        ("isospectral", {Q + "shared": [1]}, "known or tied"),
        ("isospectral", {Q + "ties": [[0, 1]]}, "known or tied"),
        ("isospectral", {Q + "bounds": [[0, "100", "101"]]}, "leaves its bounds"),
        ("isospectral", {Q + "masses": list("1111101")}, "positive masses"),
        ("isospectral", {Q + "masses": list("1111121")}, "Krawczyk"),
        ("isospectral", {Q + "edges/5": [0, 6]}, "does not hang by one edge|not square|Krawczyk"),
        ("isospectral", {Q + "nodes": list("abcdefgh")}, "not the whole network"),
        ("isospectral", {S + "load": "shared"}, "the centre must be a list"),
        ("isospectral", {S + "load": "any"}, "shared or own"),
        ("isospectral", {S + "centre/0": "7"}, "Krawczyk"),
        ("isospectral", {S + "free/0": GONE}, "not square"),
        ("isospectral", {S + "radius": "0"}, "the box is empty"),
        ("isospectral", {S + "radius": "50"}, "not positive"),
        ("isospectral-trade", {Q + "sensors": [0, 1]}, "a sensor may tell"),
        ("isospectral-trade", {Q + "sensors": [0, 2]}, "a sensor may tell"),
        ("isospectral-trade", {Q + "inputs": [0, 12]}, "a branch holds an input"),
        ("isospectral-trade", {Q + "masses": list("1121111111111")}, "differ in shape or in mass"),
        ("isospectral-trade", {S + "copy/5": GONE}, "does not hang by one edge"),
        ("isospectral-trade", {S + "copy": GONE}, "the only input"),
        ("pairwise", {P + "parts/0": GONE}, "no part lies in groups"),
        ("pairwise", {P + "groups/0/0": GONE}, "no part lies in groups"),
        ("pairwise", {P + "groups/0": []}, "two groups of nodes are needed"),
        ("pairwise", {P + "groups/0": [1, 2, 3, 4, 5, 6]}, "listed twice"),
        (
            "pairwise",
            {P + "parts/0": PAIRWISE},
            "has parts",
        ),
    ],
)
def test_near_misses(name, changes, cause):
    data = frozen(name)
    replayed(data)
    for path, value in changes.items():
        put(data, path, value)
    with pytest.raises(Rejected, match=cause):
        replayed(data)


def assert_fooled(asked, step):
    """The centre of the box fools the sensors to 50 digits, and some other node not even to 10."""
    step.check(found := Findings(read_question(asked)))
    pair, edges = found.refutations[0].pair, range(len(asked["edges"]))
    for s in (Fraction(1, 3), 2):
        one, other = (
            resolvent(asked, [getattr(side[e], "centre", side[e]) for e in edges], s)
            for side in (pair.first, pair.second)
        )
        gaps = [abs(float(one[v, 0] / other[v, 0] - 1)) for v in range(len(asked["nodes"]))]
        assert max(gaps[v] for v in asked["sensors"]) < 1e-50
        assert max(gaps) > 1e-10


def test_twins_of_random_trees_fool_their_sensors():
    chance, found = random.Random(0), 0
    for seed in range(10):
        stem = [[0, 1], [1, 2], [2, 3], [3, 4]]
        edges = stem + [[chance.randrange(v), v] for v in range(5, 9)]
        sensors = [4, *(b for a, b in edges if a == 4 and seed % 2)]
        asked = question(edges, sensors, masses=[chance.choice("1112") for _ in range(9)])
        if step := lone_sensor_twins(read_question(asked), seed):
            assert_fooled(asked, step)
            found += 1
    assert found > 4


def test_like_branches_trade_weights_that_their_ends_do_not_see():
    chance, found = random.Random(1), 0
    for seed in range(5):
        upper = [[a + 1, b + 1] for a, b in random_graph(chance, 3)]
        branch = [[0, 1], *upper, [3, 4], [4, 5], [5, 6], [5, 7]]
        copy = [[a and a + 7, b + 7] for a, b in branch]
        asked = question(branch + copy, [0, 5, 6, 7, 12, 13, 14])
        if step := like_branch_twins(read_question(asked), seed):
            assert_fooled(asked, step)
            found += 1
    assert found > 2
