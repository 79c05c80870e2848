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
from sensorproof.sweep.findings import Atlas
from sensorproof.sweep.lattice import Lattice
from sensorproof.sweep.page import page
from sensorproof.sweep.resumption import Ledger, Progress, Setup, make_folder, open_ledger
from sensorproof.sweep.summary import Summary, csv_text, summarize
from sensorproof.sweep.tasks import Settings, weightless_meaning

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
    settings = Settings(timeout, seed, certificates=certificates is not None)
    setup = Setup(settings, jobs, scheduler, certificates, progress)
    tasks = (t for lattice in _lattices(nodes, cyclic, meaning) for t in lattice.tasks.values())
    with open_ledger(lambda: _claim(folder), tasks, setup) as ledger:
        graphs = _sweep(_lattices(nodes, cyclic, meaning), ledger)
        asked = Scope(meaning.get("scope", Scope.ALL))
        result = Atlas(nodes, cyclic, asked, order, settings.timeout, graphs, ledger.tally())
        write_atomically(folder / SUMMARY, csv_text(graph.to_dict() for graph in graphs))
        write_atomically(folder / PAGE, page(result))
    return result


def _claim(folder: Path) -> Path:
    make_folder(folder)
    for name in (SUMMARY, PAGE):
        if (folder / name).exists() and not (folder / VERDICTS).exists():
            raise InputError(f"{folder / name} belongs to no atlas; choose another --out")
    return folder / VERDICTS


def _lattices(nodes: int, cyclic: bool, meaning: Mapping[str, Any]) -> Iterator[Lattice]:
    start = 1
    for network in rooted_graphs(nodes, cyclic):
        yield (lattice := Lattice(network, start, meaning))
        start += len(lattice.tasks)


def _sweep(lattices: Iterator[Lattice], ledger: Ledger) -> tuple[Summary, ...]:
    """Only as many graphs are open as keep the workers busy."""
    dispatcher = ledger.dispatcher
    asking: dict[int, Lattice] = {}
    finished: dict[int, Summary] = {}

    def advance(lattice: Lattice) -> None:
        tasks = lattice.advance(ledger)
        for task in tasks:
            asking[task.number] = lattice
            dispatcher.add(task)
        if not tasks:
            finished[lattice.start] = summarize(lattice, lattice.lines(ledger))

    while True:
        while dispatcher.hungry and (lattice := next(lattices, None)):
            advance(lattice)
        if not dispatcher.busy:
            return tuple(finished[start] for start in sorted(finished))
        for task, outcome in ledger.collect():
            lattice = asking.pop(task.number)
            lattice.record(ledger, task, outcome)
            if lattice not in asking.values():
                advance(lattice)
