import json
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import networkx as nx
import pytest

import sensorproof
from reports.pages import Page, check, report
from sensorproof.cli import main
from sensorproof.decide import verb as api
from sensorproof.model.numbers import Number

tables = sensorproof.CheckResult.to_latex

NAMES = ["<script>", '"><img src=x>', "$\\frac{$ & 5%", "[a]_#^~", "bell\x07", "节点"]
PATIENT = ["--jobs", "1", "--timeout", "100000"]
STAR = ["check", "star:4", "--sensors", "1,2", *PATIENT]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def odd():
    return check(nx.star_graph(NAMES), NAMES[:2], inputs=NAMES[:1])


def test_the_command_writes_a_whole_report(tmp_path, capsys):
    assert main([*STAR, "--report", "my report.html", "--certificate", "proof.json"]) == 1
    page = Page((tmp_path / "my report.html").read_text("utf-8"))
    assert page.texts["h1"] == capsys.readouterr().out.splitlines()[:1]
    assert page.texts["h2"] == ["Each edge", "Twins", "Proof", "Check it yourself"]
    assert {"edge 1-2: identifiable", "edge 1-3: not identifiable"} < set(page.texts["title"])
    assert page.download("certificate.json") == (tmp_path / "proof.json").read_text()
    assert shlex.split(page.texts["pre"][-1])[-4:-2] == ["--report", "my report.html"]
    addresses = [x["href"] for x in page.attributes["a"]] + [page.attributes["img"][0]["src"]]
    assert all(address.startswith("data:") for address in addresses)


@pytest.mark.parametrize(
    "options",
    [
        {"order": 3, "masses": {"a,b": 2}, "known": ["hub-c"], "target": ["hub-d"]},
        {"scope": "given", "weights": [1, 2, 2], "equal": ["hub-c,hub-d"], "tolerance": "10%"},
    ],
)
def test_a_report_from_python_holds_a_command_that_asks_the_same(options, tmp_path):
    graph = nx.star_graph(["hub", "a,b", "c", "d"])
    result = check(graph, ["hub", "a,b", "c"], inputs=["hub"], **options)
    page = report(result, tmp_path)
    (tmp_path / "network.json").write_text(page.download("network.json"))
    assert main([*shlex.split(page.texts["pre"][-1])[1:], *PATIENT, "--certificate", "c"]) == 0
    asked = json.loads((tmp_path / "c").read_text())["question"]
    assert asked == result.certificate.to_dict()["question"]


