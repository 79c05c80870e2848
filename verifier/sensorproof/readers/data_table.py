"""The one reader of tables that are no network: costs, Markov parameters, a logger's records.

It takes what network tables take: any delimiter and encoding, compression, comments, titles, a row
of units, decimal commas, and workbooks.

>>> table = text_table("Run 7\\ntime;u;18\\ns;pu;rad\\n0;1;0,5\\n0,1;1;\\n")
>>> table.header, table.units, table.notes
(['time', 'u', '18'], ['s', 'pu', 'rad'], ['skipped 1 line of title: Run 7'])
>>> table.floats([0, 2]).tolist(), table.where(1)
([[0.0, 0.5], [0.1, nan]], 'line 5')
"""

import logging
import os
from array import array
from collections.abc import Container, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.readers.common.source import Source, load
from sensorproof.readers.common.values import plural, printable, some
from sensorproof.readers.detect import container, refuse_foreign
from sensorproof.readers.tables import headings, spelling
from sensorproof.readers.tables.blocks import Blocks, is_long_plain_text
from sensorproof.readers.tables.headings import RowTest, is_total
from sensorproof.readers.tables.sheets import UNSAVED, UNSAVED_ADVICE, read_sheets
from sensorproof.readers.tables.table import Table

__all__ = ["DataTable", "read_table", "report_notes", "source_table", "text_table"]


class DataTable:
    """Rows of data under a `header` and `units`, either of which may be empty.

    Rows and columns count from 0. Each method goes through the file once and keeps only what it
    returns, so ask `floats` for all columns at once. `notes` say what was skipped or assumed, and
    are complete after the first such pass. Errors name the line, but not the file.
    """

    def __init__(
        self,
        blocks: Iterable[Table],
        notes: list[str],
        is_header: RowTest | None = None,
        is_data: RowTest | None = None,
        names: Container[str] = (),
    ) -> None:
        first = next(iter(blocks), None)
        if first is None:
            raise InputError("the input is empty but for comments or blank cells")
        heading = headings.find(first, is_header, is_data)
        self.header, self.units, self.notes = heading.header, heading.units, notes
        self.delimiter, self.comments = first.delimiter, first.comments
        self._blocks, self._start, self._names = blocks, heading.start, names
        self._above = [first.row(place) for place in range(heading.start)]
        self._lines: Sequence[int] | None = None
        if heading.titles:
            text = some([" ".join(first.row(heading.titles[0]))])
            notes.append(f"skipped {plural(len(heading.titles), 'line')} of title: {text}")

    @property
    def lines(self) -> Sequence[int]:
        """Each row's line in the file, or its row in the sheet."""
        if self._lines is None:
            for _ in self._data():
                pass
        return self._lines or ()

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, row: int) -> str:
        return f"{'line' if self.delimiter else 'row'} {self.lines[row]}"

    def rows(self, *, any_length: bool = False) -> list[list[str]]:
        """Every row as written, less the blanks at its end. For short tables.

        Only with `any_length` may a row be longer than the header.
        """
        return [block.row(p) for block in self._data(any_length) for p in range(len(block))]

    def column(self, place: int) -> list[str]:
        """A column as written, such as names or timestamps; `""` where it is blank."""
        return [cell for block in self._data() for cell in _cells(block, place)]

    def exact(self, cells: list[str]) -> list[str | None]:
        """A column's cells with decimal points and no grouping; `None` where blank or unclear."""
        return spelling.numbers(cells, self.delimiter, self.notes)

    def floats(self, places: Sequence[int]) -> Any:
        """A NumPy array with a column for each of `places`. A blank, `n/a` and the like are NaN."""
        import numpy

        from sensorproof.readers.tables.floats import FloatReader

        reader = FloatReader(self.delimiter)
        parts = [
            reader.block([(place, _cells(block, place)) for place in places], block)
            for block in self._data()
        ]
        return numpy.concatenate(parts) if parts else numpy.empty((0, len(places)))

    def _data(self, any_length: bool = False) -> Iterator[Table]:
        lines = array("l")
        for count, block in enumerate(self._blocks):
            block = self._without_repeats(block if count else block.after(self._start))
            block = self._without_total(block)
            if not any_length and 0 < len(self.header) < max(block.widths(), default=0):
                place = next(p for p in range(len(block)) if len(block.row(p)) > len(self.header))
                raise InputError(
                    f"{block.where(place)} has {len(block.row(place))} cells under "
                    f"{len(self.header)} titles; quote any name or number that holds the delimiter"
                )
            lines.extend(block.lines)
            if len(block):
                yield block
        self._lines = lines

    def _without_repeats(self, block: Table) -> Table:
        """Files that were joined have their heading more than once."""
        words = {row[0] for row in self._above if not all(map(headings.is_value, row))}
        if not words or words.isdisjoint(block.column(0)):
            return block
        keep = [place for place in range(len(block)) if block.row(place) not in self._above]
        if len(keep) < len(block):
            self._note("skipped repeats of the header")
        return block.only(keep)

    def _without_total(self, block: Table) -> Table:
        last = len(block) - 1
        if last < 0 or not is_total(name := block.row(last)[0]) or name in self._names:
            return block
        self._note(f"skipped {block.where(last)}: {name}")
        return block.only(range(last))

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


