"""Certificates about a goal: the checker's numbers against dense floats, and near misses."""

import random
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from flint import fmpq

from checker.support import GONE, frozen, put, question, replayed
from measurement.oracle import Oracle
from sensorproof.checker import (
    WHOLE,
    Bench,
    Bound,
    Charges,
    Demand,
    Direction,
    Multisine,
    NearTwin,
    Rejected,
    Split,
    variances,
)
from sensorproof.checker.loading import read_question
from sensorproof.model.placement import Sites

RUN = Multisine(Fraction(2), Fraction(1, 100), Fraction(8), 400, (3, 7, 20, 55, 160))
MESH = [(0, 1), (1, 2), (2, 3), (3, 0), (1, 3), (2, 4)]
SWAP, DIRECTION, LEAF = "proof/cuts/0/", "proof/cuts/1/", "proof/bounds/0/tree/0/"


def bench_of(edges, weights, **more):
    return Bench(read_question(question(edges, [], "given", weights=weights, **more)), RUN)


@pytest.mark.parametrize("more", [{}, {"inputs": [0, 4]}, {"masses": ["1", "2", "5/2", "0", "1"]}])
def test_errors_and_shares_agree_with_dense_floating_point(more):
    weights, z = [1, 2, 0.5, 3, 1.5, 4], np.array([3, -1, 0, 2, 5, -4])
    bench = bench_of(MESH, [str(Fraction(w)) for w in weights], **more)
    tones = [h * 8 / 400 for h in RUN.harmonics]
    run = SimpleNamespace(amplitude=2, noise=0.01, samples=400, frequencies=tones)
    edges = [SimpleNamespace(weight=w) for w in weights]
    oracle = Oracle(SimpleNamespace(question=bench.question, experiment=run, edges=edges))
    found = [float(x) ** 0.5 for x in variances(bench, [0, 2, 3], range(6))]
    assert found == pytest.approx(oracle.errors([0, 2, 3]), rel=1e-6)
    demand = Demand(bench, Fraction(1, 10), range(6))
    shares = Direction(3, tuple(enumerate(map(fmpq, z.tolist())))).shares(demand)
    assert list(map(float, shares)) == pytest.approx(np.square(oracle.rows @ z / 20).sum(axis=1))
    shares = NearTwin(1, ((1, Fraction(3)), (5, Fraction(1)))).shares(demand)
    distances = [oracle.distance([node], [1, 3, 0.5, 3, 1.5, 1]) for node in range(5)]
    assert list(map(float, shares)) == pytest.approx(np.square(distances))


def test_singular_information_proves_only_what_its_kernel_leaves_alone():
    star = [(0, 1), (0, 2), (0, 3)]
    bench, tied = bench_of(star, ["1", "2", "2"]), bench_of(star, ["1", "2", "2"], ties=[[1, 2]])
    assert variances(bench, [0, 1], [0])[0].overlaps(variances(tied, [0, 1], [0])[0])
    assert variances(bench, [0, 1], [0, 1]) is None
    apart = bench_of([(0, 1), (2, 3)], ["1", "1"])
    assert variances(apart, [0, 2], [0]) and variances(apart, [0, 2], [1]) is None


def test_no_tree_with_any_charges_shows_more_than_the_cheapest_set():
    rng, tight = random.Random(0), 0
    for _ in range(300):
        sites = Sites(
            frozenset([0]),
            frozenset([1]),
            tuple(rng.choice([0, 1, Fraction(3, 2)]) for _ in range(6)),
        )
        rows = [{v: fmpq(rng.randint(2, 4), 4) for v in rng.sample(range(6), 3)} for _ in range(4)]
        region = tuple(rng.sample(range(6), 5))
        leaves = [Charges(tuple((k, rng.randint(0, 3)) for k in range(4))) for _ in range(3)]
        tree = (Split(region[0]), leaves[0], Split(region[1]), *leaves[1:])
        sets = [{v for v in range(6) if x[v]} for x in product((0, 1), repeat=6)]
        met = [
            s
            for s in filter(sites.allows, sets)
            if all(sum(r.get(v, 0) for v in s) >= 1 for r in rows)
        ]
        try:
            shown, _ = Bound(region, fmpq(1, 3), tree).check(rows, sites, 6)
        except Rejected:
            continue
        spent = [sum(sites.price(v) for v in s if v in region) for s in met]
        assert all(Fraction(str(shown)) <= cost for cost in spent)
        tight += Fraction(str(shown)) in spent
    assert tight > 10


def test_what_is_proved_is_stated_with_the_experiment():
    words = replayed(frozen("minimize-goal")).statement
    for part in ("25000 samples", "50 Hz", "6 of the 6", "at most 5%", "below 2", "not claimed"):
        assert part in words
    assert "at least 49%" in replayed(frozen("check-goal")).statement


def changed(name, changes):
    data = frozen(name)
    for path, value in changes.items():
        put(data, path, value)
    return data


@pytest.mark.parametrize(
    ("changes", "gist", "statement"),
    [
        ({"claim/forbidden": [3]}, "an allowed set needs", "Every set without {"),
        ({"claim/served": [0, 1, 2, 5]}, "and to tell apart like branches", "or of those left out"),
        ({"claim/served": [0, 1, 2, 4, 5]}, "5 of the 6 unknown weights to 5%, a", "leaving out"),
        ({"question/bounds": [[0, "1/1000", "1000"]]}, "under the priors", "assumed weights"),
        ({"claim/goal": "49999999/1000000000"}, "to about 5%", "at most about 5%"),
    ],
)
def test_the_words_say_no_more_than_the_proof(changes, gist, statement):
    shown = replayed(changed("minimize-goal", changes))
    assert gist in shown.verdict and "may have a near twin" in shown.verdict
    assert statement in shown.statement


