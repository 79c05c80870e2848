"""Hunt for the smallest graph on which a rule for placing sensors fails."""

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any

from sensorproof.decide.result import CheckResult
from sensorproof.model.effort import DEFAULT_TIMEOUT
from sensorproof.model.errors import InputError, InternalError
from sensorproof.model.network import Network
from sensorproof.model.result import Verdict, weakest
from sensorproof.questions.names import find_nodes
from sensorproof.sweep.dispatch import Dispatcher, workers_for
from sensorproof.sweep.enumeration import require_size, rooted_graphs
from sensorproof.sweep.result import SearchResult, numbered_graph
from sensorproof.sweep.tasks import Outcome, Task, TaskSettings, keywords_for, weightless_meaning

Claim = Callable[[Any, int], Any]


def search(
    claim: Claim,
    *,
    nodes: int,
    cyclic: bool = False,
    scope: str | None = None,
    order: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> SearchResult:
    """Try `claim(graph, input)`, a sensor set, on each rooted tree of up to `nodes` nodes.

    The graph is a networkx graph on 1..n whose input is 1, in one numbering for each shape. The
    claim runs in this process, so any function will do. The other arguments are `atlas`'s.
    """
    if not callable(claim):
        raise InputError("the claim must be a function from a graph and its input to sensors")
    require_size(nodes, cyclic)
    meaning, settings = weightless_meaning(scope, order), TaskSettings(timeout, seed, results=True)
    tasks = (
        Task(number, network.name, keywords_for(network, _sensors(claim, network), meaning))
        for number, network in enumerate(rooted_graphs(nodes, cyclic), 1)
    )
    with closing(workers_for(settings, jobs, scheduler)) as workers:
        return _first_failure(_in_order(tasks, Dispatcher(workers)))


def _first_failure(results: Iterator[CheckResult]) -> SearchResult:
    undecided: list[CheckResult] = []
    evidence, searched = set(), 0
    for searched, result in enumerate(results, 1):
        if result.verdict is Verdict.NOT_IDENTIFIABLE:
            return SearchResult(searched, result, tuple(undecided), result.evidence)
        if result.verdict is Verdict.UNKNOWN:
            undecided.append(result)
        elif result.evidence:
            evidence.add(result.evidence)
    return SearchResult(searched, None, tuple(undecided), None if undecided else weakest(evidence))


def _in_order(tasks: Iterator[Task], dispatcher: Dispatcher) -> Iterator[CheckResult]:
    """The answer must not depend on which worker is faster."""
    early: dict[int, tuple[Task, Outcome]] = {}
    due = 1
    while True:
        while dispatcher.has_room and (task := next(tasks, None)):
            dispatcher.add(task)
        if not dispatcher.busy:
            return
        early |= {entry[0].number: entry for entry in dispatcher.collect()}
        while due in early:
            answered, outcome = early.pop(due)
            if outcome.result is None:
                raise InternalError(f"{answered.id}: {outcome.fields['error']}")
            yield outcome.result
            due += 1


def _sensors(claim: Claim, network: Network) -> tuple[int, ...]:
    graph = numbered_graph(network)
    where = f"on the graph with the edges {list(graph.edges)}"
    try:
        sensors = claim(graph, 1)
        if sensors is None:
            raise InputError("it returned None")
        return tuple(sorted(find_nodes(network, sensors, "sensor")))
    except InputError as error:
        raise InputError(f"the claim gave no sensor set {where}: {error}") from None
    except Exception as error:
        error.add_note(f"raised by the claim {where}")
        raise
