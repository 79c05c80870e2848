import networkx
import pytest

import sensorproof
from placement.oracle import numbers, rooted_trees
from sensorproof import InputError


def test_it_is_proved_on_every_rooted_tree_of_up_to_ten_nodes():
    count = 0
    for size in range(2, 11):
        for graph, root in rooted_trees(size):
            placed = sensorproof.place(graph, inputs=[root])
            assert (placed.verdict, placed.evidence) == ("identifiable", "checked")
            assert len(placed.sensors) == sum(graph.degree[v] == 1 for v in graph if v != root)
            checked = sensorproof.check(graph, inputs=[root], sensors=placed.sensors)
            assert checked.verdict == "identifiable"
            count += 1
    assert count == 1204


def test_it_lists_the_sets_of_the_papers_example():
    placed = sensorproof.place("example-tree", alternatives=10)
    assert placed.alternatives[0] == placed.sensors
    expected = [{1, 3, 4}, {1, 3, 6}, {1, 4, 5}, {1, 5, 6}]
    assert sorted(map(sorted, map(numbers, placed.alternatives))) == list(map(sorted, expected))
    assert len(sensorproof.place("example-tree", alternatives=3).alternatives) == 3


@pytest.mark.parametrize("network", ["table-1-1", "table-1-3"])
def test_it_chooses_the_sets_of_table_one(network):
    assert sensorproof.place(network).sensors == ("1", "2", "3")


def test_a_deep_tree_meets_no_recursion_limit():
    placed = sensorproof.place("path:12000", timeout=600)
    assert (placed.sensors, placed.verdict) == (("1",), "identifiable")


def test_it_roots_the_tree_at_the_first_input():
    assert sensorproof.place("path:4", inputs=[4, 1]).sensors == ("4",)


@pytest.mark.parametrize("assumption", [{"order": 1}, {"masses": {2: 0}}])
def test_the_theorem_is_not_used_where_it_lapses(assumption):
    assert sensorproof.place("path:3", jobs=1, **assumption).verdict == "not-identifiable"


def test_without_time_the_set_is_given_but_not_called_identifiable():
    placed = sensorproof.place("star:4", timeout=1e-9)
    assert (placed.sensors, placed.verdict) == (("1", "2", "3"), "unknown")


@pytest.mark.parametrize(
    ("network", "flaw"),
    [("cycle:4", "has a cycle"), (networkx.Graph([(1, 2), (3, 4)]), "is not connected")],
)
def test_it_refuses_what_is_no_tree(network, flaw):
    with pytest.raises(InputError, match=f"needs a tree, and this network {flaw}"):
        sensorproof.place(network, inputs=[1])