def test_chromium_shows_names_as_text(odd, tmp_path):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on PATH")
    sensorproof.save(odd, "report.html")
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        *("--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}"),
        *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
    ]
    command = [chromium, *flags, "--dump-dom", (tmp_path / "report.html").as_uri()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    page = Page(done.stdout)
    assert "script" not in page.attributes
    assert len(page.attributes["img"]) == 1
    assert page.texts["h1"][0].startswith('Not identifiable: sensors <script>, "><img src=x>')
    assert {*NAMES[:4], "bell?", "节点"} < set(page.texts["text"])
    assert "<script>" in page.texts["pre"][-1]


@pytest.mark.parametrize(
    ("name", "start"), [("a.svg", b"<?xml"), ("a.pdf", b"%PDF"), ("a.PNG", b"\x89PNG")]
)
def test_figures_take_any_name_and_leave_matplotlib_alone(odd, name, start, tmp_path):
    settings = dict(dict.items(matplotlib.rcParams))
    sensorproof.save(odd, name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert dict(dict.items(matplotlib.rcParams)) == settings


def test_a_figure_is_the_same_each_time(tmp_path):
    for name in ("a.svg", "b.svg"):
        assert main([*STAR, "--plot", name]) == 1
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    elements = list(ElementTree.parse("a.svg").iter())
    links = {x[1:] for each in elements if (x := each.get("{http://www.w3.org/1999/xlink}href"))}
    assert set() < links < {each.get("id") for each in elements}


def test_latex_replaces_the_text(capsys):
    assert main([*STAR, "--latex"]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == r"% Needs \usepackage{booktabs}."
    assert r"1-2 & identifiable & checked & $1$ & $1$ \\" in lines


def test_latex_escapes_names_and_sets_numbers(odd):
    root = Number("CRootOf(x**3 - 2, 0)", "0.0000125992104989")
    vector = (Number("(3 - 2*sqrt(2))/2", "0.08"), root, *odd.twins[0][2:])
    text = tables(replace(odd, twins=(vector, odd.twins[1])))
    assert r"\textless{}script\textgreater{}-\$\textbackslash{}frac\{\$ \& 5\%" in text
    assert r"$(3 - 2\sqrt{2})/2$" in text
    assert r"$\approx 1.25992105 \cdot 10^{-5}$" in text
    assert "\n{}[a]-b & " in tables(check(nx.path_graph(["[a]", "b"]), ["b"], inputs=["b"]))
    assert r"\begin{longtable}" in tables(check("path:50", [1]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--plot", "a.gif"], "cannot plot to a.gif: the name must end in .svg, .pdf or .png"),
        (["--report", "a.pdf"], "cannot write the report to a.pdf: name it FILE.html"),
        (["--report", "no/a.html"], "cannot write no/a.html: the directory no does not exist"),
        (["--report", "."], "cannot write .: it is a directory"),
        (["--latex", "--json"], "choose one of --latex and --json"),
        (
            ["--certificate", "a.svg", "--plot", "a.svg"],
            "--plot and --certificate are the same file, a.svg",
        ),
        (["--certificate", "n.csv"], "--certificate and the network are the same file, n.csv"),
    ],
)
def test_bad_outputs_are_refused_before_the_work(options, message, tmp_path, monkeypatch, capsys):
    monkeypatch.delattr(api, "check")
    (tmp_path / "n.csv").write_text("1,2\n")
    assert main(["check", "n.csv", "--input", "1", "--sensors", "1", *options]) == 2
    assert capsys.readouterr().err == f"error: {message}\n"
    assert os.listdir() == ["n.csv"]


def test_a_closed_pipe_does_not_cost_the_report(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-um", "sensorproof", "place", "path:3", "--report", "a.html"]
    assert subprocess.run(command, stdout=writer).returncode == 141
    os.close(writer)
    assert (tmp_path / "a.html").read_text("utf-8").endswith("</html>\n")


def test_save_writes_certificates_and_refuses_the_rest(odd):
    sensorproof.save(odd, "proof.json")
    verified = sensorproof.verify("proof.json")
    assert verified.status == "valid"
    with pytest.raises(sensorproof.InputError, match=r"must end in \.html, \.svg"):
        sensorproof.save(odd, "a.docx")
    with pytest.raises(sensorproof.InputError, match="a VerifyResult has no figure"):
        sensorproof.save(verified, "a.svg")
    with pytest.raises(sensorproof.InputError, match="takes a result, not a str"):
        sensorproof.save("proof.json", "a.html")


def test_results_display_in_a_notebook(odd):
    cell = Page(odd._repr_html_())
    assert not cell.attributes.keys() & {"script", "html", "a"}
    assert "<script>" in cell.texts["text"]
    assert "h[2] = a*b" in sensorproof.markov("path:3", sensors=[3])._repr_html_()
    verified = Page(sensorproof.verify(odd.certificate)._repr_html_())
    assert verified.texts["h1"][0].startswith("Valid")
    assert "<script>" in "".join(verified.texts["dd"])


def test_a_plain_check_loads_nothing_for_pictures():
    script = (
        f"import sys; from sensorproof.cli import main; main({STAR}); "
        "print(sorted({'matplotlib', 'numpy', 'networkx'} & sys.modules.keys()))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "[]"
