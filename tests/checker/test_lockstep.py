"""Weights that hide an edge: near misses, and the pairs against exact arithmetic."""

import copy
import random
from fractions import Fraction

import pytest

import sensorproof
from checker.support import ROOT, findings, frozen, observed, put, question, random_graph, replayed
from sensorproof.checker import Enclosed, Rejected
from sensorproof.checker.loading import read_question
from sensorproof.decide.lockstep import hide_an_edge
from sensorproof.decide.proof import Proof

Q, S = "question/", "proof/steps/0/"
STEP = frozen("lockstep")["proof"]["steps"][0]
EDGE, FREE, SAMPLES = STEP["edge"], STEP["free"], STEP["samples"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({Q + "for": "almost-all"}, "special weights refute only 'all'"),
        ({Q + "inputs": [0, 3]}, "the rule needs exactly one input"),
        ({Q + "nodes": list("123456")}, "the network is not connected"),
        ({Q + "masses": list("11101")}, "the rule needs positive masses"),
        ({Q + "masses": list("11121")}, "Krawczyk's test fails"),
        ({Q + "shared": [EDGE]}, f"twins must share edge {EDGE}"),
        ({Q + "ties": [FREE[:2]]}, "a free weight is tied"),
        ({Q + "bounds": [[FREE[0], "1000", "2000"]]}, f"edge {FREE[0]} leaves its bounds"),
        ({S + "other": STEP["centre"][EDGE]}, "the edge keeps its weight"),
        ({S + "other": "0"}, f"the weight of edge {EDGE} is not positive"),
        ({S + "free/0": EDGE}, "the edge keeps its weight"),
        ({S + "radius": "0"}, "the box is empty"),
        ({S + "radius": "1000"}, "is not positive"),
        ({S + "free": FREE[1:]}, "the system is not square"),
        ({S + "free": FREE[1:], S + "samples": SAMPLES[1:]}, "distinct samples are needed"),
        ({S + "samples/0": SAMPLES[1]}, "distinct samples are needed"),
        ({S + "samples/0": "0"}, "a pivot may vanish"),
        ({S + f"centre/{FREE[0]}": "1"}, "Krawczyk's test fails"),
        ({S + "bits": 64}, "Krawczyk's test fails"),
    ],
)
def test_near_misses(changes, cause):
    data = frozen("lockstep")
    for path, value in changes.items():
        put(data, path, value)
    with pytest.raises(Rejected, match=cause):
        replayed(data)


def test_only_leaves_with_one_fixed_rate_count_as_one():
    edges = [*frozen("lockstep")["question"]["edges"], (3, 5), (3, 6)]
    asked = question(edges, range(7), masses=list("1111112"))
    (core,) = hide_an_edge(Proof.start(read_question(asked)), 0, 500).steps
    inner = core.inner_question(read_question(asked))
    asked |= {"edges": list(map(list, inner.network.edges)), "masses": list(map(str, inner.masses))}
    step = {"rule": "lockstep"} | core.steps[0].to_json()
    assert findings(asked, step).refuted.keys() == {step["edge"]}
    leaf = core.edges.index(len(edges) - 1)
    for path, value in (f"centre/{leaf}", "17/13"), ("free/0", leaf):
        with pytest.raises(Rejected, match="distinct samples are needed"):
            findings(asked, put(copy.deepcopy(step), path, value))


@pytest.mark.parametrize("size", [14, 118])
def test_no_sensors_identify_all_weights_of_these_grids(size):
    path = ROOT.parent / "shared" / "networks" / "matpower" / f"pglib_opf_case{size}_ieee.m"
    if not path.is_file():
        pytest.skip("the sample networks are not beside this checkout")
    result = sensorproof.check(path, sensors="all", timeout=60, jobs=1)
    assert (result.verdict, result.evidence) == ("not-identifiable", "checked")


def test_no_node_tells_the_pair_apart():
    chance, hidden = random.Random(0), 0
    for seed in range(25):
        size = chance.randint(4, 8)
        asked = question(random_graph(chance, size, chance.randint(1, 5)), range(size))
        asked["masses"] = chance.choices("112", k=size)
        proof = hide_an_edge(Proof.start(read_question(asked)), seed, 30)
        for twins in proof.found.refutations:
            first, second = (
                [vector.get(edge, Fraction(1)) for edge in range(len(asked["edges"]))]
                for vector in (twins.pair.first, twins.pair.second)
            )
            assert {e for e, x in enumerate(first) if x != second[e]} == twins.edges
            signals = (
                observed(asked, [x.centre if isinstance(x, Enclosed) else x for x in vector])
                for vector in (first, second)
            )
            assert max(abs(a - b) for a, b in zip(*signals, strict=True)) * 10**55 < 1
            hidden += 1
    assert hidden >= 10
