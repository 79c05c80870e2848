"""Find a square matrix in a table, with or without the names of its rows and columns."""

from dataclasses import dataclass, replace

from sensorproof.model.errors import InputError
from sensorproof.readers.common.values import BLANK, number, same, some
from sensorproof.readers.tables.edge_list import ARROWS, MAX_TITLE_ROWS
from sensorproof.readers.tables.matrix import Entries, is_zero, numbered, sums_to_zero
from sensorproof.readers.tables.spelling import is_numeric, node_names, numbers
from sensorproof.readers.tables.table import Table

_TRUTH = {"true": "1", "false": "0", "inf": "0"}


@dataclass(frozen=True)
class Grid:
    """A matrix that starts at row `start`. `labelled` says that each row begins with its name.

    `confirmed` says that the columns bear the same names as the rows.
    """

    start: int
    names: list[str]
    entries: Entries
    labelled: bool
    notes: list[str]
    confirmed: bool = False

    @property
    def is_typical(self) -> bool:
        """Whether it has the look of an adjacency matrix or a Laplacian."""
        entries = self.entries
        if all(i != j for i, j in entries) or sums_to_zero(entries):
            return True
        symmetric = all(same(text, entries.get((j, i))) for (i, j), text in entries.items())
        return symmetric and len(self.names) > 2


def find(table: Table) -> Grid | None:
    """The largest square of numbers that ends on the last row and has at most titles above."""
    if len(table) > MAX_TITLE_ROWS + max(table.widths()) + 1:
        return None
    for start in range(min(len(table), MAX_TITLE_ROWS)):
        if grid := _labelled(table, start) or _bare(table, start):
            return grid
        row = table.row(start)
        numeric = sum(map(is_numeric, row))
        if numeric > 1 and 2 * numeric >= len(row) and not _heads_columns(table, start):
            break
    return None


def _heads_columns(table: Table, place: int) -> bool:
    """Whether a row of numbers could name the nodes: they are distinct, whole and not negative."""
    names = [name for name in node_names(table.row(place))[0] if is_numeric(name)]
    size = len(table) - place - 1
    return len(set(names)) == len(names) >= size and all(map(str.isdigit, names))


def _labelled(table: Table, start: int) -> Grid | None:
    size = len(table) - start
    if size < 2 or max(table.widths(start)) > size + 1:
        return None
    titles = table.row(start - 1) if start else []
    names, columns = node_names(table.column(0, start), titles[-size:])
    if len(set(names)) < size or not all(names):
        return None
    if len(titles) in (size, size + 1) and set(columns) == set(names):
        corner = titles[0] if len(titles) > size else ""
        if size > 2 or not is_numeric(corner):
            place = {name: node for node, name in enumerate(names)}
            grid = _grid(table, start, names, [place[name] for name in columns], labelled=True)
            return grid and replace(grid, confirmed=True)
    if titles and sum(map(is_numeric, titles)) > 1 and titles[0]:
        return None
    blank_corner = len(titles) == size + 1 and not titles[0]
    worded = not any(map(is_numeric, names)) and table.widths(start) == {size + 1}
    if not (blank_corner or worded):
        return None
    grid = _grid(table, start, names, list(range(size)), labelled=True)
    if grid and len(titles) >= size:
        grid.notes.append(
            f"read as a matrix whose columns ({some(columns)}) stand for its rows ({some(names)})"
        )
    return grid


def _bare(table: Table, start: int) -> Grid | None:
    size = len(table) - start
    if max(table.widths(start)) != size or size < 2 or set(table.column(1, start)) <= ARROWS:
        return None
    blank_corner = table.row(start)[0].lower() in BLANK
    if blank_corner and (inner := _labelled(table, start + 1)) and inner.entries:
        return inner
    titles = node_names(table.row(start - 1))[0] if start else []
    named = len(titles) == len(set(titles) - {""}) == size
    if sum(map(is_numeric, titles)) > 1 and not (named and _counts_up(titles)):
        return None
    names = titles if named else numbered(size, size)
    return _grid(table, start, names, list(range(size)), labelled=False)


def _grid(
    table: Table, start: int, names: list[str], columns: list[int], *, labelled: bool
) -> Grid | None:
    places, cells = [], []
    for row in range(len(names)):
        for column, cell in zip(columns, table.row(start + row)[labelled:], strict=False):
            if cell != "0":
                places.append((row, column))
                cells.append(_TRUTH.get(cell.lower(), cell))
    if not all(map(_is_entry, set(cells))) or max(table.widths(start)) <= labelled:
        return None
    notes: list[str] = []
    texts = numbers(cells, table.delimiter, notes)
    zero = {text for text in set(texts) if text and is_zero(text)}
    entries = {
        place: text
        for place, cell, text in zip(places, cells, texts, strict=True)
        if text not in zero and cell.lower() not in BLANK
    }
    return Grid(start, names, entries, labelled, notes)


def _is_entry(cell: str) -> bool:
    return is_numeric(cell) or cell.lower() in BLANK or cell.lower() in _TRUTH


def _counts_up(row: list[str]) -> bool:
    """Whether the row could be column numbers, perhaps after a corner."""
    values = [number(cell) for cell in row if cell]
    return len(values) > 1 and values in [list(range(k, len(values) + k)) for k in (0, 1)]


def explain(table: Table) -> InputError:
    """Why this table holds no square matrix."""
    width = len(table.row(len(table) - 1))
    labelled = not any(map(is_numeric, table.column(0)))
    for place in range(len(table)):
        row = table.row(place)
        for cell in row[labelled:] if any(map(is_numeric, row)) else []:
            if not _is_entry(cell):
                return InputError(f"{table.where(place)}: {cell[:40]!r} is no entry of a matrix")
    return InputError(
        f"a table of {len(table)} rows and {width} columns is no square matrix; "
        "if its rows are edges, use --format edgelist"
    )
