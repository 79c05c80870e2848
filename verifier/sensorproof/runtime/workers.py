"""Long-lived worker processes that can be killed at a deadline.

Z3 does not always honour its limits and is unsafe across `fork` and threads, and a call into FLINT
cannot be interrupted. So such work runs in a child started with `subprocess`, which needs no
`__main__` guard and works under Dask. A child that overruns, crashes or is abandoned is killed, and
the next call starts another. Pickles pass only between this process and its own child.
"""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

MEMORY_CAP = 4 * 2**30

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from sensorproof.runtime.worker_loop import serve; serve()"
)


class OutOfResources(Exception):
    """The worker ran out of time or memory, or died. This says nothing about the question."""


class _Worker:
    """One child. Its thread starts it, because Linux ties a child's life to that thread's."""

    def __init__(self) -> None:
        self.owner = os.getpid()
        self.listener: Callable[[tuple[str, Any]], None] = lambda reply: None
        self.alive = True
        started: queue.SimpleQueue[subprocess.Popen[bytes] | OSError] = queue.SimpleQueue()
        threading.Thread(target=self._attend, args=(started,), daemon=True).start()
        process = started.get()
        if isinstance(process, OSError):
            raise OutOfResources(f"no worker could be started: {process}")
        self.process = process
        self.send(sys.path)

    def _attend(self, started: "queue.SimpleQueue[subprocess.Popen[bytes] | OSError]") -> None:
        try:
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(self.owner), str(MEMORY_CAP)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if os.environ.get("SENSORPROOF_DEBUG") else subprocess.DEVNULL,
                env=os.environ | dict.fromkeys(_THREAD_LIMITS, "1"),
            )
        except OSError as error:
            started.put(error)
            return
        started.put(process)
        assert process.stdout
        with contextlib.suppress(OSError), process:
            try:
                while True:
                    reply = pickle.load(process.stdout)
                    self.listener(reply)
            except (EOFError, pickle.UnpicklingError):
                reply = "lost", "the worker died, perhaps at its memory cap"
            except Exception:
                reply = "raised", RuntimeError(traceback.format_exc())
            self.alive = False
            process.kill()
            self.listener(reply)

    def send(self, message: object) -> None:
        assert self.process.stdin
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        with contextlib.suppress(OSError, ValueError):  # A dead child is reported by its thread.
            self.process.stdin.write(data)
            self.process.stdin.flush()

    def kill(self) -> None:
        self.alive = False
        self.process.kill()
        self.process.wait()


_idle: list[_Worker] = []


def _borrow() -> _Worker:
    with contextlib.suppress(IndexError):
        while True:
            worker = _idle.pop()
            if worker.alive and worker.owner == os.getpid():
                return worker
    return _Worker()


@atexit.register
def stop_workers() -> None:
    """End the idle workers. Later calls start new ones."""
    with contextlib.suppress(IndexError):
        while True:
            worker = _idle.pop()
            if worker.owner == os.getpid():
                worker.kill()


class Job(Generic[Value]):
    """A module-level function running in a worker until `deadline` (`time.monotonic`).

    `finished` receives the job when its reply arrives, so that a caller can wait for several.
    """

    def __init__(
        self,
        deadline: float,
        function: Callable[..., Value],
        *arguments: object,
        finished: "queue.SimpleQueue[Job[Any]] | None" = None,
    ) -> None:
        self.deadline = deadline
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._finished = finished
        self._worker: _Worker | None = _borrow()
        self._worker.listener = self._receive
        self._worker.send((max(0.0, deadline - time.monotonic()), function, arguments))

    def _receive(self, reply: tuple[str, Any]) -> None:
        self._replies.put(reply)
        if self._finished is not None:
            self._finished.put(self)

    def result(self) -> Value:
        """Wait for the value. Raises what the function raised, or `OutOfResources`."""
        value: Value = self.reply()[1]
        return value

    def reply(self) -> tuple[bool, Any]:
        """As `result`, but for a generator too: whether more is to come, and the next value."""
        kind = "lost"
        try:
            kind, value = self._replies.get(timeout=max(0.0, self.deadline - time.monotonic()))
            if kind in ("returned", "raised") and self._worker:
                self._worker.listener = lambda reply: None
                _idle.append(self._worker)
                self._worker = None
        except queue.Empty:
            raise OutOfResources("time ran out") from None
        finally:
            if kind != "yielded":
                self.cancel()
        if kind == "lost":
            raise OutOfResources(value)
        if kind == "raised":
            raise value
        return kind == "yielded", value

    def cancel(self) -> None:
        if self._worker:
            self._worker.listener = lambda reply: None
            self._worker.kill()
            self._worker = None


def call(deadline: float, function: Callable[..., Value], *arguments: object) -> Value:
    """Run a module-level function in a worker, and kill it at `deadline` (`time.monotonic`)."""
    if time.monotonic() >= deadline:
        raise OutOfResources("time ran out")
    return Job(deadline, function, *arguments).result()


def stream(
    deadline: float, function: Callable[..., Iterator[Value]], *arguments: object
) -> Iterator[Value]:
    """As `call`, for a generator: its values as they come. Leaving early kills the worker."""
    if time.monotonic() >= deadline:
        raise OutOfResources("time ran out")
    job = Job(deadline, function, *arguments)
    try:
        while (reply := job.reply())[0]:
            yield reply[1]
    finally:
        job.cancel()
