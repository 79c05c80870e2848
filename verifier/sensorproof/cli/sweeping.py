"""The options and the progress bar that `batch` and `atlas` share."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sensorproof.model.effort import DEFAULT_TIMEOUT

if TYPE_CHECKING:
    from sensorproof.sweep.result import Tally

_LOG_SECONDS = 30.0


@dataclass(frozen=True)
class Sweeping:
    """Keyword arguments of both verbs."""

    order: Annotated[
        int | None, Option(metavar="K", help="Use only the Markov parameters of orders 0..K.")
    ] = None
    timeout: Annotated[float, Option(metavar="SECONDS", help="Wall time of each question.")] = (
        DEFAULT_TIMEOUT
    )
    seed: Annotated[int, Option(metavar="N", help="Seed of the random searches.")] = 0
    jobs: Annotated[
        int | None, Option(metavar="N", help="Local worker processes. Default: one a core.")
    ] = None
    scheduler: Annotated[
        str | None, Option(metavar="tcp://HOST:PORT", help="Run on this Dask cluster instead.")
    ] = None
    certificates: Annotated[
        Path | None, Option(metavar="DIR", help="Keep each proof, for `sensorproof verify`.")
    ] = None


@contextmanager
def progress_bar() -> Iterator[Callable[["Tally"], None]]:
    """A bar on a terminal; elsewhere, a line now and then."""
    status = _Status()
    if not sys.stderr.isatty():
        yield status.log
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(bar_width=None), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("counting the questions", total=None)
        yield lambda tally: bar.update(
            task, description=status.text(tally), completed=tally.done, total=tally.questions
        )


class _Status:
    def __init__(self) -> None:
        self._started: float | None = None
        self._logged = time.monotonic()

    def text(self, tally: "Tally") -> str:
        """The time left assumes that the rest goes at this run's pace so far."""
        self._started = self._started or time.monotonic()
        counts = (
            f"{tally.identifiable:,} yes, {tally.not_identifiable:,} no, {tally.unknown:,} open"
        )
        parts = [
            f"{tally.done:,}/{tally.questions:,}",
            counts + f", {tally.errors:,} bad" * bool(tally.errors),
        ]
        if answered := tally.done - tally.resumed:
            pace = (time.monotonic() - self._started) / answered
            parts.append(f"{timedelta(seconds=round(pace * (tally.questions - tally.done)))} left")
        return "  ".join([*parts, *tally.notes])

    def log(self, tally: "Tally") -> None:
        text = self.text(tally)
        if time.monotonic() > self._logged + _LOG_SECONDS:
            self._logged = time.monotonic()
            print(text, file=sys.stderr, flush=True)
