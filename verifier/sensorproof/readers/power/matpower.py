"""MATPOWER cases: a node a bus, an edge of weight 1/x a branch in service, the slack as input."""

import re
from collections.abc import Sequence

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import plural, reciprocal
from sensorproof.readers.power.matlab_syntax import cell_text, cell_value, literal_rows, statements
from sensorproof.readers.tables import edges_or_matrix
from sensorproof.readers.tables.table import Table

Rows = Sequence[Sequence[str]]

_BUS_TYPE, _SLACK, _ISOLATED = 1, 3, 4
_REACTANCE, _STATUS = 3, 10

_ASSIGNMENT = re.compile(r"(?:\w+\.)?(bus|branch|dcline)\s*(\([^=]*\))?\s*=(?!=)\s*", re.I)
_HARMLESS_COLUMN = re.compile(
    r"[PQGB][DS]|V[MA]|VM(AX|IN)|BASE_KV|ZONE|BUS_AREA|BR_[RB]|RATE_[ABC]|TAP|SHIFT|ANGM(AX|IN)"
)


def read(source: Source) -> Draft:
    code = statements(source.text)
    tables, ignored = _tables(code)
    if not tables and (rows := _only_matrix(code)):
        return edges_or_matrix.interpret(Table.of([cell_text(c) or c for c in row] for row in rows))
    if "branch" not in tables or "bus" not in tables:
        missing = "branch" if "branch" not in tables else "bus"
        raise InputError(
            f"there is no matrix `mpc.{missing} = [...]`, and MATLAB code is never run; "
            "if code builds the case, write it out with MATPOWER's savecase"
        )
    draft = from_tables(tables["bus"], tables["branch"], tables.get("dcline", ()))
    draft.notes += [f"MATLAB code is never run, so this was not applied: {s}" for s in ignored[:5]]
    if ignored[5:]:
        draft.notes.append(f"nor were {plural(len(ignored) - 5, 'more statement')}")
    return draft


def _only_matrix(code: list[str]) -> Rows | None:
    """The matrix of a script that is nothing but `A = [...]`."""
    match = re.match(r"\w+\s*=\s*", code[0]) if len(code) == 1 else None
    return literal_rows(code[0][match.end() :]) if match else None


def _tables(code: list[str]) -> tuple[dict[str, Rows], list[str]]:
    """The literal matrices, and the statements that could change what is read from them."""
    tables: dict[str, Rows] = {}
    ignored = []
    depth = 0
    for statement in code:
        depth += bool(re.match(r"(if|for|while|switch|try)\b", statement))
        depth -= depth > 0 and bool(re.fullmatch(r"end(if|for|while|switch)?", statement))
        if match := _ASSIGNMENT.match(statement):
            name = match[1].lower()
            rows = None if match[2] else literal_rows(statement[match.end() :])
            if rows is not None and not (depth and name in tables):
                tables[name] = rows
            elif not _harmless(match[2] or ""):
                ignored.append(statement)
        elif tables and re.match(r"mpc\s*=", statement):
            ignored.append(statement)
    return tables, [" ".join(statement[:200].split())[:100] for statement in ignored]


def _harmless(index: str) -> bool:
    """Whether `(rows, columns)` names only columns that are not read, such as the loads."""
    columns = re.findall(r"\w+", index.partition(",")[2])
    return bool(columns) and all(map(_HARMLESS_COLUMN.fullmatch, columns))


def from_tables(buses: Rows, branches: Rows, dc_lines: Rows) -> Draft:
    _check_shape(buses, "bus", _BUS_TYPE + 1)
    _check_shape(branches, "branch", _REACTANCE + 1)
    draft = Draft()
    in_service = _add_buses(draft, buses)
    for place, row in enumerate(branches, 1):
        where = f"row {place} of the branch matrix"
        ends = [str(_whole(cell, where)) for cell in row[:2]]
        for end in ends:
            if end not in in_service:
                raise InputError(f"{where} names bus {end}, which the bus matrix lacks")
        status = _whole(row[_STATUS], where) if len(row) > _STATUS else 1
        if status and in_service[ends[0]] and in_service[ends[1]]:
            draft.add_edge(ends[0], ends[1], {"weight": reciprocal(cell_text(row[_REACTANCE]))})
    draft.left_out(len(buses) - len(draft.nodes), "bus", "isolated, type 4")
    draft.left_out(len(branches) - len(draft.tails), "branch", "out of service")
    draft.left_out(len(dc_lines), "DC line", "no reactance")
    return draft


def _add_buses(draft: Draft, buses: Rows) -> dict[str, bool]:
    in_service: dict[str, bool] = {}
    for place, row in enumerate(buses, 1):
        where = f"row {place} of the bus matrix"
        name, kind = str(_whole(row[0], where)), _whole(row[_BUS_TYPE], where)
        if name in in_service:
            raise InputError(f"{where} repeats bus {name}")
        in_service[name] = kind != _ISOLATED
        if kind != _ISOLATED:
            draft.add_node(name)
        if kind == _SLACK:
            draft.inputs.append(name)
    return in_service


def _check_shape(rows: Rows, name: str, least: int) -> None:
    for place, row in enumerate(rows, 1):
        if len(row) < least or len(row) != len(rows[0]):
            raise InputError(
                f"row {place} of the {name} matrix has {plural(len(row), 'column')}, "
                f"where {max(least, len(rows[0]))} are expected"
            )


def _whole(cell: str, where: str) -> int:
    if cell.isdecimal() and len(cell) < 19:
        return int(cell)
    value = cell_value(cell)
    if value is None or value.denominator != 1:
        raise InputError(f"{where} has {cell[:40]!r} where a whole number is expected")
    return value.numerator
