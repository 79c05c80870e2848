"""The results of `place`, `minimize` and `compare`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sensorproof.decide.result import CheckResult
from sensorproof.model.certificate import Certificate
from sensorproof.model.placement import Conclusion, Cost, Sites
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import FORMAT, Evidence, Twins, Verdict
from sensorproof.model.switches import joined_names, joining_note
from sensorproof.render.answer import Answer

Names = tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class PlaceResult(Answer):
    """Algorithm 1's sensors, and in `check` the verdict on them and on each edge.

    The algorithm may leave out any one node of each group of `siblings`. `alternatives` lists its
    sets, if that was asked for.
    """

    check: CheckResult
    certificate: Certificate
    siblings: tuple[Names, ...]
    alternatives: tuple[Names, ...] = ()

    def __repr__(self) -> str:
        return f"<PlaceResult: {len(self.question.sensors)} sensors, {self.verdict}>"

    @property
    def question(self) -> Question:
        return self.check.question

    @property
    def sensors(self) -> Names:
        return self.check.sensors

    @property
    def verdict(self) -> Verdict:
        return self.check.verdict

    @property
    def evidence(self) -> Evidence | None:
        return self.check.evidence

    def to_dict(self) -> dict[str, Any]:
        return {
            **_heading(self.question),
            "sensors": list(self.sensors),
            "verdict": self.verdict.value,
            "evidence": self.evidence and self.evidence.value,
            "reason": self.check.reason,
            "siblings": list(map(list, self.siblings)),
            "alternatives": list(map(list, self.alternatives)),
        }


@dataclass(frozen=True, slots=True)
class Need:
    """Every identifying set has a sensor in at least `count` of these `groups` of nodes."""

    groups: tuple[Names, ...]
    count: int

    def to_dict(self) -> dict[str, Any]:
        return {"groups": list(map(list, self.groups)), "count": self.count}


@dataclass(frozen=True, eq=False, repr=False)
class MinimizeResult(Answer):
    """Proved bounds on the least cost of an identifying set; without costs, on its size.

    `sensors` is the proved set that costs `upper`, and the sensors of `question`. Both are `None`
    if no set was proved. `lower` follows from `needs`, and is `None` if no allowed set works; then
    `twins` fool them all. `sets` lists the minimum sets up to symmetry, if that was asked for, and
    `complete` says that none is missing. `undecided` holds some cheaper sets that stayed unknown.
    """

    question: Question
    sites: Sites
    lower: Cost | None
    upper: Cost | None
    sensors: Names | None
    evidence: Evidence
    certificate: Certificate
    needs: tuple[Need, ...] = ()
    twins: Twins | None = None
    sets: tuple[Names, ...] | None = None
    complete: bool = False
    undecided: tuple[Names, ...] = ()
    interrupted: bool = False
    error_bound: float | None = None

    def __repr__(self) -> str:
        return f"<MinimizeResult: {self.lower} to {self.upper} for {self.question.scope}>"

    @property
    def closed(self) -> bool:
        """Whether `sensors` is proved to be a minimum set."""
        return self.upper is not None and self.lower == self.upper

    @property
    def impossible(self) -> bool:
        return self.lower is None

    def to_dict(self) -> dict[str, Any]:
        names, bounds = self.question.names, {"lower": self.lower, "upper": self.upper}
        return {
            **_heading(self.question),
            **{key: _json_number(bound) for key, bound in bounds.items()},
            "sensors": None if self.sensors is None else list(self.sensors),
            "status": "impossible" if self.impossible else "minimum" if self.closed else "bounds",
            "evidence": self.evidence.value,
            "error_bound": self.error_bound,
            "exact": {key: None if x is None else str(x) for key, x in bounds.items()},
            "required": names(sorted(self.sites.required)),
            "forbidden": names(sorted(self.sites.forbidden)),
            "needs": [need.to_dict() for need in self.needs],
            "edges": self.twins and _edges(self.question),
            "twins": self.twins and [[x.to_dict() for x in vector] for vector in self.twins],
            "sets": None if self.sets is None else list(map(list, self.sets)),
            "complete": None if self.sets is None else self.complete,
            "undecided": list(map(list, self.undecided)),
            "interrupted": self.interrupted,
        }


@dataclass(frozen=True, slots=True)
class Removal:
    """The verdict on Algorithm 1's set without `sensor`: `not-identifiable` means it is needed.

    `twins` are stated on `edges` alone; on every other edge both vectors have one weight.
    """

    sensor: str
    verdict: Verdict
    evidence: Evidence | None = None
    edges: tuple[tuple[str, str], ...] = ()
    twins: Twins | None = None
    error_bound: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "sensor": self.sensor,
            "verdict": self.verdict.value,
            "evidence": self.evidence and self.evidence.value,
            "error_bound": self.error_bound,
            "edges": [{"nodes": list(ends)} for ends in self.edges],
            "twins": self.twins and [[x.to_dict() for x in vector] for vector in self.twins],
        }


@dataclass(frozen=True, eq=False, repr=False)
class CompareResult(Answer):
    """Algorithm 1 beside the minimum. `algorithm1` is `None` if the network is no tree.

    `removals`, `minimum` and `conclusion` are in the meaning of `question`. `meanings` holds the
    minimum under each meaning that was asked, that one included.
    """

    question: Question
    algorithm1: PlaceResult | None
    removals: tuple[Removal, ...]
    minimum: MinimizeResult
    certificate: Certificate
    meanings: Mapping[Scope, MinimizeResult] = field(default_factory=dict)
    interrupted: bool = False

    def __repr__(self) -> str:
        return f"<CompareResult: {self.conclusion} for {self.question.scope}>"

    @property
    def _joining(self) -> str:
        given = self.meanings.get(Scope.GIVEN)
        note = joining_note(given.question.network) if given is not None else ""
        return self.minimum._joining or (note and f"For given, {note}.")

    @property
    def conclusion(self) -> Conclusion:
        return self.conclusion_of(self.minimum)

    def conclusion_of(self, minimum: MinimizeResult) -> Conclusion:
        """The conclusion under one of `meanings`; a set that works for `all` works for each."""
        other_network = minimum.question.network.joined != self.question.network.joined
        if self.algorithm1 is None or other_network:
            return Conclusion.UNDECIDED
        size = len(self.algorithm1.question.sensors)
        return Conclusion.of(self.algorithm1.verdict, size, minimum.lower, minimum.upper)

    def to_dict(self) -> dict[str, Any]:
        return {
            **_heading(self.question),
            "algorithm1": None if self.algorithm1 is None else self.algorithm1.to_dict(),
            "removals": [removal.to_dict() for removal in self.removals],
            "minimum": self.minimum.to_dict(),
            "conclusion": self.conclusion.value,
            "meanings": {
                scope.value: found.to_dict() | {"conclusion": self.conclusion_of(found).value}
                for scope, found in self.meanings.items()
            },
            "interrupted": self.interrupted,
        }


def _heading(question: Question) -> dict[str, Any]:
    inputs = question.names(question.inputs)
    return {
        "format": FORMAT,
        "for": question.scope.value,
        "order": question.order,
        "inputs": inputs,
        **joined_names(question.network),
    }


def _edges(question: Question) -> list[dict[str, list[str]]]:
    network = question.network
    return [{"nodes": list(network.edge_names(edge))} for edge in range(len(network.edges))]


def _json_number(value: Cost | None) -> int | float | None:
    return None if value is None else int(value) if value.denominator == 1 else float(value)
