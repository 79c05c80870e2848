"""The rule `graded`: near misses, and its twins found by Newton's method from each order."""

import random
from itertools import permutations

import mpmath
import networkx
import pytest

import sensorproof
from checker.support import findings, question
from sensorproof.checker import Rejected

BROOM = [[0, 1], [1, 2], [2, 3], [2, 4]]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (question(BROOM, [3], "almost-all"), "refute only 'all'"),
        (question(BROOM, [3], shared=[0]), "prior knowledge"),
        (question(BROOM, [3], bounds=[[0, "1", "2"]]), "prior knowledge"),
        (question(BROOM, [3], masses=list("10111")), "positive masses"),
        (question(BROOM, [3], masses=list("11112")), "like leaves"),
        (question(BROOM, [3], inputs=[0, 1]), "like leaves"),
        (question([*BROOM, [1, 5]], [3]), "like leaves"),
        (question([*BROOM, [3, 4]], [3]), "like leaves"),
        (question([[0, 1], [0, 2]], [1]), "like leaves"),
        (question(BROOM, [2, 3]), "not at a leaf"),
    ],
)
def test_near_misses(asked, cause):
    with pytest.raises(Rejected, match=cause):
        findings(asked, {"rule": "graded"})


def test_graded_eigenvalues_are_reached_in_every_order():
    chance = random.Random(0)
    for count in (2, 3):
        masses = [chance.randint(1, 4) for _ in range(count + 1)]

        def gaps(*logs, masses=masses, count=count):
            drops = mpmath.zeros(count, count + 1)
            for e, x in enumerate(logs):
                drops[e, e], drops[e, e + 1] = (
                    mpmath.exp(x / 2) / mpmath.sqrt(masses[e + k]) * (-1) ** k for k in (0, 1)
                )
            return [mpmath.log(p) - 7 * k for k, p in enumerate(mpmath.eigsy(drops * drops.T)[0])]

        with mpmath.workdps(30):
            for order in permutations(range(count)):
                logs = list(mpmath.findroot(gaps, [7 * k for k in order], tol=1e-30))
                assert tuple(sorted(logs).index(x) for x in logs) == order


@pytest.mark.parametrize(("stem", "leaves"), [(1, 2), (2, 3), (300, 200)])
def test_algorithm_1_is_necessary_on_a_broom(stem, leaves):
    links = [(v, v + 1) for v in range(stem)] + [(stem, stem + 1 + k) for k in range(leaves)]
    result = sensorproof.compare(networkx.Graph(links), inputs=[0], scope="all", timeout=300)
    assert (result.conclusion, result.minimum.lower) == ("necessary", leaves)
    assert "the broom theorem" in " ".join(str(result).split())
    assert sensorproof.verify(result.certificate).status == "valid"


def test_a_long_path_has_twins_at_its_end():
    assert (
        sensorproof.check("spider:500", sensors=[501], masses="1=2").verdict == "not-identifiable"
    )
