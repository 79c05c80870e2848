"""Ratios of responses at given weights, against the twins among small integers."""

import random
from collections import Counter

import pytest

import sensorproof
from checker.floating import integer_twins
from checker.support import findings, question
from sensorproof.checker import Rejected

STEP = {"rule": "ratios", "input": 0}
FORK = question([(0, 1), (1, 2), (1, 3)], [2, 3], "given", weights=list("623"))


def gained(asked):
    try:
        return findings(asked, STEP).experiment(0).responses.difference(asked["sensors"])
    except Rejected:
        return set()


def test_twins_share_every_response_that_it_gives():
    seen = Counter()
    for asked, nodes, _ in integer_twins(random.Random(0), 60):
        assert gained(asked).isdisjoint(nodes), asked
        seen[bool(gained(asked)), bool(nodes)] += 1
    assert seen[True, True] > 20


def test_equal_leaves_cancel():
    """The fork has the twins (6, 2, 2) and (3, 4, 4), which differ at both unsensed nodes."""
    assert gained(FORK) == {1}
    assert not gained(FORK | {"weights": list("622")})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"for": "all", "weights": None}, "it holds only for the given weights"),
        ({"edges": [[0, 1], [1, 2], [0, 2]]}, "the network is no tree"),
        ({"masses": list("1011")}, "the rule needs positive masses"),
        ({"order": 3}, "a truncated order does not give whole responses"),
        ({"inputs": [1]}, "node 0 is no input"),
        ({"sensors": [2]}, "no further response is shown to be known"),
        ({"weights": ["1", "2", f"1/{2**61 - 1}"]}, "the prime divides a number"),
    ],
)
def test_near_misses(changes, cause):
    asked = {key: value for key, value in (FORK | changes).items() if value is not None}
    with pytest.raises(Rejected, match=cause):
        findings(asked, STEP)


@pytest.mark.parametrize("sensors", [[18, 22, 25, 33], [2, 5, 9, 12, 15, 17, 27, 32]])
def test_the_feeder_is_decided_without_its_input(sensors):
    result = sensorproof.check("baran-wu-33", sensors=sensors, scope="given", timeout=20)
    assert (result.verdict, result.evidence) == ("identifiable", "checked")