def _cells(block: Table, place: int) -> list[str]:
    cells = block.column(place)
    if not block.delimiter and UNSAVED in cells:
        raise InputError(f"{block.where(cells.index(UNSAVED))}: {UNSAVED_ADVICE}")
    return cells


def read_table(
    file: str | os.PathLike[str],
    *,
    is_header: RowTest | None = None,
    is_data: RowTest | None = None,
    names: Container[str] = (),
) -> DataTable:
    """The table in a text file, in a workbook, or in standard input for `-`.

    Without help, the data start at the first row that has numbers where the later rows do, and the
    header is the full row above. A caller that knows better says so: `is_header` and `is_data` test
    a row of cells, and `is_header` also picks a workbook's sheet. A line that starts with one of
    `names` is no comment.
    """
    path = Path(file)
    if is_long_plain_text(path):
        blocks = Blocks(lambda: path.open("rb"), names)
        return DataTable(blocks, blocks.notes, is_header, is_data, names)
    return source_table(load(os.fspath(file)), is_header=is_header, is_data=is_data, names=names)


def source_table(
    source: Source,
    *,
    is_header: RowTest | None = None,
    is_data: RowTest | None = None,
    names: Container[str] = (),
) -> DataTable:
    """As `read_table`, for a file that is loaded."""
    refuse_foreign(source)
    if (kind := container(source)) == "xlsx":
        sheet = _sheet(read_sheets(source.data, source.notes), is_header, source.notes)
        return DataTable([sheet], source.notes, is_header, is_data, names)
    if kind is not None:
        raise InputError(f"this is a file of the kind {kind}; save the table as CSV or .xlsx")
    table = text_table(source.text, is_header=is_header, is_data=is_data, names=names)
    table.notes[:0] = source.notes
    return table


def text_table(
    text: str,
    *,
    is_header: RowTest | None = None,
    is_data: RowTest | None = None,
    names: Container[str] = (),
) -> DataTable:
    """As `read_table`, for text that is at hand."""
    blocks = Blocks.of_text(text, names)
    return DataTable(blocks, blocks.notes, is_header, is_data, names)


def report_notes(file: str | os.PathLike[str], notes: Iterable[str]) -> None:
    """For a result that has no place for notes: they go to the log, and so to standard error."""
    for note in notes:
        logging.getLogger("sensorproof").warning("note: %s", printable(f"{file}: {note}"))


def _sheet(sheets: dict[str, Table], is_header: RowTest | None, notes: list[str]) -> Table:
    """The first sheet with such a header, or else the one with the most cells."""
    named = [n for n, table in sheets.items() if headings.named_row(table, is_header) is not None]
    name = named[0] if named else max(sheets, key=lambda each: len(sheets[each].cells))
    if others := [each for each in sheets if each != name]:
        notes.append(f"read the sheet {name}, not {some(others)}")
    return sheets[name]
