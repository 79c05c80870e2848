import json
import shlex

import pytest

import sensorproof
from reports.pages import Page, report
from sensorproof.checker import ObstructionRule
from sensorproof.cli import main
from sensorproof.placement.report.proof import OBSTRUCTIONS

PATIENT = {"jobs": 1, "timeout": 120}
FLAGS = ["--jobs", "1", "--timeout", "100000"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("command", "row"),
    [
        ("place", r"2, 3, 4 \\"),
        ("minimize", r"Minimum for all & 2 & "),
        ("compare", r"Algorithm 1 & 3 & 1, 2, 3 & checked \\"),
    ],
)
def test_each_command_gives_all_three_outputs(command, row, tmp_path, capsys):
    assert (
        main([command, "star:4", *FLAGS, "--report", "a.html", "--plot", "a.pdf", "--latex"]) == 0
    )
    assert f"\n{row}" in capsys.readouterr().out
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    page = Page((tmp_path / "a.html").read_text("utf-8"))
    assert json.loads(page.download("certificate.json"))["kind"] == command


def test_algorithm_1_stands_beside_the_minimum(tmp_path):
    page = report(sensorproof.compare("star:4", **PATIENT), tmp_path)
    assert page.texts["h1"][0].startswith("Algorithm 1 is sufficient, not necessary")
    assert {"Algorithm 1: 3 sensors", "Minimum for all: 2 sensors"} < set(page.texts["text"])
    assert "node 1, can be dropped, input, sensor" in page.texts["title"]
    assert "Twins if sensor 2 is dropped" in page.texts["h2"]
    assert "Without sensor 1, the others still identify the weights." in page.text
    assert "Lower bound 2" in page.text


def test_a_cyclic_network_has_only_the_minimum(tmp_path):
    page = report(sensorproof.compare("cycle:3", scope="almost-all", **PATIENT), tmp_path)
    assert page.texts["h1"][0].startswith("Algorithm 1 does not apply: the network is no tree. ")
    assert page.texts["pre"][-1] == "sensorproof compare network.json --input 1 --for almost-all"


def test_an_impossible_placement_shows_its_twins(tmp_path):
    page = report(sensorproof.minimize("star:4", forbid=[3, 4], **PATIENT), tmp_path)
    assert "Twins that fool every allowed sensor" in page.texts["h2"]
    assert "node 3, no sensor allowed" in page.texts["title"]
    assert "No allowed set meets these needs." in page.text


def test_the_command_of_a_minimum_keeps_its_sites(tmp_path, capsys):
    options = {"costs": {2: "1/2", 3: 7}, "require": [1], "all_sets": True}
    result = sensorproof.minimize("star:4", **options, **PATIENT)
    page = report(result, tmp_path)
    for name in ("network.json", "costs.csv"):
        (tmp_path / name).write_text(page.download(name))
    assert main([*shlex.split(page.texts["pre"][-1])[1:], *FLAGS, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == result.to_dict()
    assert result.upper == 2.5


def test_every_kind_of_obstruction_has_words():
    assert OBSTRUCTIONS.keys() == set(ObstructionRule.RULES.values())


def test_twins_that_fool_every_node_are_reported():
    result = sensorproof.minimize("path:5", order=2, jobs=1, timeout=60)
    assert result.impossible
    assert "and no node does" in result._repr_html_()
