"""Find each response's column in a table of Markov parameters, whose rows are the orders."""

from sensorproof.checker import exact
from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.readers.common.values import BLANK
from sensorproof.readers.tables import spelling
from sensorproof.readers.tables.table import Table
from sensorproof.recovery.labels import by_channel, channel_named, mismatch
from sensorproof.recovery.responses import Channel, channels
from sensorproof.recovery.transfer_parser import read_number

_ORDER_HEADINGS = {"order", "k"}


def columns(question: Question, table: Table) -> dict[tuple[str, ...], list[str]]:
    """The cells for each input and sensor, by their names."""
    rows = [table.row(place) for place in range(len(table))]
    top = next((i for i, row in enumerate(rows) if any(map(_is_value, row))), len(rows))
    heads = [i for i, row in enumerate(rows[: top + 1]) if _is_heading(question, row)]
    found = _named(question, table, heads[-1]) if heads else _unnamed(question, table, top)
    return {tuple(question.names(channel)): cells for channel, cells in found.items()}


def _is_value(cell: str) -> bool:
    return spelling.is_numeric(cell) or read_number(cell) is not None


def _is_heading(question: Question, row: list[str]) -> bool:
    """It names a response, and its other words tell it from a row of data."""
    words = [cell for cell in row if not _is_value(cell)]
    marked = not row[0] or any(word.lower() in _ORDER_HEADINGS for word in words)
    return any(channel_named(question, cell) for cell in (row if marked else words))


def _named(question: Question, table: Table, place: int) -> dict[Channel, list[str]]:
    """Columns with other headings are passed over."""
    heading = table.row(place)
    if max(table.widths(place)) > len(heading):
        raise InputError(f"a row has more cells than the heading on {table.where(place)}")
    named = []
    for i, name in enumerate(heading):
        if channel_named(question, name):
            named.append((name, _cells(table, table.column(i, place + 1))))
        elif name.lower() in _ORDER_HEADINGS or (i, name) == (0, ""):
            _require_counting(table, i, place + 1)
    return by_channel(question, named)


def _unnamed(question: Question, table: Table, start: int) -> dict[Channel, list[str]]:
    """The columns follow the inputs and sensors, perhaps after one that counts the orders."""
    if start == len(table):
        raise InputError("there is no row of numbers; give one row for each order, from order 0")
    keys, first, width = channels(question), table.row(start), max(table.widths(start))
    if _may_be_names(question, first):
        raise InputError(
            f"{table.where(start)} looks like the sensors' names; "
            "add a first column 'order', or write the names as y1, y2"
        )
    if len(keys) == 1 and len(table) == start + 1:
        return {keys[0]: _cells(table, first)}
    if len(keys) > 1 and start and len(heading := table.row(start - 1)) == width:
        by_channel(question, ((name, None) for name in heading[-len(keys) :]))
    if width == len(keys) + 1:
        _require_counting(table, 0, start)
    elif width != len(keys):
        raise InputError(f"a row has {mismatch(question, width)}")
    places = enumerate(keys, width - len(keys))
    return {key: _cells(table, table.column(i, start)) for i, key in places}


def _may_be_names(question: Question, row: list[str]) -> bool:
    """Whether a row of numbers lists the sensors, and cannot be their order 0."""
    named, keys = {channel_named(question, name) for name in row}, channels(question)
    if question.has_zero_mass or None in named or not named.issuperset(keys):
        return False
    start = [1 / exact(question.mass(i)) if i == j else 0 for i, j in keys]
    numbers = list(map(read_number, row))
    return start not in (numbers[: len(keys)], numbers[-len(keys) :])


def _cells(table: Table, cells: list[str]) -> list[str]:
    """A column in plain spelling, less the blanks at its end."""
    while cells and cells[-1].lower() in BLANK:
        cells = cells[:-1]
    plain = spelling.numbers(cells, table.delimiter, [])
    return [cell if text is None else text for cell, text in zip(cells, plain, strict=True)]


def _require_counting(table: Table, place: int, start: int) -> None:
    for order, cell in enumerate(table.column(place, start)):
        if read_number(cell.replace(",", ".")) != order:
            where = table.where(start + order)
            raise InputError(f"{where} must be of order {order}; the orders count from 0")
