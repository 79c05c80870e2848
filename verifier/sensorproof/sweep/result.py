"""The results of `batch`, `atlas` and `search`."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby
from typing import Any

from sensorproof.decide.result import CheckResult
from sensorproof.model.network import Network
from sensorproof.model.question import Scope
from sensorproof.model.result import Evidence, Twins, Verdict
from sensorproof.render.answer import Answer
from sensorproof.sweep.enumeration import Sensors, question_count

FORMAT = 1

_SMALLEST_FORECAST = 6
_SIZES_FORECAST = 3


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


class Conclusion(StrEnum):
    """On Algorithm 1's set. It is defined on trees, and can fail only under an order limit."""

    NECESSARY = "necessary"
    SUFFICIENT_ONLY = "sufficient-only"
    UNDECIDED = "undecided"
    INSUFFICIENT = "insufficient"
    NOT_A_TREE = "not-a-tree"


@dataclass(frozen=True)
class Summary:
    """Sets are positions, each the first of its class.

    `lower` bounds the minimum; an `impossible` graph, on which every set fails, has none.
    `minimal` sets identify, and no subset is known to. `maximal` ones fail, and no superset is
    known to. `rigid` ones fail although no symmetry is left. `asked` questions were not inferred.
    """

    network: Network
    algorithm1: Sensors | None
    lower: int | None
    conclusion: Conclusion
    evidence: Evidence
    counts: Mapping[Verdict, int]
    minimal: tuple[Sensors, ...]
    maximal: tuple[Sensors, ...]
    rigid: tuple[Sensors, ...]
    open: tuple[Sensors, ...]
    twins: Mapping[Sensors, Twins]
    asked: int
    seconds: float

    @property
    def impossible(self) -> bool:
        return self.lower is None

    @property
    def closed(self) -> bool:
        """Whether no open question can change the minimum."""
        return self.impossible or (bool(self.minimal) and len(self.minimal[0]) == self.lower)

    @property
    def minimum(self) -> Sensors | None:
        """A smallest set that is proved to identify."""
        return self.minimal[0] if self.minimal else None

    @property
    def saving(self) -> int:
        """How many of Algorithm 1's sensors are proved to be more than enough."""
        if self.conclusion is not Conclusion.SUFFICIENT_ONLY:
            return 0
        return len(self.algorithm1 or ()) - len(self.minimal[0])

    @property
    def edges(self) -> str:
        return ", ".join(map(self.network.edge_label, range(len(self.network.edges))))

    def braces(self, sensors: Sensors) -> str:
        return "{" + ",".join(self.network.nodes[node] for node in sensors) + "}"

    def to_dict(self) -> dict[str, Any]:
        """A row of `summary.csv`. Braces keep a spreadsheet from seeing numbers or dates."""
        network, placed, minimum = self.network, self.algorithm1, self.minimum
        return {
            "format": FORMAT,
            "graph": network.name,
            "nodes": len(network.nodes),
            "edges": " ".join(map(self.braces, network.edges)),
            "algorithm1": placed and len(placed),
            "algorithm1_set": placed and self.braces(placed),
            "lower": self.lower,
            "upper": minimum and len(minimum),
            "minimum_set": minimum and self.braces(minimum),
            "conclusion": self.conclusion.value,
            "evidence": self.evidence.value,
            "questions": sum(self.counts.values()),
            **{verdict.replace("-", "_"): self.counts[verdict] for verdict in Verdict},
        }


Case = tuple[Summary, Sensors]


