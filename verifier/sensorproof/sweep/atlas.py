"""Decide every sensor set of every small rooted graph, and write up what that shows."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from sensorproof.model.effort import DEFAULT_TIMEOUT
from sensorproof.model.errors import InputError
from sensorproof.model.question import Scope
from sensorproof.runtime.files import write_atomically
from sensorproof.sweep.enumeration import require_size, rooted_graphs
from sensorproof.sweep.inference import GraphQuestions
from sensorproof.sweep.result import Atlas, Summary
from sensorproof.sweep.resumption import Progress, ResumedRun, RunOptions, make_folder, resume
from sensorproof.sweep.summary import csv_text, summarize
from sensorproof.sweep.tasks import TaskSettings, weightless_meaning

VERDICTS, SUMMARY, PAGE = "verdicts.jsonl", "summary.csv", "index.html"


def atlas(
    *,
    nodes: int,
    out: str | os.PathLike[str],
    cyclic: bool = False,
    scope: str | None = None,
    order: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    certificates: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Atlas:
    """Cover the rooted trees of up to `nodes` nodes, or with `cyclic` all connected graphs.

    The directory `out` gets `verdicts.jsonl`, `summary.csv` and `index.html`. An atlas that is
    already there is resumed, or extended to more nodes. The other arguments are `batch`'s.
    """
    require_size(nodes, cyclic)
    meaning, folder = weightless_meaning(scope, order), Path(out)
    settings = TaskSettings(timeout, seed, certificates=certificates is not None)
    options = RunOptions(settings, jobs, scheduler, certificates, progress)
    tasks = (t for graph in _graphs(nodes, cyclic, meaning) for t in graph.tasks.values())
    with resume(lambda: _verdicts_file(folder), tasks, options) as run:
        graphs = _sweep(_graphs(nodes, cyclic, meaning), run)
        asked = Scope(meaning.get("scope", Scope.ALL))
        result = Atlas(nodes, cyclic, asked, order, settings.timeout, graphs, run.tally())
        write_atomically(folder / SUMMARY, csv_text(graph.to_dict() for graph in graphs))
        result.save(folder / PAGE)
    return result


def _verdicts_file(folder: Path) -> Path:
    make_folder(folder)
    for name in (SUMMARY, PAGE):
        if (folder / name).exists() and not (folder / VERDICTS).exists():
            raise InputError(f"{folder / name} belongs to no atlas; choose another --out")
    return folder / VERDICTS


def _graphs(nodes: int, cyclic: bool, meaning: Mapping[str, Any]) -> Iterator[GraphQuestions]:
    start = 1
    for network in rooted_graphs(nodes, cyclic):
        yield (questions := GraphQuestions(network, start, meaning))
        start += len(questions.tasks)


def _sweep(graphs: Iterator[GraphQuestions], run: ResumedRun) -> tuple[Summary, ...]:
    """Only as many graphs are open as keep the workers busy."""
    dispatcher = run.dispatcher
    asking: dict[int, GraphQuestions] = {}
    finished: dict[int, Summary] = {}

    def advance(questions: GraphQuestions) -> None:
        tasks = questions.next_tasks(run)
        for task in tasks:
            asking[task.number] = questions
            dispatcher.add(task)
        if not tasks:
            finished[questions.start] = summarize(questions, questions.lines(run))

    while True:
        while dispatcher.has_room and (questions := next(graphs, None)):
            advance(questions)
        if not dispatcher.busy:
            return tuple(finished[start] for start in sorted(finished))
        for task, outcome in run.collect():
            questions = asking.pop(task.number)
            questions.record(run, task, outcome)
            if questions not in asking.values():
                advance(questions)
