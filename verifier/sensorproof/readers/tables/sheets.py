"""The sheets of an Excel workbook as tables. A formula counts as the value saved with it."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.source import archive, damaged
from sensorproof.readers.common.values import some
from sensorproof.readers.tables.spelling import tidy
from sensorproof.readers.tables.table import Table

UNSAVED = "=formula with no saved value"
"""Stands in the cell of a formula that no spreadsheet program has computed."""

UNSAVED_ADVICE = "a formula has no saved value; open the workbook in a spreadsheet and save it"

_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")


def read_sheets(data: bytes, notes: list[str]) -> dict[str, Table]:
    """The visible sheets that are not blank, by title. There is at least one."""
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "reading a workbook needs openpyxl: pip install openpyxl (the extra sensorproof[xlsx])"
        ) from None

    def book(*, values: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=values, keep_links=False
        )

    with damaged("workbook"), archive(data) as files, warnings.catch_warnings(action="ignore"):
        parts = (name for name in files.namelist() if name.startswith("xl/worksheets/"))
        has_formulas = any(_FORMULA.search(files.read(name)) for name in parts)
        values, formulas = book(values=True), book(values=False) if has_formulas else None
        tables, hidden = {}, []
        for sheet in values.worksheets:
            if sheet.sheet_state != "visible":
                hidden.append(sheet.title)
            else:
                unsaved = _unsaved(sheet, formulas[sheet.title]) if formulas else set()
                tables[sheet.title] = _table(sheet, unsaved)
    if hidden:
        notes.append(f"left out the hidden sheets ({some(hidden)})")
    if not any(map(len, tables.values())):
        raise InputError("the workbook is empty")
    return {name: table for name, table in tables.items() if len(table)}


def _unsaved(values: Any, formulas: Any) -> set[tuple[int, int]]:
    """Libraries that write formulas leave no value, or 0 for each and a request to compute."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    saved, seen = {}, 0
    for row, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        seen = limits.within(seen + len(row) + 1, limits.MAX_CELLS, "cells")
        for cell, formula in zip(row, written, strict=True):
            if formula.data_type == "f":
                is_text = cell.value is None and cell.data_type in ("s", "str")
                saved[formula.row, formula.column] = "" if is_text else cell.value
    request = getattr(values.parent.calculation, "fullCalcOnLoad", False)
    if request and all(value == 0 for value in saved.values()):
        return set(saved)
    return {place for place, value in saved.items() if value is None}


def _table(sheet: Any, unsaved: set[tuple[int, int]]) -> Table:
    comments: list[str] = []
    table = Table.of(_rows(sheet, unsaved, comments))
    table.comments = [comment for comment in comments if ":" in comment]
    return table


def _rows(sheet: Any, unsaved: set[tuple[int, int]], comments: list[str]) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some writers record a wrong size
    seen = 0
    for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
        seen = limits.within(seen + len(row) + 1, limits.MAX_CELLS, "cells")
        cells = ["" if v is None else tidy(str(v)).strip() for v in row]
        if unsaved:
            cells = [UNSAVED if (line, j) in unsaved else c for j, c in enumerate(cells, 1)]
        if cells and cells[0].startswith("#") and not any(cells[1:]):
            comments.append(cells.pop(0))
        yield cells
