"""The rule `upstream`: near misses, its count of roots, and elimination on the whole."""

import random

import pytest
from flint import fmpq_mat

import sensorproof
from checker.support import GONE, frozen, put, question, random_graph, replayed
from sensorproof.checker import Findings, Rejected, UpstreamStep
from sensorproof.checker.loading import read_question
from sensorproof.decide import edges
from sensorproof.decide.elimination.search import Strategy
from sensorproof.decide.proof import Proof

Q, S = "question/", "proof/steps/1/"
DOWN = [["arrival", 4], ["arrival", 5], ["onset", 4], ["ohm", 4]]
PATH = [[v, v + 1] for v in range(7)]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({Q + "edges/6": [5, 7], "proof/steps/0/moves": DOWN}, "the load is too shallow"),
        ({"proof/steps/0/moves": []}, "a flow into the load is unknown"),
        ({"proof/steps/0/moves": [], Q + "sensors": [5]}, "response above the load is unknown"),
        ({"proof/steps/0/moves": [], Q + "edges/6": [4, 6]}, "the network is no tree"),
        ({S + "input": 4}, "the input is not in the part"),
        ({S + "input": 1}, "node 1 is no input|unknown"),
        ({S + "edges/3": GONE}, "nodes are amiss"),
        ({S + "nodes": [3, 4, 2, 1, 0]}, "a second node"),
        ({S + "shared": [1]}, "a shared weight is unknown"),
    ],
)
def test_near_misses(changes, cause):
    data = frozen("upstream")
    for path, value in changes.items():
        put(data, path, value)
    with pytest.raises(Rejected, match=cause):
        replayed(data)


def determinant(links, weights, nodes):
    size = 1 + len(links)
    matrix = [[0] * size for _ in range(size)]
    for (a, b), weight in zip(links, weights, strict=True):
        for i, j in (a, b), (b, a):
            matrix[i][i] -= weight
            matrix[i][j] += weight
    return fmpq_mat([[matrix[i][j] for j in nodes] for i in nodes]).charpoly() if nodes else 1


def test_a_deep_load_has_just_more_poles_than_two_parts_have_roots():
    chance, tight = random.Random(0), 0
    for _ in range(40):
        size = chance.randint(3, 8)
        links, node = sorted(random_graph(chance, size), key=max), chance.randrange(1, size)
        path = [node]
        while path[-1]:
            path.append(links[path[-1] - 1][0])
        first, second = ([chance.randint(1, 99) for _ in links] for _ in "wv")
        on_path = [v - 1 for v in path[:-1]]
        for edge, other in zip(on_path, on_path[1:] + on_path[:1], strict=True):
            second[edge] = first[other]  # Twins share the product along the path.
        (e, n), (f, m) = (
            [
                determinant(links, w, [v for v in range(size) if v not in gone])
                for gone in ([node], path)
            ]
            for w in (first, second)
        )
        gap = e * m - f * n
        assert gap[0] == 0
        assert not UpstreamStep.is_deep(gap.degree() - 1, size, len(path) - 1)
        tight += UpstreamStep.is_deep(gap.degree(), size, len(path) - 1)
    assert tight > 20


@pytest.mark.parametrize("links", [PATH[:4], PATH[:5], PATH[:6]])
def test_elimination_on_the_whole_agrees(links):
    asked = read_question(question(links, [2, 3]))
    result = sensorproof.check(asked.network, inputs=["1"], sensors=["3", "4"], timeout=120)
    assert '"upstream"' in result.certificate.to_json()
    whole = edges.eliminate(Proof(Findings(asked)), 0, 3e6, Strategy())
    assert result.verdict == whole.found.verdict()[0] == "identifiable"


def test_a_long_feeder_needs_no_sensor_near_its_input():
    result = sensorproof.check("path:60", sensors=[20, 21], timeout=120)
    assert sensorproof.verify(result.certificate).status == "valid"
    assert (result.verdict, result.evidence) == ("identifiable", "checked")
