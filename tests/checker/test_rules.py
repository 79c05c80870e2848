"""Near misses of each rule: a frozen certificate with one thing wrong."""

from pathlib import Path

import pytest

from checker.support import GONE, findings, frozen, put, question, replayed
from sensorproof.checker import Step
from sensorproof.checker.fields import Rejected
from sensorproof.checker.rules.propagation import MOVES

Q, S, T = "question/", "proof/steps/0/", "proof/steps/1/"
FOR, SENSORS, ORDER, MASSES = (Q + key for key in ("for", "sensors", "order", "masses"))
EDGES, INPUTS, BOUNDS, TIES = (Q + key for key in ("edges", "inputs", "bounds", "ties"))
SHARED, WEIGHTS, MOVE = Q + "shared", Q + "weights", S + "moves"
GENERIC, APART = {FOR: "almost-all"}, [[0, 1], [0, 2], [1, 2]]
ISLAND = {Q + "nodes": list("12345")}

MISSES = {
    "propagate": [
        ({SENSORS: []}, "move 0 (balance at node 0): two of its signals are unknown"),
        ({MOVE: [["ohm", 0]]}, "move 0 (ohm at edge 0): its weight is unknown"),
        ({MOVE: [["ohm", 0]], SHARED: [0]}, "(ohm at edge 0): two of its signals are unknown"),
        ({MOVE: [["onset", 0]]}, "(onset at edge 0): two of its weight, its term and the lead"),
        ({MOVE: [["balance", 2], ["onset", 1]], SENSORS: [2]}, "move 1 (onset at edge 1): two"),
        ({MOVE: [["onset", 2]], EDGES: APART}, "it does not lead away from the input"),
        ({MOVE: [["arrival", 0]]}, "(arrival at node 0): it is the input"),
        ({MOVE: [["arrival", 1]]}, "(arrival at node 1): two of its terms are unknown"),
        ({MOVE: [["departure", 1]]}, "(departure at node 1): its response is unknown"),
        ({MOVE: [["departure", 1]], SENSORS: [1]}, "a flow that does not lead away is unknown"),
        ({MOVE: [["departure", 0]], EDGES: APART}, "two of its terms are unknown"),
        ({MOVE: [["branch", 1]]}, "(branch at edge 1): its weight is unknown"),
        ({MOVE: [["branch", 0]], SHARED: [0, 1]}, "edge 1 beyond it is not solid"),
        ({MOVE: [["enclosed", 1]], SHARED: [0]}, "edge 1 has neither a known flow nor"),
        ({MOVE: [["enclosed", 1]], SENSORS: [0, 2]}, "edge 0 has neither a known flow nor"),
        ({MOVE: [["enclosed", 4]], **ISLAND}, "it is out of the input's reach"),
        ({MOVE: [["leaf", 0]]}, "(leaf at node 0): it does not have exactly two unknown flows"),
        ({MOVE: [["window", 2]]}, "(window at node 2): its response is unknown"),
        ({MOVE: [["guess", 0]]}, "a move has an unknown name"),
        ({MOVE: [["balance", -1]]}, "there is no node -1"),
        ({S + "input": 1}, "node 1 is no input"),
        ({ORDER: 2}, "a truncated order does not give whole responses"),
        ({MASSES: ["1", "0", "1"]}, "propagation needs positive masses"),
    ],
    "symmetry": [
        ({SENSORS: [0, 2]}, "the map moves an input or a sensor"),
        ({INPUTS: [0, 3]}, "the map moves an input or a sensor"),
        ({INPUTS: [2], SENSORS: [0, 3]}, "the map moves an input or a sensor"),
        ({FOR: "local"}, "symmetry gives only finitely many twins"),
        ({MASSES: ["1", "1", "1", "2"]}, "a mass changes"),
        ({EDGES + "/2": [1, 3]}, "the image of edge 1 is no edge"),
        ({S + "map": [[2, 3]]}, "the map is no permutation"),
        ({S + "weights": []}, "the map leaves the weights as they are"),
        ({S + "weights/0/1": "0"}, "the weight of edge 1 is not positive"),
        ({SHARED: [1]}, "twins must share edge 1"),
        ({TIES: [[0, 1]]}, "the tie of edge 0 is broken"),
        ({BOUNDS: [[1, "1", "5/2"]]}, "edge 1 leaves its bounds"),
        ({FOR: "given", WEIGHTS: ["1", "2", "2"]}, "edge 2 lacks its given weight"),
        (GENERIC | {BOUNDS: [[1, "1", "3"], [2, "3", "4"]]}, "edge 2 leaves its bounds"),
        (GENERIC | {BOUNDS: [[1, "2", "3"]]}, "a weight lies on its bound"),
    ],
    "invisible": [
        ({ORDER: GONE}, "edge 2 is within sight"),
        ({S + "edges": [1], ORDER: 3}, "edge 1 is within sight"),
        ({SENSORS: [0, 1]}, "edge 2 is within sight"),
        ({MASSES: ["1", "0", "1", "1"]}, "edge 2 is within sight"),
        ({SHARED: [2]}, "the weight of edge 2 is known"),
        ({TIES: [[0, 2]]}, "the tie of edge 0 is broken"),
        ({S + "edges": []}, "no edge is named"),
    ],
    "twins": [
        ({SENSORS: [0, 2, 3]}, "a sensor tells them apart at order 1"),
        ({SENSORS: [0], ORDER: 1}, "a sensor tells them apart at order 1"),
        ({S + "second/0": "4"}, "a sensor tells them apart at order 2"),
        ({INPUTS: [0, 2]}, "a sensor tells them apart at order 1"),
        ({MASSES: ["2", "1", "1", "1"]}, "a sensor tells them apart at order 3"),
        ({S + "second": ["6", "2", "2"]}, "the two vectors are equal"),
        ({S + "first/0": "-6"}, "the weight of edge 0 is not positive"),
        ({S + "first/0": 6}, "'6' is no number"),
        (GENERIC, "one pair refutes only 'all' and 'given'"),
        ({FOR: "given", WEIGHTS: ["3", "4", "4"]}, "the first is not the given vector"),
        ({SHARED: [0]}, "they differ on a shared weight"),
        ({TIES: [[0, 1]]}, "edge 1 breaks its tie"),
        ({BOUNDS: [[0, "4", "6"]]}, "edge 0 leaves its bounds"),
    ],
    "twins-algebraic": [
        ({S + "field/interval": ["-2", "2"]}, "the interval does not isolate one root"),
        ({S + "field/interval": ["2", "1"]}, "the interval does not isolate one root"),
        ({S + "field/polynomial": ["-9/4", "0", "1"]}, "the field's polynomial factors"),
        ({S + "field/polynomial": ["9", "0", "-6", "0", "1"]}, "the field's polynomial factors"),
        ({S + "field/polynomial": []}, "must have degree 2 or more"),
        ({S + "first/2": ["3/2", "-1"]}, "the weight of edge 2 is not positive"),
        ({S + "first/1": ["0", "0", "1"], S + "second/1": "2"}, "tells them apart at order 3"),
    ],
    "box-samples": [
        ({S + "centre/2": "2001/1000"}, "Krawczyk's test fails"),
        ({S + "radius": "1/100000000"}, "Krawczyk's test fails"),
        ({S + "radius": "0"}, "the box is empty"),
        ({S + "radius": "1"}, "the weight of edge 1 is not positive"),
        ({S + "centre": ["1", "2", "1", "2"]}, "the box does not exclude equal vectors"),
        ({S + "centre": ["1", "2", "3", "3"]}, "Krawczyk's test fails"),
        ({S + "free": [2]}, "the system is not square"),
        ({SENSORS: [0, 2]}, "the system is not square"),
        ({BOUNDS: [[0, "1", "2"]]}, "edge 0 leaves its bounds"),
        ({S + "equations": "few"}, "the form of the equations is unknown"),
        ({FOR: "local"}, "one pair does not refute 'local'"),
        (GENERIC | {S + "free": [1, 2]}, "the first vector is not arbitrary"),
        (ISLAND, "the network is not connected"),
    ],
    "box-blocks": [
        ({S + "centre/3": "1001/1000"}, "Krawczyk's test fails"),
        ({SENSORS: [1, 2]}, "the system is not square"),
    ],
    "box-cancelled": [
        ({S + "centre/0": "1001/1000"}, "Krawczyk's test fails"),
        ({S + "centre/3": "1001/1000"}, "no two factors share a root"),
        ({SENSORS: [3, 4, 6], MASSES: list("1111112")}, "no two factors share a root"),
        ({SENSORS: [0, 5, 6]}, "the system is not square"),
        ({S + "radius": f"1/{2**400}"}, "Krawczyk's test fails"),
    ],
    "plain": [({S + "query": 0}, "the query must be a text")],
    "tree": [
        ({FOR: "all"}, "it holds only for almost all"),
        ({SENSORS: [1]}, "the input's own response is unknown"),
        ({EDGES: [[0, 1], [0, 2], [2, 3], [1, 2]]}, "the network is no tree"),
        ({TIES: [[0, 1]]}, "tied or known weights are not generic"),
        ({BOUNDS: [[0, "1", "1"]]}, "tied or known weights are not generic"),
        ({ORDER: 4}, "the theorem needs every order"),
        ({MASSES: ["1", "0", "1", "1"]}, "the theorem needs positive masses"),
    ],
    "spectrum": [
        (GENERIC, "it holds only for 'local'"),
        ({SENSORS: []}, "an input and a sensor are needed"),
        ({EDGES: APART}, "the network is not connected"),
        ({ORDER: 4}, "the theorem needs every order"),
    ],
    "forcing": [
        ({FOR: "all"}, "not all weights are controllable"),
        ({FOR: "given", WEIGHTS: ["1", "1", "2"]}, "the input does not control the network"),
        ({TIES: [[0, 1]]}, "the input does not control the network"),
        ({SENSORS: [1, 2]}, "the input's own response is unknown"),
        (ISLAND, "the network is not connected"),
    ],
    "counting": [
        ({SHARED: [0]}, "5 coefficients may suffice for 5 weights"),
        ({TIES: [[0, 1]]}, "5 coefficients may suffice for 5 weights"),
        ({INPUTS: [0, 1]}, "7 coefficients may suffice for 6 weights"),
        ({Q + "nodes": ["1"], EDGES: []}, "no weight is free"),
        ({FOR: "given", WEIGHTS: ["1"] * 6}, "the given weights may be special"),
        ({MASSES: ["1", "0", "1", "1"]}, "the count needs positive masses"),
        (ISLAND, "the network is not connected"),
    ],
    "rank": [({FOR: "given", WEIGHTS: ["1"] * 3}, "the given weights may be special")],
    "splitting": [
        ({FOR: "all", WEIGHTS: GONE}, "it holds only for the given weights"),
        ({EDGES + "/2": [0, 3]}, "no branch is shown to keep its poles"),
    ],
    "core": [
        ({MOVE: [["balance", 0], ["onset", 0]]}, "a response is unknown"),
        ({MOVE: [], SENSORS: [1]}, "a flow from the port to the rest is unknown"),
        ({T + "sensors": [0, 1]}, "a response is unknown"),
        ({T + "sensors": [1]}, "the port must be sensed"),
        ({T + "shared": [0]}, "a shared weight is unknown"),
        ({T + "nodes": [2, 1]}, "node 1 is a second port"),
        ({T + "nodes": [1]}, "nodes are amiss"),
        ({INPUTS: [0, 2]}, "the input 2 lies inside the core"),
        ({T + "steps/0/moves/0": GONE}, "step 0 (propagate): move 0 (onset at edge 0)"),
    ],
    "core-twins": [
        ({SENSORS: [0, 2]}, "the core's twins ignore a sensor"),
        ({TIES: [[0, 1]]}, "a tie leaves the core"),
        ({SHARED: [1]}, "step 0 (symmetry): twins must share edge 0"),
        ({MASSES: ["1", "1", "1", "2"]}, "step 0 (symmetry): a mass changes"),
        ({MASSES: ["1", "0", "0", "0"]}, "the part has no mass"),
        ({S + "input": 0, ORDER: 2}, "a truncated order does not give whole responses"),
    ],
    "component": [
        ({EDGES: [[0, 1], [2, 3], [1, 2]]}, "are not those of a component"),
        ({S + "nodes": [0, 1, 2, 3], S + "edges": [0, 1]}, "the part is not connected"),
        ({S + "shared": [0]}, "a shared weight is unknown"),
        ({INPUTS: [2]}, "step 0 (propagate): node 0 is no input"),
        ({ORDER: 0}, "step 0 (propagate): a truncated order"),
    ],
}
CASES = [(name, *miss) for name, misses in MISSES.items() for miss in misses]


