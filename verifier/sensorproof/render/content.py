"""What a report says, in plain text, apart from how a terminal, a page or LaTeX shows it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import TYPE_CHECKING, TypeAlias

from sensorproof.model.numbers import Number
from sensorproof.model.question import Question
from sensorproof.model.result import Twins

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from sensorproof.render.command import Command
    from sensorproof.render.scene import Panel

Cell = str | Number


@dataclass(frozen=True)
class Table:
    """One without rows is left out."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Chart:
    """A verb's own figure. `draw` is called only when it is shown, since matplotlib is slow."""

    title: str
    draw: Callable[[], "Figure"]
    caption: str = ""


@dataclass(frozen=True)
class Verbatim:
    """Text that is laid out already, such as formulas, and what stands for it in LaTeX."""

    text: str
    latex: str = ""


@dataclass(frozen=True)
class Exhibit:
    """Twins that fool the sensors of `question`."""

    title: str
    question: Question
    twins: Twins


@dataclass(frozen=True)
class Item:
    """A step of a proof. `details` are the smaller steps within it."""

    text: str
    details: Sequence["Item"] = ()
    formula: str = ""


@dataclass(frozen=True)
class Card:
    """One network of many. A reader can filter by `tags`; `details` are folded away."""

    name: str
    group: str
    tags: Sequence[str]
    panel: "Panel"
    details: "Content"


Block: TypeAlias = "Table | Chart | Verbatim | Panel | Exhibit"


@dataclass(frozen=True)
class Content:
    """`remarks` are labelled sentences; one without text is left out.

    A page shows all `blocks`, a terminal and LaTeX the tables and the verbatim text, and a figure
    file the first chart or panel. `proof`, `command` and `cards` are called only for a whole page.
    """

    headline: str
    remarks: Sequence[tuple[str, str]] = ()
    blocks: Sequence[Block] = ()
    question: Question | None = None
    proof: Callable[[], Sequence[Item]] | None = None
    command: Callable[[], "Command"] | None = None
    cards: Callable[[], Sequence[Card]] = tuple


@singledispatch
def content_of(result: object) -> Content:
    """Each verb's `report` registers a function for its results."""
    raise NotImplementedError(f"no report is registered for a {type(result).__name__}")
