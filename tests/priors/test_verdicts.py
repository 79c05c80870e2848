"""Verdicts where assumptions meet: tied components, truncations, and a random mix."""

import runpy
from pathlib import Path

import networkx as nx
import pytest
import sympy

import sensorproof

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "priors.py"))
TWO_PATHS = nx.Graph([(1, 2), (2, 3), (4, 5), (5, 6)])


def check(network, **keywords):
    result = sensorproof.check(network, jobs=1, **keywords)
    assert sensorproof.verify(result.certificate, timeout=2).status == "valid"
    return result


@pytest.mark.parametrize("scope", ["all", "given", "almost-all", "local"])
def test_a_tied_weight_that_one_component_settles_is_known_in_another(scope):
    """The first path's weights can be swapped, unless the second pins one of them."""
    keywords = {"inputs": [1, 4], "sensors": [3, 4], "weights": [1, 2, 1, 3]}
    assert check(TWO_PATHS, equal="1-2,4-5", scope=scope, **keywords).verdict == "identifiable"


@pytest.mark.parametrize(("inputs", "sensors"), [([1, 4], [3, 6]), ([1], [3])])
@pytest.mark.parametrize("detail", ["none", "quick", "full"])
def test_twins_keep_a_tie_between_components(inputs, sensors, detail):
    keywords = {"inputs": inputs, "sensors": sensors, "detail": detail, "timeout": 3}
    result = check(TWO_PATHS, equal="1-2,4-5", target="1-2", **keywords)
    assert result.verdict == "not-identifiable"
    first, second = result.twins
    assert first[0] == first[2] != second[2] == second[0]


def test_twins_of_one_component_do_not_refute_what_a_tie_protects():
    """Each component alone has a swap, but the two would give the tied weight different values."""
    keywords = {"inputs": [1, 4], "sensors": [3, 6], "equal": "1-2,4-5", "scope": "given"}
    assert check(TWO_PATHS, weights=[1, 2, 1, 3], **keywords).verdict == "identifiable"
    assert check(TWO_PATHS, weights=[1, 2, 1, 2], **keywords).verdict == "not-identifiable"


def test_an_edge_out_of_sight_names_the_order_that_shows_it():
    result = check("path:3", sensors=[1], order=1)
    assert (result.verdict, result.separating_order) == ("not-identifiable", 3)


def test_a_proposed_sensor_separates_the_pair_within_the_order():
    assert check("path:2", sensors=[2], order=0).separating == ()
    assert check("path:4", sensors=[1], order=2).separating == ("2", "3")


def responses(question, weights):
    """The sensors' responses at enough points to fix them, with nothing of the product's."""
    size = len(question.network.nodes)
    laplacian = sympy.zeros(size)
    for (a, b), weight in zip(question.network.edges, weights, strict=True):
        incidence = sympy.eye(size)[:, a] - sympy.eye(size)[:, b]
        laplacian += weight * incidence * incidence.T
    masses = sympy.diag(*(sympy.Rational(question.mass(node)) for node in range(size)))
    inverses = ((s * masses + laplacian).inv() for s in range(1, 2 * size + 1))
    return [h[a, b] for h in inverses for a in question.sensors for b in question.inputs]


@pytest.mark.parametrize("seed", range(40))
def test_the_default_method_agrees_with_the_solver(seed):
    network, keywords = BENCHMARK["random_question"](seed, (2, 3, 3, 4))
    ours = check(network, timeout=1, **keywords)
    theirs = sensorproof.check(network, method="smt", timeout=0.3, jobs=1, **keywords)
    assert not BENCHMARK["contradict"](ours, theirs)
    if ours.twins and ours.question.truncation is None:
        first, second = ([sympy.Rational(x.decimal) for x in twin] for twin in ours.twins)
        pairs = zip(responses(ours.question, first), responses(ours.question, second), strict=True)
        assert first != second
        assert all(abs(a - b) < 1e-30 for a, b in pairs)


def test_a_feeder_with_three_unknown_weights():
    result = check("baran-wu-33", sensors=[17], unknown="3-4,12-13,13-14", timeout=60)
    assert (result.verdict, result.evidence) == ("identifiable", "checked")
