"""JSON as plain data. Decimals stay text, and nothing that the file names is ever built."""

import json
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.graphs import node_link
from sensorproof.readers.power import pandapower
from sensorproof.readers.tables import edges_or_matrix
from sensorproof.readers.tables.table import Table


def read(source: Source, kind: str | None = None) -> Draft:
    data = loads(source.text)
    if kind == "pandapower" or (kind is None and pandapower.is_network(data)):
        return pandapower.from_json(data, loads)
    if isinstance(data, list) and data and all(isinstance(row, list) for row in data):
        rows = (["" if cell is None else str(cell) for cell in row] for row in data)
        if not any(isinstance(cell, dict | list) for cell in data[0]):
            return edges_or_matrix.interpret(Table.of(rows), None if kind == "nodelink" else kind)
    return node_link.from_json(data)


def loads(text: str) -> Any:
    try:
        return json.loads(text, parse_float=str, parse_constant=str, strict=False)
    except RecursionError:
        raise InputError("the JSON has too many levels of nesting") from None
    except ValueError as error:
        raise InputError(f"this is not valid JSON: {error}") from None
