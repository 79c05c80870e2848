"""What `minimize` and `check` return under a goal. Errors are relative: 0.05 is 5%."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from sensorproof.measurement.result import EdgePrecision, Experiment
from sensorproof.measurement.settings import Settings
from sensorproof.model.certificate import Certificate
from sensorproof.model.placement import Cost
from sensorproof.model.question import Question
from sensorproof.model.result import FORMAT, Evidence, Twins
from sensorproof.model.switches import joined_names
from sensorproof.placement.result import MinimizeResult
from sensorproof.render.answer import Answer


@dataclass(frozen=True)
class Plan:
    """The state of a search. The certificate's question has the best sensors so far.

    `out_of_reach` has its edges' errors with every allowed node sensed. `starts` descents found no
    near twin of the set, and `unique` says that it is proved to have no exact one. `twins_met`
    counts those that ruled out other sets. `trimmed` is false while the set is still every node.
    `refusal` is the checker's, if it could not confirm the certificate.
    """

    certificate: Certificate
    lower: Cost
    experiment: Experiment
    edges: tuple[EdgePrecision, ...]
    out_of_reach: tuple[EdgePrecision, ...]
    notes: tuple[str, ...]
    starts: int
    unique: bool
    twins_met: int
    replay_seconds: float
    trimmed: bool
    finished: bool = False
    checked: bool = False
    refusal: str = ""


@dataclass(frozen=True)
class Point:
    """A set with its worst error. A `proved` error is an upper bound from ball arithmetic."""

    sensors: tuple[str, ...]
    error: float
    proved: bool
    label: str = ""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GoalMinimizeResult(MinimizeResult):
    """Bounds on the least cost of a set that measures the weights to `goal` and has no near twin.

    With `evidence`, the checker has proved the lower bound and that `sensors` reach the goal.
    Without it both are floating-point findings, and `certificate` has yet to be verified.
    """

    evidence: Evidence | None  # type: ignore[assignment]
    settings: Settings
    plan: Plan

    def __repr__(self) -> str:
        state = self.evidence or "not proved"
        return f"<GoalMinimizeResult: {self.lower} to {self.upper} for {self.goal:g}, {state}>"

    @property
    def goal(self) -> float:
        return self.settings.goal or 0.0

    @property
    def experiment(self) -> Experiment:
        return self.plan.experiment

    @property
    def edges(self) -> tuple[EdgePrecision, ...]:
        return self.plan.edges

    @property
    def out_of_reach(self) -> tuple[EdgePrecision, ...]:
        """The targets that no allowed set serves, with their errors if all are sensed."""
        return self.plan.out_of_reach

    @property
    def closed(self) -> bool:
        """Whether the bounds are proved and meet."""
        return self.evidence is not None and self.lower == self.upper

    def to_dict(self) -> dict[str, Any]:
        plan = self.plan
        return MinimizeResult.to_dict(replace(self, evidence=Evidence.CHECKED)) | {
            "status": "minimum" if self.closed else "bounds",
            "evidence": self.evidence and self.evidence.value,
            "goal": self.goal,
            "experiment": self.experiment.to_dict(),
            "edges": [edge.to_dict() for edge in self.edges],
            "out_of_reach": [edge.to_dict() for edge in self.out_of_reach],
            "twin_search": _search(plan.starts, plan.unique) | {"twins_met": plan.twins_met},
            "notes": [*plan.notes, *filter(None, [plan.refusal])],
        }


class GoalVerdict(StrEnum):
    """`reached`: every error is within the goal, and no near twin was found."""

    REACHED = "reached"
    MISSED = "missed"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Trace:
    """A sensor's response at each tone under both weight vectors, and the noise of its parts."""

    sensor: str
    source: str
    nominal: tuple[complex, ...]
    other: tuple[complex, ...]
    noise: float


@dataclass(frozen=True)
class Pair:
    """The nominal weights and others. On `edge`, the larger is more by the share `apart`.

    The records differ by less than `distance` noise standard deviations in all. Each node of
    `separating` sees more than one by itself.
    """

    weights: Twins
    edge: tuple[str, str]
    apart: float
    distance: float
    separating: tuple[str, ...]
    traces: tuple[Trace, ...]

    @property
    def near(self) -> bool:
        """Whether the other weights are a near twin."""
        return self.distance <= 1

    @property
    def confusion(self) -> float:
        """No method tells the two apart with a smaller probability of error (Le Cam's bound)."""
        return math.erfc(self.distance / math.sqrt(8)) / 2


@dataclass(frozen=True, eq=False, repr=False)
class GoalCheckResult(Answer):
    """Whether the sensors measure the weights to `goal`, and if not, a `pair` that shows why.

    `starts` descents looked for a near twin. `unique` says that no exact twin is proved to exist.
    `refusal` is the checker's, if it could not confirm what floating point suggests.
    """

    question: Question
    goal: float
    experiment: Experiment
    edges: tuple[EdgePrecision, ...]
    certificate: Certificate
    notes: tuple[str, ...]
    verdict: GoalVerdict = GoalVerdict.UNKNOWN
    evidence: Evidence | None = None
    pair: Pair | None = None
    starts: int = 0
    unique: bool = False
    refusal: str = ""

    def __repr__(self) -> str:
        return f"<GoalCheckResult: {self.verdict} for {self.goal:g}>"

    @property
    def sensors(self) -> tuple[str, ...]:
        return tuple(self.question.names(self.question.sensors))

    @property
    def twins(self) -> Twins | None:
        return self.pair.weights if self.pair else None

    def to_dict(self) -> dict[str, Any]:
        question, pair = self.question, self.pair
        return {
            "format": FORMAT,
            "verdict": self.verdict.value,
            "evidence": self.evidence and self.evidence.value,
            "for": question.scope.value,
            "inputs": question.names(question.inputs),
            "sensors": list(self.sensors),
            **joined_names(question.network),
            "goal": self.goal,
            "experiment": self.experiment.to_dict(),
            "edges": [edge.to_dict() for edge in self.edges],
            "twins": pair and [[x.to_dict() for x in vector] for vector in pair.weights],
            "pair": pair
            and {
                "near_twin": pair.near,
                "edge": list(pair.edge),
                "apart": pair.apart,
                "distance": pair.distance,
                "least_error": pair.confusion,
            },
            "separating_nodes": list(pair.separating if pair else ()),
            "twin_search": _search(self.starts, self.unique),
            "notes": [*self.notes, *filter(None, [self.refusal])],
        }


def _search(starts: int, unique: bool) -> dict[str, Any]:
    return {"starts": starts, "no_exact_twin": unique}
