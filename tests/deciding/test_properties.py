"""What must hold of every verdict, on seeded random questions."""

from fractions import Fraction

import networkx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import sensorproof
from sensorproof.decide.portfolio import clear_cache

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)


@st.composite
def questions(draw):
    """A tree of up to 5 nodes, or a connected graph of up to 4; node 0 is the input."""
    size = draw(st.integers(3, 5))
    graph = networkx.Graph((draw(st.integers(0, i - 1)), i) for i in range(1, size))
    if size < 5:
        graph.add_edges_from(draw(st.sets(st.sampled_from(list(networkx.non_edges(graph))))))
    return graph, draw(st.sets(st.integers(0, size - 1), min_size=1, max_size=size - 1))


def verdict(graph, source, sensors, **more):
    found = sensorproof.check(graph, inputs=[source], sensors=sensors, jobs=1, timeout=60, **more)
    assert found.verdict != "unknown"
    return found


@quick
@given(questions(), st.randoms(use_true_random=False))
def test_renaming_and_reordering_never_change_a_verdict(question, chance):
    graph, sensors = question
    names = dict(zip(graph, chance.sample("abcdefgh", len(graph)), strict=True))
    edges = [chance.sample([names[a], names[b]], 2) for a, b in graph.edges]
    renamed = networkx.Graph(chance.sample(edges, len(edges)))
    before = verdict(graph, 0, sensors)
    clear_cache()
    after = verdict(renamed, names[0], [names[node] for node in sensors])
    assert after.verdict == before.verdict
    verdicts = {frozenset(edge.nodes): edge.verdict for edge in after.edges}
    for edge in before.edges:
        both = {edge.verdict, verdicts[frozenset(names[int(node)] for node in edge.nodes)]}
        assert len(both - {"unknown"}) <= 1


@quick
@given(questions())
def test_adding_a_sensor_never_hurts(question):
    graph, sensors = question
    before = verdict(graph, 0, sensors)
    for node in set(graph) - sensors:
        after = verdict(graph, 0, sensors | {node})
        assert before.verdict == "not-identifiable" or after.verdict == "identifiable"
        assert before.settled.keys().isdisjoint(after.refuted)


@quick
@given(questions())
def test_all_implies_almost_all_implies_local(question):
    graph, sensors = question
    asked = {"inputs": [0], "sensors": sensors, "jobs": 1, "timeout": 0.5}
    scopes = ("all", "almost-all", "local")
    found = [sensorproof.check(graph, scope=scope, **asked).verdict for scope in scopes]
    decided = [x == "identifiable" for x in found if x != "unknown"]
    assert decided == sorted(decided)


def hung(case, sensors):
    """The case's input is the far end of a fully sensed tree of 200 nodes."""
    graph = networkx.relabel_nodes(networkx.random_labeled_tree(200, seed=1), "h{}".format)
    hosts = list(graph)
    graph = networkx.compose(
        graph, networkx.relabel_nodes(sensorproof.read(case).to_networkx(), {"1": "h199"})
    )
    return verdict(graph, "h0", hosts + sensors)


def test_twins_of_a_core_lift_to_a_large_tree():
    result = hung("two-legs", ["3", "5"])
    assert (result.verdict, len(result.refuted), len(result.settled)) == (
        "not-identifiable",
        4,
        199,
    )
    assert sensorproof.verify(result.certificate).status == "valid"


def test_a_sensor_at_its_input_identifies_the_fork_wherever_it_hangs():
    assert hung("fork", ["3", "4"]).verdict == "identifiable"


def test_proofs_of_cores_compose_with_propagation():
    graph = networkx.path_graph(30)
    for node in range(0, 30, 3):
        graph.add_edges_from([(node, f"{node}a"), (node, f"{node}b"), (f"{node}b", f"{node}c")])
    result = verdict(graph, 0, range(30))
    assert (result.verdict, result.evidence) == ("identifiable", "checked")
    assert sensorproof.verify(result.certificate).status == "valid"


def test_a_core_whose_port_has_an_unknown_flow_does_not_compose():
    assert verdict(networkx.Graph([(1, 2), (1, 3), (2, 4)]), 1, [2]).verdict == "not-identifiable"


@pytest.mark.parametrize(
    ("edges", "source", "sensors"),
    [
        ("01 12 04 06 23 45", 2, [0, 4]),
        ("01 02 13 14 35 56", 0, [4, 6]),
        ("01 12 23 24 25 36", 0, [2, 3, 4]),
    ],
    ids=["high-degree", "cancelled-pole", "singular"],
)
def test_twins_that_cancel_a_pole_agree_to_35_digits(edges, source, sensors):
    result = verdict(networkx.Graph(map(tuple, edges.split())), source, sensors)
    assert (result.verdict, result.evidence) == ("not-identifiable", "checked")
    assert sensorproof.verify(result.certificate).status == "valid"
    network, seen = result.question.network, []
    for vector in result.twins:
        drops = [sympy.eye(7)[:, a] - sympy.eye(7)[:, b] for a, b in network.edges]
        terms = (sympy.Rational(x.decimal) * d * d.T for x, d in zip(vector, drops, strict=True))
        laplacian, drive = (
            sum(terms, sympy.zeros(7)),
            sympy.eye(7)[:, network.position[str(source)]],
        )
        states = [(laplacian + sympy.eye(7) * s).LUsolve(drive) for s in (1, 2, 3)]
        seen.append([x[network.position[str(sensor)]] for x in states for sensor in sensors])
    assert max(abs(a / b - 1) for a, b in zip(*seen, strict=True)) < 1e-35


def test_an_edge_that_no_input_reaches_is_not_identifiable_and_the_result_says_why():
    result = verdict(networkx.Graph([("a", "b"), ("c", "d")]), "a", ["a", "c"])
    assert [edge.verdict for edge in result.edges] == ["identifiable", "not-identifiable"]
    assert "No input reaches edge c-d" in result.reason


def test_a_result_is_frozen_and_has_no_truth_value():
    result = sensorproof.check("path:3", sensors=[1])
    with pytest.raises(TypeError, match="neither true nor false"):
        bool(result)
    with pytest.raises(AttributeError):
        result.verdict = "unknown"


def test_twins_for_an_open_set_of_weights_refute_almost_all():
    paw = networkx.Graph([(0, 3), (1, 2), (1, 3), (2, 3)])
    result = verdict(paw, 0, [1], scope="almost-all")
    assert (result.verdict, result.evidence) == ("not-identifiable", "checked")
    assert verdict(paw, 0, [1], scope="local").verdict == "identifiable"
    for nudge in (1, -1):
        nearby = [
            Fraction(x.exact) + Fraction(nudge * i, 10**6) for i, x in enumerate(result.twins[0])
        ]
        assert verdict(paw, 0, [1], scope="given", weights=nearby).verdict == "not-identifiable"
