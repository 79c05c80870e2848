"""Excel workbooks. A formula counts as the value that was saved with it, and is never computed."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source, archive, damaged
from sensorproof.readers.common.values import some
from sensorproof.readers.power import pandapower
from sensorproof.readers.tables import edge_columns, edge_list, edges_or_matrix
from sensorproof.readers.tables.spelling import node_names, numbers, tidy
from sensorproof.readers.tables.table import Table


def read(source: Source, kind: str | None = None) -> Draft:
    sheets = _sheets(source.data)
    if not sheets:
        raise InputError("the workbook is empty")
    if kind is None and {"bus", "line"} <= sheets.keys() and "vn_kv" in sheets["bus"].row(0):
        return _from_pandapower(sheets)
    lists = [name for name, table in sheets.items() if edge_list.named_layout(table)]
    if kind in edges_or_matrix.MATRIX_KINDS:
        lists = []
    draft, name = _first_readable({name: sheets[name] for name in lists[:1] or sheets}, kind)
    if len(sheets) > 1:
        others = [each for each in sheets if each != name]
        draft.notes.append(f"read the edges from the sheet {name}, not from {some(others)}")
        for each in others:
            _add_masses(draft, sheets[each])
    return draft


def _first_readable(sheets: dict[str, Table], kind: str | None) -> tuple[Draft, str]:
    """A sheet of one column is a cover, not a network."""
    name = next((name for name, table in sheets.items() if max(table.widths()) > 1), None)
    name = name or next(iter(sheets))
    try:
        return edges_or_matrix.interpret(sheets[name], kind), name
    except InputError as error:
        raise InputError(f"sheet {name}: {error}") from None


def _add_masses(draft: Draft, table: Table) -> None:
    """From a sheet that has the nodes in its first column and a column titled `mass`."""
    titles = [edge_columns.plain(title) for title in table.row(0)]
    if "mass" in titles[1:]:
        (names,) = node_names(table.column(0, 1))
        masses = numbers(table.column(titles.index("mass"), 1), "", draft.notes)
        draft.masses |= {name: mass for name, mass in zip(names, masses, strict=True) if mass}


def _from_pandapower(sheets: dict[str, Table]) -> Draft:
    tables = {}
    for name, table in sheets.items():
        titles, rows = table.row(0), map(table.row, range(1, len(table)))
        tables[name] = {row[0]: dict(zip(titles, row, strict=False)) for row in rows}
    parameters = next(iter(tables.get("parameters", {}).values()), {})
    return pandapower.from_tables(tables, parameters.get("sn_mva"))


def _sheets(data: bytes) -> dict[str, Table]:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "reading a workbook needs openpyxl: pip install openpyxl (the extra sensorproof[xlsx])"
        ) from None
    with damaged("workbook"), archive(data), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        tables = {sheet.title: _table(sheet) for sheet in visible}
        book.close()
    return {name: table for name, table in tables.items() if len(table)}


def _table(sheet: Any) -> Table:
    comments: list[str] = []
    table = Table.of(_rows(sheet, comments))
    table.comments = [comment for comment in comments if ":" in comment]
    return table


def _rows(sheet: Any, comments: list[str]) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some writers record a wrong size
    seen = 0
    for row in sheet.iter_rows(values_only=True):
        seen = limits.within(seen + len(row) + 1, limits.MAX_CELLS, "cells")
        cells = ["" if v is None else tidy(str(v)).strip() for v in row]
        if cells and cells[0].startswith("#") and not any(cells[1:]):
            comments.append(cells.pop(0))
        yield cells
