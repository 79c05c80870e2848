import networkx as nx
import pytest

from sensorproof.sweep.enumeration import (
    orbits,
    question_count,
    rooted_cyclic,
    rooted_graphs,
    rooted_trees,
    roots,
    sensor_sets,
)

TREE_QUESTIONS = [3, 12, 48, 205, 896, 4068, 18881, 89608]


def questions(graphs):
    return sum(len(sensor_sets(graph)) for graph in graphs)


def test_trees_have_the_known_counts():
    assert [len(list(rooted_trees(n))) for n in range(2, 10)] == [1, 2, 4, 9, 20, 48, 115, 286]
    assert [questions(rooted_trees(n)) for n in range(2, 10)] == TREE_QUESTIONS
    assert [question_count(n) for n in range(2, 10)] == TREE_QUESTIONS


def test_cyclic_graphs_have_the_known_counts():
    assert [questions(rooted_cyclic(n)) for n in range(2, 6)] == [0, 5, 77, 1077]


@pytest.mark.parametrize("size", [4, 5, 6])
def test_rooting_the_atlas_of_networkx_gives_as_many_graphs(size):
    from sensorproof.readers import from_networkx

    graphs = (g for g in nx.graph_atlas_g() if len(g) == size and nx.is_connected(g))
    expected = sum(len(roots(from_networkx(graph))) for graph in graphs)
    assert len([*rooted_trees(size), *rooted_cyclic(size)]) == expected


def test_each_map_is_an_automorphism_that_carries_the_first_set_to_its_image():
    for graph in rooted_graphs(5, cyclic=True):
        edges, classes = set(map(frozenset, graph.edges)), orbits(graph)
        assert sum(map(len, classes.values())) == 2 ** len(graph.nodes) - 1
        for first, orbit in classes.items():
            for image, move in orbit.items():
                assert move[0] == 0 and {move[v] for v in first} == set(image)
                assert {frozenset((move[a], move[b])) for a, b in edges} == edges
