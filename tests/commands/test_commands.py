"""The command line's contract: exit codes, JSON keys, and one clear line for bad input."""

import io
import json
import os
import subprocess
import sys

import pytest

import sensorproof
from sensorproof.cli import main


def test_the_json_of_check(capsys):
    assert main(["check", "star:4", "--sensors", "1,2", "--json"]) == 1
    data = json.loads(capsys.readouterr().out)
    head = {"format": 1, "verdict": "not-identifiable", "evidence": "checked", "for": "all"}
    assert (head | {"inputs": ["1"], "sensors": ["1", "2"]}).items() <= data.items()
    assert data["edges"][0] == {
        "nodes": ["1", "2"],
        "verdict": "identifiable",
        "evidence": "checked",
    }
    assert data["twins"][1][1] == {"exact": "3", "decimal": "3." + "0" * 39}
    assert data == sensorproof.check("star:4", sensors=[1, 2]).to_dict()


def test_info_reads_standard_input(capsys, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a b\nb c\nd e\n")))
    assert main(["info", "-", "--input", "b", "--json"]) == 0
    expected = {
        "format": 1,
        "nodes": 5,
        "edges": 3,
        "components": 2,
        "tree": False,
        "inputs": ["b"],
    }
    assert expected.items() <= json.loads(capsys.readouterr().out).items()


@pytest.mark.parametrize(
    ("network", "method"), [("spider:3,4", "smt"), ("spider:30,40", "smt"), ("spider:3,4", "auto")]
)
def test_what_cannot_be_finished_is_unknown_and_says_what_was_tried(network, method, capsys):
    options = ["--sensors", "1", "--method", method, "--timeout", "0.6", "--json"]
    assert main(["check", network, *options]) == 3
    data = json.loads(capsys.readouterr().out)
    assert (data["verdict"], data["evidence"], data["twins"]) == ("unknown", None, None)
    assert "time" in " ".join(data["tried"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("check feeder.txt --input sub --sensors pomp", "did you mean 'pump'?"),
        ("check feeder.txt --sensors pump", "--input"),
        ("check empty.txt --sensors 1", "empty"),
        ("check . --sensors 1", "directory"),
        ("check star:4", "--sensors"),
        ("check star:4 --sensors 1 --for most", "most"),
        ("check star:4 --sensors 1 --colour", "--colour"),
        ("check star:4 --sensors 1 --timeout 0", "timeout"),
        ("check star:4 --sensors 1 --timeout nan", "timeout"),
        ("check star:4 --sensors 1 --order -1", "order"),
        ("check star:4 --sensors 1 --jobs 0", "jobs"),
        ("check star:4 --sensors 1 --for given", "weight of edge 1-2"),
        ("check star:4 --sensors 1 --certificate nowhere/c.json", "nowhere"),
        (f"check star:4 --sensors 1 --known 1-2={'9' * 3900}e999", "digits"),
        ("encode star:4 --sensors 1 --for local", "no single query"),
        ("verify feeder.txt", "not JSON"),
        ("chek star:4", "chek"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(arguments, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "feeder.txt").write_text("sub mill\nmill pump\npump farm\nmill barn\n")
    (tmp_path / "empty.txt").touch()
    assert main(arguments.split()) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert cause in error


def test_an_internal_fault_is_exit_4_and_no_verdict(capsys, monkeypatch):
    monkeypatch.setattr("sensorproof.decide.symmetry._refuted_by", lambda *_: frozenset([0]))
    monkeypatch.setattr("sensorproof.decide.symmetry._weights", lambda *_: {})
    assert main(["check", "star:4", "--sensors", "1,2"]) == 4
    out, error = capsys.readouterr()
    assert out == ""
    assert "the checker rejected" in error


def test_every_public_name_resolves():
    assert all(getattr(sensorproof, name).__name__ == name for name in sensorproof.__all__)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [("check star:4 --sensors 9", 2), ("check --help", 141), ("place star:4", 141)],
)
def test_a_closed_pipe_never_looks_like_a_verdict(arguments, code):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "sensorproof", *arguments.split()]
    with open(writer, "wb") as pipe:
        assert subprocess.run(command, stdout=pipe, stderr=pipe).returncode == code


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_the_exit_code_is_the_verdict_without_a_stream(stream, monkeypatch):
    monkeypatch.setattr(sys, stream, None)
    assert main(["check", "star:4", "--sensors", "1,2"]) == 1


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [
        ("check star:4 --sensors 1,2 --known 1-3", "weights that the priors allow"),
        ("minimize star:4 --known 1-3", "weights that the priors allow"),
        ("minimize star:4 --order 1", "from orders 0..1"),
        ("compare star:4 --for all --order 1", "from orders 0..1"),
    ],
)
def test_the_first_line_says_what_limits_the_claim(arguments, limit, capsys):
    assert main([*arguments.split(), "--jobs", "1"]) == 0
    assert limit in capsys.readouterr().out.splitlines()[0]


def test_an_unknown_verdict_does_not_suggest_the_meaning_that_was_asked(capsys):
    arguments = "check cycle:2000 --sensors 1 --for local --timeout 0.001 --jobs 1"
    assert main(arguments.split()) == 3
    assert "--for" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "noted"),
    [
        ("check star:3 --sensors 1,2", True),
        ("minimize star:3", True),
        ("check star:3 --sensors 1,2 --for given", False),
        ("check star:3 --sensors 1,2 --tolerance 10%", False),
        ("compare star:3", False),
    ],
)
def test_weights_that_play_no_part_are_noted(arguments, noted, capsys):
    assert main([*arguments.split(), "--weights", "1,2", "--jobs", "1"]) == 0
    assert ("weights are not used" in capsys.readouterr().err) == noted


@pytest.mark.parametrize("verb", ["place", "minimize", "compare"])
def test_a_verb_that_chooses_sensors_takes_none(verb):
    with pytest.raises(TypeError, match="sensors"):
        getattr(sensorproof, verb)("star:3", sensors=[1])


def test_edges_with_weaker_evidence_than_the_set_are_pointed_out(capsys, tmp_path):
    path = tmp_path / "complete.txt"
    path.write_text("".join(f"n{a} n{b}\n" for a in range(5) for b in range(a)))
    options = ["--input", "n0", "--sensors", "n0", "--for", "local", "--jobs", "1"]
    assert main(["check", str(path), *options]) == 1
    text = " ".join(capsys.readouterr().out.split())
    assert "for every order. For 10 edges, the verdict rests on random evaluation." in text


@pytest.mark.parametrize(("option", "text"), [("--costs", "1,2\n"), ("--question", "order = 9\n")])
def test_an_output_never_replaces_an_input_file(option, text, tmp_path):
    (path := tmp_path / "mine").write_text(text)
    assert main(["minimize", "star:3", option, str(path), "--certificate", str(path)]) == 2
    assert path.read_text() == text


def test_verify_says_whether_given_weights_are_the_files(tmp_path):
    ours, other = tmp_path / "ours.csv", tmp_path / "other.csv"
    ours.write_text("from,to,weight\na,b,1\nb,c,2\n")
    other.write_text("from,to,weight\nc,b,1\nb,a,2\n")
    result = sensorproof.check(ours, inputs="a", sensors="a", scope="given")
    assert "weights are those" in sensorproof.verify(result.certificate, network=ours).claim
    assert "weights are NOT those" in sensorproof.verify(result.certificate, network=other).claim
    with pytest.raises(sensorproof.InputError, match=r"\.certificate"):
        sensorproof.verify(result)
