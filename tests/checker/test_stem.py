"""The stem at given weights: near misses, and a comparison with twins among small integers."""

import random
from collections import Counter

import pytest
from flint import fmpq_poly

import sensorproof
from checker.floating import integer_twins
from checker.support import findings, question, random_graph
from sensorproof.checker import Rejected
from sensorproof.checker.arithmetic.galois import shuffles_freely

STEP = {"rule": "stem", "input": 0}
FORK = [(0, 1), (1, 2), (1, 3)]


def given(edges, sensors, weights, **more):
    return question(edges, sensors, "given", weights=list(map(str, weights)), **more)


def test_twins_share_what_it_gives():
    seen = Counter()
    for asked, nodes, edges in integer_twins(random.Random(1), 80):
        try:
            found = findings(asked, STEP)
        except Rejected:
            seen["refused"] += 0 in nodes
        else:
            assert nodes.isdisjoint(found.experiment(0).responses), asked
            assert edges.isdisjoint(found.known), asked
            seen["accepted"] += 1
    assert min(seen["refused"], seen["accepted"]) >= 5


@pytest.mark.parametrize("length", [0, 1, 2])
def test_random_weights_and_masses_fit_their_own_equations(length):
    """The rule asks for exactly one solution, so a wrong equation would refuse these."""
    chance = random.Random(length)
    for _ in range(5):
        edges = [(k, k + 1) for k in range(length)]
        for top in (length + 1, length + 5):
            edges += [(length, top), *((top + a, top + b) for a, b in random_graph(chance, 4))]
        weights = chance.sample(range(100, 999), len(edges))
        masses = chance.choices("123", k=len(edges) + 1)
        found = findings(given(edges, [length + 2, length + 6], weights, masses=masses), STEP)
        assert found.known.keys() == set(range(length))
        assert 0 in found.experiment(0).responses


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (question(FORK, [2, 3], "almost-all"), "it holds only for the given weights"),
        (given(FORK, [2, 3], [6, 2, 3], order=3), "a truncated order"),
        (given(FORK, [2, 3], [6, 2, 3], masses=list("1011")), "the rule needs positive masses"),
        (given(FORK, [2, 3], [6, 2, 2]), "is in no known product"),
        (given(FORK, [2], [6, 2, 3]), "is in no known product"),
        (given([(0, 1), (1, 2)], [2], [1, 2]), "other roots or other weights may fit"),
        (given([(k, k + 1) for k in range(4)], [2, 4], [3, 12, 6, 6]), "other weights may fit"),
        (given([(0, 1), (1, 2), (2, 3)], [3], [1, 2, 3]), "the stem is too long"),
        (given([(k, k + 1) for k in range(200)], [1], [1] * 200), "the tree is too large"),
    ],
)
def test_near_misses(asked, cause):
    with pytest.raises(Rejected, match=cause):
        findings(asked, STEP)


@pytest.mark.parametrize(
    ("polynomials", "free"),
    [
        ([[-2, 0, 1], [-3, 0, 1], [-1, -1, 0, 0, 0, 1], [1, 1]], True),
        ([[-2, 0, 1], [-8, 0, 1]], False),
        ([[-2, 0, 1], [-3, 0, 1], [-6, 0, 1]], False),
        ([[-2, 0, 0, 1], [3, 0, 1]], False),
        ([[-2, 0, 0, 0, 1]], False),
        ([[-2, 0, 0, 0, 0, 1]], False),
        ([[3, -7, 0, 0, 0, 0, 0, 1]], False),
    ],
)
def test_linked_or_small_galois_groups_do_not_shuffle(polynomials, free):
    """The last two are doubly transitive, with groups of the orders 20 and 168."""
    assert shuffles_freely(list(map(fmpq_poly, polynomials))) is free


@pytest.mark.parametrize("sensors", [[18, 22], [10, 21, 24, 30]])
def test_the_feeder_is_decided_past_its_unsensed_branches(sensors):
    result = sensorproof.check("baran-wu-33", sensors=sensors, scope="given", timeout=20)
    assert (result.verdict, result.evidence) == ("identifiable", "checked")
