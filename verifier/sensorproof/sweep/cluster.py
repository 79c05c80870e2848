"""Run chunks of tasks on a Dask cluster. Only this module imports Dask."""

import queue
import re
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.sweep.tasks import Outcome, Task, TaskSettings, work

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1.0


class Cluster:
    """Workers may come and go. Dask reruns what a dead one held, a few times."""

    def __init__(self, address: str, settings: TaskSettings) -> None:
        port = re.fullmatch(r"(?:tcp|tls)://[^\s/]+:(\d{1,5})/?", str(address))
        if not port or int(port[1]) > 65535:
            raise InputError(f"the scheduler must look like tcp://HOST:PORT, not {address!r}")
        try:
            import distributed
        except ImportError:
            raise InputError(
                'Dask is not installed; in the checkout, run: pip install ".[dask]"'
            ) from None
        try:
            self._client = distributed.Client(
                address.rstrip("/"), timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except Exception as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address, self._settings, self._killed = address, settings, distributed.KilledWorker
        self._running: dict[Any, Sequence[Task]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads, self._counted = 0, float("-inf")

    def width(self) -> int:
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            with self._talking():
                self._threads = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return 2 * self._threads  # One chunk waits behind each, so that no round trip idles it.

    def submit(self, tasks: Sequence[Task]) -> None:
        with self._talking():
            # Dask would search a list for tasks of its own; it leaves this object alone.
            future = self._client.submit(_Chunk(tasks, self._settings), pure=False)
        self._running[future] = tasks
        future.add_done_callback(self._finished.put)

    def wait(self, seconds: float) -> tuple[Sequence[Task], list[Outcome]] | None:
        try:
            future = self._finished.get(timeout=seconds)
        except queue.Empty:
            return None
        tasks = self._running.pop(future)
        with self._talking():
            try:
                return tasks, future.result()
            except self._killed:
                return tasks, []

    def close(self) -> None:
        self._client.close()

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise InputError(
                    f"lost the scheduler at {self._address}; run the same command again to resume"
                ) from None
            raise InputError(
                f"the cluster failed ({type(error).__name__}: {error!s:.200}); the scheduler "
                "and every worker need this release of sensorproof"
            ) from None


class _Chunk:
    __name__ = "sensorproof"

    def __init__(self, tasks: Sequence[Task], settings: TaskSettings) -> None:
        self._tasks, self._settings = tasks, settings

    def __call__(self) -> list[Outcome]:
        return work(self._tasks, self._settings)
