"""What docs/reference/architecture.md says of the code. import-linter holds the layers."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "verifier" / "sensorproof"


def test_no_module_imports_itself_through_others():
    """Imports inside functions and those for type checking count too."""
    graph = grimp.build_graph("sensorproof", "markov_smt", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 200  # A cycle raises.


def test_the_trusted_files_are_listed_with_their_size():
    page = (ROOT / "docs" / "reference" / "architecture.md").read_text()
    stated = dict(re.findall(r"^\| `([\w/]+)/\*\.py` \| ([\d,]+) \|", page, re.MULTILINE))
    folders = {
        path.parent for top in ("checker", "model") for path in PACKAGE.glob(f"{top}/**/*.py")
    }
    assert stated.keys() == {folder.relative_to(PACKAGE).as_posix() for folder in folders}
    for name, count in stated.items():
        lines = sum(
            len(path.read_text("utf-8").splitlines()) for path in PACKAGE.glob(f"{name}/*.py")
        )
        assert int(count.replace(",", "")) == pytest.approx(lines, rel=0.25), name
