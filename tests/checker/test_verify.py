"""`verify` as users meet it: frozen files, limits, solvers, exit codes and the schema."""

import json
import re
import subprocess
import sys

import jsonschema
import networkx
import pytest

import sensorproof
from checker.support import FIXTURES, GONE, NAMES, ROOT, findings, frozen, paths, put
from markov_smt import solvers
from markov_smt.solvers.answer import Status
from sensorproof import InputError
from sensorproof.checker import Step
from sensorproof.checker.kinds import KINDS
from sensorproof.checker.loading import MAX_BYTES
from sensorproof.checker.rules.algebra import LINES, PREMISES
from sensorproof.checker.rules.propagation import MOVES
from sensorproof.cli import main
from sensorproof.model.result import Evidence
from sensorproof.verification import verb as verification

SCHEMA = json.loads((ROOT / "docs" / "reference" / "certificate.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
EVERY_NAME = {*Step.RULES, *LINES, *PREMISES, *MOVES, *KINDS, *Evidence}
STEP = "proof/steps/0/"


@pytest.fixture
def verify(tmp_path, capsys):
    """Run the command on data or a text; give its exit code and what it printed."""

    def run(data, *options):
        path = tmp_path / "certificate.json"
        text = json.dumps(data) if isinstance(data, dict) else data
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        code = main(["verify", str(path), *options])
        return code, " ".join("".join(capsys.readouterr()).split())

    return run


@pytest.mark.parametrize("name", NAMES)
def test_frozen_certificates_stay_valid(name):
    """Never regenerate these files: a release that fails here rejects published proofs."""
    result = sensorproof.verify(FIXTURES / f"{name}.json")
    assert result.status == "valid"
    assert result.evidence == frozen(name)["claim"].get("evidence", "checked")
    assert not list(VALIDATOR.iter_errors(frozen(name)))


@pytest.mark.parametrize("name", NAMES)
def test_a_proof_is_written_back_as_it_was_read(name):
    data = frozen(name)
    kind, _ = KINDS[data["kind"]]
    proof = kind.from_json(data["proof"])
    stated = {path: x for path, x in paths(data["proof"]) if not isinstance(x, dict | list)}
    assert stated == {p: x for p, x in paths(proof.to_json()) if not isinstance(x, dict | list)}
    assert len({proof, kind.from_json(proof.to_json())}) == 1


def test_each_rule_is_frozen_and_documented():
    words = {value for name in NAMES for _, value in paths(frozen(name)) if isinstance(value, str)}
    assert not EVERY_NAME - words
    page = "".join(path.read_text() for path in (ROOT / "docs").rglob("*.md"))
    assert not EVERY_NAME - set(re.findall(r"`([\w-]+)`", page))


@pytest.mark.parametrize(
    "result",
    [
        lambda: sensorproof.place("spider:2,2", jobs=1),
        lambda: sensorproof.minimize("cycle:4", scope="almost-all", jobs=1),
        lambda: sensorproof.compare("star:4", jobs=1),
        lambda: sensorproof.check("star:4", sensors=[1], masses="2=2,3=0", order=3, jobs=1),
    ],
)
def test_fresh_certificates_of_each_kind_fit_the_schema(result):
    assert not list(VALIDATOR.iter_errors(json.loads(result().certificate.to_json())))


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("twins", STEP + "first/0", "1.5"),
        ("twins", STEP + "second", GONE),
        ("twins", "question/for", "given"),
        ("core-twins", STEP + "steps/0/rule", "hope"),
        ("algebra", STEP + "lines/0/3", GONE),
        ("minimize", "proof/blocks/0/obstructions/0/groups", GONE),
        ("compare", "claim/conclusion", "perhaps"),
    ],
)
def test_the_schema_rejects_malformed_certificates(name, path, value):
    assert not VALIDATOR.is_valid(put(frozen(name), path, value))


def test_valid_and_invalid(verify):
    code, text = verify(frozen("twins"))
    assert code == 0
    assert "the sensors {3, 4} fail to identify the weights" in text
    code, text = verify(put(frozen("twins"), "question/sensors", [0]), "--json")
    assert code == 1
    assert json.loads(text)["cause"] == "step 0 (twins): a sensor tells them apart at order 1"


def test_a_raised_bound_is_invalid(verify):
    code, text = verify(put(frozen("minimize"), "claim/lower", "4"))
    assert (code, text) == (1, "Invalid: the claim's 'lower' is wrong: the proof shows 7/2.")


def test_the_network_must_be_the_stated_one(verify):
    assert verify(frozen("symmetry"), "--network", "star:4")[0] == 0
    for other, difference in ("path:4", "the edge 1-3"), ("star:5", "the node '5'"):
        code, text = verify(frozen("symmetry"), "--network", other)
        assert (code, difference in text) == (1, True)
    reordered = networkx.Graph([(4, 1), (3, 1), (1, 2)])
    assert sensorproof.verify(FIXTURES / "symmetry.json", network=reordered).status == "valid"


