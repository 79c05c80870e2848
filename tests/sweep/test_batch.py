import json
import subprocess
import sys

import pytest

import sensorproof
from sensorproof import InputError, batch
from sensorproof.cli import main
from sweep.support import FORK, STAR, lines, verdicts, write

YES, NO = "identifiable", "not-identifiable"


@pytest.fixture
def run(tmp_path):
    def run(*entries, **options):
        batch(write(tmp_path / "in", *entries), out=tmp_path / "out", timeout=60, **options)
        return lines(tmp_path / "out")

    return run


def test_a_line_is_the_json_of_check_with_its_id(run):
    (line,) = run({"id": "é <b>", **STAR, "sensors": [1, 2], "verdict": YES, "note": [[[[[0]]]]]})
    expected = sensorproof.check("star:4", sensors=[1, 2]).to_dict()
    assert (line["id"], line["verdict"]) == ("é <b>", NO)
    assert {key: line[key] for key in expected} == expected


def test_lines_carry_the_keywords_of_check(run):
    star = STAR | {"sensors": [1, 2]}
    weighted = {"edges": [[1, 2, 0.1], [1, 3, 2], [1, 4, "5/2"]], "for": "given"}
    cases = [
        (star | {"known": ["1-3"]}, YES),
        (star | {"targets": [[1, 2]]}, YES),
        (star | {"equal": [["1-3", "1-4"]]}, YES),
        (star | {"for": "local"}, YES),
        (star | weighted, NO),
        (STAR | {"sensors": "2,3", "order": 1}, NO),
        (STAR | {"sensors": "2,3", "order": 2}, YES),
    ]
    results = run(*(entry for entry, _ in cases))
    assert [line["verdict"] for line in results] == [verdict for _, verdict in cases]
    assert [number["exact"] for number in results[4]["twins"][0]] == ["1/10", "2", "5/2"]


def test_flags_replace_the_keys_of_a_line(run):
    (line,) = run(STAR | {"sensors": [4], "for": "all"}, sensors=[1, 2], scope="local")
    assert (line["sensors"], line["for"], line["verdict"]) == (["1", "2"], "local", YES)


def test_a_bad_line_becomes_an_error_line_and_the_run_goes_on(run):
    good = STAR | {"sensors": [2, 3]}
    bad = [
        ('{"edges": [[1, 2]', "no JSON"),
        ("[1, 2]", "one JSON object"),
        ("garbage", "neither a JSON object nor graph6"),
        ("[0," * 100_000, "nested too deeply"),
        ('{"sensors": ' + "[" * 400 + "]" * 400 + "}", "nested too deeply"),
        ({}, 'needs "edges"'),
        (STAR, 'no "sensors"'),
        (good | {"sensors": [9]}, "sensor '9' is no node"),
        (good | {"edges": [[1, 2], [2, 1]]}, "listed twice"),
        (good | {"edges": [[1, 1]]}, "to itself"),
        (good | {"edges": [[1, None]]}, "a node's name"),
        (good | {"for": "most"}, "must be one of"),
        (good | {"for": "all", "scope": "local"}, "twice"),
        (good | {"format": 2}, "format 2"),
        (good | {"id": [1]}, "the id"),
    ]
    *errors, last = run(*(entry for entry, _ in bad), "", good)
    assert (last["id"], last["verdict"]) == (len(bad) + 1, YES)
    for row, (line, (_, cause)) in enumerate(zip(errors, bad, strict=True), 1):
        assert cause in line["error"] and (line["line"], line["fault"]) == (row, "input")
        assert "verdict" not in line


def test_no_type_of_value_is_an_internal_error(run):
    keys = "edges nodes inputs sensors for order weights known bounds tolerance equal target masses"
    values = [True, -1, 1.5, "x", [None], [[1]], [{"a": 1}], {"1": [1]}, {"1-2": {"a": None}}]
    results = run(*(STAR | {"sensors": [1, 2, 3], k: v} for k in keys.split() for v in values))
    assert {line.get("fault") for line in results} <= {"input", None}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_files_saved_on_windows(tmp_path, encoding):
    text = '{"edges": [["ä", "b"]], "inputs": "ä", "sensors": "b"}\r\n\r\n' * 2
    (tmp_path / "in").write_bytes(text.encode(encoding))
    assert batch(tmp_path / "in", out=tmp_path / "out").identifiable == 2
    assert lines(tmp_path / "out")[1]["inputs"] == ["ä"]


