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
from sensorproof.render.answer import Answer
from sensorproof.runtime.files import write_atomically
from sensorproof.sweep.dispatch import Dispatcher, workers_for
from sensorproof.sweep.results_file import DECIDED, ERROR, FORMAT, Journal, open_journal, status
from sensorproof.sweep.tasks import Line, Outcome, Settings, Task


@dataclass(frozen=True)
class Tally(Answer):
    """The lines of a sweep by verdict. `resumed` of the `done` questions were answered earlier."""

    questions: int
    done: int
    resumed: int
    identifiable: int
    not_identifiable: int
    unknown: int
    errors: int
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **vars(self), "notes": list(self.notes)}


Progress = Callable[[Tally], None]


@dataclass(frozen=True)
class Setup:
    """Where a sweep runs, and whom it tells."""

    settings: Settings
    jobs: int | None = None
    scheduler: str | None = None
    certificates: str | os.PathLike[str] | None = None
    progress: Progress | None = None


class Ledger:
    def __init__(self, journal: Journal, dispatcher: Dispatcher, setup: Setup) -> None:
        self.journal, self.dispatcher, self._setup = journal, dispatcher, setup
        self._proofs = None if setup.certificates is None else Path(setup.certificates)
        self._total = self._done = self._resumed = self._unproved = 0
        self._first_error: dict[str, str] = {}

    def survey(self, tasks: Iterable[Task]) -> None:
        """Count the questions, and refuse results that belong to others."""
        foreign = f"{self.journal.path} holds the results of other questions"
        for task in tasks:
            self._total += 1
            line = self.journal.get(task.number) if task.number <= self.journal.highest else None
            if line is None or status(line) == ERROR:
                continue
            if line["digest"] != task.digest:
                raise InputError(f"{foreign} (number {task.number} differs); choose another --out")
            self._resumed += self._stands(line)
            self._unproved += self._lacks_proof(line)
        if self.journal.highest > self._total:
            raise InputError(f"{foreign} (more than these {self._total}); choose another --out")
        self._done = self._resumed

    def needs(self, task: Task) -> bool:
        """Whether this run has yet to answer the task."""
        if task.number > self.journal.highest:
            return True
        line = self.journal.get(task.number)
        return line is None or not (self._stands(line) or self.journal.is_new(task.number))

    def record(self, task: Task, outcome: Outcome, **more: Any) -> None:
        line = {"id": task.id, **outcome.fields, **more}
        if status(line) == ERROR:
            line["line"] = task.line
            where = f"line {task.line}" if task.line else task.id
            self._first_error.setdefault(line["fault"], f"{where}: {line['error']}")
        else:
            line |= {"timeout": self._setup.settings.timeout, "seconds": round(outcome.seconds, 4)}
        if self._proofs and outcome.certificate:
            line["certificate"] = _file_name(task)
            write_atomically(self._proofs / line["certificate"], outcome.certificate)
        self._done += self.needs(task)
        self.journal.append(line | {"number": task.number, "digest": task.digest})

    def collect(self) -> list[tuple[Task, Outcome]]:
        """Show the progress, then wait for outcomes, which the caller must record."""
        self.report()
        return self.dispatcher.collect()

    def report(self) -> None:
        if self._setup.progress:
            idle = self.dispatcher.busy and not self.dispatcher.workers.width()
            self._setup.progress(self._tally(["the cluster has no worker yet"] if idle else []))

    def tally(self) -> Tally:
        notes = []
        if cause := self._first_error.get("input"):
            notes.append(f"some lines are no questions, and have error lines; {cause}")
        if self._unproved:
            notes.append(
                f"{self._unproved} earlier verdicts have no certificate in {self._proofs}; "
                "choose another --out to prove them again"
            )
        return self._tally(notes)

    def raise_faults(self) -> None:
        if cause := self._first_error.get("internal"):
            raise InternalError(f"{cause}; the other results are in {self.journal.path}")

    def _tally(self, notes: list[str]) -> Tally:
        counts = (self.journal.counts[kind] for kind in (*DECIDED, Verdict.UNKNOWN, ERROR))
        yes, no, unknown, errors = counts
        return Tally(self._total, self._done, self._resumed, yes, no, unknown, errors, tuple(notes))

    def _stands(self, line: Line) -> bool:
        if status(line) == Verdict.UNKNOWN:
            return bool(line["timeout"] >= self._setup.settings.timeout)
        return status(line) != ERROR

    def _lacks_proof(self, line: Line) -> bool:
        if not self._proofs or status(line) not in DECIDED or line.get("follows_from"):
            return False
        return not os.path.isfile(self._proofs / str(line.get("certificate")))


@contextmanager
def open_ledger(path: Callable[[], Path], tasks: Iterable[Task], setup: Setup) -> Iterator[Ledger]:
    """`path` is called once the workers are there, so that bad options leave no file behind."""
    with ExitStack() as stack:
        workers = workers_for(setup.settings, setup.jobs, setup.scheduler)
        stack.enter_context(closing(workers))
        ledger = Ledger(stack.enter_context(open_journal(path())), Dispatcher(workers), setup)
        ledger.survey(tasks)
        if setup.certificates is not None:
            make_folder(Path(setup.certificates))
        yield ledger
        ledger.report()
        ledger.journal.tidy(stack)
    ledger.raise_faults()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the directory {path}: {error.strerror}") from None


def _file_name(task: Task) -> str:
    """An id may repeat, or be no safe name. The digest keeps different questions apart."""
    stem = re.sub(r"[^A-Za-z0-9-]+", "_", str(task.id)).strip("_-")[:60]
    return f"{stem or 'question'}-{task.digest}.json"
