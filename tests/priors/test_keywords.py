"""The forms that each keyword of the Python interface takes."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import sensorproof
from sensorproof.model.question import Priors
from sensorproof.questions.build import ask

HALF = Fraction(5, 2)


def star(**keywords):
    return ask("star:4", [1, 2], **keywords)


@pytest.mark.parametrize(
    ("keyword", "forms", "expected"),
    [
        (
            "known",
            ["1-3", ["3-1"], [(1, 3)], {"1-3": None}, {(1, 3): True}],
            Priors(shared=frozenset({1})),
        ),
        (
            "known",
            ["1-3=2.5", ["1-3 = 5/2"], {"1-3": 2.5}, {(3, 1): HALF}, {"1-3": np.float64(2.5)}],
            Priors(bounds={1: (HALF, HALF)}),
        ),
        (
            "unknown",
            ["1-2,1-4", ["1-2", "1-4"], [(1, 2), (4, 1)]],
            Priors(bounds={1: (HALF, HALF)}),
        ),
        (
            "bounds",
            ["1-3=0:2.5", {"1-3": "0:5/2"}, {(1, 3): (0, 2.5)}, ["1-3=0:9", "1-3=0:2.5"]],
            Priors(bounds={1: (0, HALF)}),
        ),
        (
            "tolerance",
            ["20%", " 20 % ", 0.2, Fraction(1, 5)],
            Priors(bounds={0: (4, 6), 1: (2, 3), 2: (8, 12)}),
        ),
        (
            "equal",
            ["1-2,1-3,1-4", [["1-2", (1, 3), "1-4"]], ["1-2,1-3", "1-4,1-3"]],
            Priors(ties=((0, 1, 2),)),
        ),
        (
            "target",
            ["1-4,1-2", [(1, 2), "1-4"], nx.Graph([(1, 2), (1, 4)]).edges],
            Priors(targets=(0, 2)),
        ),
    ],
)
def test_forms_of_priors(keyword, forms, expected):
    for form in forms:
        assert star(weights=[5, 2.5, 10], **{keyword: form}).priors == expected, form


@pytest.mark.parametrize("form", ["2=0,3=5/2", {2: 0, "3": 2.5}, ["2=0", "3=2.5", "3=5/2"]])
def test_forms_of_masses(form):
    assert star(masses=form).masses == (1, 0, HALF, 1)


@pytest.mark.parametrize("form", ["1,3", [1, 3], ("1", "3", "1"), np.array([1, 3])])
def test_forms_of_inputs(form):
    assert star(inputs=form).inputs == (0, 2)


@pytest.mark.parametrize(
    "form", ["1,2,5/2", [1, 2, 2.5], np.array([1, 2, 2.5]), {"1-4": HALF, (1, 2): 1, "1-3": 2}]
)
def test_forms_of_weights(form):
    assert star(weights=form, scope="given").weights == (1, 2, HALF)


def test_an_order_may_come_from_numpy():
    assert repr(star(order=np.int64(2)).order) == "2"


def test_equal_edges_share_what_is_known_of_one():
    priors = star(equal="1-3,1-4", known="1-3", bounds={"1-3": (1, 3), "1-4": (2, 4)}).priors
    assert priors == Priors(frozenset({1, 2}), {1: (2, 3), 2: (2, 3)}, ((1, 2),))


def test_a_tolerance_bounds_the_unknown_edges_only():
    priors = star(weights=[1, 2, 10], unknown="1-4", tolerance="10%").priors
    assert priors.bounds == {0: (1, 1), 1: (2, 2), 2: (9, 11)}


def test_attributes_of_a_graph_join_the_keywords():
    graph = nx.star_graph(3)
    graph.edges[0, 2].update(lower=1, upper=3)
    graph.nodes[3]["mass"] = 2
    question = ask(graph, [0], inputs=[0], bounds={(0, 2): (2, 5)})
    assert (question.priors.bounds, question.masses) == ({1: (2, 3)}, (1, 1, 1, 2))


@pytest.mark.parametrize(
    "keywords",
    [
        {"known": 3},
        {"known": {"1-3": False}},
        {"known": {"1-3": float("nan")}},
        {"known": [(1, 2, 3)]},
        {"bounds": {"1-3": (1, None)}},
        {"bounds": {"1-3": 2}},
        {"equal": ["1-3", "1-4"]},
        {"target": []},
        {"target": {"1-3": False}},
        {"masses": [1, 0, 1, 1]},
        {"weights": [1, 2]},
        {"weights": [1, 2, 0]},
        {"inputs": []},
        {"order": True},
        {"order": -1},
        {"scope": "most"},
    ],
    ids=str,
)
def test_bad_keywords(keywords):
    with pytest.raises(sensorproof.InputError):
        sensorproof.check("star:4", sensors=[1, 2], **keywords)
