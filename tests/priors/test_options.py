"""Prior knowledge on the command line, from columns, and from question files."""

import json

import pytest

from sensorproof.cli import main

STAR = "star:4 --sensors 1,2"
IDENTIFIABLE, NOT_IDENTIFIABLE, BAD_INPUT = 0, 1, 2


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The exit code and both streams. The clock of a command starts at import, hence the limit."""
    monkeypatch.chdir(tmp_path)

    def command(words, verb="check"):
        code = main([verb, *words.split(), "--jobs", "1", "--timeout", "100000"])
        return code, *capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (STAR, NOT_IDENTIFIABLE),
        (f"{STAR} --known 1-3", IDENTIFIABLE),
        (f"{STAR} --known 3-1=2.5", IDENTIFIABLE),
        (f"{STAR} --equal 1-3,1-4", IDENTIFIABLE),
        (f"{STAR} --target 1-2", IDENTIFIABLE),
        (f"{STAR} --target 1-2,1-3", NOT_IDENTIFIABLE),
        (f"{STAR} --bounds 1-3=1:2 --bounds 1-4=3:4", IDENTIFIABLE),
        (f"{STAR} --bounds 1-3=1:2 --bounds 1-4=2:4", IDENTIFIABLE),
        (f"{STAR} --bounds 1-3=1:3 --bounds 1-4=2:4", NOT_IDENTIFIABLE),
        (f"{STAR} --weights 1,2,3 --tolerance 20%", IDENTIFIABLE),
        (f"{STAR} --weights 1,2,3 --tolerance 21%", NOT_IDENTIFIABLE),
        (f"{STAR} --weights 1,2,3 --unknown 1-2,1-3", IDENTIFIABLE),
        (f"{STAR} --weights 1,2,3 --unknown 1-3 --unknown 1-4", NOT_IDENTIFIABLE),
        (f"{STAR} --input 1,3", IDENTIFIABLE),
        ("path:3 --mass 2=0 --sensors 1", NOT_IDENTIFIABLE),
        ("path:3 --mass 2=0 --sensors 1,2", IDENTIFIABLE),
        ("star:3 --sensors 1", NOT_IDENTIFIABLE),
        ("star:3 --sensors 1 --mass 3=2", IDENTIFIABLE),
    ],
)
def test_verdict_and_certificate(run, words, expected):
    assert run(f"{words} --certificate proof.json")[0] == expected
    assert main(["verify", "proof.json"]) == 0


def test_twins_lie_in_the_overlap_of_the_ranges(run):
    _, out, _ = run(f"{STAR} --bounds 1-3=1:3 --bounds 1-4=2:4 --json")
    first, second = ([float(x["decimal"]) for x in twin] for twin in json.loads(out)["twins"])
    assert first != second == [first[0], first[2], first[1]]
    assert all(2 <= weight <= 3 for weight in first[1:])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--known 1-3=1 --known 1-3=2", "contradict each other: the weight of edge 1-3"),
        ("--known 1-3=5 --bounds 1-3=1:2", "is 5 and lies between 1 and 2"),
        ("--bounds 1-3=1:2,1-4=3:4 --equal 1-3,1-4", "edges 1-4 and 1-3 are equal"),
        ("--known 1-2=1,1-4=2 --equal 1-2,1-3 --equal 1-3,1-4", "contradict each other"),
        ("--weights 1,2,3 --tolerance 10% --known 1-3=3", "contradict each other"),
        ("--weights 1,2,3 --unknown 1-2 --equal 1-3,1-4", "contradict each other"),
        ("--weights 1,2,3 --unknown 1-2 --known 1-2", "edge 1-2 is known and unknown"),
        ("--weights 1,2,3 --for given --known 1-2=2", "contradicts its priors"),
        ("--weights 1,2,3 --for given --equal 1-2,1-3", "have the weights 1 and 2"),
        ("--mass 2=1 --mass 2=3", "two masses"),
        ("--mass 1=0,2=0,3=0,4=0", "has mass"),
        ("--mass 2=-1", "negative"),
        ("--mass 2", "needs a value"),
        ("--known 1-3=0", "no positive weight"),
        ("--known 1-3=heavy", "a decimal or a fraction"),
        ("--known 2-3", "no edge joins"),
        ("--target 1-9", "no node"),
        ("--bounds 1-3=2:1", "no positive weight"),
        ("--bounds 1-3=2", "two ends"),
        ("--equal 1-3", "two edges or more"),
        ("--tolerance 20%", "missing"),
        ("--unknown 1-2", "edge 1-3 is missing"),
        ("--weights 1,2,3 --unknown ,", "empty"),
        ("--weights 1,2,3 --tolerance 20", "between 0% and 100%"),
        ("--question absent.toml", "cannot read the question file"),
    ],
)
def test_bad_priors_are_one_line(run, words, message):
    code, out, err = run(f"{STAR} {words}")
    assert (code, out, err.count("\n")) == (BAD_INPUT, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("columns", "cells", "flags"),
    [
        ("known", ("no", "yes", "2.5"), "--known 1-3,1-4=2.5"),
        ("lower,upper", (",", "1,2", ",4"), "--bounds 1-3=1:2,1-4=0:4"),
        ("equal", ("", "cable", "cable"), "--equal 1-3,1-4"),
        ("identify", ("yes", "no", ""), "--target 1-2"),
        ("target_mass", ("", "0", "5/2"), "--mass 3=0,4=5/2"),
    ],
)
def test_a_column_means_its_option(run, tmp_path, columns, cells, flags):
    rows = "".join(f"1,{node},{cell}\n" for node, cell in enumerate(cells, 2))
    (tmp_path / "star.csv").write_text(f"from,to,{columns}\n{rows}")
    code, query, _ = run("star.csv --input 1 --sensors 1,2", "encode")
    assert code == 0
    assert query == run(f"{STAR} {flags}", "encode")[1] != run(STAR, "encode")[1]


def test_an_unknown_edge_needs_no_weight_in_the_file(run, tmp_path):
    (tmp_path / "star.csv").write_text("from,to,weight\n1,2,\n1,3,\n1,4,3\n")
    query = run("star.csv --input 1 --sensors 1,2 --unknown 1-2,1-3", "encode")[1]
    assert query == run(f"{STAR} --known 1-4=3", "encode")[1] != ""


QUESTION = """# Zwei Kabel für eine Last
sensors = [1, 2]
for = "all"
order = 3
equal = [["1-3", [1, 4]]]
target = ["1-2", "1-3"]
mass = {2 = "5/2"}

