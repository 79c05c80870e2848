"""Read each table into records in the order of time, and join the tables for one question."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from sensorproof.fitting.reading import clock
from sensorproof.fitting.reading.columns import SOLE_INPUT, Kind, Layout, Titles
from sensorproof.fitting.reading.sources import Source, is_file, open_source
from sensorproof.fitting.records import Record
from sensorproof.maths.modes import Array
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.question import Question
from sensorproof.render.text import counted, listing

_LARGEST = 1e30
_PREFIXED = re.compile(r"[nuµμmkMG](?:[AVW]|VA|Hz|rad)")


@dataclass(frozen=True)
class Log:
    """One table's `records`, whose columns belong to the nodes `inputs` and `sensors`."""

    inputs: list[int]
    sensors: list[int]
    records: list[Record]


def read_logs(tables: Sequence[tuple[str, Any]], titles: Titles) -> tuple[list[Log], list[str]]:
    """Each table comes with the name that errors and notes go by. Returns the notes too."""
    logs, notes = [], []
    for name, data in tables:
        try:
            source = open_source(data, titles)
            logs.append(_read(source, titles))
        except InputError as error:
            named = is_file(data) and str(data) in str(error)
            raise InputError(f"{name}: {error}" if name and not named else str(error)) from None
        notes += [f"{name}: {note}" if len(tables) > 1 else note for note in source.notes]
    if titles.unused:
        raise InputError(f"--columns names {min(titles.unused)!r}, but no column has that title")
    return logs, notes


def _read(source: Source, titles: Titles) -> Log:
    layout, notes = titles.layout(source.header, source.units), source.notes
    inputs, sensors = layout.nodes(Kind.INPUT), layout.nodes(Kind.SENSOR)
    _require_columns(source, layout)
    if layout.strangers:
        notes.append(f"left out the columns that are no node: {listing(layout.strangers, 8)}")
    if len(units := {layout.units[place] for place in sensors.values()} - {""}) > 1:
        raise InputError(f"the sensors have different units, {listing(sorted(units))}; use one")
    if titles.may_be_channels(
        named := [source.header[place] for place in sorted(sensors.values())]
    ):
        notes.append(
            f"took the numbers in the titles {listing(named, 4)} for nodes; if they count the "
            f"logger's channels, the weights are wrong: give --columns '{named[0]}=NODE' for each"
        )
    places = [*inputs.values(), *sensors.values()]
    if scaled := sorted(filter(_PREFIXED.fullmatch, {layout.units[place] for place in places})):
        notes.append(f"used the values in {listing(scaled)} as they stand, without converting them")
    times, numbers, stamped = _numbers(source, layout, places)
    rows = np.flatnonzero(np.isfinite(times))
    if len(rows) < 2:
        raise InputError("a record needs at least two rows with a time")
    if lost := np.count_nonzero(~np.isfinite(times) & np.isfinite(numbers).any(axis=1)):
        notes.append(f"left out {counted(int(lost), 'row')} without a time")
    if wild := np.count_nonzero(overflow := np.abs(numbers) > _LARGEST):
        notes.append(f"took {counted(int(wild), 'value')} beyond {_LARGEST:g} for blank")
        numbers[overflow] = np.nan
    if np.abs(times[rows]).max() > _LARGEST:
        raise InputError(f"a time lies beyond {_LARGEST:g}")
    unit = layout.units[layout.places[Kind.TIME, None]]
    scale = 1.0 if stamped else clock.from_numbers(times[rows], unit, notes)
    driven, seen = np.hsplit(numbers, [len(inputs)])
    records = [
        Record(clock.unrounded(times[run]) * scale, driven[run], seen[run])
        for group in _labelled(source, layout, rows)
        for run in _runs(group, times, numbers, source.where, notes)
    ]
    return Log(list(inputs), list(sensors), records)


def _require_columns(source: Source, layout: Layout) -> None:
    if not source.header:
        raise InputError("the table has no titles; add a first row such as time,u,NODE,NODE")
    kinds = {kind for kind, _ in layout.places}
    for kind, lack, name in (
        (Kind.TIME, "holds the time", "time"),
        (Kind.INPUT, "holds the input", "u"),
        (Kind.SENSOR, "is named for a node of the network", "NODE"),
    ):
        if kind not in kinds:
            raise InputError(
                f"no column {lack}: the titles are {listing(source.header, 8)}; "
                f"name one with --columns TITLE={name}"
            )


