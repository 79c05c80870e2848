"""`simulate`, and the way from it to `fit` on the command line."""

import json
from pathlib import Path

import numpy as np
import pytest

import sensorproof
from fitting.support import SENSORS, TREE, fit, integrate, recovers
from reports.pages import Page
from sensorproof.cli import main

EXPERIMENT = {"sensors": SENSORS, "inputs": [1], "rate": 20, "duration": 50, "timeout": 100_000}
STAR = ["star:4", "--sensors", "1,2", "--weights", "1,2,3", "--duration", "30"]


def test_the_record_is_the_steady_state_of_the_held_signal():
    result = sensorproof.simulate(TREE, noise=0, amplitude=3, **EXPERIMENT)
    signal = result.columns["u_1"]
    assert np.sqrt(np.mean(signal**2)) == pytest.approx(3)
    tones = np.flatnonzero(np.abs(np.fft.rfft(signal)) > 1e-6) / 50
    assert tones == pytest.approx(result.experiment.frequencies)
    states = integrate(TREE, np.arange(3000) / 20, {1: np.tile(signal, 3)}, np.zeros(6))
    assert result.columns["3"] == pytest.approx(states[2000:, 2], abs=1e-9)


@pytest.mark.parametrize("inputs", [[1], [1, 6]])
def test_a_fit_has_the_errors_that_precision_predicts(inputs, first_descent):
    experiment = EXPERIMENT | {"inputs": inputs, "noise": "0.1%"}
    result = fit(TREE, sensorproof.simulate(TREE, **experiment))
    predicted = [edge.error for edge in sensorproof.precision(TREE, **experiment).edges]
    assert recovers(result)
    assert [edge.error for edge in result.edges] == pytest.approx(predicted, rel=0.2)


def test_from_simulate_to_the_report(tmp_path, monkeypatch, capsys, first_descent):
    monkeypatch.chdir(tmp_path)
    assert main(["simulate", *STAR, "--out", "r.csv", "--signal", "u.csv"]) == 0
    assert main(["simulate", *STAR]) == 0
    written = Path("r.csv").read_text()
    assert capsys.readouterr().out.endswith(written) and written.startswith("time,u,1,2\n")
    assert Path("u.csv").read_text().split() == [x.rsplit(",", 2)[0] for x in written.split()]
    assert main(["fit", *STAR[:5], "--data", "r.csv", "--json", "--report", "r.html"]) == 0
    weights = [edge["weight"] for edge in json.loads(capsys.readouterr().out)["edges"]]
    assert weights == pytest.approx([1, 2, 3], rel=0.01)
    assert "Records, fit and residuals" in Page(Path("r.html").read_text("utf-8")).texts["h2"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["fit", "star:4", "--data", "r.html", "--report", "r.html"], "the same file"),
        (["fit", "star:4", "--data", "r.html", "--data", "./r.html"], "one file twice"),
        (["fit", "star:4", "--data", "absent.csv"], "absent.csv"),
        (["simulate", *STAR, "--out", "r.csv", "--signal", "r.csv"], "must differ"),
        (["simulate", *STAR, "--rate", "1e9"], "lower --rate"),
        (["simulate", "star:4", "--sensors", "1"], "weight of edge 1-2 is missing"),
    ],
)
def test_bad_usage_is_named(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("r.html").write_text("kept")
    assert main(arguments) == 2
    assert cause in capsys.readouterr().err and Path("r.html").read_text() == "kept"
