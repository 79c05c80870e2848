"""Hunt for the smallest graph on which a rule for placing sensors fails."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from sensorproof.decide.result import CheckResult
from sensorproof.model.effort import DEFAULT_TIMEOUT
from sensorproof.model.errors import InputError, InternalError
from sensorproof.model.network import Network
from sensorproof.model.result import Evidence, Twins, Verdict, weakest
from sensorproof.questions.names import find_nodes
from sensorproof.render.answer import Answer
from sensorproof.sweep.dispatch import Dispatcher, workers_for
from sensorproof.sweep.enumeration import require_size, rooted_graphs
from sensorproof.sweep.tasks import Outcome, Settings, Task, weightless_meaning, words_for

FORMAT = 1

Claim = Callable[[Any, int], Any]


class Finding(StrEnum):
    """`holds` is only for the sizes searched, and only if every graph was decided."""

    HOLDS = "holds"
    REFUTED = "refuted"
    UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False, repr=False)
class SearchResult(Answer):
    """`searched` counts the graphs up to the counterexample; `undecided` are among them."""

    searched: int
    counterexample: CheckResult | None
    undecided: tuple[CheckResult, ...]
    evidence: Evidence | None

    def __repr__(self) -> str:
        where = f"on {len(self.undecided) or 'all'} of {self.searched} graphs"
        if self.counterexample is not None:
            where = f"at {len(self.counterexample.question.network.nodes)} nodes"
        return f"<SearchResult: {self.verdict} {where}>"

    @property
    def verdict(self) -> Finding:
        if self.counterexample is not None:
            return Finding.REFUTED
        return Finding.UNKNOWN if self.undecided else Finding.HOLDS

    @property
    def graph(self) -> Any:
        """The counterexample's graph, as the claim was given it."""
        found = self.counterexample
        return None if found is None else _graph(found.question.network)

    @property
    def sensors(self) -> tuple[int, ...] | None:
        found = self.counterexample
        return None if found is None else tuple(map(int, found.sensors))

    @property
    def twins(self) -> Twins | None:
        """In the order of `graph.edges`."""
        return None if self.counterexample is None else self.counterexample.twins

    def to_dict(self) -> dict[str, Any]:
        found = self.counterexample
        return {
            "format": FORMAT,
            "verdict": self.verdict.value,
            "evidence": self.evidence and self.evidence.value,
            "searched": self.searched,
            "counterexample": None if found is None else found.to_dict(),
            "undecided": [result.to_dict() for result in self.undecided],
        }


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
    meaning, settings = weightless_meaning(scope, order), Settings(timeout, seed, results=True)
    tasks = (
        Task(number, network.name, words_for(network, _sensors(claim, network), meaning))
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
        if result.evidence is None:
            undecided.append(result)
        else:
            evidence.add(result.evidence)
    return SearchResult(searched, None, tuple(undecided), None if undecided else weakest(evidence))


def _in_order(tasks: Iterator[Task], dispatcher: Dispatcher) -> Iterator[CheckResult]:
    """The answer must not depend on which worker is faster."""
    early: dict[int, tuple[Task, Outcome]] = {}
    due = 1
    while True:
        while dispatcher.hungry and (task := next(tasks, None)):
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
    graph = _graph(network)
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


def _graph(network: Network) -> Any:
    import networkx

    graph = networkx.Graph(inputs=[1])
    graph.add_nodes_from(range(1, len(network.nodes) + 1))
    graph.add_edges_from((a + 1, b + 1) for a, b in network.edges)
    return graph
