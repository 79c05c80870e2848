"""A drawing as lines, marks and words, which `svg` and `figure` each know how to paint.

Positions are complex numbers, in points from the top left. Every pen and symbol differs from the
others in shape or dashes, so that colour is never the only signal.
"""

import unicodedata
from dataclasses import dataclass, field, replace

BLUE, RED, GREY, INK, WHITE = "#0072b2", "#d55e00", "#808080", "#1a1a1a", "#ffffff"


@dataclass(frozen=True)
class Pen:
    """`dashes` are in multiples of the width."""

    meaning: str
    colour: str
    width: float
    dashes: tuple[float, ...] = ()


@dataclass(frozen=True)
class Symbol:
    """`outline` is a polygon around 0, in multiples of the radius; without one it is a circle."""

    meaning: str
    radius: float
    fill: str
    colour: str
    outline: tuple[complex, ...] = ()


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex
    pen: Pen
    scale: float = 1.0
    hint: str = ""


@dataclass(frozen=True)
class Mark:
    at: complex
    symbol: Symbol
    scale: float = 1.0
    hint: str = ""

    @property
    def radius(self) -> float:
        return self.symbol.radius * self.scale

    @property
    def rim(self) -> float:
        return min(1.2, self.radius / 3)

    @property
    def polygon(self) -> list[complex]:
        return [self.at + self.radius * corner for corner in self.symbol.outline]


@dataclass(frozen=True)
class Words:
    """`at` is the middle of the left end."""

    at: complex
    text: str
    size: float
    bold: bool = False
    colour: str = INK

    @property
    def width(self) -> float:
        """An estimate that is generous for common sans-serif fonts."""
        return self.size * (1.12 if self.bold else 1) * sum(map(_width, self.text))


def _width(letter: str) -> float:
    if letter in "mwMW…@%" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.36 if letter in " .,:;/()-fijlrtI" else 0.72 if letter.isupper() else 0.64


@dataclass(frozen=True)
class Picture:
    """`size` is the bottom right corner."""

    size: complex
    lines: list[Line] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)

    def beside(self, other: "Picture", corner: complex) -> "Picture":
        """Both pictures, with the other's top left at `corner`."""
        far = corner + other.size
        return Picture(
            complex(max(self.size.real, far.real), max(self.size.imag, far.imag)),
            self.lines
            + [replace(x, start=x.start + corner, end=x.end + corner) for x in other.lines],
            self.marks + [replace(x, at=x.at + corner) for x in other.marks],
            self.words + [replace(x, at=x.at + corner) for x in other.words],
        )

    def above(self, other: "Picture", gap: float) -> "Picture":
        return self.beside(other, complex(0, self.size.imag + gap))
