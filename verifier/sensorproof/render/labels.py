"""Put names next to what they name, where they cover nothing else."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

from sensorproof.render.picture import Line, Mark, Words

Cells = set[tuple[int, int]]

_CELL = 2.0
_DIRECTIONS = (-1j, 1, 1j, -1, 1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j)


class Labeller:
    """The page is a grid. Marks and labels take cells for good; lines only make them dearer."""

    def __init__(self, lines: Iterable[Line], marks: Iterable[Mark]) -> None:
        self._taken: Cells = set()
        self._crossed: Cells = set()
        for mark in marks:
            reach = complex(mark.radius, mark.radius) * 0.8
            self._taken |= _cells(mark.at - reach, mark.at + reach)
        for line in lines:
            count = int(abs(line.end - line.start) / _CELL) + 1
            points = (line.start + (line.end - line.start) * k / count for k in range(count))
            self._crossed.update((int(z.real // _CELL), int(z.imag // _CELL)) for z in points)

    def place(self, words: Words, clearance: float, insist: bool) -> Words | None:
        """`words.at` is the thing to be named. Without room, only `insist` gets a label."""
        half = complex(words.width / 2, 0.4 * words.size)
        options: list[tuple[int, int, complex, Cells]] = []
        for direction in _DIRECTIONS:
            offset = complex(direction.real * half.real, direction.imag * half.imag)
            centre = words.at + offset + (clearance + 2.5) * direction / abs(direction)
            cells = _cells(centre - half, centre + half)
            options.append((len(cells & self._taken), len(cells & self._crossed), centre, cells))
            if options[-1][:2] == (0, 0):
                break
        covered, _, centre, cells = min(options, key=lambda option: option[:2])
        if covered and not insist:
            return None
        self._taken |= cells | _cells(centre - half - _CELL, centre + half + _CELL)
        return replace(words, at=centre - half.real)


def extent(words: Sequence[Words]) -> list[complex]:
    """Two opposite corners of each label."""
    return [z for w in words for z in (w.at - 0.6j * w.size, w.at + w.width + 0.6j * w.size)]


def _cells(low: complex, high: complex) -> Cells:
    columns = range(int(low.real // _CELL), int(high.real // _CELL) + 1)
    return set(product(columns, range(int(low.imag // _CELL), int(high.imag // _CELL) + 1)))
