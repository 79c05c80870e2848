"""The result of `fit`."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from sensorproof.decide.result import CheckResult
from sensorproof.model.question import Question
from sensorproof.model.result import FORMAT
from sensorproof.model.switches import joined_names
from sensorproof.render.answer import Answer

POOR = 0.3
"""Above this, a relative error says only that the weight is poorly measured."""

STANDS_OUT = 4.0
"""A change of so many errors from the nominal value is no chance, even among hundreds of edges."""


class Status(StrEnum):
    ESTIMATED = "estimated"
    AT_BOUND = "at-bound"
    UNRESOLVED = "unresolved"
    KNOWN = "known"


class Misfit(StrEnum):
    """`systematic` residuals are a response to the input or a transient that the model lacks.

    `correlated` ones are not, but are no white noise either.
    """

    NONE = "none"
    SYSTEMATIC = "systematic"
    CORRELATED = "correlated"


@dataclass(frozen=True)
class FittedEdge:
    """`error` is the relative standard error; `None` if the weight is known or unresolved."""

    nodes: tuple[str, str]
    weight: float
    error: float | None
    nominal: float | None
    status: Status
    target: bool

    @property
    def change(self) -> float | None:
        """The logarithm of the weight over its nominal value, in units of the error."""
        if self.nominal is None or self.error is None:
            return None
        return math.log(self.weight / self.nominal) / self.error

    def to_dict(self) -> dict[str, Any]:
        return {
            "nodes": list(self.nodes),
            "weight": self.weight,
            "error": self.error,
            "nominal": self.nominal,
            "change": self.change,
            "status": self.status.value,
            "target": self.target,
        }


@dataclass(frozen=True)
class Trace:
    """A few hundred samples to draw, with the least and the greatest residual up to the next."""

    times: tuple[float, ...]
    recorded: tuple[float, ...]
    fitted: tuple[float, ...]
    least: tuple[float, ...]
    greatest: tuple[float, ...]


@dataclass(frozen=True)
class FittedSensor:
    """`noise` is the residuals' standard deviation. `offset` is from the sensors' mean offset."""

    node: str
    noise: float
    offset: float | None
    misfit: Misfit
    trace: Trace = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class FitResult(Answer):
    """A numerical estimate of the weights, never a proof.

    Each of `alternatives` follows the order of `edges`, and fits within the noise too. A search
    from `starts` starts found them, and was `finished` unless time ran out. `checks` are what
    `check` says of the sensors. `initial_state`, a value a node, and `drift` are those of the first
    record. The model was not `tested` if the records are too short, or time ran out first.
    """

    question: Question
    edges: tuple[FittedEdge, ...]
    alternatives: tuple[tuple[float, ...], ...]
    sensors: tuple[FittedSensor, ...]
    initial_state: tuple[float, ...]
    drift: float | None
    samples: int
    starts: int
    finished: bool
    tested: bool
    offsets_would_fit: bool
    notes: tuple[str, ...]
    checks: tuple[CheckResult, ...] = ()

    def __repr__(self) -> str:
        state = {True: "adequate", False: "not adequate", None: "untested"}[self.adequate]
        return f"<FitResult: {state}, {len(self.alternatives)} alternatives>"

    @property
    def weights(self) -> tuple[float, ...]:
        return tuple(edge.weight for edge in self.edges)

    @property
    def misfits(self) -> dict[str, Misfit]:
        return {x.node: x.misfit for x in self.sensors if x.misfit is not Misfit.NONE}

    @property
    def adequate(self) -> bool | None:
        """Whether the residuals look like white noise, as the errors assume. `None` if untested."""
        return not self.misfits if self.tested else None

    def to_dict(self) -> dict[str, Any]:
        question, checks = self.question, [check.to_dict() for check in self.checks]
        return {
            "format": FORMAT,
            "evidence": "numerical",
            "adequate": self.adequate,
            "inputs": question.names(question.inputs),
            "sensors": question.names(question.sensors),
            "edges": [edge.to_dict() for edge in self.edges],
            "alternatives": list(map(list, self.alternatives)),
            "noise": {sensor.node: sensor.noise for sensor in self.sensors},
            "offsets": {x.node: x.offset for x in self.sensors if x.offset is not None},
            "drift": self.drift,
            "misfits": {node: misfit.value for node, misfit in self.misfits.items()},
            "initial_state": dict(zip(question.network.nodes, self.initial_state, strict=True)),
            "checks": [{key: x[key] for key in ("for", "verdict", "evidence")} for x in checks],
            "samples": self.samples,
            "starts": self.starts,
            "finished": self.finished,
            "notes": list(self.notes),
            **joined_names(question.network),
        }
