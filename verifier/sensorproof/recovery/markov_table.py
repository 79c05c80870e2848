"""Find each response's column in a table of Markov parameters, whose rows are the orders."""

import re
from functools import partial

from sensorproof.checker import exact
from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import BLANK, some
from sensorproof.readers.data_table import DataTable, source_table
from sensorproof.readers.tables import spelling
from sensorproof.recovery.labels import by_channel, channel_named, mismatch
from sensorproof.recovery.responses import Channel, channels
from sensorproof.recovery.transfer_parser import read_number

_ORDER_HEADINGS = {"order", "k"}
_TIME_HEADING = re.compile(
    r"(t|(date|elapsed)?[ _]?time(stamp)?|date|zeit|temps|tiempo|sec(onds)?|ms|u)"
    r"(_\w+| ?[(\[/].*| s)?",
    re.I,
)
_ABOUT_COLUMNS = {*_ORDER_HEADINGS, "sensor", "sensors", "node", "nodes", "columns", ""}
_NO_RECORD = "but --markov takes Markov parameters, a row an order; for a record over time, use fit"

Columns = dict[Channel, list[str]]


def columns(
    question: Question, source: Source
) -> tuple[dict[tuple[str, ...], list[str]], list[str]]:
    """The cells for each input and sensor, by their names, and notes on what was passed over."""
    table = source_table(
        source,
        is_header=partial(_is_heading, question),
        is_data=lambda row: any(map(_is_value, row)),
    )
    if times := [name for name in table.header if _is_time(question, name)]:
        raise InputError(f"the column {times[0][:40]!r} makes this a time series, {_NO_RECORD}")
    named = any(channel_named(question, name) for name in table.header)
    found = _named(question, table) if named else _unnamed(question, table)
    if _never_turns_negative(question, found):
        raise InputError(f"no value is negative, as in a time series, {_NO_RECORD}")
    return {tuple(question.names(channel)): cells for channel, cells in found.items()}, table.notes


def _is_value(cell: str) -> bool:
    return spelling.is_numeric(cell) or read_number(cell) is not None


def _is_time(question: Question, name: str) -> bool:
    return bool(_TIME_HEADING.fullmatch(name)) and not channel_named(question, name)


def _is_heading(question: Question, row: list[str]) -> bool:
    """It names a response or the time, and its other words tell it from a row of data."""
    words = [cell for cell in row if not _is_value(cell)]
    marked = not row[0] or any(word.lower() in _ORDER_HEADINGS for word in words)
    timed = len(row) > 1 and _is_time(question, row[0])
    return timed or any(channel_named(question, cell) for cell in (row if marked else words))


def _named(question: Question, table: DataTable) -> Columns:
    """Columns with other headings are passed over."""
    named, others = [], []
    for i, name in enumerate(table.header):
        if channel_named(question, name):
            named.append((name, _cells(table, table.column(i))))
        elif name.lower() in _ORDER_HEADINGS or (i, name) == (0, ""):
            _require_counting(table, i)
        elif name:
            others.append(name)
    if others:
        table.notes.append(f"passed over the columns that name no response ({some(others)})")
    return by_channel(question, named)


def _unnamed(question: Question, table: DataTable) -> Columns:
    """The columns follow the inputs and sensors, perhaps after one that counts the orders."""
    if not (rows := table.rows()):
        raise InputError("there is no row of numbers; give one row for each order, from order 0")
    keys, width = _order_in_comment(question, table) or channels(question), max(map(len, rows))
    if _may_be_names(question, rows[0]):
        raise InputError(
            f"{table.where(0)} looks like the sensors' names; "
            "add a first column 'order', or write the names as y1, y2"
        )
    if len(keys) == len(rows) == 1:
        return {keys[0]: _cells(table, rows[0])}
    if len(keys) > 1 and len(table.header) == width:
        by_channel(question, ((name, None) for name in table.header[-len(keys) :]))
    if width == len(keys) + 1:
        _require_counting(table, 0)
    elif width != len(keys):
        raise InputError(f"a row has {mismatch(question, width)}")
    places = enumerate(keys, width - len(keys))
    return {key: _cells(table, table.column(i)) for i, key in places}


def _order_in_comment(question: Question, table: DataTable) -> list[Channel]:
    """The responses as a comment such as `# sensors: 3, 2` lists them, if one does."""
    for comment in reversed(table.comments):
        words = [w for w in re.split(r"[\s,;:#%]+", comment) if w.lower() not in _ABOUT_COLUMNS]
        named = [key for word in words if (key := channel_named(question, word))]
        if len(named) == len(words) and sorted(named) == sorted(channels(question)):
            return named
    return []


def _never_turns_negative(question: Question, found: Columns) -> bool:
    """Whether these are several measured values, and none is negative.

    At a sensor `d` edges from the input, the Markov parameter of order `d + 1` is negative.
    """
    if question.has_zero_mass:
        return False
    values = [read_number(cell) or 0 for cells in found.values() for cell in cells]
    if any(value < 0 for value in values) or all(value == int(value) for value in values):
        return False
    distance = {source: question.network.distances([source]) for source in question.inputs}
    return any(0 <= distance[i][j] <= len(cells) - 4 for (i, j), cells in found.items())


def _may_be_names(question: Question, row: list[str]) -> bool:
    """Whether a row of numbers lists the sensors, and cannot be their order 0."""
    named, keys = {channel_named(question, name) for name in row}, channels(question)
    if question.has_zero_mass or None in named or not named.issuperset(keys):
        return False
    start = [1 / exact(question.mass(i)) if i == j else 0 for i, j in keys]
    numbers = list(map(read_number, row))
    return start not in (numbers[: len(keys)], numbers[-len(keys) :])


def _cells(table: DataTable, cells: list[str]) -> list[str]:
    """A column in plain spelling, less the blanks at its end."""
    while cells and cells[-1].lower() in BLANK:
        cells = cells[:-1]
    return [text or cell for cell, text in zip(cells, table.exact(cells), strict=True)]


def _require_counting(table: DataTable, place: int) -> None:
    for order, cell in enumerate(table.column(place)):
        if (value := read_number(cell.replace(",", "."))) == order:
            continue
        if value is not None and value != int(value):
            raise InputError(f"{table.where(order)} starts with a time, {_NO_RECORD}")
        raise InputError(f"{table.where(order)} must be of order {order}; the orders count from 0")
