"""Split text into a table, finding the delimiter, the comments and the quotes."""

import csv
import re
from collections.abc import Container, Iterator
from functools import partial
from itertools import islice
from operator import methodcaller

from sensorproof.model.errors import InputError
from sensorproof.model.network import EDGE_COLUMNS
from sensorproof.readers.common import limits
from sensorproof.readers.common.service_status import OUTAGE_KEYS, STATUS_KEYS
from sensorproof.readers.tables import comments
from sensorproof.readers.tables.spelling import tidy
from sensorproof.readers.tables.table import Table

_SAMPLE = 200
_FILLER = ' \t,;|"'
_DECLARED = re.compile(r'\s*"?sep=([^\n])"?[,;\t ]*(?=\n)', re.I)
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|\'([^\']*+)\'(?!\S)|(#.*)|(\S+)')
_DECIMAL = re.compile(r"[+-]?(?:\d++[.,]?\d*+|\.\d++)(?:[eE][+-]?\d+)?")
_ITEM = re.compile(r"""['"](\w+)['"]: *(?:np\.\w+\()?(Fraction\(\d+, \d+\)|'[^']*'|[^,)}]*)""")


def split(
    text: str, names: Container[str] = (), delimiter: str | None = None, lines_before: int = 0
) -> Table:
    """A line that starts with one of `names` is no comment. The rest is for a text in blocks."""
    text = tidy(text)
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    limits.within(text.count("\n"), limits.MAX_LINES, "lines")
    lines = text.split("\n")
    remarks = comments.take_out(lines, text)
    limits.within(max(map(len, lines)), limits.MAX_LINE, "characters on one line")
    table = _table(lines, delimiter, list(remarks.values()), lines_before)
    found = comments.lookalikes(remarks, table, partial(cells_of, delimiter=table.delimiter), names)
    if found.rows:
        for place, line in found.rows.items():
            lines[place] = line
        table = _table(lines, table.delimiter, [], lines_before)
    top = table.lines[0] if len(table) else len(lines) + 1
    table.comments = [line for place, line in remarks.items() if place + 1 < top]
    table.quoted, table.notes = '"' in text, found.notes(lines_before)
    if lines_before:
        table.lines = [line + lines_before for line in table.lines]
    return table


def _table(lines: list[str], delimiter: str | None, remarks: list[str], before: int) -> Table:
    sample = list(islice((line for line in lines if line.strip(_FILLER)), _SAMPLE))
    if sample and all(line.rstrip().endswith("}") and "{" in line for line in sample):
        return _with_dictionaries(lines)
    delimiter = delimiter or _delimiter(sample or remarks[:_SAMPLE])
    return _uniform(lines, delimiter) or Table.of(rows(lines, delimiter, before), delimiter)


def cells_of(line: str, delimiter: str) -> list[str]:
    """The cells of one line, less the blanks at its end; none if its quotes are broken."""
    try:
        return Table.of(rows([line], delimiter)).cells
    except InputError:
        return []


def rows(lines: list[str], delimiter: str, lines_before: int = 0) -> Iterator[list[str]]:
    """A row for each line. The delimiter `" "` stands for any run of white space."""
    if delimiter == " ":
        yield from map(_words, lines)
        return
    remark = re.compile(rf"\s# [^\d{re.escape(delimiter)}\"][^{re.escape(delimiter)}\"]*+$")
    trimmed = (remark.sub("", line) if "# " in line else line for line in lines)
    reader = csv.reader(
        (f"{line}\n" for line in trimmed), delimiter=delimiter, skipinitialspace=True
    )
    done, plain = 0, not any("'" in line or "“" in line or line.count('"') % 2 for line in lines)
    try:
        for row in reader:
            if reader.line_num > done + 1 and any(cell.count(delimiter) > 1 for cell in row):
                raise InputError(f"line {lines_before + done + 1}: a quote is never closed")
            yield list(map(str.strip if plain else _trim, row))
            yield from ([] for _ in range(reader.line_num - done - 1))
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f"line {lines_before + done + 1}: a cell is too long, or a quote is never closed"
        ) from None


