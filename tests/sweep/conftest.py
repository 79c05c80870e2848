from types import SimpleNamespace

import pytest

import sensorproof
from sweep.support import small_trees, verdicts, write


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """A batch long enough to be interrupted, and its verdicts when it is not."""
    folder = tmp_path_factory.mktemp("undisturbed")
    file = write(folder / "questions.jsonl", *small_trees(copies=6))
    tally = sensorproof.batch(file, out=folder / "results.jsonl", timeout=60, jobs=2)
    assert (tally.identifiable, tally.not_identifiable) == (6 * 49, 6 * 14)
    return SimpleNamespace(file=file, verdicts=verdicts(folder / "results.jsonl"))
