"""An installed copy works outside the checkout. Its dependencies are this environment's."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ("pyproject.toml", "README.md", "LICENSE", ".gitignore", "verifier", "encodings", "cases")
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", "--no-cache-dir")
OFFLINE = ("--no-deps", "--no-index", "--no-build-isolation")

WHERE = """
import markov_smt, sensorproof, sensorproof.readers as readers
print(sensorproof.__file__, markov_smt.__file__, readers.bundled_cases()["fork"], sep="\\n")
"""


def run(*command, cwd, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("GIT_")} | variables
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT, cwd=folder)
    (built,) = folder.glob("sensorproof-*")
    return built


def git_url(folder):
    """A repository of the sources as they are now, whether or not they are committed."""
    if not shutil.which("git"):
        pytest.skip("git is not on PATH")
    repository = folder / "repository"
    repository.mkdir()
    for name in SOURCES:
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
        copy(ROOT / name, repository / name)
    git = ("git", "-c", "user.name=Test", "-c", "user.email=test@example.org")
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy the sources"]):
        run(*git, *command, cwd=repository)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_compare_runs_from_an_installed_copy(source, tmp_path):
    site = tmp_path / "site"
    install = (*PIP, "install", *OFFLINE, "--no-compile", "--target", site)
    run(*install, source(tmp_path), cwd=tmp_path)
    there = {"cwd": tmp_path, "PYTHONPATH": str(site)}

    places = run(sys.executable, "-c", WHERE, **there).splitlines()
    assert [Path(place).is_relative_to(site.resolve()) for place in places] == [True] * 3

    command = site / "bin" / "sensorproof"
    options = ("--json", "--jobs", "1", "--timeout", "120", "--for", "all")
    result = json.loads(run(command, "compare", "table-1-3", *options, **there))
    assert result["conclusion"] == "sufficient-only"
    assert (len(result["algorithm1"]["sensors"]), result["minimum"]["upper"]) == (3, 2)
    assert (site / "sensorproof" / "render" / "style.css").is_file()
