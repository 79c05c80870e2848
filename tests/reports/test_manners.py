"""Every result prints, shows in a notebook, and saves."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import sensorproof
from reports.pages import Page

PATIENT = {"timeout": 100_000}
GOAL = {"weights": [1, 2], "goal": "5%", **PATIENT}
ALONE = {"jobs": 1, **PATIENT}


def batch():
    Path("q.jsonl").write_text('{"edges": [[1, 2]], "inputs": [1], "sensors": [1]}\n')
    return sensorproof.batch("q.jsonl", out="r.jsonl", **ALONE)


def check():
    return sensorproof.check("path:3", sensors=[1], **ALONE)


def simulate():
    return sensorproof.simulate("path:2", sensors=[1], weights=[2], duration=20, **PATIENT)


RESULTS = {
    "check": check,
    "place": lambda: sensorproof.place("star:4", **ALONE),
    "minimize": lambda: sensorproof.minimize("star:4", **ALONE),
    "compare": lambda: sensorproof.compare("path:3", **ALONE),
    "verify": lambda: sensorproof.verify(check().certificate, **PATIENT),
    "markov": lambda: sensorproof.markov("path:3", sensors=[1], **PATIENT),
    "recover": lambda: sensorproof.recover("path:3", sensors=[1], weights=[1, 2], **PATIENT),
    "precision": lambda: sensorproof.precision("path:3", sensors=[1], weights=[1, 2], **PATIENT),
    "check --goal": lambda: sensorproof.check("star:3", sensors=[1], **GOAL),
    "simulate": simulate,
    "fit": lambda: sensorproof.fit("path:2", simulate(), **PATIENT),
    "search": lambda: sensorproof.search(lambda graph, source: list(graph), nodes=2, **ALONE),
    "atlas": lambda: sensorproof.atlas(nodes=3, out="atlas", **ALONE),
    "batch": batch,
}


@pytest.mark.parametrize("verb", RESULTS)
def test_a_result_gives_one_answer_in_every_form(verb, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = RESULTS[verb]()
    (headline,) = Page(result._repr_html_()).texts["h1"]
    assert " ".join(str(result).split()).startswith(headline)
    for name in ("a.html", "a.tex", "a.txt", "a.json"):
        result.save(name)
    assert Page(Path("a.html").read_text("utf-8")).texts["h1"] == [headline]
    assert Path("a.txt").read_text("utf-8") == f"{result}\n"
    assert headline.split()[0] in Path("a.tex").read_text("utf-8")
    saved = getattr(result, "certificate", result).to_dict()
    assert json.loads(Path("a.json").read_text("utf-8")) == json.loads(json.dumps(saved))


def test_a_pickled_result_finds_its_report_in_another_process():
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    data = pickle.dumps(result := check())
    done = subprocess.run([sys.executable, "-c", script], input=data, capture_output=True)
    assert done.stdout.decode().splitlines() == str(result).splitlines()
