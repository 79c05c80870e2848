"""Rows of text cells, whether they came from a text file, a spreadsheet or an array."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain, pairwise
from operator import sub

from sensorproof.readers.common import limits
from sensorproof.readers.common.values import some


@dataclass
class Table:
    """All cells lie in one list, since a list a row is slow for a million rows.

    Row `i` is `cells[offsets[i]:offsets[i + 1]]`, is not blank, does not end in a blank cell, and
    is on line `lines[i]` of the file. `comments` are those above the first row.
    """

    cells: list[str]
    offsets: Sequence[int]
    lines: Sequence[int]
    delimiter: str = ""
    quoted: bool = False
    comments: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, rows: Iterable[Sequence[str]], delimiter: str = "") -> "Table":
        """Cells must be trimmed. Blank rows and a blank margin on the left are dropped."""
        cells: list[str] = []
        offsets, lines = [0], []
        for line, row in enumerate(rows, 1):
            if any(row):
                cells += row
                while not cells[-1]:
                    cells.pop()
                offsets.append(len(cells))
                lines.append(line)
                if len(cells) > limits.MAX_CELLS:
                    limits.within(len(cells), limits.MAX_CELLS, "cells")
        return cls(cells, offsets, lines, delimiter)._without_margin()

    def _without_margin(self) -> "Table":
        if not self.cells or self.cells[0] or any(self.column(0)):
            return self
        rows = [self.row(place) for place in range(len(self))]
        margin = min(next(j for j, cell in enumerate(row) if cell) for row in rows)
        table = Table.of((row[margin:] for row in rows), self.delimiter)
        table.lines = self.lines
        return table

    def without(self, place: int) -> "Table":
        """The table less one row, with a note that says so."""
        note = f"skipped {self.where(place)}: {some(self.row(place))}"
        rest = self.only([each for each in range(len(self)) if each != place])
        return replace(rest, notes=[*self.notes, note])

    def only(self, places: Sequence[int]) -> "Table":
        rows = [self.row(place) for place in places]
        cells, offsets = list(chain.from_iterable(rows)), [0, *accumulate(map(len, rows))]
        return replace(self, cells=cells, offsets=offsets, lines=[self.lines[p] for p in places])

    def after(self, start: int) -> "Table":
        """The rows from `start` on."""
        return replace(self, offsets=self.offsets[start:], lines=self.lines[start:])

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, place: int) -> list[str]:
        return self.cells[self.offsets[place] : self.offsets[place + 1]]

    def where(self, place: int) -> str:
        return f"{'line' if self.delimiter else 'row'} {self.lines[place]}"

    def widths(self, start: int = 0) -> set[int]:
        """The lengths of the rows from `start` on."""
        if isinstance(self.offsets, range):
            return {self.offsets.step} if start < len(self) else set()
        return set(map(sub, self.offsets[start + 1 :], self.offsets[start:]))

    def column(self, place: int, start: int = 0) -> list[str]:
        """A column from row `start` on, blank where a row is too short."""
        cells, offsets = self.cells, self.offsets
        if isinstance(offsets, range) and place < offsets.step:
            return cells[offsets[start] + place :: offsets.step]
        return [cells[a + place] if a + place < b else "" for a, b in pairwise(offsets[start:])]