def _numbers(source: Source, layout: Layout, places: list[int]) -> tuple[Array, Array, bool]:
    """The times, the other columns, and whether the times were written as dates or a clock's."""
    time, date = layout.places[Kind.TIME, None], layout.places.get((Kind.DATE, None))
    try:
        numbers = source.floats([time, *places])
    except InputError:
        cells = source.column(time)
        if not any(map(clock.is_stamp, cells[:20])):
            raise
    else:
        return numbers[:, 0], numbers[:, 1:], False
    if date is not None:
        days = [day.removesuffix(" 00:00:00") for day in source.column(date)]
        cells = [f"{day} {cell}" if cell else "" for day, cell in zip(days, cells, strict=True)]
    return clock.from_stamps(cells, source.where, source.notes), source.floats(places), True


def _labelled(source: Source, layout: Layout, rows: Array) -> list[Array]:
    """The rows of each label. A blank label is the one above."""
    if (place := layout.places.get((Kind.RECORD, None))) is None:
        return [rows]
    groups: dict[str, list[int]] = {}
    cells, label = source.column(place), ""
    for row in rows.tolist():
        groups.setdefault(label := cells[row] or label, []).append(row)
    if 2 * len(groups) > len(rows):
        source.notes.append(f"left out the column {source.header[place]}, which numbers the rows")
        return [rows]
    return list(map(np.array, groups.values()))


def _runs(
    rows: Array, times: Array, numbers: Array, where: Callable[[int], str], notes: list[str]
) -> Iterator[Array]:
    """Rows of increasing time. A new record begins where the time returns to its start."""
    steps = np.diff(times[rows])
    if (steps <= 0).all() and (steps < 0).any():
        notes.append("time runs backwards throughout, so the rows were read from the last one up")
        rows, steps = rows[::-1], -steps[::-1]
    repeats = np.flatnonzero(steps == 0)
    for above, row in zip(rows[repeats], rows[repeats + 1], strict=True):
        if (np.abs(numbers[above] - numbers[row]) > 0).any():
            raise InputError(
                f"{where(row)} has the same time as {where(above)}, but other values; "
                "save the times with more digits"
            )
        numbers[row] = np.fmax(numbers[above], numbers[row])
    if len(repeats):
        notes.append(f"merged {counted(len(repeats), 'row')} with the one above, at the same time")
    rows = np.delete(rows, repeats)
    runs = np.split(rows, np.flatnonzero(np.diff(times[rows]) < 0) + 1)
    for before, run in pairwise(runs):
        if times[run[0]] > times[before[0]] or len(before) < 2 or len(run) < 2:
            raise InputError(
                f"time runs backwards at {where(run[0])}; check how it is written there, then "
                "sort the rows by time, or tell records apart by a column titled record"
            )
    if len(runs) > 1:
        notes.append(f"time starts again at {where(runs[1][0])}, so read {len(runs)} records")
    yield from runs


def gathered(
    logs: Sequence[Log], network: Network, question: Question, notes: list[str]
) -> list[Record]:
    """With the question's inputs and sensors for columns. An input that a table lacks is zero.

    The logs number the nodes of `network`, of which the question may have joined some.
    """
    records: list[Record] = []
    place = {node: question.network.position[name] for node, name in enumerate(network.nodes)}
    place[SOLE_INPUT] = question.inputs[0]
    for log in logs:
        inputs, sensors = ([place[node] for node in nodes] for nodes in (log.inputs, log.sensors))
        if SOLE_INPUT in log.inputs and max(len(question.inputs), len(inputs)) > 1:
            raise InputError("there are several inputs, so title each one's column u_NODE, not u")
        if extra := question.names(set(inputs) - set(question.inputs)):
            raise InputError(f"the data have an input at {min(extra)}, which --input leaves out")
        if absent := question.names(node for node in question.inputs if node not in inputs):
            notes.append(f"a table has no column for the input at {listing(absent)}; took it as 0")
        if len(set(sensors)) < len(sensors):
            notes.append("of sensors that a closed switch joins, used only the first")
        for record in log.records:
            blank, inflows = np.full(len(record.times), np.nan), record.inputs.T
            driven = [inflows[np.equal(inputs, node)].sum(axis=0) for node in question.inputs]
            seen = [
                record.values[:, sensors.index(node)] if node in sensors else blank
                for node in question.sensors
            ]
            columns = np.column_stack(driven), np.column_stack(seen)
            records.append(Record(record.times, *columns, len(records)))
    return _distinct(records, notes)


def _distinct(records: list[Record], notes: list[str]) -> list[Record]:
    """A copy is no further measurement, and would shrink the errors."""
    first: dict[tuple[bytes, bytes], Record] = {}
    for record in records:
        first.setdefault((record.inputs.tobytes(), record.values.tobytes()), record)
    if copies := len(records) - len(first):
        notes.append(f"left out {counted(copies, 'record')} that only repeated another")
    return list(first.values())