def _trim(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > 1 and cell[0] + cell[-1] in ("''", "“”"):
        return cell[1:-1]
    return cell.replace("\n", " ")


def _words(line: str) -> list[str]:
    line = line.rstrip("; \t")
    if '"' not in line and "'" not in line and "#" not in line:
        return line.split()
    if comments.HASH_NAMES.match(line):
        return line.split()
    if line.lstrip().startswith("#") and line.lstrip("# \t"):  # It was found to be no comment.
        first, *rest = line.split(None, 1)
        return [first, *(_words(rest[0]) if rest and rest[0][0] != "#" else [])]
    words = _WORD.findall(line)
    return [
        double.replace('""', '"') or single or bare for double, single, c, bare in words if not c
    ]


def _uniform(lines: list[str], delimiter: str) -> Table | None:
    """The quick way, for rows of one length with no quotes, gaps or padding."""
    first = next((place for place, line in enumerate(lines) if line), 0)
    body = lines[first : len(lines) - (not lines[-1])]
    text = delimiter.join(body)
    if any(mark in text for mark in "\"'#“") or (delimiter == " " and ";" in text):
        return None
    if delimiter == " ":
        widths = set(map(len, map(str.split, body)))
    else:
        widths = {count + 1 for count in set(map(methodcaller("count", delimiter), body))}
    if len(widths) != 1 or (width := widths.pop()) < 2:
        return None
    limits.within(width * len(body), limits.MAX_CELLS, "cells")
    cells = text.split(None if delimiter == " " else delimiter)
    if delimiter != " " and (not text.isascii() or any(c in text for c in " \t" if c != delimiter)):
        cells = list(map(str.strip, cells))
    if not all(cells):
        return None
    numbers = range(first + 1, first + len(body) + 1)
    return Table(cells, range(0, len(cells) + 1, width), numbers, delimiter)


def _delimiter(sample: list[str]) -> str:
    """The first delimiter that splits most lines, or all of them below a title."""
    for delimiter in "\t;,|":
        if not any(delimiter in line for line in sample):
            continue
        table = [_fields(line, delimiter) for line in sample]
        splits = [len(row) > 1 and any(row[1:]) for row in table]
        below_title = sum(splits) > 1 and splits == sorted(splits)
        if (2 * sum(splits) > len(splits) or below_title) and _is_real(delimiter, table, sample):
            return delimiter
    return " "


def _fields(line: str, delimiter: str) -> list[str]:
    line = re.sub(r'"[^"]*"', "q", line[:10_000])
    return [cell.strip() for cell in line.split(delimiter)]


def _is_real(delimiter: str, table: list[list[str]], sample: list[str]) -> bool:
    """False for decimal commas between spaces, and for tabs that only pad."""
    if delimiter == ",":
        return not all(_has_decimal_commas(line.split()) for line in sample if "," in line)
    if delimiter != "\t":
        return True
    if all(any(cell.endswith((",", ";")) for cell in row[:-1]) for row in table if len(row) > 1):
        return False
    if any(_several_numbers(cell.split()) for row in table for cell in row[:2]):
        return False
    filled = {sum(map(bool, row)) for row in table}
    words = {len(line.split()) for line in sample}
    return not (len(words) == 1 and (len(filled) > 1 or len(set(map(len, table))) > 1))


def _several_numbers(words: list[str]) -> bool:
    return len(words) > 1 and all(map(_DECIMAL.fullmatch, words))


def _has_decimal_commas(words: list[str]) -> bool:
    if _several_numbers(words):
        return True
    return "," not in "".join(words[:2]) and all(_DECIMAL.fullmatch(w) for w in words if "," in w)


def _with_dictionaries(lines: list[str]) -> Table:
    """networkx's default form, `a b {'weight': 2}`. The dictionary is matched, not evaluated."""
    ends, _, data = zip(*(line.partition("{") for line in lines), strict=True)
    used = " ".join(set(data)).lower()
    keys = [key for key in ("weight", *EDGE_COLUMNS) if key in used]
    keys += [
        key for key in sorted(STATUS_KEYS | OUTAGE_KEYS) if re.search(rf"['\"]{key}['\"]:", used)
    ]
    delimiter = next(end for end in ends if end.strip() or end is ends[-1])[-1:]
    delimiter = delimiter if delimiter in (",", ";", "\t", "|") else " "

    def cells() -> Iterator[list[str]]:
        yield ["source", "target", *keys]
        for line, (pair, text) in enumerate(zip(ends, data, strict=True), 1):
            names = _pair(pair, delimiter)
            if len(names) not in (0, 2):
                raise InputError(f"line {line}: expected two nodes before the attributes")
            items = {key.lower(): value for key, value in _ITEM.findall(text)} if keys else {}
            yield names + [_literal(items.get(key, "")) for key in keys]

    table = Table.of(cells(), delimiter)
    table.lines = [line - 1 for line in table.lines]
    return table


def _pair(text: str, delimiter: str) -> list[str]:
    if text.startswith("("):
        return re.findall(r"\([^()]*\)", text)
    return [name.strip() for name in text.split(delimiter) if name.strip()]


def _literal(text: str) -> str:
    return text[9:-1].replace(", ", "/") if text.startswith("Fraction(") else text.strip("'\" ")
