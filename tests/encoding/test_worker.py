"""Workers are replaced when they fail, and never outlive their parent."""

import glob
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import sensorproof
from sensorproof.runtime import workers as worker
from sensorproof.runtime.workers import OutOfResources, call, stream

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

HARD = ["check", "spider:3,4", "--sensors", "1", "--method", "smt"]


def later():
    return time.monotonic() + 60


def running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def eventually(condition):
    deadline = later()
    while not (value := condition()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return value


def test_a_worker_is_kept_between_calls_and_passes_errors_on():
    first = call(later(), os.getpid)
    with pytest.raises(ValueError, match="invalid literal"):
        call(later(), int, "x")
    assert call(later(), os.getpid) == first != os.getpid()


@linux
@pytest.mark.parametrize(
    ("seconds", "work", "cause"),
    [
        (0.2, (time.sleep, 600), "time ran out"),
        (60, (os.abort,), "died"),
        (60, (bytearray, 2 * worker.MEMORY_CAP), "memory cap"),
    ],
)
def test_a_worker_that_fails_is_killed_and_replaced(seconds, work, cause):
    first = call(later(), os.getpid)
    with pytest.raises(OutOfResources, match=cause):
        call(time.monotonic() + seconds, *work)
    assert not running(first)
    assert call(later(), os.getpid) != first


@linux
@pytest.mark.parametrize(("sent", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_no_worker_outlives_the_command(sent, code):
    def children():
        tasks = Path(f"/proc/{command.pid}/task").iterdir()
        return [int(pid) for task in tasks for pid in (task / "children").read_text().split()]

    def solving():
        return [pid for pid in children() if "libz3" in Path(f"/proc/{pid}/maps").read_text()]

    arguments = [sys.executable, "-m", "sensorproof", *HARD, "--timeout", "600"]
    with subprocess.Popen(
        arguments,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        workers = eventually(solving)
        command.send_signal(sent)
        assert "Traceback" not in command.communicate()[1]
    assert (bool(workers), command.returncode) == (True, code)
    assert eventually(lambda: not any(map(running, workers)))


def test_threads_ask_at_the_same_time():
    def ask(seed):
        return sensorproof.check("fork", sensors=[3, 4], seed=seed, timeout=60).verdict

    for seeds in ((101, 102, 103), (104, 105, 106)):
        # The second round's threads use workers that dead threads started.
        with ThreadPoolExecutor(2) as pool:
            assert set(pool.map(ask, seeds)) == {"not-identifiable"}


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "plain.py"
    script.write_text(
        "import sensorproof\nprint(sensorproof.check('uneven-legs', sensors=[1]).verdict)"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (run.stdout, run.stderr) == ("identifiable\n", "")


def test_a_generator_streams_until_it_ends_or_raises():
    assert list(stream(later(), glob.iglob, __file__)) == [__file__]
    with pytest.raises(TypeError):
        list(stream(later(), glob.iglob, 7))
    first = call(later(), os.getpid)
    files = stream(later(), glob.iglob, __file__)
    next(files)
    files.close()
    assert call(later(), os.getpid) != first
