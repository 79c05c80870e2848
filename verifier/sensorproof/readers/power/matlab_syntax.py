"""As much of MATLAB's syntax as it takes to find literal matrices. Nothing is ever run."""

import re
from fractions import Fraction

from sensorproof.model.errors import InputError
from sensorproof.readers.common.values import exact
from sensorproof.readers.power.formulas import infix

_STRING = r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|"[^"\n]*+\""""
_NOISE = re.compile(rf"(?=['\"%#.])(?:({_STRING})|([%#][^\n]*)|\.\.\.[^\n]*\n?)")
_DECIMAL = re.compile(r"-?\d++(\.\d*+)?([eE][+-]?\d{1,3})?", re.ASCII)
_BRACKET = re.compile(r"[\[\](){}]")
_BRACKET_OR_END = re.compile(r"[\[\](){};,\n]")
_LOOSE_OPERATOR = re.compile(r"[*/^(]|[+-][ \t]")
_SPACED = re.compile(r" ?([*/^]) ?| ?([+-]) |(\() | (\))")


def statements(text: str) -> list[str]:
    """The statements of a script, without comments, and with strings emptied."""
    if "%{" in text:
        text = _without_block_comments(text)
    code = _NOISE.sub(lambda match: "''" if match[1] else "" if match[2] else " ", text)
    found, start, at, depth = [], 0, 0, 0
    while match := (_BRACKET if depth else _BRACKET_OR_END).search(code, at):
        at = match.end()
        if match[0] in "[({":
            depth += 1
        elif match[0] in "])}":
            depth = max(depth - 1, 0)
        else:
            found.append(code[start : at - 1].strip())
            start = at
    if depth:
        opening = code[start:].strip().split("\n")[0][:40].strip()
        raise InputError(f"a bracket is never closed in {opening!r}; is the file cut short?")
    return [each for each in (*found, code[start:].strip()) if each]


def _without_block_comments(text: str) -> str:
    kept, depth = [], 0
    for line in text.split("\n"):
        depth += line.strip() == "%{"
        if not depth:
            kept.append(line)
        depth -= depth > 0 and line.strip() == "%}"
    return "\n".join(kept)


def literal_rows(expression: str) -> list[list[str]] | None:
    """The cells of `[a b; c d]`, or `None` if the expression is anything else."""
    body = expression[1:-1]
    if expression[:1] + expression[-1:] != "[]" or "[" in body or "]" in body or ":" in body:
        return None
    rows = (_cells(row) for row in body.replace(";", "\n").replace(",", " ").split("\n"))
    return [row for row in rows if row]


def _cells(row: str) -> list[str]:
    """MATLAB reads `1 -2` as two cells and `1 - 2` as one."""
    if _LOOSE_OPERATOR.search(row):
        row = _SPACED.sub(lambda match: match[match.lastindex or 0], " ".join(row.split()))
    return row.split()


def cell_text(cell: str) -> str | None:
    """A cell as exact text, or `None` if it is no rational expression."""
    if _DECIMAL.fullmatch(cell):
        return cell
    value = cell_value(cell)
    return None if value is None else exact(value)


def cell_value(cell: str) -> Fraction | None:
    return infix(cell.lower().replace("d", "e"))
