"""Read where sensors may go and what they cost, or say what is wrong with that."""

import csv
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from sensorproof.checker import whole
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.numbers import rational
from sensorproof.model.placement import Cost, Sites
from sensorproof.questions.names import find_node, find_nodes

MAX_BYTES = 64 * 2**20
COST_RANGE = 10**15


def read_sites(network: Network, require: Any, forbid: Any, costs: Any) -> Sites:
    required, forbidden = (
        frozenset(find_nodes(network, () if names is None else names, role))
        for names, role in ((require, "required node"), (forbid, "forbidden node"))
    )
    if both := required & forbidden:
        raise InputError(f"node {network.nodes[min(both)]!r} is both required and forbidden")
    return Sites(required, forbidden, None if costs is None else _costs(network, costs))


def _costs(network: Network, given: Any) -> tuple[Cost, ...]:
    """From a mapping or a file. A node that is not named costs 1."""
    if isinstance(given, str | os.PathLike):
        rows = list(_rows(network, Path(given)))
    elif isinstance(given, Mapping):
        rows = [("", name, value) for name, value in given.items()]
    else:
        raise InputError(f"the costs must be a mapping or a file, not a {type(given).__name__}")
    stated: dict[int, Cost] = {}
    for place, name, text in rows:
        try:
            node, cost = find_node(network, name, "priced node"), _cost(name, text)
            if stated.setdefault(node, cost) != cost:
                raise InputError(f"node {name} is given two costs, {stated[node]} and {cost}")
        except InputError as error:
            raise InputError(f"{place}{error}") from None
    return tuple(stated.get(node, 1) for node in range(len(network.nodes)))


def _cost(name: object, text: object) -> Cost:
    cost = rational(text, f"the cost of node {name}")
    if cost < 0:
        raise InputError(f"the cost of node {name} is negative: {text}")
    if cost and not (cost * COST_RANGE >= 1 and cost <= COST_RANGE):
        raise InputError(f"the cost of node {name} must be 0, or from 1e-15 to 1e15")
    return whole(cost)


def _rows(network: Network, path: Path) -> Iterator[tuple[str, str, str]]:
    """Lines of a node and its cost, after an optional header; `#` starts a comment line."""
    lines = [(i, line.strip()) for i, line in enumerate(_text(path).splitlines(), 1)]
    lines = [(i, line) for i, line in lines if line.strip(",;") and not line.startswith("#")]
    if lines and _is_header(network, _cells(lines[0][1])):
        del lines[0]
    if not lines:
        raise InputError(f"{path} holds no costs; write a node and its cost on each line")
    for number, line in lines:
        if len(cells := _cells(line)) != 2:
            raise InputError(f"{path}, line {number}: expected a node and its cost: {line[:40]!r}")
        yield f"{path}, line {number}: ", cells[0], cells[1]


def _is_header(network: Network, cells: list[str]) -> bool:
    return len(cells) == 2 and cells[0] not in network.position and cells[1][:1].isalpha()


def _cells(line: str) -> list[str]:
    for delimiter in "\t;,":
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return []
        if len(cells) > 1:
            return [cell.strip() for cell in cells]
    return [cell.strip('"') for cell in line.rsplit(None, 1)]


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise InputError(f"it is larger than {MAX_BYTES >> 20} MiB")
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot read the costs in {path}: {cause}") from None
