"""What a sensor costs at each node, from a mapping or from a table."""

import os
import re
from collections.abc import Iterator, Mapping
from typing import Any

from sensorproof.checker import whole
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.numbers import rational
from sensorproof.model.placement import Cost
from sensorproof.questions.names import find_node
from sensorproof.readers.data_table import DataTable, read_table, report_notes
from sensorproof.readers.tables.spelling import is_numeric, node_names

COST_RANGE = 10**15

_COST_TITLE = re.compile(r".*(cost|price|kosten|preis|co[uû]t|prix|precio).*", re.I)
_NODE_TITLE = re.compile(
    r"(node|bus|vertex|site|station|knoten|n(oe|œ)ud|nodo)[ _]?(\w{0,6})", re.I
)
_NAME_TITLE = re.compile(r"name|id|label|location|sensor", re.I)
_CURRENCY = re.compile(r"\s*(?:[$€£¥₹]|\b(?:USD|EUR|GBP|CHF)\b)\s*")


def read_costs(network: Network, given: Any) -> tuple[Cost, ...]:
    """From a mapping or a file. A node that is not named costs 1.

    Nodes that a closed switch has joined cost the least that is stated for one of them.
    """
    if isinstance(given, str | os.PathLike):
        rows = _rows(network, given)
    elif isinstance(given, Mapping):
        rows = [("", name, value) for name, value in given.items()]
    else:
        raise InputError(f"the costs must be a mapping or a file, not a {type(given).__name__}")
    stated: dict[int, Cost] = {}
    by_name: dict[int | str, Cost] = {}
    joined = dict(network.joined)
    for place, name, text in rows:
        try:
            node, cost = find_node(network, name, "priced node"), _cost(name, text)
            if (
                old := by_name.setdefault(str(name) if str(name) in joined else node, cost)
            ) != cost:
                raise InputError(f"node {name} is given two costs, {old} and {cost}")
            stated[node] = min(cost, stated.get(node, cost))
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


def _rows(network: Network, file: Any) -> list[tuple[str, str, str]]:
    """Where each cost stands, its node, and its text with a decimal point."""

    def is_data(row: list[str]) -> bool:
        cells = _cells(row)
        priced = any(_is_price(cell) for cell in cells[1:])
        return len(cells) > 1 and (priced or _name(network, cells[0]) in network.position)

    def is_header(row: list[str]) -> bool:
        words = [cell for cell in row if cell and cell not in network.position]
        titled = any(map(_COST_TITLE.fullmatch, row[1:])) or any(
            map(_NODE_TITLE.fullmatch, row[1:])
        )
        return titled and len(words) == sum(map(bool, row)) > 1 and not any(map(_is_price, row))

    try:
        table = read_table(file, is_header=is_header, is_data=is_data, names=network.position)
        rows = list(_priced(network, table))
    except InputError as error:
        if "is empty" not in str(error):
            raise InputError(f"cannot read the costs in {file}: {error}") from None
        rows = []
    if not rows:
        raise InputError(f"{file} holds no costs; write a node and its cost on each line")
    report_notes(file, table.notes)
    return [(f"{file}, {where}: ", name, cost) for where, name, cost in rows]


def _priced(network: Network, table: DataTable) -> Iterator[tuple[str, str, str]]:
    spaced = table.delimiter == " " and len(table.header) <= 2  # Names may hold spaces.
    rows = [_cells(row) for row in table.rows(any_length=spaced)]
    if spaced:
        rows = [[" ".join(row[:-1]), row[-1]] if len(row) > 2 else row for row in rows]
    node, cost = _columns(table)
    for place, row in enumerate(rows):
        spare = not table.header and any(map(_is_price, row[2:]))
        if spare or len(row) <= max(node, cost):
            text = (table.delimiter or ",").join(row)[:40]
            raise InputError(f"{table.where(place)}: expected a node and its cost: {text!r}")
    texts = [_CURRENCY.sub("", row[cost]).removesuffix(",-") for row in rows]
    if len({sign.strip() for row in rows for sign in _CURRENCY.findall(row[cost])}) > 1:
        raise InputError("the costs are in several currencies")
    for place, (row, plain) in enumerate(zip(rows, table.exact(texts), strict=True)):
        if plain is None and _is_price(row[cost]):
            raise InputError(
                f"{table.where(place)}: {row[cost][:40]!r} could have decimals or thousands; "
                "write numbers with a decimal point and no grouping"
            )
        yield table.where(place), _name(network, row[node]), plain or row[cost]


def _columns(table: DataTable) -> tuple[int, int]:
    """The columns of the nodes and of the costs."""
    titles = table.header
    costs = [j for j, title in enumerate(titles) if _COST_TITLE.fullmatch(title)]
    costs = [j for j in costs if titles[j].lower() == "cost"] or costs
    others = [j for j, title in enumerate(titles) if title and j not in costs]
    if len(costs) > 1 or (not costs and len(others) > 2):
        raise InputError("it is unclear which column holds the costs; give it the title cost")
    if not costs:
        return (others[0], others[1]) if len(others) == 2 else (0, 1)
    named = [j for kind in (_NODE_TITLE, _NAME_TITLE) for j in others if kind.fullmatch(titles[j])]
    return [*named, *others, int(costs[0] == 0)][0], costs[0]


def _cells(row: list[str]) -> list[str]:
    """A file that was typed may change its delimiter from line to line."""
    return [cell.strip() for cell in re.split("[\t;,]", row[0])] if len(row) == 1 else row


def _is_price(cell: str) -> bool:
    return is_numeric(_CURRENCY.sub("", cell).removesuffix(",-"))


def _name(network: Network, cell: str) -> str:
    """A spreadsheet may have written node 1 as `1.0`."""
    return cell if cell in network.position else node_names([cell])[0][0]