def changed(name, path, value):
    return json.dumps(put(frozen(name), path, value))


def nested_cores(depth):
    core = {"rule": "core", "nodes": [0, 1], "edges": [0], "sensors": [0]}
    return [core | {"steps": nested_cores(depth - 1)}] if depth else []


SQUARES = [["evident", "w0^2000 - 1"], ["times", 0, 0], ["times", 1, 1]]
UNREADABLE = {
    "newer than this release's 1; upgrade": '{"format": 2}',
    "its format is no version number": changed("twins", "format", True),
    "it is not JSON": "{",
    "codec can't decode": b'{"format": "\xff"}',
    "'format' is missing": "[]",
    "a key occurs twice": '{"format": 1, "format": 1}',
    "nested too deeply": "[" * 100_000,
    "nested more than 8 deep": changed("algebra", "proof/steps", nested_cores(9)),
    "a bare integer has more than 100 digits": "[" + "9" * 5_000_000 + "]",
    "a number has more than 200000 digits": changed("twins", STEP + "first/0", "9" * 200_001),
    "a number of the question is too long": changed("splitting", "question/weights/0", "9" * 16001),
    "degree above 5000": changed("algebra", STEP + "lines", [["evident", "w0^999999999"]]),
    "has a degree above 5000": changed("algebra", STEP + "lines", SQUARES),
    "polynomial has a degree above": changed("twins", STEP + "first/0", ["1"] * 5002),
    "a precision is above 20000": changed("box-samples", STEP + "bits", 10**9),
    "the unknown key 'directed'": changed("twins", "question/directed", True),
    "a node's name is no text": changed("twins", "question/nodes/0", 1.5),
    "an edge is a loop, or is listed twice": changed("twins", "question/edges/2", [1, 0]),
    "a component has no mass": changed("twins", "question/masses", ["0"] * 4),
    "ties overlap": changed("twins", "question/ties", [[0, 1], [1, 2]]),
    "the list of targets is empty": changed("twins", "question/targets", []),
    "the given weight of edge 0 is not allowed": changed("splitting", "question/weights/0", "0"),
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_an_unreadable_certificate_exits_with_2(verify, cause):
    code, text = verify(UNREADABLE[cause])
    assert (code, cause in text) == (2, True), text


def test_a_missing_or_huge_file_is_not_read(tmp_path):
    path = tmp_path / "certificate.json"
    with pytest.raises(InputError, match="cannot read"):
        sensorproof.verify(path)
    with path.open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than 512 MiB"):
        sensorproof.verify(path)


@pytest.mark.parametrize("name", ["plain", "algebra-solver"])
def test_every_installed_solver_confirms(name):
    result = sensorproof.verify(FIXTURES / f"{name}.json")
    assert result.confirmed_by == tuple(solvers.installed()) != ()


@pytest.mark.parametrize(("name", "path"), [("plain", "query"), ("algebra-solver", "lines/2/2")])
def test_an_easier_query_cannot_be_swapped_in(verify, name, path):
    code, text = verify(changed(name, STEP + path, "(assert false)(check-sat)"))
    assert (code, text) == (1, "Invalid: a solver's query is not the one that the question gives.")


def test_a_false_solver_step_is_invalid(verify):
    data = put(frozen("plain"), "question/sensors", [2])
    (owed,) = findings(data["question"], *data["proof"]["steps"]).obligations
    code, text = verify(put(data, STEP + "query", owed.text()))
    assert (code, "finds a solution to a solver step" in text) == (1, True)


@pytest.mark.parametrize(
    ("answers", "code", "words"),
    [
        ({"z3": "unsat", "cvc5": "unknown"}, 0, "Confirmed by z3."),
        ({"z3": "unsat", "cvc5": "sat"}, 3, "THE SOLVERS DISAGREE: cvc5 finds a solution"),
        ({"z3": "unknown", "cvc5": "sat"}, 1, "cvc5 finds a solution to a solver step"),
        ({"z3": "unknown"}, 3, "no solver confirmed a step in time"),
        ({}, 3, "no solver is installed"),
    ],
)
def test_what_the_solvers_answer(verify, monkeypatch, answers, code, words):
    monkeypatch.setattr(solvers, "installed", lambda: list(answers))
    monkeypatch.setattr(verification, "_ask", lambda name, *_: Status(answers[name]))
    found, text = verify(frozen("plain"))
    assert (found, words in text) == (code, True), text


def test_the_same_seed_gives_the_same_bytes(tmp_path, monkeypatch):
    """In two processes, which order their sets of texts differently."""
    for run in "12":
        monkeypatch.setenv("PYTHONHASHSEED", run)
        words = [
            "check",
            "path:3",
            "--sensors",
            "2,3",
            "--order",
            "2",
            "--seed",
            "7",
            "--jobs",
            "1",
        ]
        words += ["--timeout", "60", "--certificate", tmp_path / run]
        subprocess.run([sys.executable, "-m", "sensorproof", *words], check=True)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()
    assert '"algebra"' in (tmp_path / "1").read_text()