def test_graph6_alone_means_every_input_and_sensor_set(run):
    results = run(">>graph6<<BW", "Bw")
    assert len(results) == 12 + 5 and sum(line["verdict"] == YES for line in results[:12]) == 10
    assert (results[1]["id"], results[1]["verdict"]) == ("BW:0:1", NO)


def test_graph6_from_a_pipe(tmp_path):
    command = [sys.executable, "-m", "sensorproof", "batch", "-", "--out", tmp_path / "out"]
    command += ["--input", "3", "--sensors", "0", "--sensors", "1", "--json", "--jobs", "1"]
    done = subprocess.run(command, input="CF\nBW\n", text=True, capture_output=True, check=True)
    assert json.loads(done.stdout)["errors"] == 1 and "line 2: the input '3'" in done.stderr
    assert verdicts(tmp_path / "out") == [("CF", YES), ("BW", "error")]


def test_certificates_verify_whatever_the_ids(run, tmp_path):
    entries = [FORK | {"id": "../up", "sensors": sensors} for sensors in ([3, 4], [1, 3])]
    results = run(*entries, certificates=tmp_path / "proofs")
    names = [line["certificate"] for line in results]
    assert sorted(names) == sorted(path.name for path in (tmp_path / "proofs").iterdir())
    assert len(set(names)) == 2
    assert [main(["verify", str(tmp_path / "proofs" / name)]) for name in names] == [0, 0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--timeout", "0"], "timeout"),
        (["--jobs", "0"], "jobs"),
        (["--order", "-1"], "order"),
        (["--scheduler", "nowhere"], "tcp://HOST:PORT"),
        (["--scheduler", "nowhere", "--jobs", "2"], "not both"),
    ],
)
def test_bad_options_write_nothing(tmp_path, capsys, options, cause):
    file = write(tmp_path / "in", STAR | {"sensors": [1]})
    assert main(["batch", str(file), "--out", str(tmp_path / "out"), *options]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.parametrize("content", [b"", b"1 2\n2 3\n", b"\x1f\x8b\x08\xff"])
def test_a_file_of_another_kind_is_refused_whole(tmp_path, content):
    (tmp_path / "in").write_bytes(content)
    with pytest.raises(InputError, match="has no question"):
        batch(tmp_path / "in", out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_line_may_name_its_network(run, tmp_path):
    (tmp_path / "net.csv").write_text("from,to,weight\na,b,1\na,c,2\nc,a,3\n")
    named, family, label, missing, piped = run(
        {"network": "net.csv", "inputs": "a", "sensors": "a", "for": "given"},
        {"network": "star:4", "sensors": "all"},
        STAR | {"network": "path:4", "sensors": [1]},
        {"id": "lost", "network": "none.csv", "sensors": "all"},
        {"network": "-", "sensors": "all"},
    )
    assert named["verdict"] == NO and named["notes"]
    assert (family["verdict"], family["sensors"], label["verdict"]) == (YES, list("1234"), NO)
    assert missing["id"] == "lost" and "none.csv" in missing["error"] and "'-'" in piped["error"]


def test_results_are_not_kept_for_a_network_file_that_has_changed(run, tmp_path):
    line = {"network": "net.csv", "inputs": "a", "sensors": "a"}
    (tmp_path / "net.csv").write_text("a,b\nb,c\n")
    assert run(line) == run(line)
    (tmp_path / "net.csv").write_text("a,b\na,c\n")
    with pytest.raises(InputError, match="other questions"):
        run(line)


def test_a_node_named_all_is_still_one_sensor(run):
    (line,) = run({"edges": [["a", "all"]], "inputs": "a", "sensors": "all"})
    assert line["sensors"] == ["all"]
