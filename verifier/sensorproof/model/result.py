"""Verdicts, the evidence behind them, and the result of deciding one sensor set."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, NoReturn

from sensorproof.model.certificate import Certificate
from sensorproof.model.numbers import Number
from sensorproof.model.question import Question

FORMAT = 1


class Verdict(StrEnum):
    IDENTIFIABLE = "identifiable"
    NOT_IDENTIFIABLE = "not-identifiable"
    UNKNOWN = "unknown"


class Evidence(StrEnum):
    """What a verdict rests on, strongest first."""

    CHECKED = "checked"
    SOLVER = "solver"
    PROBABILISTIC = "probabilistic"


_RANK = list(Evidence)


def weakest(evidence: Iterable[Evidence]) -> Evidence:
    """The evidence of a claim that needs all of these."""
    return max(set(evidence), key=_RANK.index, default=Evidence.CHECKED)


def strongest(evidence: Iterable[Evidence]) -> Evidence:
    """The evidence of a claim that needs one of these."""
    return min(set(evidence), key=_RANK.index)


class Answer:
    """Base of all results. None has a truth value, so `unknown` cannot pass for an answer."""

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a result is neither true nor false, since it may be unknown; "
            'compare a field instead, as in result.verdict == "identifiable"'
        )

    def _repr_html_(self) -> str:
        from sensorproof.render.notebook import display

        return display(self)


@dataclass(frozen=True, slots=True)
class EdgeVerdict:
    nodes: tuple[str, str]
    verdict: Verdict
    evidence: Evidence | None

    def to_dict(self) -> dict[str, Any]:
        evidence = self.evidence and self.evidence.value
        return {"nodes": list(self.nodes), "verdict": self.verdict.value, "evidence": evidence}


Twins = tuple[tuple[Number, ...], tuple[Number, ...]]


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
