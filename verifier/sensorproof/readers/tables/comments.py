"""Tell comment lines from rows whose first name starts like a comment, as in `#2 Pump,Hub`."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass

from sensorproof.readers.common.values import plural, some
from sensorproof.readers.tables.spelling import is_numeric
from sensorproof.readers.tables.table import Table

MARKERS = ("#", "%", "//", "```")
HASH_NAMES = re.compile(r"#\w+\s*[,;\t ]\s*#\w|#(N/A|DIV/0!|REF!|VALUE!|NAME\?)")

_RULE = re.compile(r"[-=+|:_ ]*(?:--|==)[-=+|:_ ]*")
_NUMBERED_NAME = re.compile(r"#\d+[ _-][^\W\d]")
_SAMPLE = 200


def take_out(lines: list[str], text: str) -> dict[int, str]:
    """Empty the comments and rules in `lines`, and return the comments by their places."""
    comments = {}
    last = max(map(text.rfind, (*MARKERS, "--", "==")))
    for place in range(text.count("\n", 0, last) + 1 if last >= 0 else 0):
        line = lines[place].strip()
        if line.startswith(MARKERS) and not HASH_NAMES.match(line):
            lines[place] = ""
            if line[0] != "`":
                comments[place] = line
        elif line[:1] in "-=+|:" and line[-1:] in "-=+|:" and _RULE.fullmatch(line[:500]):
            lines[place] = ""
    return comments


@dataclass(frozen=True)
class Lookalikes:
    """The comments that have the shape of the table's rows: `rows` are, `doubtful` might be."""

    rows: dict[int, str]
    doubtful: dict[int, str]

    def notes(self, lines_before: int) -> list[str]:
        return [
            sentence.format(
                plural(len(found), "line"), lines_before + min(found) + 1, some([found[min(found)]])
            )
            for found, sentence in (
                (self.rows, "read {} as data, not as a comment (line {}: {})"),
                (
                    self.doubtful,
                    "skipped {} as a comment (line {}: {}); quote a name like it",
                ),
            )
            if found
        ]


def lookalikes(
    comments: dict[int, str], table: Table, cells: Callable[[str], list[str]], names: Container[str]
) -> Lookalikes:
    """A line is a row if its first cell is a name, or could be nothing else.

    That is so if `names` or another row has that cell. It is so too if the line joins a name from
    another row to one that, without its marker, would be neither a number nor a name in the table:
    a row that was commented out leaves one of those. Below the first row, a name such as `#2 Pump`
    is one whatever it joins, and any other line with a row's shape and no blank after its marker
    is doubtful.
    """
    found = Lookalikes({}, {})
    if not comments:
        return found
    fits, known = _shape(table), set[str]()
    for place, line in comments.items():
        row, bare = cells(line), cells(line.lstrip("#%/ \t"))
        if row and (row[0] in names or " ".join(row[:-1]) in names):
            found.rows[place] = line
        elif fits(bare):
            below = place >= table.lines[0]
            known = known or set(table.cells)
            attached = table.delimiter != " " and line.lstrip("#%/")[:1].strip()
            numbered = is_numeric(bare[0]) and all(map(is_numeric, bare[1:2]))
            marked = attached and any(cell.startswith(line[0]) for cell in known)
            joins = any(cell in known and not is_numeric(cell) for cell in bare[1:2])
            joins |= bare[1] in known and len(bare) == len(row) and below
            joins |= below and bool(_NUMBERED_NAME.match(line))
            if row[0] in known or (
                attached and (marked or (joins and not numbered and bare[0] not in known))
            ):
                found.rows[place] = line
            elif bare[0][:1].isdigit() or (attached and below) or numbered or known & {*bare[:2]}:
                found.doubtful[place] = line
    return found


def _shape(table: Table) -> Callable[[list[str]], bool]:
    """Whether a row is as long as some of the table's, and has numbers where those all do."""
    sample = [table.row(place) for place in range(max(len(table) - _SAMPLE, 0), len(table))]
    widths = {len(row) for row in sample} - {1}
    body = sample[1:] or sample
    numeric = [
        j
        for j in range(1, min(widths, default=0))
        if all(is_numeric(row[j]) for row in body if len(row) > j)
    ]
    return lambda row: len(row) in widths and all(is_numeric(row[j]) for j in numeric)
