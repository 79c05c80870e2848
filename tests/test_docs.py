"""Run the examples of the README, the docs and the source's docstrings.

The blocks of a page run in order, in one temporary folder that holds a copy of `cases/`.

- `console`: each `$ command` is followed by what it prints, warnings included. A line `...` skips
  any lines, and `...` within a line matches any text. A command may go on after a backslash, and
  `echo $?` shows the last exit code. Only commands that start with one of `PROGRAMS` are run.
- `$ cat FILE`, for a file that does not exist yet, creates it with the lines shown. So does a
  block of any language that is opened with `title="FILE"`.
- `pycon`: a doctest, with `...` as an ellipsis and `sensorproof` already imported.
- A block right after the line `<!-- not run -->` is left out.
"""

import doctest
import importlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

import sensorproof
from sensorproof.cli import COMMANDS, main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "cases" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
MANUAL = ["README.md", *(f"docs/{x}.md" for x in ("tutorial", "commands", "formats", "limits"))]
PROGRAMS = {"sensorproof", "cat", "cp", "echo", "grep", "head", "ls", "printf", "sed", "tail", "wc"}
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

BLOCK = re.compile(
    r"^(?P<skip> *<!-- not run.*-->\n+)?(?P<fence> *```)(?P<kind>\w*)(?P<info>.*)\n"
    r"(?P<body>(?:.*\n)*?)(?P=fence)$",
    re.MULTILINE,
)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def matches(shown, printed):
    pattern = "".join(
        r"(?:.*\n)*?"
        if line.strip() == "..."
        else ".*".join(map(re.escape, line.rstrip().split("..."))) + r"\n"
        for line in shown.rstrip().splitlines()
    )
    lines = "".join(line.rstrip() + "\n" for line in printed.rstrip().splitlines())
    return re.fullmatch(pattern, lines) is not None


def run(command, last_code):
    """The exit code and the output. A plain command runs in this process, which is far quicker."""
    program, *arguments = shlex.split(command.replace("\\\n", " "), comments=True)
    if program == "sensorproof" and not re.search(r"[|<>&;$]", re.sub(r'".*?"', "", command)):
        with redirect_stdout(printed := io.StringIO()), redirect_stderr(printed):
            return main(arguments), printed.getvalue()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["sh", "-c", f"(exit {last_code}); {command}"],
        env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1", "COLUMNS": "100"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=300,
    )
    return done.returncode, done.stdout


def console_failures(body):
    code = 0
    for command, shown in COMMAND.findall(body):
        command = command.removeprefix(".venv/bin/")
        program, *arguments = shlex.split(command, comments=True)
        if program == "cat" and len(arguments) == 1 and not Path(arguments[0]).exists():
            Path(arguments[0]).write_text(shown.rstrip() + "\n", "utf-8")
        elif program in PROGRAMS:
            code, printed = run(command, code)
            failed = code not in (0, 1, 2, 3) or (code == 2 and "error: " not in shown)
            if failed or not matches(shown, printed):
                yield f"$ {command}\nThe page shows:\n{shown}Exit {code}, with:\n{printed}"


def pycon_failures(body, names):
    test, reports = doctest.DocTestParser().get_doctest(body, names, "pycon", None, 0), []
    doctest.DocTestRunner(False, optionflags=FLAGS).run(test, out=reports.append, clear_globs=False)
    names.update(test.globs)
    return reports


def page_failures(text):
    names = {"sensorproof": sensorproof}
    for block in BLOCK.finditer(text):
        body = textwrap.dedent(block["body"])
        if block["skip"]:
            continue
        if title := re.search(r'title="(.+?)"', block["info"]):
            Path(title[1]).write_text(body, "utf-8")
        elif block["kind"] == "console":
            yield from console_failures(body)
        elif block["kind"] == "pycon":
            yield from pycon_failures(body, names)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "cases", tmp_path / "cases")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sensorproof.model.effort.cores", lambda: 1)  # Fewer workers to start.


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_page(page):
    if failures := list(page_failures(page.read_text("utf-8"))):
        pytest.fail("\n".join(failures), pytrace=False)


def links(page):
    """The file and the anchor of each link within the project."""
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    found = re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose)
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in found]


def anchors(page):
    titles = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_headings(page):
    assert [str(file) for file, _ in links(page) if not file.exists()] == []
    assert [f"{file.name}#{x}" for file, x in links(page) if x and x not in anchors(file)] == []


def test_every_page_is_linked_from_another():
    linked = {file for page in PAGES for file, _ in links(page) if file != page}
    assert [page.name for page in PAGES[1:] if page not in linked] == []


def test_the_manual_takes_half_an_hour():
    assert sum(len((ROOT / name).read_text("utf-8").split()) for name in MANUAL) <= 8000


def test_the_manual_has_a_heading_for_every_command():
    titles = re.findall(r"^## .*", (ROOT / "docs/commands.md").read_text("utf-8"), re.MULTILINE)
    assert [name for name in COMMANDS if f"`{name}`" not in "".join(titles)] == []


def modules_with_examples():
    for root in (ROOT / "verifier", ROOT / "encodings"):
        for path in sorted(root.rglob("*.py")):
            if ">>> " in path.read_text("utf-8"):
                name = ".".join(path.relative_to(root).with_suffix("").parts)
                yield name.removesuffix(".__init__")


@pytest.mark.parametrize("module", list(modules_with_examples()))
def test_docstrings(module):
    outcome = doctest.testmod(importlib.import_module(module), verbose=False, optionflags=FLAGS)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        ("a 1\nb\nc", True),
        ("a ...\n...", True),
        ("...\nb\n...\nc", True),
        ("a 1\nb", False),
        ("a ...c", False),
        ("", False),
    ],
)
def test_matching(shown, expected):
    assert matches(shown, "a 1\nb\nc\n") is expected


def test_a_page_sets_up_files_and_its_wrong_examples_are_caught():
    page = (
        '```csv title="a.csv"\n1,2\n```\n'
        "```console\n$ cat b.csv\n3,4\n$ cat a.csv \\\n  b.csv\n1,2\n3,4\n"
        "$ grep 5 a.csv\n$ echo $?\n1\n$ cat a.csv\n9,9\n```\n"
        "<!-- not run -->\n```console\n$ echo skipped\n```\n"
        "```pycon\n>>> x = open('b.csv').read()\n```\n```pycon\n>>> x[0]\n'4'\n```\n"
    )
    first, second = page_failures(page)
    assert "9,9" in first
    assert "'3'" in second
