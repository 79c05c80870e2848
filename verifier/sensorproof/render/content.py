"""What a report says, in plain text, apart from how a page, a figure or LaTeX shows it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sensorproof.model.numbers import Number
from sensorproof.model.placement import CompareResult, MinimizeResult, PlaceResult
from sensorproof.model.question import Question
from sensorproof.model.result import CheckResult, Twins
from sensorproof.render.scene import Panel

Result = CheckResult | PlaceResult | MinimizeResult | CompareResult
Cell = str | Number


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Item:
    """A step of a proof. `details` are the smaller steps within it."""

    text: str
    details: Sequence["Item"] = ()
    formula: str = ""


@dataclass(frozen=True)
class Exhibit:
    """Twins that fool the sensors of `question`."""

    title: str
    question: Question
    twins: Twins


@dataclass(frozen=True)
class Content:
    """`remarks` are labelled sentences.

    `proof` is a function, since telling a proof replays a part of it.
    """

    headline: str
    remarks: Sequence[tuple[str, str]]
    network: Panel
    tables: Sequence[Table]
    proof: Callable[[], Sequence[Item]]
    exhibit: Exhibit | None = None
