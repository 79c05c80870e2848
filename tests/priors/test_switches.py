"""An edge of zero reactance joins its ends wherever the values of the weights are used."""

import json
from fractions import Fraction

import jsonschema
import networkx
import pytest

import sensorproof
from checker.support import ROOT, put, resolvent
from sensorproof import InputError
from sensorproof.model.certificate import question_to_dict
from sensorproof.questions.build import ask, ask_with_weights

EDGES = [("s", "a", 2), ("a", "b", "1/0"), ("b", "c", 3), ("a", "d", 5)]
PARALLEL = [("s", "a", 2), ("a", "b", "1/0"), ("a", "c", 1), ("b", "c", 3), ("a", "d", 2)]
QUICK = {"jobs": 1, "timeout": 60}


def feeder(edges=EDGES):
    graph = networkx.Graph(inputs=["s"])
    graph.add_weighted_edges_from(edges)
    return graph


def verified(tmp_path, data, network):
    (tmp_path / "c.json").write_text(json.dumps(data))
    return sensorproof.verify(tmp_path / "c.json", network=network)


@pytest.mark.parametrize(
    ("options", "joined"),
    [
        ({}, False),
        ({"scope": "given"}, True),
        ({"tolerance": "10%"}, True),
        ({"unknown": "b-c"}, True),
        ({"unknown": "a-b"}, False),
        ({"scope": "given", "weights": "1,2,3"}, True),
        ({"scope": "given", "weights": "1,2,3,4"}, False),
        ({"scope": "given", "weights": {"b-c": 7}}, True),
        ({"scope": "given", "weights": {"a-b": 7}}, False),
    ],
)
def test_a_switch_is_joined_where_its_weight_would_be_used(options, joined):
    question = ask(feeder(), ["b"], **options)
    assert question.names(question.sensors) == (["a"] if joined else ["b"])
    assert question.masses == ((1, 2, 1, 1) if joined else None)


def test_a_known_value_stands_in_for_the_switch():
    assert len(ask_with_weights(feeder())[1]) == 3
    assert sorted(ask_with_weights(feeder(), known="a-b=9")[1]) == [2, 3, 5, 9]


def test_the_switch_itself_cannot_be_asked_about():
    with pytest.raises(InputError, match="a and b are one node here"):
        ask(feeder(), scope="given", target="a-b")


@pytest.mark.parametrize(
    "options",
    [
        {"scope": "given", "known": "a-c"},
        {"scope": "given", "bounds": "b-c=3:4"},
        {"scope": "given", "equal": "a-c,a-d"},
        {"scope": "given", "weights": {"a-c": 5}},
        {"unknown": "a-c,a-d"},
    ],
)
def test_what_is_said_of_one_parallel_edge_is_not_taken_for_the_sum(options):
    """With a-c known, b-c = 1 and a-d = 4 are still a twin. With the sum known there is none."""
    with pytest.raises(InputError, match="closed switches make a-c and b-c parallel"):
        ask(feeder(PARALLEL), ["s"], **options)


def test_the_sum_is_asked_about_and_verify_says_so(tmp_path):
    graph = feeder(PARALLEL)
    assert ask(graph, unknown="a-c,b-c").priors.known == {0, 2}
    result = sensorproof.check(graph, sensors=["s", "c"], scope="given", target="b-c", **QUICK)
    checked = verified(tmp_path, json.loads(result.certificate.to_json()), graph)
    assert "only the sum is asked: a-c + b-c" in checked.claim


@pytest.mark.parametrize("cells", [("no", "yes"), ("yes", "no")])
def test_a_sum_is_a_target_if_one_of_its_edges_is(cells):
    graph = feeder(PARALLEL)
    networkx.set_edge_attributes(graph, dict(zip(["ac", "bc"], cells, strict=True)), "identify")
    assert ask(graph, scope="given").priors.targets == (1,)


def test_a_bypassed_target_does_not_turn_the_question_to_other_edges():
    graph = feeder([*EDGES, ("b", "e", "1/0"), ("a", "e", 7)])
    graph.edges["a", "e"]["identify"] = "yes"
    with pytest.raises(InputError, match="the ends of a-e one node"):
        ask(graph, scope="given")
    assert ask(graph, scope="given", target="s-a").priors.targets == (0,)


def test_a_joined_node_has_the_lower_of_its_two_costs():
    result = sensorproof.minimize(feeder(), scope="given", costs={"a": 5, "b": 3}, **QUICK)
    assert result.sites.costs == (1, 3, 1, 1)


