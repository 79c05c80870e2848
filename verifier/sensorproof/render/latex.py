"""A result's tables, for a paper."""

import re

from sensorproof.render.content import Cell, Content, Table, Verbatim
from sensorproof.render.escaping import as_latex

_ROWS_A_PAGE = 40
_LONGEST_EXACT = 28


def latex(content: Content) -> str:
    tables = [block for block in content.blocks if isinstance(block, Table) and block.rows]
    formulas = [block.latex for block in content.blocks if isinstance(block, Verbatim)]
    long = any(len(table.rows) > _ROWS_A_PAGE for table in tables)
    needed = {"amsmath": any(formulas), "booktabs": tables, "longtable": long}
    packages = ",".join(name for name, used in needed.items() if used)
    head = f"% Needs \\usepackage{{{packages}}}.\n" * bool(packages)
    parts = [*formulas, *map(_table, tables)]
    if not any(parts):
        parts = [as_latex(f"{label}: {text}") for label, text in content.remarks if text]
        return "\n\n".join([as_latex(content.headline), *parts])
    return "\n\n".join(filter(None, [f"{head}% {as_latex(content.headline)}", *parts]))


def _table(table: Table) -> str:
    columns, caption = "l" * len(table.header), f"\\caption{{{as_latex(table.title)}}}"
    header, *rows = (" & ".join(map(_cell, row)) + r" \\" for row in (table.header, *table.rows))
    top = [r"\toprule", header, r"\midrule"]
    if len(rows) > _ROWS_A_PAGE:
        start = [rf"\begin{{longtable}}{{{columns}}}", caption + r" \\", *top, r"\endfirsthead"]
        return "\n".join([*start, *top, r"\endhead", *rows, r"\bottomrule", r"\end{longtable}"])
    start = [r"\begin{table}", r"\centering", caption, rf"\begin{{tabular}}{{{columns}}}"]
    return "\n".join([*start, *top, *rows, r"\bottomrule", r"\end{tabular}", r"\end{table}"])


def _cell(cell: Cell) -> str:
    """A leading `[` or `*` would be taken for an option of the line break before it."""
    if isinstance(cell, str):
        return ("{}" if cell.lstrip().startswith(("[", "*")) else "") + as_latex(cell)
    if len(cell.exact) <= _LONGEST_EXACT and not cell.exact.startswith(("CRootOf", "Interval")):
        return "$" + re.sub(r"\*?sqrt\((\d+)\)", r"\\sqrt{\1}", cell.exact) + "$"
    digits = re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", f"{float(cell):.10g}")
    return rf"$\approx {digits}$"
