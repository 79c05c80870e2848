"""Decide whether a table lists edges or holds a matrix, whatever file it came in."""

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import plural
from sensorproof.readers.tables import delimited, edge_list, matrix, matrix_search
from sensorproof.readers.tables.headings import is_total
from sensorproof.readers.tables.spelling import is_numeric, node_names
from sensorproof.readers.tables.table import Table

MATRIX_KINDS = ("matrix", "adjacency", "laplacian")

_HEADERS = {"edgelist-header": True, "edgelist-noheader": False}
_PYPSA = ("transformers.csv", "links.csv")
_EITHER = (
    "this {0} by {0} table could be {0} edges or a matrix; "
    "say which with --format edgelist or --format matrix"
)


def read(source: Source, kind: str | None = None) -> Draft:
    """`kind` is the format that the user asked for, if any."""
    draft = interpret(delimited.split(source.text), kind)
    if source.path and source.path.name == "lines.csv":  # PyPSA saves a table of each component.
        others = [name for name in _PYPSA if source.path.with_name(name).is_file()]
        draft.notes += [f"the branches in {name} beside this file were not read" for name in others]
    return draft


def interpret(table: Table, kind: str | None = None) -> Draft:
    if not len(table):
        raise InputError("the input is empty but for comments or blank cells")
    table = _without_totals(_without_units(table))
    draft = _interpret(table, kind)
    draft.notes[:0] = table.notes
    return draft


def _without_units(table: Table) -> Table:
    """Drop a row of units, such as `-, -, [ohm]`, under the header."""
    for place in range(1, min(len(table) - 1, 5)):
        row, above = table.row(place), table.row(place - 1)
        if len(above) > 2 and not any(map(is_numeric, above + row)) and len(row) > 2:
            unnamed = all(cell in ("", "-") or cell[0] + cell[-1] == "[]" for cell in row[:2])
            if unnamed and any(map(is_numeric, table.row(place + 1))):
                return table.without(place)
    return table


def _without_totals(table: Table) -> Table:
    """Drop a last row of sums, which has no second node."""
    last = table.row(len(table) - 1)
    if len(table) < 3 or not is_total(last[0]):
        return table
    is_sum = not all(last[1:2]) or (len(last) > 3 and is_numeric(last[1]))
    return table.without(len(table) - 1) if is_sum and table.cells.count(last[0]) == 1 else table


def _interpret(table: Table, kind: str | None) -> Draft:
    if kind == "adjlist":
        return edge_list.from_neighbours(table)
    if kind is None and (found := _evident_matrix(table)):
        return _from_grid(found, None)
    if kind in MATRIX_KINDS:
        if found := matrix_search.find(table):
            return _from_grid(found, kind)
        raise matrix_search.explain(table)
    return edge_list.from_table(table, _HEADERS.get(kind or ""), insist=kind is not None)


def _from_grid(found: matrix_search.Grid, kind: str | None) -> Draft:
    draft = matrix.from_entries(found.names, found.entries, kind)
    draft.notes += found.notes
    if found.start > 1:
        draft.notes.append(f"skipped {plural(found.start - 1, 'line')} of title")
    return draft


def _evident_matrix(table: Table) -> matrix_search.Grid | None:
    """The matrix, `None` for an edge list, or an error where the table could be both."""
    found = matrix_search.find(table)
    if not (found and found.labelled and found.is_typical) and edge_list.named_layout(table):
        return None
    if found is None:
        if not edge_list.is_data_frame(table) and _is_broken_matrix(table):
            raise matrix_search.explain(table)
        return None
    size = len(found.names)
    if found.labelled and size == 3 and found.names == ["0", "1", "2"] and not found.is_typical:
        raise InputError(_EITHER.format(size))  # pandas writes three weighted edges like this.
    if found.labelled:
        return found if found.is_typical or (size > 2 and found.confirmed) else None
    if size <= 3 and not found.is_typical:
        return None
    ends = node_names(table.column(0, found.start), table.column(1, found.start))
    could_be_edges = all(name.isdigit() for column in ends for name in column)
    if size > 3:
        could_be_edges &= not found.is_typical and all(map(str.__ne__, *ends))
    if could_be_edges:
        raise InputError(_EITHER.format(size))
    if not found.is_typical and (found.start or len(found.entries) > size * (size - 1)):
        raise InputError(
            f"this {size} by {size} table of numbers is unlike an adjacency matrix or a Laplacian; "
            "if it is one, use --format matrix"
        )
    return found


def _is_broken_matrix(table: Table) -> bool:
    """Wide rows of numbers whose first two columns make no sense as edges."""
    rows = [table.row(place) for place in range(min(len(table), 200))]
    if any(cell[:1] == "-" and "." in cell and is_numeric(cell) for r in rows for cell in r[:2]):
        return True
    wide = [row for row in rows if len(row) > 3 and any(map(is_numeric, row[2:]))]
    if 2 * len(wide) <= len(rows) or not any(is_numeric(row[1]) for row in wide):
        return False
    pairs = list(zip(*node_names([r[0] for r in wide], [r[1] for r in wide]), strict=True))
    odd = sum(a == b or (is_numeric(b) and not b.isdigit()) for a, b in pairs)
    zeros = sum(matrix.is_zero(cell) for row in wide for cell in row[1:3])
    return 4 * odd >= len(wide) or zeros >= len(wide)
