"""The result of `check`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sensorproof.model.certificate import Certificate
from sensorproof.model.question import Question
from sensorproof.model.result import FORMAT, Evidence, Twins, Verdict
from sensorproof.model.switches import joined_names
from sensorproof.render.answer import Answer


@dataclass(frozen=True, slots=True)
class EdgeVerdict:
    nodes: tuple[str, str]
    verdict: Verdict
    evidence: Evidence | None

    def to_dict(self) -> dict[str, Any]:
        evidence = self.evidence and self.evidence.value
        return {"nodes": list(self.nodes), "verdict": self.verdict.value, "evidence": evidence}


@dataclass(frozen=True, eq=False, repr=False)
class CheckResult(Answer):
    """The verdict on one sensor set.

    `settled` and `refuted` map the positions of the edges that are, and are not, identifiable to
    their evidence; `edges` says the same by name. `twins` follow the order of the edges.
    `separating` names nodes whose response tells the twins apart. When the twins agree only up to
    the question's order, `separating_order` is the first that tells them apart. `tried` lists, for
    `unknown`, each method and how it ended.
    """

    question: Question
    verdict: Verdict
    evidence: Evidence | None
    reason: str
    settled: Mapping[int, Evidence]
    refuted: Mapping[int, Evidence]
    certificate: Certificate
    twins: Twins | None = None
    separating: tuple[str, ...] = ()
    separating_order: int | None = None
    lowest_order: tuple[int, int] | None = None
    error_bound: float | None = None
    tried: tuple[str, ...] = ()

    def __repr__(self) -> str:
        evidence = f", {self.evidence}" if self.evidence else ""
        return f"<CheckResult: {self.verdict} for {self.question.scope}{evidence}>"

    @property
    def sensors(self) -> tuple[str, ...]:
        return tuple(self.question.names(self.question.sensors))

    @cached_property
    def edges(self) -> tuple[EdgeVerdict, ...]:
        return tuple(map(self._edge, range(len(self.question.network.edges))))

    def _edge(self, edge: int) -> EdgeVerdict:
        nodes = self.question.network.edge_names(edge)
        if edge in self.settled:
            return EdgeVerdict(nodes, Verdict.IDENTIFIABLE, self.settled[edge])
        if edge in self.refuted:
            return EdgeVerdict(nodes, Verdict.NOT_IDENTIFIABLE, self.refuted[edge])
        return EdgeVerdict(nodes, Verdict.UNKNOWN, None)

    def to_dict(self) -> dict[str, Any]:
        question, lowest = self.question, self.lowest_order
        return {
            "format": FORMAT,
            **joined_names(question.network),
            "verdict": self.verdict.value,
            "evidence": self.evidence and self.evidence.value,
            "for": question.scope.value,
            "order": question.order,
            "inputs": question.names(question.inputs),
            "sensors": list(self.sensors),
            "reason": self.reason,
            "edges": [edge.to_dict() for edge in self.edges],
            "twins": self.twins and [[x.to_dict() for x in vector] for vector in self.twins],
            "separating_nodes": list(self.separating),
            "separating_order": self.separating_order,
            "lowest_order": lowest and {"lower": lowest[0], "upper": lowest[1]},
            "error_bound": self.error_bound,
            "tried": list(self.tried),
        }