@dataclass(frozen=True, repr=False)
class Atlas(Answer):
    """`graphs` has a summary for each rooted graph, smallest first."""

    nodes: int
    cyclic: bool
    scope: Scope
    order: int | None
    timeout: float
    graphs: tuple[Summary, ...]
    tally: Tally

    def __repr__(self) -> str:
        return f"<Atlas: {len(self.graphs)} graphs, {self.tally.questions} questions>"

    def concluded(self, conclusion: Conclusion) -> list[Summary]:
        return [graph for graph in self.graphs if graph.conclusion is conclusion]

    @property
    def sizes(self) -> list[dict[str, Any]]:
        by_size = groupby(self.graphs, lambda graph: len(graph.network.nodes))
        return [_size(nodes, list(graphs)) for nodes, graphs in by_size]

    @property
    def largest_saving(self) -> list[Summary]:
        """The trees on which the most of Algorithm 1's sensors are proved spare."""
        return _least(self.concluded(Conclusion.SUFFICIENT_ONLY), lambda graph: -graph.saving)

    @property
    def smallest_not_necessary(self) -> list[Summary]:
        return _least(self.concluded(Conclusion.SUFFICIENT_ONLY), lambda g: len(g.network.nodes))

    def smallest_rigid(self, input_sensed: bool = False) -> list[Case]:
        """The failing sets that break every symmetry, on the smallest graphs that have one."""
        cases = [(graph, sensors) for graph in self.graphs for sensors in graph.rigid]
        cases = [case for case in cases if not input_sensed or 0 in case[1]]
        return _least(cases, lambda case: len(case[0].network.nodes))

    @property
    def forecast(self) -> list[dict[str, Any]]:
        """Core-hours for the next sizes of trees.

        `low` keeps the largest size's cost per question. `high` lets it grow with each node as it
        did with the last, but not past the timeout.
        """
        if self.cyclic or self.nodes < _SMALLEST_FORECAST:
            return []
        before, last = (size["seconds"] / size["questions"] for size in self.sizes[-2:])
        growth, rows = max(1.0, last / before if before else 1.0), []
        for step in range(1, _SIZES_FORECAST + 1):
            count = question_count(self.nodes + step)
            dearest = max(last, min(self.timeout, last * growth**step))
            hours = {"low": count * last / 3600, "high": count * dearest / 3600}
            rows.append({"nodes": self.nodes + step, "questions": count, **hours})
        return rows

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "nodes": self.nodes,
            "cyclic": self.cyclic,
            "for": self.scope.value,
            "order": self.order,
            "sizes": self.sizes,
            "largest_saving": max(graph.saving for graph in self.graphs),
            "largest_saving_on": [graph.network.name for graph in self.largest_saving],
            "smallest_not_necessary": [graph.network.name for graph in self.smallest_not_necessary],
            "smallest_rigid_failures": _ids(self.smallest_rigid()),
            "smallest_rigid_failures_input_sensed": _ids(self.smallest_rigid(input_sensed=True)),
            "open": _ids((graph, sensors) for graph in self.graphs for sensors in graph.open),
            "core_hours": self.forecast,
            "graphs": [graph.to_dict() for graph in self.graphs],
        }


def _size(nodes: int, graphs: Sequence[Summary]) -> dict[str, Any]:
    verdicts = {v.replace("-", "_"): sum(graph.counts[v] for graph in graphs) for v in Verdict}
    conclusions = Counter(graph.conclusion for graph in graphs)
    return {
        "nodes": nodes,
        "graphs": len(graphs),
        "questions": sum(verdicts.values()),
        **verdicts,
        **{kind.replace("-", "_"): conclusions[kind] for kind in Conclusion},
        "asked": sum(graph.asked for graph in graphs),
        "seconds": round(sum(graph.seconds for graph in graphs), 3),
    }


def _least(items: list[Any], key: Callable[[Any], int]) -> list[Any]:
    least = min(map(key, items), default=0)
    return [item for item in items if key(item) == least]


def _ids(cases: Iterable[Case]) -> list[str]:
    return [f"{graph.network.name}:{graph.braces(sensors)[1:-1]}" for graph, sensors in cases]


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
        return None if found is None else numbered_graph(found.question.network)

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


def numbered_graph(network: Network) -> Any:
    import networkx

    graph = networkx.Graph(inputs=[1])
    graph.add_nodes_from(range(1, len(network.nodes) + 1))
    graph.add_edges_from((a + 1, b + 1) for a, b in network.edges)
    return graph
