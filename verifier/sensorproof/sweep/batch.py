"""Decide every question of a file, and append the results to another."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sensorproof.model.effort import DEFAULT_TIMEOUT, Detail
from sensorproof.questions.names import choice, split_list
from sensorproof.sweep.batch_file import open_questions
from sensorproof.sweep.result import Tally
from sensorproof.sweep.resumption import Progress, RunOptions, resume
from sensorproof.sweep.tasks import TaskSettings, meaning


def batch(
    file: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str],
    inputs: Any = None,
    sensors: Any = None,
    scope: str | None = None,
    order: int | None = None,
    detail: str = Detail.QUICK,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    certificates: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Tally:
    """Decide the JSON or graph6 lines of `file`, each within `timeout`; resume if `out` exists.

    `inputs`, `sensors`, `scope` and `order` replace those of every line. `scheduler` is the address
    of a Dask scheduler; without it, `jobs` local processes do the work.
    """
    nodes = {"inputs": inputs, "sensors": sensors}
    flags = meaning(scope, order) | {k: _names(v) for k, v in nodes.items() if v is not None}
    settings = TaskSettings(
        timeout, seed, choice(Detail, detail, "the detail"), certificates is not None
    )
    options = RunOptions(settings, jobs, scheduler, certificates, progress)
    with (
        open_questions(file, flags) as questions,
        resume(lambda: Path(out), questions, options) as run,
    ):
        dispatcher, tasks = run.dispatcher, filter(run.needs, questions)
        while True:
            while dispatcher.has_room and (task := next(tasks, None)):
                dispatcher.add(task)
            if not dispatcher.busy:
                return run.tally()
            for answered, outcome in run.collect():
                run.record(answered, outcome)


def _names(nodes: Any) -> list[str]:
    if isinstance(nodes, str):
        return split_list(nodes)
    return list(map(str, nodes)) if isinstance(nodes, Iterable) else [str(nodes)]
