"""Cells that move together: near misses, and the pairs against exact arithmetic."""

import random
from collections import Counter

import networkx
import pytest

import sensorproof
from checker.support import frozen, observed, put, question, random_graph, replayed
from sensorproof.checker import Findings, Rejected
from sensorproof.checker.loading import read_question
from sensorproof.decide.quotients import quotient_twins

Q, S = "question/", "proof/steps/0/"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({Q + "for": "almost-all"}, "one pair refutes only 'all' and 'given'"),
        ({Q + "for": "given", Q + "weights": list("11111"), S + "first": [[2, "3"]]}, "lacks its"),
        ({Q + "inputs": [0, 1]}, "a cell holds an input"),
        ({Q + "masses": list("1101")}, "the rule needs positive masses"),
        ({Q + "masses": list("1121")}, "node 2 does not move with its cell"),
        ({Q + "shared": [2]}, "twins must share edge 2"),
        ({Q + "ties": [[0, 2]]}, "the tie of edge 0 is broken"),
        ({S + "cells": []}, "the two vectors drive node 1 differently"),
        ({S + "cells": [[1, 2, 3]]}, "node 3 does not move with its cell"),
        ({S + "cells": [[1, 2], [2, 3]]}, "a node is listed twice"),
        ({S + "first": [[3, "2"]]}, "drive node 1 differently"),
        ({S + "second": [[0, "2"], [1, "2"]]}, "the two vectors drive node 0 differently"),
        ({S + "second": []}, "the two vectors are equal"),
        ({S + "second": [[2, "0"]]}, "the weight of edge 2 is not positive"),
    ],
)
def test_near_misses(changes, cause):
    data = frozen("quotient")
    for path, value in changes.items():
        put(data, path, value)
    with pytest.raises(Rejected, match=cause):
        replayed(data)


def test_each_pair_found_is_accepted_and_fools_every_node():
    chance, seen = random.Random(0), Counter()
    for _ in range(250):
        size = chance.randint(4, 7)
        edges = random_graph(chance, size, chance.randint(1, 9))
        asked = question(edges, range(size), inputs=list(range(chance.choice((1, 1, 2)))))
        asked["masses"] = chance.choices("1112", k=size)
        if chance.random() < 0.3:
            asked |= {"for": "given", "weights": chance.choices("11112", k=len(edges))}
        read = read_question(asked)
        for step in quotient_twins(read, set(range(len(edges)))):
            step.check(found := Findings(read))
            (twins,) = found.refutations
            first, second = (
                [vector.get(edge, read.nominal(edge)) for edge in range(len(edges))]
                for vector in (twins.pair.first, twins.pair.second)
            )
            assert observed(asked, first) == observed(asked, second), asked
            seen[asked["for"]] += 1
    assert min(seen["all"], seen["given"]) > 5


def test_a_grid_driven_at_its_centre_hides_a_cycle():
    grid = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(9, 9))
    result = sensorproof.check(grid, sensors=list(grid), inputs=[40], timeout=60)
    assert (result.verdict, result.evidence) == ("not-identifiable", "checked")