[bounds]
1-2 = [0.1, 1_000.5]
"""
FLAGS = "--order 3 --equal 1-3,1-4 --target 1-2,1-3 --mass 2=5/2 --bounds 1-2=1/10:1000.5"


@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")],
)
def test_a_question_file_means_its_options(run, tmp_path, encoding, newline):
    (tmp_path / "q.toml").write_text(QUESTION, encoding=encoding, newline=newline)
    code, query, _ = run("star:4 --question q.toml", "encode")
    assert (code, query) == run(f"{STAR} {FLAGS}", "encode")[:2]
    assert code == 0


def test_a_flag_replaces_its_key(run, tmp_path):
    (tmp_path / "q.toml").write_text('sensors = "1,2"\ntarget = "1-2"\n')
    assert run("star:4 --question q.toml")[0] == IDENTIFIABLE
    assert run("star:4 --question q.toml --target 1-3")[0] == NOT_IDENTIFIABLE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"knwon = '1-3'", "unknown key 'knwon'"),
        (b"format = 2", "reads format 1"),
        (b"input = 1\ninputs = 1", "twice"),
        (b"known = ", "cannot read"),
        (b"known = 3", "a list or a mapping"),
        (b"order = 1.5", "whole number"),
        (b"target = {1-2 = false}", "a list of edges"),
        (b"bounds = {1-2 = [1, inf]}", "a decimal or a fraction"),
        (b"order = 1\n# f\xfcr", "line 2 of q.toml is not UTF-8"),
    ],
)
def test_a_bad_question_file_is_one_line(run, tmp_path, text, message):
    (tmp_path / "q.toml").write_bytes(text)
    code, _, err = run(f"{STAR} --question q.toml")
    assert (code, err.count("\n")) == (BAD_INPUT, 1)
    assert message in err
