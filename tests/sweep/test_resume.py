import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from sensorproof import InputError, InternalError, atlas, batch
from sensorproof.sweep import resumption
from sensorproof.sweep.tasks import work
from sweep.support import FORK, NO_TIME, STAR, lines, verdicts, write

FROZEN = Path(__file__).parent / "format-1"
TWO = STAR | {"sensors": [1, 2]}, STAR | {"sensors": [2, 3]}

# The run halts at a known point, with work in flight, and waits there to be killed.
HALTING = """
import sys, time, sensorproof
def progress(tally):
    if tally.done >= 20:
        print("halted", flush=True)
        time.sleep(600)
sensorproof.{}, out=sys.argv[1], timeout=60, jobs=1, progress=progress)
"""


def kill_midway(call, out, meanwhile):
    command = [sys.executable, "-c", HALTING.format(call), out]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"halted\n"
            with pytest.raises(InputError, match="in use by another run"):
                meanwhile()
        finally:
            process.send_signal(signal.SIGKILL)
    assert process.returncode == -signal.SIGKILL


def test_a_killed_batch_resumes(tmp_path, undisturbed):
    out = tmp_path / "out"
    kill_midway(f"batch({str(undisturbed.file)!r}", out, lambda: batch(undisturbed.file, out=out))
    before = out.read_bytes()
    out.write_bytes(before + before[:150])
    tally = batch(undisturbed.file, out=out, timeout=60)
    assert 20 <= tally.resumed == before.count(b"\n") < tally.done == tally.questions
    assert verdicts(out) == undisturbed.verdicts and out.read_bytes().startswith(before)


def test_a_killed_atlas_resumes(tmp_path):
    out, calm = tmp_path / "out", tmp_path / "calm"
    kill_midway("atlas(nodes=4", out, lambda: atlas(nodes=4, out=out))
    assert 20 <= atlas(nodes=4, out=out, timeout=60).tally.resumed < 63
    atlas(nodes=4, out=calm, timeout=60)
    assert verdicts(out / "verdicts.jsonl") == verdicts(calm / "verdicts.jsonl")
    assert (out / "summary.csv").read_text() == (calm / "summary.csv").read_text()


@pytest.mark.parametrize("kept", [1, 19, 20, 300, -1])
def test_a_half_written_first_line(tmp_path, kept):
    file, out = write(tmp_path / "in", TWO[0]), tmp_path / "out"
    batch(file, out=out)
    out.write_bytes(out.read_bytes()[:kept])
    assert batch(file, out=out).resumed == 0
    assert verdicts(out) == [(1, "not-identifiable")]


def test_unknown_is_retried_only_with_more_time(tmp_path):
    hard = {"edges": [[1, 2], [1, 3], [3, 4]], "inputs": [1], "sensors": [1]}
    file, out = write(tmp_path / "in", hard), tmp_path / "out"
    assert batch(file, out=out, timeout=NO_TIME).unknown == 1
    before = out.read_bytes()
    assert batch(file, out=out, timeout=NO_TIME).resumed == 1 and out.read_bytes() == before
    tally = batch(file, out=out, timeout=60)
    assert (tally.resumed, tally.unknown, verdicts(out)) == (0, 0, [(1, "identifiable")])
    out.write_bytes(before + out.read_bytes())  # As a kill leaves it, before the tidying.
    assert batch(file, out=out, timeout=99).resumed == 1 and verdicts(out) == [(1, "identifiable")]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out"]


def test_a_file_may_be_corrected_and_extended(tmp_path):
    out = tmp_path / "out"
    batch(write(tmp_path / "in", TWO[0], "{oops"), out=out)
    tally = batch(write(tmp_path / "in", *TWO, FORK | {"sensors": [1, 3]}), out=out)
    assert (tally.resumed, tally.errors, tally.identifiable, len(lines(out))) == (1, 0, 2, 3)


@pytest.mark.parametrize(
    ("entries", "options"),
    [(TWO[::-1], {}), (TWO[:1], {}), (TWO, {"order": 1}), (TWO, {"scope": "local"})],
)
def test_results_of_other_questions_are_refused(tmp_path, entries, options):
    out = tmp_path / "out"
    batch(write(tmp_path / "in", *TWO), out=out)
    out.write_bytes(before := out.read_bytes() + b'{"form')
    with pytest.raises(InputError, match="other questions"):
        batch(write(tmp_path / "in", *entries), out=out, **options)
    assert out.read_bytes() == before


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: "my notes", "no sweep's results"),
        (lambda text: json.dumps(TWO[0]) + "\n", "no sweep's results"),
        (lambda text: text + "7\n", "line 3 .* is damaged"),
        (lambda text: text + text, "line 3 .* again"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "has format 2"),
    ],
)
def test_other_files_are_left_alone(tmp_path, change, cause):
    file, out = write(tmp_path / "in", *TWO), tmp_path / "out"
    batch(file, out=out)
    out.write_text(before := change(out.read_text()))
    with pytest.raises(InputError, match=cause):
        batch(file, out=out)
    assert out.read_text() == before


def test_proofs_that_were_not_kept_are_reported(tmp_path):
    file, out = write(tmp_path / "in", *TWO), tmp_path / "out"
    batch(file, out=out)
    (note,) = batch(file, out=out, certificates=tmp_path / "proofs").notes
    assert note.startswith("2 earlier verdicts have no certificate")


class Fragile:
    """Workers that die of question 5, and of any chunk that holds it."""

    def __init__(self, settings, jobs, scheduler):
        self.settings = settings

    def width(self):
        return 1

    def submit(self, tasks):
        self.tasks = tasks

    def wait(self, seconds):
        deadly = any(task.number == 5 for task in self.tasks)
        return self.tasks, [] if deadly else work(self.tasks, self.settings)

    def close(self):
        pass


def test_a_question_that_kills_workers_takes_no_other_with_it(tmp_path, monkeypatch):
    file, out = write(tmp_path / "in", *[STAR | {"sensors": [1, 2, 3]}] * 9), tmp_path / "out"
    with monkeypatch.context() as patch, pytest.raises(InternalError, match="line 5: its worker"):
        patch.setattr(resumption, "workers_for", Fragile)
        batch(file, out=out)
    assert [name for name, verdict in verdicts(out) if verdict != "identifiable"] == [5]
    assert batch(file, out=out).resumed == 8 and len(lines(out)) == 9


def test_files_of_format_1_still_open(tmp_path):
    """The fixtures are frozen. A release that fails here strands its users' finished work."""
    shutil.copytree(FROZEN, folder := tmp_path / "copy")
    tally = batch(folder / "questions.jsonl", out=folder / "results.jsonl", timeout=NO_TIME)
    assert (tally.resumed, tally.identifiable, tally.unknown, tally.errors) == (9, 6, 1, 1)
    assert verdicts(folder / "results.jsonl") == verdicts(FROZEN / "results.jsonl")
    assert atlas(nodes=3, cyclic=True, out=folder / "atlas").tally.resumed == 20
    assert lines(folder / "atlas/verdicts.jsonl") == lines(FROZEN / "atlas/verdicts.jsonl")
    old, new = ((f / "atlas/summary.csv").read_text().splitlines() for f in (FROZEN, folder))
    assert all(row.startswith(start) for start, row in zip(old, new, strict=True))
