"""Numbers and node names as spreadsheets and locales spell them."""

import re
import unicodedata
from collections.abc import Iterable, Set
from itertools import chain

from sensorproof.readers.common.values import BLANK, number, some

Marks = Set[str | None]

_NUMERIC = re.compile(
    r"[+−-]?(?:\d[\d.,'’]*+(?: \d{3}[\d.,]*+)*+|[.,]\d++)(?:[eE][+−-]?\d+)?(?:/[\d.,]+)?"
)
_PLAIN = re.compile(r"[\d.eE+\x00/-]*+", re.ASCII)
_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_POINT_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?")
_WHOLE = re.compile(r"\d+[.,]0*|\d(?:[.,]\d+[eE]\+?|[eE]\+)\d{1,2}", re.ASCII)
_ODD = re.compile("[\xa0\u2009\u200b\u202f\u3000\uff0b-\uff19]")
_OUTLINE = re.compile(r"\d+\.\d+", re.ASCII)


def tidy(text: str) -> str:
    """One spelling for text that looks the same: accents, special spaces and wide digits."""
    if text.isascii():
        return text
    return _ODD.sub(_ordinary, unicodedata.normalize("NFC", text))


def _ordinary(match: re.Match[str]) -> str:
    return "" if match[0] == "\u200b" else unicodedata.normalize("NFKC", match[0])


def is_numeric(cell: str) -> bool:
    """Whether this looks like a number in any locale."""
    return _NUMERIC.fullmatch(_leading_minus(cell)) is not None


def _leading_minus(cell: str) -> str:
    """Accounting formats write -2 as `(2)` or `2-`."""
    if cell[:1] + cell[-1:] == "()":
        return f"-{cell[1:-1]}"
    return f"-{cell[:-1]}" if cell.endswith("-") else cell


def numbers(
    cells: list[str], delimiter: str, notes: list[str], shown: Marks = frozenset()
) -> list[str | None]:
    """A column of values with decimal points and no grouping; `None` where it is blank.

    `1,234` has a decimal comma in a file with semicolons. Elsewhere the rest of the column must
    show which it is, and otherwise the value counts as missing. `shown` are the decimal marks
    that other parts of the table have proved.
    """
    joined = "\0".join([*cells, ""])
    if _PLAIN.fullmatch(joined) and all(cells) and "-\0" not in joined and "," not in shown:
        return list(cells)
    text = {
        cell: _GAP.sub("", _leading_minus(cell)).replace("−", "-") for cell in dict.fromkeys(cells)
    }
    numeric = {cell: each for cell, each in text.items() if is_numeric(each)}
    marks = decimal_marks(numeric.values()) or set(shown)
    if not marks and delimiter == ";" and any("," in each for each in numeric.values()):
        marks = {","}
    meaning = {cell: None if cell.lower() in BLANK else cell for cell in text}
    meaning |= {cell: _with_point(each, marks) for cell, each in numeric.items()}
    if unclear := [cell for cell in numeric if meaning[cell] is None]:
        notes.append(
            f"{some(unclear)} could have decimals or thousands, and counts as missing; "
            "write numbers with a decimal point and no grouping"
        )
    return [meaning[cell] for cell in cells]


def decimal_marks(cells: Iterable[str]) -> set[str | None]:
    """The decimal marks that some of these cells prove."""
    return {_decimal_mark(cell) for cell in cells if is_numeric(cell)} - {None}


def _decimal_mark(text: str) -> str | None:
    """The decimal mark that this number alone proves."""
    if "," in text and "." in text:
        return "," if text.rfind(",") > text.rfind(".") else "."
    for mark, other, groups in ((",", ".", _COMMA_GROUPS), (".", ",", _POINT_GROUPS)):
        if mark in text and not groups.fullmatch(text):
            return mark
        if text.count(mark) > 1:
            return other
    return None


def _with_point(text: str, marks: set[str | None]) -> str | None:
    mark = _decimal_mark(text)
    if mark is None and "," in text:
        mark = next(iter(marks)) if len(marks) == 1 else None
    elif mark is None:
        mark = None if "." in text and marks == {","} else "."
    if mark is None:
        return None
    if mark == ".":
        return text.replace(",", "") if _COMMA_GROUPS.fullmatch(text) else text
    return (text.replace(".", "") if _POINT_GROUPS.fullmatch(text) else text).replace(",", ".")


def node_names(*columns: list[str]) -> tuple[list[str], ...]:
    """Columns of names in which `1.0` has become `1`.

    Among outline numbers such as `1.1`, the name `1.0` stays as it is.
    """
    joined = "".join(map("".join, columns))
    if not any(mark in joined for mark in ".,+"):
        return columns
    names = set(chain(*columns))
    values = {name: number(name.replace(",", ".")) for name in filter(_WHOLE.fullmatch, names)}
    whole = {name: str(v) for name, v in values.items() if v is not None and v.denominator == 1}
    if not whole or any(map(_OUTLINE.fullmatch, names - whole.keys())):
        return columns
    return tuple([whole.get(name, name) for name in column] for column in columns)
