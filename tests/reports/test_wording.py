"""What the commands say to someone who has not read the paper."""

import re
import shutil
import subprocess
from dataclasses import replace

import networkx as nx
import pytest

import sensorproof
from sensorproof.cli import main
from sensorproof.placement.result import Need

PATIENT = {"timeout": 100_000, "jobs": 1}
LATE = ("elimination ran out of time", "rank test ended: time ran out", "time ran out")


def said(result):
    return " ".join(str(result).split())


@pytest.fixture(scope="module")
def star():
    return sensorproof.minimize("star:5", **PATIENT)


def unknown(network, tried):
    result = sensorproof.check(network, sensors="all", **PATIENT)
    return said(replace(result, verdict=sensorproof.Verdict.UNKNOWN, evidence=None, tried=tried))


def test_an_unknown_says_once_that_time_ran_out_and_offers_the_given_weights_first():
    text = unknown("baran-wu-33", LATE)
    assert text.count("ran out") == 1 and "during elimination and rank test" in text
    assert text.index("--for given") < text.index("--timeout")


def test_an_unknown_advises_nothing_that_cannot_help():
    text = unknown("path:3", ("no method is left for a part of this size",))
    assert "--for given" not in text and "--timeout" not in text


def test_needs_are_sentences(star):
    assert "all but one of the interchangeable nodes 2, 3, 4 and 5." in said(star)
    needs = Need((("4",), ("5",)), 1), Need((tuple("1234"),), 1), Need((tuple("1235"),), 1)
    text = said(replace(star, needs=needs))
    assert "a sensor at 4 or 5, which are interchangeable. Each of {5} and {4} fails." in text


def test_bounds_claim_only_what_is_proved(star):
    text = said(replace(star, lower=1, needs=(Need((tuple("12345"),), 1),)))
    assert "only that some sensor is needed" in text and "No smaller" not in text
    text = said(replace(star, upper=None, sensors=None))
    assert text.startswith("Unknown: no set was proved") and "The lower bound only: checked" in text


def test_info_gives_each_note_once(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("a,b\nb,b\n")
    assert main(["info", str(tmp_path / "a.csv")]) == 0
    note, *_ = sensorproof.read(tmp_path / "a.csv").notes
    assert " ".join("".join(capsys.readouterr()).split()).count(note) == 1


def test_latex_names_every_placed_sensor():
    result = sensorproof.place("star:50", **PATIENT)
    table = result.to_latex().split(r"\midrule")[1].split(r"\bottomrule")[0]
    assert tuple(re.findall(r"\d+", table)) == result.sensors


def test_latex_tables_fit_the_page(tmp_path):
    graph = nx.star_graph([f"substation {k}" for k in range(9)])
    tables = sensorproof.compare(graph, inputs=["substation 0"], scope="all", **PATIENT).to_latex()
    assert r"\parbox" in tables
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not on PATH")
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{start}\n{tables}\n\\end{{document}}\n")
    command = ["pdflatex", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Overfull" not in done.stdout
