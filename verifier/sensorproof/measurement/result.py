"""What `precision` returns. Errors are relative: 0.05 is 5%."""

import os
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from sensorproof.model.question import Question
from sensorproof.model.result import FORMAT
from sensorproof.model.switches import joined_names
from sensorproof.render.answer import Answer
from sensorproof.render.saving import plot_format

CAVEAT = "Numerical and local to the nominal weights; not a proof."


@dataclass(frozen=True, slots=True)
class Experiment:
    """Each input in turn gets equal sines at `frequencies` (Hz), of `amplitude` RMS in all.

    Once transients have died out, each sensor is sampled for `duration` seconds at `rate` Hz, with
    independent Gaussian noise of standard deviation `noise`. `assumed` names the settings that
    the user left to the network.
    """

    amplitude: float
    noise: float
    rate: float
    duration: float
    samples: int
    frequencies: tuple[float, ...]
    assumed: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"frequencies": list(self.frequencies), "assumed": list(self.assumed)}


class Status(StrEnum):
    """`unresolved`: the error is infinite, too large to mean anything, or lost in rounding."""

    ESTIMATED = "estimated"
    UNRESOLVED = "unresolved"
    KNOWN = "known"


@dataclass(frozen=True, slots=True)
class EdgePrecision:
    """`error` is the relative standard error, and `None` unless the status is `estimated`."""

    nodes: tuple[str, str]
    weight: float
    target: bool
    status: Status
    error: float | None

    @property
    def label(self) -> str:
        return "-".join(self.nodes)

    @property
    def wanted(self) -> bool:
        return self.target and self.status is not Status.KNOWN

    @property
    def worst_case(self) -> float:
        """The error as a number to compare: zero when known, infinite when unresolved."""
        return float("inf") if self.status is Status.UNRESOLVED else self.error or 0.0

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"nodes": list(self.nodes), "status": self.status.value}


@dataclass(frozen=True, slots=True)
class Direction:
    """Relative changes of weights that together move the data by less than the noise.

    `changes` has the largest first, scaled to 1. `error` is the standard error along the direction,
    `None` where it is unresolved.
    """

    changes: tuple[tuple[tuple[str, str], float], ...]
    error: float | None

    def to_dict(self) -> dict[str, Any]:
        changes = [{"nodes": list(nodes), "change": change} for nodes, change in self.changes]
        return {"error": self.error, "changes": changes}


class Outcome(StrEnum):
    """`out-of-reach`: some weights miss the goal even with every node sensed; the rest meet it."""

    REACHED = "reached"
    OUT_OF_REACH = "out-of-reach"
    TIMEOUT = "timeout"


@dataclass(frozen=True, slots=True)
class Proposal:
    """Sensors to add for a goal, and the errors with them.

    `out_of_reach` holds the edges that miss the goal with every node sensed, and their errors then.
    The search ruled out adding fewer than `fewest` sensors.
    """

    error: float
    outcome: Outcome
    added: tuple[str, ...]
    edges: tuple[EdgePrecision, ...]
    out_of_reach: tuple[EdgePrecision, ...]
    fewest: int = 0

    def to_dict(self) -> dict[str, Any]:
        return {
            "error": self.error,
            "outcome": self.outcome.value,
            "added": list(self.added),
            "fewest": self.fewest,
            "edges": [edge.to_dict() for edge in self.edges],
            "out_of_reach": [edge.to_dict() for edge in self.out_of_reach],
        }


@dataclass(frozen=True, eq=False, repr=False)
class PrecisionResult(Answer):
    """The errors with the given sensors, and under `goal` those with further ones.

    `condition` is that of the sensitivity matrix, `None` where it is singular to rounding.
    """

    question: Question
    experiment: Experiment
    edges: tuple[EdgePrecision, ...]
    invisible: tuple[Direction, ...]
    condition: float | None
    goal: Proposal | None
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        worst = max((edge.worst_case for edge in self.edges if edge.wanted), default=0.0)
        return f"<PrecisionResult: worst relative error {worst:.2g}, numerical and local>"

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the errors in an SVG, PDF or PNG file: under a goal, on the network."""
        plot_format(Path(path))
        self.save(path)

    def to_dict(self) -> dict[str, Any]:
        question, experiment = self.question, self.experiment
        return {
            "format": FORMAT,
            "caveat": CAVEAT,
            "inputs": question.names(question.inputs),
            "sensors": question.names(question.sensors),
            **joined_names(question.network),
            "experiment": experiment.to_dict(),
            "edges": [edge.to_dict() for edge in self.edges],
            "invisible": [direction.to_dict() for direction in self.invisible],
            "condition": self.condition,
            "goal": self.goal and self.goal.to_dict(),
            "notes": list(self.notes),
        }
