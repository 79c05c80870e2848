"""Read Markov parameters from JSON, from a table, or from Python lists and mappings."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from flint import fmpq

from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.readers.common.source import load
from sensorproof.readers.data_table import report_notes
from sensorproof.readers.detect import container
from sensorproof.recovery.labels import by_channel, label, mismatch
from sensorproof.recovery.markov_table import columns
from sensorproof.recovery.responses import Data, Series, channels
from sensorproof.recovery.transfer_parser import read_number


def read_markov(question: Question, given: Any) -> Data:
    """`given` is a file, or what a JSON file may hold."""
    if not isinstance(given, str | os.PathLike):
        return _structured(question, given)
    try:
        source = load(os.fspath(given))
        if container(source) != "xlsx" and source.text.lstrip()[:1] in ("[", "{"):
            return _structured(question, _json(source.text))
        found, notes = columns(question, source)
        data = _structured(question, found)
        report_notes(given, notes)
        return data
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
        named = by_channel(question, given.items())
        return {key: _series(column, label(question, key)) for key, column in named.items()}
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
        raise InputError(f"order {order} has {mismatch(question, len(cells))}")
    return cells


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
