"""What a drawing of the network is to show, before anything is placed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sensorproof.model.question import Question
from sensorproof.render.picture import BLUE, GREY, RED, Pen

PLAIN = Pen("", GREY, 1.4)
IDENTIFIABLE = Pen("identifiable", BLUE, 1.6)
NOT_IDENTIFIABLE = Pen("not identifiable", RED, 2.8, (1.6, 0.9))
UNKNOWN = Pen("not decided", "#606060", 1.2, (1.4, 1.1))
SAME = Pen("same weight", GREY, 1.2)
DIFFERS = Pen("weight differs", RED, 3.2)


@dataclass(frozen=True)
class Scene:
    """`pens` and `weights` go by edge. `ringed` gives nodes a diamond, which means `ring`."""

    title: str
    sensors: Collection[int]
    pens: Sequence[Pen]
    weights: Sequence[str] = ()
    ringed: Collection[int] = ()
    ring: str = ""


@dataclass(frozen=True)
class Panel:
    """Scenes of one network, drawn alike so that they can be compared.

    A network of over `most` nodes is shown only around `focus`, or else around its inputs.
    `edge_length` is the most, in points, that an edge is given.
    """

    question: Question
    scenes: Sequence[Scene]
    most: int = 2000
    focus: Sequence[int] = ()
    edge_length: float = 72
