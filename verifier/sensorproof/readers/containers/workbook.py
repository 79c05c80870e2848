"""The network in an Excel workbook: a pandapower network, or the sheet that holds the edges."""

from itertools import chain

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import some
from sensorproof.readers.power import pandapower
from sensorproof.readers.tables import edge_columns, edge_list, edges_or_matrix
from sensorproof.readers.tables.sheets import UNSAVED, UNSAVED_ADVICE, read_sheets
from sensorproof.readers.tables.spelling import node_names, numbers
from sensorproof.readers.tables.table import Table


def read(source: Source, kind: str | None = None) -> Draft:
    sheets = read_sheets(source.data, source.notes)
    if kind is None and "bus" in sheets and "vn_kv" in sheets["bus"].row(0):
        if any(UNSAVED in table.cells for table in sheets.values()):
            raise InputError(UNSAVED_ADVICE)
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
    used = chain(draft.tails, draft.heads, draft.masses.values(), *draft.cells.values())
    if any(cell and UNSAVED in cell for cell in used):
        raise InputError(f"sheet {name}: {UNSAVED_ADVICE}")
    return draft


def _first_readable(sheets: dict[str, Table], kind: str | None) -> tuple[Draft, str]:
    """A sheet of one column is a cover, not a network."""
    name = next((name for name, table in sheets.items() if max(table.widths()) > 1), None)
    name = name or next(iter(sheets))
    try:
        return edges_or_matrix.interpret(sheets[name], kind), name
    except InputError as error:
        cause = UNSAVED_ADVICE if UNSAVED in sheets[name].cells else error
        raise InputError(f"sheet {name}: {cause}") from None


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
