"""What a resumable sweep has answered, what it has still to ask, and the proofs that it keeps."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sensorproof.model.errors import InputError, InternalError
from sensorproof.model.result import Verdict
from sensorproof.runtime.files import write_atomically
from sensorproof.sweep.dispatch import Dispatcher, workers_for
from sensorproof.sweep.result import Tally
from sensorproof.sweep.results_file import DECIDED, ERROR, ResultsFile, open_results, status
from sensorproof.sweep.tasks import Line, Outcome, Task, TaskSettings

Progress = Callable[[Tally], None]


@dataclass(frozen=True)
class RunOptions:
    """Where a sweep runs, where its certificates go, and who is told of its progress."""

    settings: TaskSettings
    jobs: int | None = None
    scheduler: str | None = None
    certificates: str | os.PathLike[str] | None = None
    progress: Progress | None = None


class ResumedRun:
    """One run of a sweep: it keeps the final lines of earlier runs, and records the rest."""

    def __init__(self, results: ResultsFile, dispatcher: Dispatcher, options: RunOptions) -> None:
        self.results, self.dispatcher, self._options = results, dispatcher, options
        self._certificates = None if options.certificates is None else Path(options.certificates)
        self._total = self._done = self._resumed = self._uncertified = self._noted = 0
        self._first_error: dict[str, str] = {}

    def match_results(self, tasks: Iterable[Task]) -> None:
        """Count the questions, and refuse results that belong to others."""
        foreign = f"{self.results.path} holds the results of other questions"
        for task in tasks:
            self._total += 1
            self._noted += bool(task.network and task.network.notes)
            line = self.results.get(task.number) if task.number <= self.results.highest else None
            if line is None or status(line) == ERROR:
                continue
            if line["digest"] != task.digest:
                raise InputError(f"{foreign} (number {task.number} differs); choose another --out")
            self._resumed += self._is_final(line)
            self._uncertified += self._lacks_certificate(line)
        if self.results.highest > self._total:
            raise InputError(f"{foreign} (more than these {self._total}); choose another --out")
        self._done = self._resumed

    def needs(self, task: Task) -> bool:
        """Whether this run has yet to answer the task."""
        if task.number > self.results.highest:
            return True
        line = self.results.get(task.number)
        return line is None or not (self._is_final(line) or self.results.is_new(task.number))

    def record(self, task: Task, outcome: Outcome, **more: Any) -> None:
        """The certificate is written first, so that no line names one that is missing."""
        line = {"id": task.id, **outcome.fields, **more}
        if status(line) == ERROR:
            line["line"] = task.line
            where = f"line {task.line}" if task.line else task.id
            self._first_error.setdefault(line["fault"], f"{where}: {line['error']}")
        else:
            line |= {
                "timeout": self._options.settings.timeout,
                "seconds": round(outcome.seconds, 4),
            }
        if self._certificates and outcome.certificate:
            line["certificate"] = _file_name(task)
            write_atomically(self._certificates / line["certificate"], outcome.certificate)
        self._done += self.needs(task)
        self.results.append(line | {"number": task.number, "digest": task.digest})

    def collect(self) -> list[tuple[Task, Outcome]]:
        """Show the progress, then wait for outcomes, which the caller must record."""
        self.show_progress()
        return self.dispatcher.collect()

    def show_progress(self) -> None:
        if self._options.progress:
            idle = self.dispatcher.busy and not self.dispatcher.workers.width()
            self._options.progress(self._tally(["the cluster has no worker yet"] if idle else []))

    def tally(self) -> Tally:
        notes = []
        if cause := self._first_error.get("input"):
            notes.append(f"some lines are no questions, and have error lines; {cause}")
        if self._noted:
            notes.append(f'the reader left "notes" on the networks of {self._noted} of the lines')
        if self._uncertified:
            notes.append(
                f"{self._uncertified} earlier verdicts have no certificate in "
                f"{self._certificates}; choose another --out to prove them again"
            )
        return self._tally(notes)

    def raise_faults(self) -> None:
        if cause := self._first_error.get("internal"):
            raise InternalError(f"{cause}; the other results are in {self.results.path}")

    def _tally(self, notes: list[str]) -> Tally:
        counts = (self.results.counts[kind] for kind in (*DECIDED, Verdict.UNKNOWN, ERROR))
        yes, no, unknown, errors = counts
        return Tally(self._total, self._done, self._resumed, yes, no, unknown, errors, tuple(notes))

    def _is_final(self, line: Line) -> bool:
        """An error is tried again, and so is an `unknown` that had less time than this run."""
        if status(line) == Verdict.UNKNOWN:
            return bool(line["timeout"] >= self._options.settings.timeout)
        return status(line) != ERROR

    def _lacks_certificate(self, line: Line) -> bool:
        if not self._certificates or status(line) not in DECIDED or line.get("follows_from"):
            return False
        return not os.path.isfile(self._certificates / str(line.get("certificate")))


@contextmanager
def resume(
    path: Callable[[], Path], tasks: Iterable[Task], options: RunOptions
) -> Iterator[ResumedRun]:
    """`path` is called once the workers are there, so that bad options leave no file behind."""
    with ExitStack() as stack:
        workers = workers_for(options.settings, options.jobs, options.scheduler)
        stack.enter_context(closing(workers))
        run = ResumedRun(stack.enter_context(open_results(path())), Dispatcher(workers), options)
        run.match_results(tasks)
        if options.certificates is not None:
            make_folder(Path(options.certificates))
        yield run
        run.show_progress()
        run.results.compact(stack)
    run.raise_faults()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the directory {path}: {error.strerror}") from None


def _file_name(task: Task) -> str:
    """An id may repeat, or be no safe name. The digest keeps different questions apart."""
    stem = re.sub(r"[^A-Za-z0-9-]+", "_", str(task.id)).strip("_-")[:60]
    return f"{stem or 'question'}-{task.digest}.json"
