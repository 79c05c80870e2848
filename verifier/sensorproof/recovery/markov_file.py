"""Read Markov parameters from JSON, or from a table with a row an order and a column a response."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from flint import fmpq

from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.readers import delimited, spelling
from sensorproof.readers.source import load
from sensorproof.readers.table import Table
from sensorproof.readers.values import BLANK
from sensorproof.recovery.expression import read_number
from sensorproof.recovery.labels import by_channel, channel_named, label
from sensorproof.recovery.responses import Data, Series, channels

_ORDER_HEADINGS = {"order", "k"}


def read_markov(question: Question, given: Any) -> Data:
    """`given` is a file, or what a JSON file may hold."""
    if not isinstance(given, str | os.PathLike):
        return _structured(question, given)
    try:
        text = load(os.fspath(given)).text
        if text.lstrip()[:1] in ("[", "{"):
            return _structured(question, _json(text))
        return _tabular(question, delimited.split(text))
    except InputError as error:
        raise InputError(f"{'standard input' if given == '-' else given}: {error}") from None


def _json(text: str) -> Any:
    def once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(table := dict(pairs)) < len(pairs):
            raise ValueError("a key is repeated")
        return table

    try:
        return json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=once)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is damaged: {error}") from None


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _structured(question: Question, given: Any) -> Data:
    if isinstance(given, Mapping) and "responses" in given and "format" in given:
        return _printed(question, given["responses"])
    if isinstance(given, Mapping):
        columns = by_channel(question, given.items())
        return {key: _series(column, label(question, key)) for key, column in columns.items()}
    if not _is_list(given):
        raise InputError("the Markov parameters must be a file, a list or a mapping")
    rows = [_flat(question, row, order) for order, row in enumerate(given)]
    keys = channels(question)
    return {k: _series([r[i] for r in rows], label(question, k)) for i, k in enumerate(keys)}


def _flat(question: Question, row: Any, order: int) -> list[Any]:
    """One order: a number, a row of numbers, or a matrix with a row a sensor."""
    cells = list(row) if _is_list(row) else [row]
    if cells and all(map(_is_list, cells)):
        matrix, inputs = list(map(list, cells)), len(question.inputs)
        if any(len(line) != inputs for line in matrix):
            raise InputError(f"the matrix of order {order} needs a column for each input")
        cells = [line[i] for i in range(inputs) for line in matrix]
    if len(cells) != len(channels(question)):
        raise InputError(f"order {order} has {_mismatch(question, len(cells))}")
    return cells


def _mismatch(question: Question, count: int) -> str:
    wanted = len(channels(question))
    return f"{count} value{'s' * (count != 1)}, but the inputs and sensors call for {wanted}"


def _printed(question: Question, entries: Any) -> Data:
    """The output of `sensorproof markov --json`."""
    keys = {"input", "sensor", "markov"}
    if not _is_list(entries) or not all(isinstance(e, Mapping) and keys <= set(e) for e in entries):
        raise InputError("each of 'responses' needs the keys 'input', 'sensor' and 'markov'")
    named = by_channel(question, (((e["input"], e["sensor"]), e) for e in entries))
    return {
        key: _series(entry["markov"], label(question, key), entry.get("feedthrough"))
        for key, entry in named.items()
    }


def _series(values: Any, where: str, feedthrough: Any = None) -> Series:
    if not _is_list(values) or not (values := list(values)):
        raise InputError(f"{where} needs a list of Markov parameters, from order 0")
    parameters = tuple(_number(x, f"order {k} of {where}") for k, x in enumerate(values))
    if feedthrough is None:
        return Series(parameters)
    return Series(parameters, _number(feedthrough, f"the feedthrough of {where}"))


def _number(value: Any, where: str) -> fmpq:
    if hasattr(value, "denominator") and not isinstance(value, bool):
        return fmpq(int(value.numerator), int(value.denominator))
    if (number := read_number(str(value))) is None:
        raise InputError(f"{where} must be a decimal or a fraction, not {str(value)[:40]!r}")
    return number


def _tabular(question: Question, table: Table) -> Data:
    rows, keys = [table.row(place) for place in range(len(table))], channels(question)
    start = next((i for i, row in enumerate(rows) if all(map(_is_value, row))), len(rows))
    if start == len(rows):
        raise InputError("there is no row of numbers; give one row for each order, from order 0")
    heading = rows[start - 1] if start else []
    if any(map(_is_value, heading)) and not _is_heading(question, heading):
        raise InputError(f"{table.where(start - 1)} is neither a heading nor a row of numbers")
    for place in range(start - 1):
        if _is_value(rows[place][0]):
            raise InputError(f"{table.where(place)} is neither a title nor a row of numbers")
    if len(rows) == start + 1 and len(keys) == 1 and not heading:
        return {keys[0]: _series(_cells(rows[start], table), label(question, keys[0]))}
    width = max(map(len, rows[start:]))
    columns = [_cells(table.column(i, start), table) for i in range(width)]
    titled = bool(heading) and heading[0].lower() in {"", *_ORDER_HEADINGS}
    if titled or (width == len(keys) + 1 and not _is_heading(question, heading)):
        _require_counting(columns.pop(0), table, start)
        heading = heading[1:]
    if len(heading) == len(columns) and (len(keys) > 1 or _is_heading(question, heading)):
        named = by_channel(question, zip(heading, columns, strict=True))
    elif len(columns) == len(keys):
        named = dict(zip(keys, columns, strict=True))
    else:
        raise InputError(f"a row has {_mismatch(question, len(columns))}")
    return {key: _series(column, label(question, key)) for key, column in named.items()}


def _is_value(cell: str) -> bool:
    return spelling.is_numeric(cell) or read_number(cell) is not None


def _is_heading(question: Question, row: list[str]) -> bool:
    names = row[1:] if row and row[0].lower() in {"", *_ORDER_HEADINGS} else row
    return bool(names) and all(channel_named(question, name) for name in names)


def _cells(cells: list[str], table: Table) -> list[str]:
    """A column in plain spelling, less the blanks at its end."""
    while cells and cells[-1].lower() in BLANK:
        cells = cells[:-1]
    plain = spelling.numbers(cells, table.delimiter, [])
    return [cell if text is None else text for cell, text in zip(cells, plain, strict=True)]


def _require_counting(column: list[str], table: Table, start: int) -> None:
    for order in range(len(table) - start):
        if order >= len(column) or read_number(column[order]) != order:
            where = table.where(start + order)
            raise InputError(f"{where} must begin with order {order}; the orders count from 0")
