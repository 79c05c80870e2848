"""Long columns of measurements as floats, whichever decimal mark they have."""

from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy

from sensorproof.model.errors import InputError
from sensorproof.readers.common.values import BLANK
from sensorproof.readers.tables import spelling
from sensorproof.readers.tables.table import Table

_SAMPLE = 200


@dataclass
class FloatReader:
    """Remembers from block to block which decimal mark each column has shown."""

    delimiter: str
    marks: dict[int, set[str | None]] = field(default_factory=dict)

    def block(self, columns: list[tuple[int, list[str]]], table: Table) -> Any:
        for place, cells in columns:
            if not self.marks.get(place):
                sample = islice(dict.fromkeys(cells), _SAMPLE)
                self.marks[place] = spelling.decimal_marks(sample)
        shown = set[str | None]().union(*self.marks.values())
        shown = shown or ({","} if self.delimiter == ";" else set())
        values = numpy.empty((len(table), len(columns)))
        for j, (place, cells) in enumerate(columns):
            own = self.marks[place]
            quick = _quickly(cells, own, shown)
            values[:, j] = _carefully(cells, own or shown, table) if quick is None else quick
        return values


def _quickly(cells: list[str], own: set[str | None], shown: set[str | None]) -> Any:
    """For columns of plain decimals and blanks; `None` for any other."""
    joined = "\0".join(cells)
    if "_" in joined or ("." in joined and ("," in joined or own == {","})):
        return None
    if "," in joined:
        if (own or shown) != {","}:
            return None
        cells = joined.replace(",", ".").split("\0")
    for _ in range(2):
        try:
            return numpy.fromiter(map(float, cells), float, len(cells))
        except ValueError:
            cells = ["nan" if cell.lower() in BLANK else cell for cell in cells]
    return None


def _carefully(cells: list[str], marks: set[str | None], table: Table) -> list[float]:
    values = []
    for row, text in enumerate(spelling.numbers(cells, table.delimiter, [], marks)):
        cell = cells[row]
        if text is None and cell.lower() not in BLANK:
            raise InputError(
                f"{table.where(row)}: {cell[:40]!r} could have decimals or thousands; "
                "write numbers with a decimal point and no grouping"
            )
        try:
            top, slash, bottom = (text or "nan").replace("_", "?").partition("/")
            values.append(float(top) / float(bottom) if slash else float(top))
        except (ValueError, ZeroDivisionError):
            raise InputError(
                f"{table.where(row)}: {cell[:40]!r} is no number; correct it, or remove the row"
            ) from None
    return values
