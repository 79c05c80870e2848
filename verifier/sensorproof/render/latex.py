"""A result's tables, for a paper."""

import re

from sensorproof.render.content import Cell, Content, Table, Verbatim
from sensorproof.render.escaping import as_latex

_ROWS_A_PAGE = 40
_LONGEST_EXACT = 28

# Widths in letters, for the 345 points of LaTeX's article.
_LETTERS_A_LINE, _LETTERS_A_GAP, _LONGEST_NUMBER, _NARROWEST = 68, 2.5, 14, 8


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
    widest = _widest(table)
    header, *rows = (
        " & ".join(_fitted(cell, widest) for cell in row) + r" \\"
        for row in (table.header, *table.rows)
    )
    top = [r"\toprule", header, r"\midrule"]
    if len(rows) > _ROWS_A_PAGE:
        start = [rf"\begin{{longtable}}{{{columns}}}", caption + r" \\", *top, r"\endfirsthead"]
        return "\n".join([*start, *top, r"\endhead", *rows, r"\bottomrule", r"\end{longtable}"])
    start = [r"\begin{table}", r"\centering", caption, rf"\begin{{tabular}}{{{columns}}}"]
    return "\n".join([*start, *top, *rows, r"\bottomrule", r"\end{tabular}", r"\end{table}"])


def _length(cell: Cell) -> int:
    return len(cell) if isinstance(cell, str) else min(len(cell.exact), _LONGEST_NUMBER)


def _widest(table: Table) -> float:
    """The most letters that a column may have, once the narrower ones have all that they need."""
    lengths = sorted(
        max(map(_length, cells)) for cells in zip(table.header, *table.rows, strict=True)
    )
    room = _LETTERS_A_LINE - _LETTERS_A_GAP * len(lengths)
    while len(lengths) > 1 and lengths[0] * len(lengths) <= room:
        room -= lengths.pop(0)
    return max(room / len(lengths), _NARROWEST)


def _fitted(cell: Cell, widest: float) -> str:
    if not isinstance(cell, str) or len(cell) <= widest:
        return _cell(cell)
    share = widest / _LETTERS_A_LINE
    return rf"\parbox[t]{{{share:.2f}\linewidth}}{{\raggedright {_cell(cell)}\strut}}"


def _cell(cell: Cell) -> str:
    """A leading `[` or `*` would be taken for an option of the line break before it."""
    if isinstance(cell, str):
        return ("{}" if cell.lstrip().startswith(("[", "*")) else "") + as_latex(cell)
    if len(cell.exact) <= _LONGEST_EXACT and not cell.exact.startswith(("CRootOf", "Interval")):
        return "$" + re.sub(r"\*?sqrt\((\d+)\)", r"\\sqrt{\1}", cell.exact) + "$"
    digits = re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", f"{float(cell):.10g}")
    return rf"$\approx {digits}$"
