import pytest

from sensorproof import InputError, search
from sensorproof.placement import algorithm1
from sensorproof.readers import from_networkx
from sweep.support import NO_TIME


def leaves(graph, source):
    return [node for node in graph if graph.degree(node) == 1 and node != source]


def test_the_leaves_fail_at_three_nodes():
    found = search(leaves, nodes=7, timeout=60)
    assert (found.verdict, found.evidence, found.searched) == ("refuted", "checked", 2)
    assert (list(found.graph.edges), found.sensors) == ([(1, 2), (2, 3)], (3,))
    assert found.twins[0] == found.twins[1][::-1] != found.twins[1]
    with pytest.raises(TypeError):
        bool(found)


def test_the_input_and_the_leaves_fail_at_five():
    found = search(lambda graph, source: [source, *leaves(graph, source)], nodes=7, timeout=60)
    assert list(found.graph.edges) == [(1, 2), (1, 3), (2, 4), (3, 5)]
    assert (found.sensors, found.undecided) == ((1, 4, 5), ())
    assert repr(found) == "<SearchResult: refuted at 5 nodes>"


def test_algorithm_1_holds_up_to_seven_nodes():
    found = search(lambda g, _: [v + 1 for v in algorithm1.sensors(from_networkx(g), 0)], nodes=7)
    assert (found.verdict, found.evidence, found.searched) == ("holds", "checked", 84)
    assert (found.graph, found.undecided) == (None, ())


def test_every_node_fails_on_the_triangle():
    found = search(lambda graph, _: graph.nodes, nodes=4, cyclic=True)
    assert list(found.graph.edges) == [(1, 2), (1, 3), (2, 3)]


def test_undecided_graphs_keep_a_claim_from_holding():
    found = search(lambda graph, _: [2], nodes=3, timeout=NO_TIME)
    assert (found.verdict, found.evidence) == ("unknown", None)
    assert {line["verdict"] for line in found.to_dict()["undecided"]} == {"unknown"}


@pytest.mark.parametrize("claim", [lambda g, i: None, lambda g, i: [0], lambda g, i: True, "rule"])
def test_a_claim_that_gives_no_sensors(claim):
    with pytest.raises(InputError, match="the claim"):
        search(claim, nodes=3)
