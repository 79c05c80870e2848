import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from sensorproof import InputError, batch
from sensorproof.sweep import cluster as cluster_module
from sensorproof.sweep.processes import Processes
from sweep.support import verdicts

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers, started as the manual says."""
    distributed = pytest.importorskip("distributed")
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            command += ["--scheduler-file", tmp_path / "scheduler.json"]
            process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        options = "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path
        workers = [start("worker", *options) for _ in range(2)]
        address = _address(tmp_path / "scheduler.json", scheduler)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=workers)


def _address(file, scheduler):
    while scheduler.poll() is None:
        try:
            return json.loads(file.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.05)
    pytest.fail("the scheduler did not start")


def test_a_dask_worker_is_killed_and_then_the_scheduler(tmp_path, cluster, undisturbed):
    import psutil

    for process in (cluster.scheduler, *cluster.workers):
        listening = [c for c in psutil.Process(process.pid).net_connections() if not c.raddr]
        assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}

    def run(out, victim):
        def progress(tally):
            if tally.done >= 20:
                victim.kill()

        options = {"timeout": 60, "scheduler": cluster.address, "progress": progress}
        batch(undisturbed.file, out=out, **options)

    cluster.workers[0].send_signal(signal.SIGSTOP)  # So it dies with questions in its hands.
    run(tmp_path / "first", cluster.workers[0])
    assert cluster.workers[0].wait() == -signal.SIGKILL
    assert verdicts(tmp_path / "first") == undisturbed.verdicts

    with pytest.raises(InputError, match="lost the scheduler"):
        run(tmp_path / "second", cluster.scheduler)
    assert batch(undisturbed.file, out=tmp_path / "second", timeout=60).resumed >= 20
    assert verdicts(tmp_path / "second") == undisturbed.verdicts


def test_a_scheduler_that_does_not_answer(tmp_path, undisturbed, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf, pytest.raises(InputError, match="cannot reach"):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        batch(undisturbed.file, out=tmp_path / "out", scheduler=address)


def test_a_local_worker_is_killed(tmp_path, undisturbed, monkeypatch):
    submit, killed = Processes.submit, []

    def submit_and_kill(self, tasks):
        submit(self, tasks)
        if not killed:
            killed.append(list(self._running)[-1]._worker.process.pid)
            os.kill(killed[0], signal.SIGKILL)

    monkeypatch.setattr(Processes, "submit", submit_and_kill)
    batch(undisturbed.file, out=tmp_path / "out", timeout=60, jobs=2)
    assert killed and verdicts(tmp_path / "out") == undisturbed.verdicts
