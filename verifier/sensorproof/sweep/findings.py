"""What a whole atlas shows: counts by size, the extreme cases, and the cost of going further."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from sensorproof.model.question import Scope
from sensorproof.model.result import Verdict
from sensorproof.render.answer import Answer
from sensorproof.sweep.enumeration import Sensors, question_count
from sensorproof.sweep.resumption import Tally
from sensorproof.sweep.summary import Conclusion, Summary

FORMAT = 1

_SMALLEST_FORECAST = 6
_SIZES_FORECAST = 3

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