def altered(name, changes):
    data = frozen(name)
    for path, value in changes.items():
        put(data, path, value)
    return data


@pytest.mark.parametrize(("name", "changes", "cause"), CASES)
def test_a_near_miss_names_its_step_and_cause(name, changes, cause):
    with pytest.raises(Rejected) as caught:
        replayed(altered(name, changes))
    assert str(caught.value).startswith(f"step {int(name == 'core')} ({name.split('-')[0]}): ")
    assert cause in str(caught.value)


def test_each_rule_and_move_has_a_near_miss():
    """Rules that are not here have a test file of their own, which bears their name."""
    elsewhere = {path.stem.removeprefix("test_") for path in Path(__file__).parent.glob("*.py")}
    assert {name.split("-")[0] for name in MISSES} | elsewhere >= Step.RULES.keys()
    tried = {move for changes, _ in MISSES["propagate"] for move, _ in changes.get(MOVE, [])}
    assert tried >= set(MOVES)


@pytest.mark.parametrize(
    ("name", "changes", "key"),
    [
        ("twins", {"claim/verdict": "identifiable"}, "verdict"),
        ("propagate", {MOVE + "/4": GONE}, "verdict"),
        ("core", {T + "input": GONE}, "verdict"),
        ("tree", {EDGES + "/2": [0, 3]}, "verdict"),
        ("forcing", {SENSORS: [0]}, "verdict"),
        ("rank", GENERIC, "verdict"),
        ("rank", {ORDER: 2}, "verdict"),
        ("symmetry", {Q + "targets": [0]}, "verdict"),
        ("counting", {Q + "targets": [0]}, "verdict"),
        ("plain", {"claim/evidence": "checked"}, "evidence"),
        ("algebra-solver", {"claim/evidence": "checked"}, "evidence"),
        ("rank-deficient", {"claim/evidence": "checked"}, "evidence"),
        ("symmetry", {"claim/identifiable": [0]}, "identifiable"),
        ("propagate", {"claim/identifiable": [False, True]}, "identifiable"),
        ("propagate", {"claim/identifiable": [0.0, 1.0]}, "identifiable"),
        ("symmetry", {"claim/not-identifiable": [0, 1, 2]}, "not-identifiable"),
    ],
)
def test_sound_steps_do_not_carry_another_claim(name, changes, key):
    with pytest.raises(Rejected, match=f"the claim's '{key}' is wrong"):
        replayed(altered(name, changes))


def test_what_follows_a_solver_step_rests_on_the_solver():
    asked = question([(0, 1), (1, 2)], [0], targets=[0])
    moves = [["balance", 0], ["ohm", 0], ["balance", 1], ["onset", 1]]
    steps = {"rule": "plain", "query": ""}, {"rule": "propagate", "input": 0, "moves": moves}
    assert findings(asked, *steps).known == {0: "solver", 1: "solver"}


def test_an_unknown_verdict_has_the_evidence_of_its_edges():
    data = altered("rank-deficient", {FOR: "all", ORDER: 1, Q + "targets": [0], SENSORS: [1]})
    data["claim"] |= {"verdict": "unknown", "evidence": None, "not-identifiable": [1, 2, 3, 4, 5]}
    assert replayed(data).evidence == "probabilistic"
