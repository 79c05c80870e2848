"""Certificates of the known answers: they verify, their mutants never lie, and bugs are caught."""

import copy
import json
import random
import subprocess
import sys
from collections import Counter
from itertools import permutations

import jsonschema
import networkx
import pytest

import sensorproof
from checker.support import GONE, NAMES, ROOT, frozen, known_answers, paths, put, replay, replayed
from markov_smt import markov
from markov_smt.transfer import Transfer
from sensorproof import InputError
from sensorproof.checker.claims import claim_of
from sensorproof.checker.fields import Rejected, TooLarge
from sensorproof.checker.loading import read_question
from sensorproof.decide import attempts, edges
from sensorproof.decide.elimination.search import Strategy
from sensorproof.decide.proof import Proof
from sensorproof.model.errors import InternalError
from sensorproof.questions.build import ask

REFUSALS = (Rejected, TooLarge, InputError)
WITHOUT_SOLVERS = """
import sys
sys.modules.update(z3=None, cvc5=None)
from sensorproof.checker.kinds import establish
from sensorproof.checker.loading import load
for line in sys.stdin:
    shown = establish(load(line))
    print(shown.evidence, len(shown.obligations))
"""


@pytest.fixture(scope="module")
def decided():
    """Each known answer, with the result of `check`."""

    def result(row):
        graph, options = networkx.Graph(row["edges"]), {"jobs": 1, "detail": "none", "timeout": 60}
        return sensorproof.check(graph, inputs=row["inputs"], sensors=row["sensors"], **options)

    return [(row, result(row)) for row in known_answers()]


def test_each_known_answer_has_a_certificate_that_verifies(decided):
    assert len(decided) == 350
    for row, result in decided:
        assert result.verdict == result.certificate.claim["verdict"] == row["verdict"], row
        verified = sensorproof.verify(result.certificate)
        assert (verified.status, verified.evidence) == ("valid", result.evidence), row


def test_checked_certificates_need_no_solver(decided):
    texts = [result.certificate.to_json() for _, result in decided if result.evidence == "checked"]
    command = [sys.executable, "-c", WITHOUT_SOLVERS]
    run = subprocess.run(command, input="".join(texts), capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == ["checked 0"] * len(texts)
    assert len(texts) > 300


def test_fresh_certificates_fit_the_schema(decided):
    schema = json.loads((ROOT / "docs" / "reference" / "certificate.schema.json").read_text())
    validator = jsonschema.Draft202012Validator(schema)
    for _, result in decided[::5]:
        assert not list(validator.iter_errors(json.loads(result.certificate.to_json())))


def shape(pairs, source, sensors):
    """A question up to the names of its nodes."""
    others = sorted({node for pair in pairs for node in pair} - {source})
    names = ({source: 0} | {v: i for i, v in enumerate(p, 1)} for p in permutations(others))
    return min(
        (
            tuple(sorted(tuple(sorted(name[v] for v in pair)) for pair in pairs)),
            tuple(sorted(name[v] for v in sensors)),
        )
        for name in names
    )


def mutate(data, chance):
    """Drop or add a sensor, change an edge, alter a value, remove a step, or flip the verdict."""
    asked, nodes = data["question"], range(len(data["question"]["nodes"]))
    entries = list(paths(data["proof"], "proof/"))
    match chance.randrange(7):
        case 0 | 1:
            asked["sensors"] = sorted({*asked["sensors"]} ^ {chance.choice(nodes)})
        case 2:
            chance.choice(asked["edges"])[chance.randrange(2)] = chance.choice(nodes)
        case 3:
            asked["edges"].append(chance.sample(nodes, 2))
        case 4:
            path, value = chance.choice([x for x in entries if isinstance(x[1], int | str)])
            put(data, path, chance.choice(nodes) if type(value) is int else chance.choice("1235"))
        case 5:
            put(data, chance.choice([p for p, _ in entries if p[-1].isdigit()]), GONE)
        case 6:
            flipped = {"identifiable", "not-identifiable"} - {data["claim"]["verdict"]}
            data["claim"]["verdict"] = min(flipped)


def test_no_mutant_proves_a_false_claim(decided):
    """Half the mutants also claim whatever their steps show, as a careful forger would."""
    truth = {shape(row["edges"], 1, row["sensors"]): row["verdict"] for row, _ in decided}
    chance, seen = random.Random(0), Counter()
    for _, result in decided * 6:
        data = json.loads(result.certificate.to_json())
        mutate(data, chance)
        asked = data["question"]
        try:
            if chance.random() < 0.5:
                data["claim"] = claim_of(replay(read_question(asked), data["proof"]["steps"]))
            replayed(data)
        except REFUSALS:
            seen["refused"] += 1
            continue
        verdict, graph = data["claim"]["verdict"], networkx.Graph(asked["edges"])
        if not asked["sensors"]:
            assert verdict != "identifiable", data
        elif verdict != "unknown" and len(graph) == len(asked["nodes"]):
            expected = truth.get(shape(asked["edges"], asked["inputs"][0], asked["sensors"]))
            assert expected in (verdict, None), data
            seen[expected] += 1
    assert min(seen["refused"], seen["identifiable"], seen["not-identifiable"]) > 100


ODD = [GONE, None, True, -1, 0, 1, 2, 10**30, 1.5, "", "0", "-1", "1/0", "w0", [], [[]], [0], {}]


@pytest.mark.parametrize("name", NAMES)
def test_malformed_certificates_are_refused_without_a_traceback(name):
    chance, original, refused = random.Random(name), frozen(name), 0
    entries = list(paths(original))
    for _ in range(80):
        value = chance.choice(ODD) if chance.random() < 0.7 else chance.choice(entries)[1]
        data = put(copy.deepcopy(original), chance.choice(entries)[0], value)
        try:
            replayed(data)
        except REFUSALS:
            refused += 1
    assert refused > 40


def test_a_bug_in_the_transfer_functions_is_caught(monkeypatch):
    """The encoder reads the input's response for the far end's, which would hide the mirror."""
    asked, numerator = ask("path:3", [3]), Transfer.numerator
    honest = edges.eliminate(Proof.start(asked), 0, 50_000, Strategy())
    assert honest.found.verdict()[0] == "not-identifiable"
    monkeypatch.setattr(Transfer, "numerator", lambda self, x: numerator(self, x and (0, 0)))
    with pytest.raises(InternalError, match="the checker rejected a 'algebra' step"):
        edges.eliminate(Proof.start(asked), 0, 50_000, Strategy())


@pytest.mark.parametrize(
    ("sensor", "bug", "truth", "cause"),
    [
        (3, lambda system, weights: system.polynomials(weights), "not-identifiable", "'plain'"),
        (1, lambda system, weights: system.polynomials(weights)[:1], "identifiable", "'twins'"),
    ],
)
def test_a_bug_in_the_plain_encoding_is_caught(monkeypatch, sensor, bug, truth, cause):
    """Too many equations give a false `unsat`, and too few give false twins."""
    asked = ask("path:3", [sensor])
    assert attempts.plain_solver(Proof.start(asked), "z3", 60).found.verdict()[0] == truth
    monkeypatch.setattr(markov, "markov_parameters", bug)
    with pytest.raises(InternalError, match=f"the checker rejected a {cause} step"):
        attempts.plain_solver(Proof.start(asked), "z3", 60)
