"""Find where the data of a table start, and which row above them holds the columns' titles."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from sensorproof.readers.common.values import BLANK
from sensorproof.readers.tables import delimited
from sensorproof.readers.tables.spelling import is_numeric
from sensorproof.readers.tables.table import Table

RowTest = Callable[[list[str]], bool]

_MOST_ABOVE = 200
_STAMP = re.compile(r"\d[\d:./ ,T+-]*[:/-][\d:./ ,T+-]*(Z|UTC|[AP]M)?", re.I)
_UNIT = re.compile(
    r"\[.*\]|\(.*\)|[-–%°1]?|(?:[kMGmµμun]?(?:s|V|A|W|VA|var|Hz|rad|m|g|N|Pa|S|Ω|[Oo]hms?)|p\.?u\.?"
    r"|sec(?:onds?)?|min|h|deg|K|°?[CF]|degC|bar|Volts?|[A-Z]{3}|[$€£¥]|units?|Smp|Avg|TS|RN)"
    r"(?:/\w+)?"
)


@dataclass(frozen=True)
class Heading:
    """`start` is the first row of data. `titles` are the rows above that mean nothing."""

    start: int
    header: list[str]
    units: list[str]
    titles: list[int]


def find(table: Table, is_header: RowTest | None, is_data: RowTest | None) -> Heading:
    """The header is the first row that `is_header` accepts, or else the last full row of words.

    Failing both, it is the comment just above the data, if that has a cell for each column.
    """
    rows = [table.row(place) for place in range(min(len(table), 2 * _MOST_ABOVE))]
    width = Counter(map(len, reversed(rows[len(rows) // 2 :]))).most_common(1)[0][0]
    place = named_row(table, is_header)
    if place is not None:
        start = place + 1
        while start < len(rows) - 1 and _holds_units(rows[start], is_data):
            start += 1
    else:
        is_data = is_data or _like_the_last(rows, width)
        none = len(rows) if len(rows) == len(table) else 0
        start = next((p for p, row in enumerate(rows) if is_data(row)), none)
        place = _last_full_row(rows[:start], width)
    if place is None:
        return Heading(start, _commented(table, rows[start:], is_header), [], list(range(start)))
    below = list(range(place + 1, start))
    units = rows[below.pop(0)] if below else []
    return Heading(start, rows[place], units, [*range(place), *below])


def named_row(table: Table, is_header: RowTest | None) -> int | None:
    places = range(min(len(table), _MOST_ABOVE))
    return next((p for p in places if is_header(table.row(p))), None) if is_header else None


def is_value(cell: str) -> bool:
    """A number, a date or a time of day."""
    return is_numeric(cell) or _STAMP.fullmatch(cell[:60]) is not None


def is_total(cell: str) -> bool:
    return cell.lower().rstrip(":") in ("total", "totals", "sum", "summe")


def _holds_units(row: list[str], is_data: RowTest | None) -> bool:
    """Where the caller tests the data, a row of other words is left for it to refuse."""
    if is_data:
        return len(row) > 1 and not is_data(row) and all(map(_UNIT.fullmatch, row))
    return not any(map(is_value, row[:1])) and not any(is_value(c) and c != "1" for c in row)


def _like_the_last(rows: list[list[str]], width: int) -> RowTest:
    """Data have a value or a blank wherever most of the later rows have a value.

    So that a bad cell makes no header, a full row that starts with a value may have a few words.
    """
    later = rows[len(rows) // 2 :]
    counts = Counter(j for row in later for j, cell in enumerate(row) if is_value(cell))
    valued = [j for j, count in counts.items() if 2 * count >= len(later)]

    def is_data(row: list[str]) -> bool:
        cells = [row[j] for j in valued if j < len(row) and row[j].lower() not in BLANK]
        long_enough = len(row) >= width or (0 in valued and len(row) > 1)
        values = sum(map(is_value, cells))
        flawed = 0 in valued and is_value(row[0]) and 2 * values >= len(row) >= width
        return flawed or (long_enough and 0 < values == len(cells))

    return is_data if valued else lambda row: len(row) >= width


def _last_full_row(above: list[list[str]], width: int) -> int | None:
    full = [place for place, row in enumerate(above) if len(row) >= width]
    while len(full) > 1 and all(map(_UNIT.fullmatch, above[full[-1]])):
        full.pop()
    return full[-1] if full else None


def _commented(table: Table, data: list[list[str]], is_header: RowTest | None) -> list[str]:
    """NumPy and gnuplot write the titles as a comment, not always with the rows' delimiter."""
    width = max(map(len, data), default=0)
    for comment in reversed(table.comments):
        for delimiter in dict.fromkeys((table.delimiter or ",", ",", ";", " ")):
            row = delimited.cells_of(comment.lstrip("#%/ \t"), delimiter)
            wanted = is_header(row) if is_header and row else comment is table.comments[-1]
            if wanted and len(row) == width and not all(map(_UNIT.fullmatch, row)):
                return row
    return []