MINIMUM = [
    ({"claim/upper": "5", "question/sensors": [0, 1, 2, 3, 6]}, "the set itself does not work"),
    ({"claim/lower": "3"}, "'lower' is wrong"),
    ({"claim/upper": "1"}, "'upper' is wrong"),
    ({"claim/upper": "1", "question/sensors": [0]}, "error of edge"),
    ({"claim/upper": "0", "question/sensors": []}, "not shown to be invertible"),
    ({"claim/goal": "1/1000"}, "error of edge"),
    ({"claim/goal": "1/5"}, "less than twice the goal"),
    ({"claim/goal": "0"}, "between 0 and 1"),
    ({"claim/experiment/noise": "1/10"}, "error of edge"),
    ({"claim/experiment/noise": "1/100000000"}, "leaves out see the change"),
    ({"claim/experiment/noise": "0"}, "not positive"),
    ({"claim/experiment/harmonics/1": 25}, "distinct"),
    ({"claim/experiment/harmonics/1": 12500}, "cannot be sampled"),
    ({"claim/experiment/harmonics/0": 0}, "cannot be sampled"),
    ({"claim/experiment": GONE}, "missing"),
    ({"claim/served": [0, 1, 2, 3, 4]}, "not asked of its edge"),
    ({"claim/forbidden": [4]}, "has a forbidden one"),
    ({"claim/costs": ["1", "1", "1", "1", "1", "0", "1"]}, "'lower' is wrong"),
    ({"question/order": 3}, "whole response"),
    ({"question/for": "all", "question/weights": GONE}, "given weights"),
    ({"question/targets": [0, 1]}, "no target"),
    ({"question/targets": [5], "claim/served": [5]}, "its edge is no target"),
    ({"question/shared": [2], "claim/served": [0, 1, 3, 4, 5]}, "edge 2 is known"),
    ({"question/shared": [3], "claim/served": [0, 1, 2, 4, 5]}, "not allowed"),
    ({"question/bounds": [[3, "1", "3/2"]]}, "not allowed"),
    ({"question/masses": ["1", "1", "1", "1", "2", "1", "1"]}, "changes a mass"),
    ({"question/inputs": [4]}, "moves an input"),
    ({SWAP + "witness/images": [[4, 6], [6, 4]]}, "to no edge"),
    ({SWAP + "witness/images": [[4, 5]]}, "no permutation"),
    ({SWAP + "witness/edge": 0}, "less than twice the goal"),
    ({SWAP + "witness/rule": "hope"}, "rule is unknown"),
    ({SWAP + "parts/1/0": 6, "claim/lower": "1"}, "leaves out see the change"),
    ({SWAP + "parts/1/1": WHOLE - 1}, "less than its node's share"),
    ({DIRECTION + "parts/5": GONE}, "leaves out see the change"),
    ({DIRECTION + "parts/0/1": 1}, "less than its node's share"),
    ({DIRECTION + "parts/0/1": -5}, "out of range"),
    ({DIRECTION + "witness/changes/2/1": "0"}, "leaves out see the change"),
    ({DIRECTION + "witness/changes/5/1": "0"}, "does not change its edge"),
    ({DIRECTION + "witness/changes/1/0": 0}, "listed twice"),
    ({LEAF + "charges/0/1": -1}, "negative"),
    ({LEAF + "charges/0/0": 3}, "no row 3"),
    ({LEAF + "charges/0/1": 0}, "'lower' is wrong"),
    ({LEAF + "charges": []}, "shows nothing"),
    ({"proof/bounds/0/unit": "-1"}, "unit is not positive"),
    ({"proof/bounds/0/tree": [{"split": 1}, {"charges": []}]}, "leaves a case open"),
    ({"proof/bounds/0/tree": [{"split": 1}, {"split": 1}]}, "not free"),
    ({"proof/bounds/0/tree": [{"charges": []}] * 2}, "after its last leaf"),
    ({"proof/bounds": []}, "'lower' is wrong"),
]
VERDICT = [
    ({"claim/verdict": "reached"}, "needs no witness"),
    ({"claim/verdict": "reached", "proof": {}}, "error of edge"),
    ({"claim/verdict": "perhaps"}, "verdict is unknown"),
    ({"claim/distance": "1/100"}, "see more of the change"),
    ({"claim/distance": "-1"}, "not positive"),
    ({"claim/distance": "11/10", "proof/direction": GONE}, "no witness"),
    ({"claim/goal": "1/50"}, "less than twice the goal"),
    ({"proof": {}}, "no witness"),
    ({"question/sensors": [0, 2, 3]}, "see more of the change"),
    ({"question/targets": [0]}, "not asked of its edge"),
    ({"question/bounds": [[2, "2", "3"]]}, "not allowed"),
    ({"proof/twin/weights/0/1": "-1"}, "not allowed"),
    ({"proof/twin/weights/0/1": "2"}, "see more of the change"),
    ({"proof/direction/changes/0/1": "1" + "0" * 20}, "see more of the change"),
]


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [("minimize-goal", *miss) for miss in MINIMUM] + [("check-goal", *miss) for miss in VERDICT],
)
def test_near_misses_are_rejected(name, changes, cause):
    with pytest.raises(Rejected, match=cause):
        replayed(changed(name, changes))
