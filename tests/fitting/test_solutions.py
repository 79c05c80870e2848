"""The search for every solution, and what is said of the sensors."""

import json

import networkx as nx
import numpy as np
import pytest

from fitting.support import SENSORS, TREE, fit, record, recovers, weighted
from sensorproof.fitting import verb

STAR = nx.Graph([(1, 2), (1, 3), (1, 4)])


@pytest.fixture(autouse=True)
def patient_checks(monkeypatch):
    monkeypatch.setattr(verb, "_CHECK_SECONDS", 1000)


def vectors(result):
    return np.array(sorted([result.weights, *result.alternatives]))


def test_the_star_has_two_solutions():
    result = fit("star:4", record(weighted(STAR, [1, 2, 3]), [1, 2], noise=1e-4))
    assert vectors(result) == pytest.approx(np.array([[1, 2, 3], [1, 3, 2]]), rel=0.01)
    assert str(result).startswith("Ambiguous: 2 weight vectors")
    assert "many weights have an exact twin" in str(result)
    printed = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (printed["format"], printed["adequate"], printed["evidence"]) == (1, True, "numerical")
    assert printed["checks"][0] == {
        "for": "all",
        "verdict": "not-identifiable",
        "evidence": "checked",
    }
    assert [edge["nodes"] for edge in printed["edges"]] == [["1", "2"], ["1", "3"], ["1", "4"]]


def test_the_introductions_path_has_six():
    halves = [(3, 3, 3), (4, 7, 2), (5, 7, 1)]
    six = [((a + s * d**0.5) / 2, b, (a - s * d**0.5) / 2) for a, d, b in halves for s in (1, -1)]
    result = fit("path:4", record(weighted(nx.path_graph([1, 2, 3, 4]), six[2]), [4], noise=1e-6))
    assert vectors(result) == pytest.approx(np.array(sorted(six)), rel=1e-3)


def test_no_weights_are_needed_at_any_scale():
    slow = weighted(TREE, [w / 3000 for *_, w in TREE.edges(data="weight")])
    result = fit(nx.Graph(list(TREE.edges)), record(slow, SENSORS, step=300, noise=1))
    assert recovers(result, slow) and not result.alternatives
    assert "leave no exact twin, for all positive weights" in " ".join(str(result).split())


def test_the_twin_nearest_to_the_nominal_weights_leads(first_descent):
    data = record(weighted(STAR, [1, 2, 3]), [1, 2], noise=1e-4)
    assert fit(weighted(STAR, [1, 3.3, 1.8]), data).weights == pytest.approx([1, 3, 2], rel=0.01)


def test_a_weight_stands_out_only_if_it_does_in_every_solution():
    result = fit(weighted(STAR, [1, 2, 3]), record(weighted(STAR, [1, 3, 4]), [1, 2], noise=1e-4))
    assert vectors(result) == pytest.approx(np.array([[1, 3, 4], [1, 4, 3]]), rel=0.01)
    assert [x.split()[0] for x in str(result).splitlines() if "stands out" in x] == ["1-3"]


def test_bounds_and_targets_rule_a_twin_out():
    data = record(weighted(STAR, [1, 2, 3]), [1, 2], noise=1e-4)
    bounded = fit("star:4", data, bounds={"1-3": (2.5, 4)})
    assert vectors(bounded) == pytest.approx(np.array([[1, 3, 2]]), rel=0.01)
    assert not fit("star:4", data, target=["1-2"]).alternatives
