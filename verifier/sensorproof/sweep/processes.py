"""Run chunks of tasks in processes on this machine."""

import queue
import time
from collections.abc import Sequence
from typing import Any

from sensorproof.runtime.workers import Job, OutOfResources
from sensorproof.sweep.tasks import START_SECONDS, Outcome, Task, TaskSettings, work


class Processes:
    """Each process starts its own solving process, and both die with this one."""

    def __init__(self, jobs: int, settings: TaskSettings) -> None:
        self._jobs, self._settings = jobs, settings
        self._running: dict[Job[list[Outcome]], Sequence[Task]] = {}
        self._finished: queue.SimpleQueue[Job[Any]] = queue.SimpleQueue()

    def width(self) -> int:
        return self._jobs

    def submit(self, tasks: Sequence[Task]) -> None:
        # A worker that hangs is ended by its own alarm at this deadline, and so reports too.
        deadline = time.monotonic() + self._settings.timeout + 2 * START_SECONDS
        self._running[Job(deadline, work, tasks, self._settings, finished=self._finished)] = tasks

    def wait(self, seconds: float) -> tuple[Sequence[Task], list[Outcome]] | None:
        try:
            job = self._finished.get(timeout=seconds)
        except queue.Empty:
            return None
        if job not in self._running:
            return None
        tasks = self._running.pop(job)
        try:
            return tasks, job.result()
        except OutOfResources:
            return tasks, []

    def close(self) -> None:
        for job in self._running:
            job.cancel()