def test_the_joined_network_is_the_limit_of_a_large_weight():
    """With a bypassed edge, two that become parallel, and masses."""
    edges = [*EDGES, ("b", "e", "1/0.0"), ("a", "e", 7), ("e", "d", 11)]
    joined, weights = ask_with_weights(feeder(edges), masses="b=1/2,d=3")
    large = [(a, b, 10**12 if isinstance(w, str) else w) for a, b, w in edges]
    whole, all_weights = ask_with_weights(feeder(large), masses="b=1/2,d=3")
    assert joined.masses == (1, Fraction(5, 2), 1, 3)
    assert "are left out: a-e" in joined.network.notes[-1]
    assert "only the sum is asked: a-d + d-e" in joined.network.notes[-1]
    ours = resolvent(question_to_dict(joined), weights, 1)
    theirs = resolvent(question_to_dict(whole), all_weights, 1)
    for node, name in enumerate(whole.network.nodes):
        assert abs(float(ours[joined.network.position[name], 0] - theirs[node, 0])) < 1e-10


def test_a_query_and_a_table_say_so():
    options = {"sensors": ["s", "c"], "scope": "given"}
    assert "b with a" in sensorproof.encode(feeder(), **options)
    assert "b with a" in sensorproof.check(feeder(), **options, **QUICK).to_latex()


def test_the_result_says_so_and_its_certificate_covers_it(tmp_path):
    result = sensorproof.check(feeder(), sensors=["s", "b", "c"], scope="given", **QUICK)
    assert result.verdict == "identifiable"
    assert result.to_dict()["joined"] == {"b": "a"}
    assert "either name: b with a." in " ".join(str(result).split())
    data = json.loads(result.certificate.to_json())
    for file in feeder(), feeder([EDGES[2], *EDGES[:2], EDGES[3]]):
        checked = verified(tmp_path, data, file)
        assert (checked.status, checked.differences) == ("valid", ())
        assert "closed switches join b with a" in checked.claim
    finite = feeder([("a", "b", 100) if edge == EDGES[1] else edge for edge in EDGES])
    assert "closed switches at b are not the file's" in verified(tmp_path, data, finite).cause
    elsewhere = put(json.loads(json.dumps(data)), "question/joined/0/1", 0)
    assert "closed switches at b" in verified(tmp_path, elsewhere, feeder()).cause
    lighter = verified(tmp_path, put(data, "question/masses/1", "1"), feeder())
    assert lighter.differences == ("the mass of a is 1, but the file has 2",)


@pytest.mark.parametrize("options", [{}, {"tolerance": "50%", "masses": "b=4"}])
def test_compare_answers_for_the_given_weights_too(tmp_path, options):
    result = sensorproof.compare(feeder(), **QUICK | options)
    given = result.meanings["given"]
    assert given.question.masses[1] == (5 if options else 2)
    assert "b with a" in " ".join(str(result).split())
    data = json.loads(result.certificate.to_json())
    (schema,) = (ROOT / "docs").rglob("certificate.schema.json")
    jsonschema.validate(data, json.loads(schema.read_text()))
    checked = verified(tmp_path, data, feeder())
    assert (checked.status, bool(checked.differences)) == ("valid", bool(options))


BYPASSED = [*EDGES, ("b", "e", "1/0"), ("a", "e", 7)]


@pytest.mark.parametrize(
    ("edges", "column", "cells", "cause"),
    [
        (PARALLEL, "known", {"ac": "yes", "bc": "yes"}, "a-c parallel to another edge"),
        (PARALLEL, "upper", {"bc": "4"}, "b-c parallel to another edge"),
        (BYPASSED, "identify", {"ae": "yes"}, "the ends of a-e one node"),
        (BYPASSED, "identify", {"ae": "yes", "sa": "yes"}, "the ends of a-e one node"),
        (BYPASSED, "equal", {"ae": "x", "ad": "x"}, "its tie is lost"),
    ],
)
def test_what_joining_would_lose_is_refused_and_is_a_difference(
    tmp_path, edges, column, cells, cause
):
    graph = feeder(edges)
    result = sensorproof.check(graph, sensors=["s", "c", "d"], scope="given", **QUICK)
    data = json.loads(result.certificate.to_json())
    assert not verified(tmp_path, data, graph).differences
    networkx.set_edge_attributes(graph, cells, column)
    with pytest.raises(InputError, match=cause):
        ask(graph, scope="given")
    assert any(cause in words for words in verified(tmp_path, data, graph).differences)


def test_joining_under_another_meaning_is_a_difference(tmp_path):
    result = sensorproof.check(feeder(), sensors=["s", "c", "d"], scope="given", **QUICK)
    data = json.loads(result.certificate.to_json())
    del data["question"]["weights"]
    checked = verified(tmp_path, put(data, "question/for", "all"), feeder())
    assert checked.status == "valid"
    assert "joins the ends of closed switches" in checked.differences[0]


@pytest.mark.parametrize("verb", [sensorproof.place, sensorproof.minimize, sensorproof.compare])
def test_a_placement_says_that_it_kept_a_switch_as_an_edge(verb):
    assert "finite weight here (a-b)" in str(verb(feeder(), scope="all", **QUICK))
    assert "finite weight" not in str(verb(feeder(), scope="given", **QUICK))
