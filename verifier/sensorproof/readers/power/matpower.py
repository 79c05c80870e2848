"""MATPOWER cases: a node a bus, an edge of weight 1/x a branch in service, the slack as input."""

import re
from collections.abc import Iterator, Mapping, Sequence

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import plural, reciprocal
from sensorproof.readers.power.matlab_syntax import cell_text, cell_value, literal_rows, statements
from sensorproof.readers.power.matpower_edits import COLUMNS, Case
from sensorproof.readers.tables import edges_or_matrix
from sensorproof.readers.tables.table import Table

Rows = Sequence[Sequence[str]]

_BUS_TYPE, _SLACK, _ISOLATED = 1, 3, 4
_REACTANCE, _STATUS = 3, 10

_ASSIGNMENT = re.compile(r"(\w+\.)?(\w+)\s*(\(.*?\))?\s*(?<![=~<>!])=(?!=)\s*", re.S)
_BLOCK = re.compile(r"(if|for|while|switch|try)\b(?!\s*=)")
# Statements other than plain assignments that change no matrix.
_HARMLESS = re.compile(
    r"(function|disp|fprintf|warning|error|format|clc|close)\b.*|define_constants(\(\))?|end\w*"
    r"|\[[\w\s,~]*\]\s*=\s*idx_\w+(\(\))?|return|break|continue|clear( all)?"
    r"|(if|else|elseif|while|switch|case|otherwise|try|catch|for[\s(]*\w+\s*=)(?!\w)([=~<>!]=|[^=])*+"
    r"|\w+\.(?!bus\b|branch\b)\w+[.{][^=]*=.*",
    re.S,
)
_IRRELEVANT_TABLE = re.compile(
    r".*(gen|cost|area|load|shunt|storage|name|coord|zone|reserve|limit|time).*|lc|busdc|dcbus"
)
_SHAPES_THE_GRAPH = {"bus": {0, _BUS_TYPE}, "branch": {0, 1, _STATUS}}

OTHER_TABLES = {
    "dcline": ("DC line", "no reactance"),
    "branchdc": ("DC branch", "no reactance"),
    "dcbranch": ("DC branch", "no reactance"),
    "convdc": ("converter", "no reactance"),
    "dcconv": ("converter", "no reactance"),
    "switch": ("switch", "the table switch is not read"),
    "ne_branch": ("candidate branch", "not built"),
    "bus3p": ("three-phase bus", "the table bus3p is not read"),
    "line3p": ("three-phase line", "the table line3p is not read"),
    "xfmr3p": ("three-phase transformer", "the table xfmr3p is not read"),
    "buslink": ("three-phase link", "the table buslink is not read"),
}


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
    draft = from_tables(tables)
    draft.notes += [f"MATLAB code is never run, so this was not applied: {s}" for s in ignored[:5]]
    if ignored[5:]:
        draft.notes.append(f"nor were {plural(len(ignored) - 5, 'more statement')}")
    return draft


def _only_matrix(code: list[str]) -> Rows | None:
    """The matrix of a script that is nothing but `A = [...]`."""
    match = re.match(r"\w+\s*=\s*", code[0]) if len(code) == 1 else None
    return literal_rows(code[0][match.end() :]) if match else None


def _tables(code: list[str]) -> tuple[Mapping[str, Rows], list[str]]:
    """The matrices after simple edits, and the other statements that could change what is read."""
    case, ignored, owner = Case(), [], _owner(code)
    for statement, certain in _flow(code, case):
        match = _ASSIGNMENT.match(re.sub(r"^(else|try)\s+", "", statement[:4000]))
        if not match or _BLOCK.match(statement):
            ignored += [] if _HARMLESS.fullmatch(statement[:4000]) else [statement]
            continue
        name, index = match[2].lower(), match[3] or ""
        value = statement[statement.index(match[0]) + len(match[0]) :]
        is_table, is_ours = name in COLUMNS or name in OTHER_TABLES, (match[1] or "") == owner
        if is_table and is_ours:
            rows = None if index or f".{name}" in value[:50] else literal_rows(value)
            if rows is not None and (certain or name not in case.tables):
                case.tables[name] = rows
            elif not (certain and case.apply(name, index, value)):
                ignored += _unapplied(case, name, index, statement, certain=certain)
            case.forget(name)
        elif is_table or (f"{match[2]}." in (owner, "mpc.") and case.tables):
            ignored.append(statement)
        elif not match[1]:
            case.forget(match[2])
            plain = certain and not index and len(value) <= 2000
            case.variables[match[2]] = value if plain else "?"
        elif is_ours and value[:1] == "[" and not _IRRELEVANT_TABLE.fullmatch(name):
            ignored += [statement] if any(row[1:] for row in literal_rows(value) or ()) else []
    return case.tables, list(map(_short, ignored))


def _owner(code: list[str]) -> str:
    """What stands before `branch` in the case's own matrix, such as `mpc.`."""
    heads = (re.match(r"(\w+\.)?branch\s*=\s*\[", each[:200], re.I) for each in code)
    found = [match[1] or "" for match in heads if match]
    returned = re.match(r"function\s+(\w+)\s*=", code[0]) if code else None
    preferred = (f"{returned[1]}." if returned else "mpc.", "mpc.")
    return [*(each for each in preferred if each in found), *found, "mpc."][0]


def _flow(code: list[str], case: Case) -> Iterator[tuple[str, bool]]:
    """The statements up to a `return` or the next function, and whether each is sure to run."""
    depth, may_have_left = 0, False
    for statement in code:
        if case.tables and not depth and re.match(r"return$|function\b", statement):
            return
        depth += bool(_BLOCK.match(statement))
        depth -= depth > 0 and bool(re.fullmatch(r"end(if|for|while|switch)?", statement))
        may_have_left |= depth > 0 and statement.endswith("return")
        yield statement, not (depth or may_have_left)


def _unapplied(case: Case, name: str, index: str, statement: str, *, certain: bool) -> list[str]:
    """The statement if it needs a note. One that is `certain` to change the graph is refused."""
    if name not in COLUMNS or name not in case.tables:
        return [statement]
    columns = set(case.columns(name, index) or range(len(COLUMNS[name])))
    case.stale |= {(name, column) for column in columns}
    if not columns & _SHAPES_THE_GRAPH[name]:
        return [statement] if name == "branch" and _REACTANCE in columns else []
    if certain:
        raise InputError(
            f"MATLAB code is never run, and this changes the network: {_short(statement)}; "
            "write the case out with MATPOWER's savecase"
        )
    return [statement]


def _short(statement: str) -> str:
    return " ".join(statement[:200].split())[:100]


def from_tables(tables: Mapping[str, Rows]) -> Draft:
    buses, branches = tables["bus"], tables["branch"]
    if not buses and tables.get("bus3p"):
        raise InputError("the case has only three-phase buses (bus3p), which are not read")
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
    for name, (noun, why) in OTHER_TABLES.items():
        draft.left_out(len(tables.get(name, ())), noun, why)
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
