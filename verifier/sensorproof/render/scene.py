"""What a drawing of the network is to show, before anything is placed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sensorproof.model.question import Question
from sensorproof.render.picture import BLUE, GREY, INK, RED, WHITE, Pen, Symbol

_CROSS = tuple(z * 1j**k for k in range(4) for z in (0.3, 0.85 + 0.55j, 0.55 + 0.85j))

# A shape has one meaning in all pictures.
NODE = Symbol("", 2.6, WHITE, INK)
INPUT = Symbol("input", 10, "#f0e442", INK, (1.15, -0.65 + 0.95j, -0.65 - 0.95j))
SENSOR = Symbol("sensor", 3.8, INK, INK, tuple(0.85 * (1 + 1j) * 1j**k for k in range(4)))
PARTING = Symbol("responses part", 8.5, WHITE, RED, (1, 1j, -1, -1j))
FORBIDDEN = Symbol("no sensor allowed", 6, RED, RED, _CROSS)
SPARE = Symbol("can be dropped", 7.5, WHITE, RED)

PLAIN = Pen("", GREY, 1.4)
IDENTIFIABLE = Pen("identifiable", BLUE, 1.6)
NOT_IDENTIFIABLE = Pen("not identifiable", RED, 2.8, (1.6, 0.9))
UNKNOWN = Pen("not decided", "#606060", 1.2, (1.4, 1.1))
SAME = Pen("same weight", GREY, 1.2)
DIFFERS = Pen("weight differs", RED, 3.2)


@dataclass(frozen=True)
class Scene:
    """`pens` and `weights` go by edge. The `marked` nodes get the symbol `mark`."""

    title: str
    sensors: Collection[int]
    pens: Sequence[Pen]
    weights: Sequence[str] = ()
    marked: Collection[int] = ()
    mark: Symbol = PARTING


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
