"""Certificates as plain data, and arithmetic that shares no code with the checker."""

import json
from fractions import Fraction
from pathlib import Path

import networkx
import pytest
from flint import fmpq, fmpq_mat

from sensorproof import checker
from sensorproof.checker.claims import claim_of
from sensorproof.checker.kinds import establish
from sensorproof.checker.loading import load, read_question

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "tests" / "fixtures" / "certificates"
NAMES = sorted(path.stem for path in FIXTURES.glob("*.json"))
GONE = object()


def frozen(name):
    return json.loads((FIXTURES / f"{name}.json").read_text())


def replayed(data):
    return establish(load(json.dumps(data)))


def question(edges, sensors, scope="all", **more):
    names = [str(node + 1) for node in range(1 + max(map(max, edges), default=0))]
    asked = {"nodes": names, "edges": list(map(list, edges)), "inputs": [0]}
    return asked | {"sensors": list(sensors), "for": scope} | more


def parsed(steps):
    return checker.SetProof.from_json({"steps": steps}).steps


def replay(asked, steps):
    """Replay steps that are written as in a certificate."""
    return checker.replay(asked, parsed(steps))


def apply(found, step):
    checker.Step.from_json(step).check(found)


def findings(asked, *steps):
    return replay(read_question(asked), list(steps))


def certificate(asked, *steps):
    """With the claim that the steps support."""
    claim, proof = claim_of(findings(asked, *steps)), {"steps": list(steps)}
    return {"format": 1, "kind": "check", "question": asked, "claim": claim, "proof": proof}


def put(data, path, value):
    """Set or remove the entry at a path such as `proof/steps/0/rule`."""
    *way, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    place = data
    for key in way:
        place = place[key]
    if value is GONE:
        del place[last]
    else:
        place[last] = value
    return data


def paths(data, prefix=""):
    """The path of every entry, with its value."""
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield f"{prefix}{key}", value
            yield from paths(value, f"{prefix}{key}/")


def known_answers():
    folder = ROOT.parent / "shared" / "answers"
    if not folder.is_dir():
        pytest.skip("the known answers are not beside this checkout")
    files = sorted(folder.glob("*.jsonl"))
    return [json.loads(line) for file in files for line in file.read_text().splitlines()]


def random_graph(chance, count, chords=0):
    """The edges of a connected graph."""
    graph = networkx.Graph((chance.randrange(node), node) for node in range(1, count))
    absent = sorted(networkx.non_edges(graph))
    graph.add_edges_from(chance.sample(absent, min(chords, len(absent))))
    return sorted(map(sorted, graph.edges))


def number(value):
    value = Fraction(value)
    return fmpq(value.numerator, value.denominator)


def resolvent(asked, weights, s):
    """`(sM + L)^-1` at one value of `s`."""
    count = len(asked["nodes"])
    matrix = fmpq_mat(count, count)
    for node, mass in enumerate(asked.get("masses", [1] * count)):
        matrix[node, node] = number(s) * number(mass)
    for (a, b), weight in zip(asked["edges"], map(number, weights), strict=True):
        for i, j in (a, b), (b, a):
            matrix[i, i] += weight
            matrix[i, j] -= weight
    return matrix.inv()


def observed(asked, weights):
    """What the sensors see: the Markov parameters up to the order, or enough of the responses."""
    count = len(asked["nodes"])
    if "order" in asked:
        inverse_mass = resolvent(asked, [0] * len(weights), 1)
        step = fmpq_mat(count, count, [int(i == j) for i in range(count) for j in range(count)])
        step -= inverse_mass * resolvent(asked, weights, 1).inv()
        matrices = [step**k * inverse_mass for k in range(asked["order"] + 1)]
    else:
        matrices = [resolvent(asked, weights, s) for s in range(1, 2 * count + 2)]
    return [x[j, i] for x in matrices for i in asked["inputs"] for j in asked["sensors"]]
