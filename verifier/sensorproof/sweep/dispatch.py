"""Keep workers busy with a bounded queue of tasks, and give each task exactly one outcome."""

from collections import Counter, deque
from collections.abc import Sequence
from typing import Protocol

from sensorproof.model.effort import Effort
from sensorproof.model.errors import InputError
from sensorproof.sweep.cluster import Cluster
from sensorproof.sweep.processes import Processes
from sensorproof.sweep.tasks import Outcome, Task, TaskSettings, failure

MOST_DEATHS = 3
_LARGEST_CHUNK = 256
_PATIENCE_SECONDS = 0.5


class Workers(Protocol):
    def width(self) -> int:
        """How many chunks should be under way just now."""

    def submit(self, tasks: Sequence[Task]) -> None:
        """Start a chunk."""

    def wait(self, seconds: float) -> tuple[Sequence[Task], list[Outcome]] | None:
        """A finished chunk with the outcomes of its first tasks; of none, if its worker died."""

    def close(self) -> None:
        """Abandon what is running."""


def workers_for(settings: TaskSettings, jobs: int | None, scheduler: str | None) -> Workers:
    if scheduler is None:
        return Processes(Effort.start(jobs=jobs).jobs, settings)
    if jobs is not None:
        raise InputError("give --jobs or --scheduler, not both: a cluster has its own workers")
    return Cluster(scheduler, settings)


class Dispatcher:
    """Call `add` while it `has_room`, then `collect`, until it is no longer `busy`."""

    def __init__(self, workers: Workers) -> None:
        self.workers = workers
        self._waiting: deque[Task] = deque()
        self._running, self._chunk_size = 0, 1
        self._deaths: Counter[int] = Counter()

    @property
    def has_room(self) -> bool:
        return len(self._waiting) < self._chunk_size * max(1, self.workers.width())

    @property
    def busy(self) -> bool:
        return bool(self._waiting or self._running)

    def add(self, task: Task) -> None:
        self._waiting.append(task)

    def collect(self) -> list[tuple[Task, Outcome]]:
        """What has finished; nothing if that takes a while, so that progress can be shown."""
        self._launch()
        finished = self.workers.wait(_PATIENCE_SECONDS)
        if finished is None:
            return []
        tasks, outcomes = finished
        self._running -= 1
        if not outcomes:
            return self._after_death(tasks)
        rest = tasks[len(outcomes) :]
        self._waiting.extendleft(reversed(rest))
        self._chunk_size = min(
            _LARGEST_CHUNK, max(2 * len(outcomes), 1 if rest else self._chunk_size)
        )
        self._launch()
        return list(zip(tasks, outcomes, strict=False))

    def _launch(self) -> None:
        while self._waiting and (free := self.workers.width() - self._running) > 0:
            size = min(self._chunk_size, -(-len(self._waiting) // free))
            chunk = [self._waiting.popleft()]
            while len(chunk) < size and self._deaths.keys().isdisjoint(
                (chunk[0].number, self._waiting[0].number)
            ):
                chunk.append(self._waiting.popleft())
            self.workers.submit(chunk)
            self._running += 1

    def _after_death(self, tasks: Sequence[Task]) -> list[tuple[Task, Outcome]]:
        """Each task runs again on its own, so that only one that kills workers is given up."""
        self._deaths.update(task.number for task in tasks)
        if len(tasks) == 1 and self._deaths[tasks[0].number] >= MOST_DEATHS:
            return [(tasks[0], failure(f"its worker died {MOST_DEATHS} times", "internal"))]
        self._waiting.extendleft(reversed(tasks))
        return []
