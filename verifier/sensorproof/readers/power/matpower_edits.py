"""Apply the simple assignments with which a case file edits its matrices. Nothing is ever run.

Rows are chosen by numbers, ranges, a variable that holds those, or comparisons of a column with a
number. They are deleted, given a number in some columns, or added at the end.
"""

import operator
import re
from dataclasses import dataclass, field

from sensorproof.readers.power.matlab_syntax import cell_text, cell_value, literal_rows

_TITLES = {
    "bus": "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
    "branch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
}
COLUMNS = {name: titles.split() for name, titles in _TITLES.items()}

_BUS_TYPES = {"PQ": "1", "PV": "2", "REF": "3", "NONE": "4"}
_TESTS = {
    "==": operator.eq, "~=": operator.ne, "!=": operator.ne,
    "<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt,
}  # fmt: skip
_COMPARISON = re.compile(r"(?:\w+\.)?(\w+)\(:,(\w+)\)([=~!<>]=|[<>])([\w.+-]+)")
_INDEX = re.compile(r"\((.*),\s*(\[[^\[\]]*\]|[\w:]+)\s*\)", re.S)
_LONGEST = 2000


@dataclass
class Case:
    """`stale` are the columns that a statement changed and that was not applied."""

    tables: dict[str, list[list[str]]] = field(default_factory=dict)
    variables: dict[str, str] = field(default_factory=dict)
    stale: set[tuple[str, int]] = field(default_factory=set)

    def columns(self, name: str, index: str) -> list[int] | None:
        """The columns that `(rows, columns)` names, if they are plain."""
        if name not in COLUMNS or not (match := _INDEX.fullmatch(index)):
            return None
        known = {title: str(place) for place, title in enumerate(COLUMNS[name], 1)} | self.variables
        text = re.sub(r"[A-Z_]+", lambda word: known.get(word[0], "?"), match[2])
        return _places(text, len(COLUMNS[name])) if "end" not in text else None

    def apply(self, name: str, index: str, value: str) -> bool:
        """Do `name(index) = value`, if it is simple enough."""
        rows, match = self.tables.get(name), _INDEX.fullmatch(index[:_LONGEST])
        more = re.fullmatch(
            rf"\[\s*(?:\w+\.)?{name}\s*[;\n]([^\[\]]*|\s*\[[^\[\]]*\][\s;]*)\]", value
        )
        if rows is not None and more and not index:
            added = literal_rows(f"[{more[1].replace('[', '').replace(']', '')}]")
            rows += added or []
            return added is not None
        if rows is None or match is None:
            return False
        whole_rows = match[2] == ":"
        if whole_rows and match[1].replace(" ", "") == "end+1":
            rows += (added := literal_rows(value)) or []
            return added is not None
        chosen, columns = self._rows(name, match[1].strip()), self.columns(name, index)
        if chosen is not None and whole_rows and re.fullmatch(r"\[\s*\]", value):
            gone = set(chosen)
            rows[:] = [row for place, row in enumerate(rows) if place not in gone]
            return True
        text = cell_text(self._scalar(value))
        if chosen is None or columns is None or text is None:
            return False
        if any(column >= len(rows[place]) for place in chosen for column in columns):
            return False
        for place in chosen:
            for column in columns:
                rows[place][column] = text
        return True

    def forget(self, name: str) -> None:
        """A variable is kept as its text, which is of no use once something in it has changed."""
        word = re.compile(rf"\b{name}\b")
        self.variables = {k: v for k, v in self.variables.items() if not word.search(v)}

    def _scalar(self, text: str) -> str:
        return self.variables.get(text) or _BUS_TYPES.get(text, text)

    def _rows(self, name: str, text: str) -> list[int] | None:
        text = self.variables.get(text, text)
        if (places := _places(text, len(self.tables[name]))) is not None:
            return places
        text = re.sub(r"^find\((.*)\)$", r"\1", "".join(text.split()))
        chosen: set[int] = set()
        for either in text.split("|"):
            both = either[1:-1] if re.fullmatch(r"\(\w[^&]*[^)]&.*\)", either) else either
            found = [self._passing(name, test) for test in both.split("&")]
            if None in found:
                return None
            chosen |= set.intersection(*(each for each in found if each is not None))
        return sorted(chosen)

    def _passing(self, name: str, test: str) -> set[int] | None:
        match = _COMPARISON.fullmatch(test[1:-1] if test[:1] + test[-1:] == "()" else test)
        columns = match and match[1] == name and self.columns(name, f"(:,{match[2]})")
        if not match or not columns or (name, columns[0]) in self.stale:
            return None
        bound, passing = cell_value(self._scalar(match[4])), set()
        for place, row in enumerate(self.tables[name]):
            value = cell_value(row[columns[0]]) if columns[0] < len(row) else None
            if value is None or bound is None:
                return None
            if _TESTS[match[3]](value, bound):
                passing.add(place)
        return passing


def _places(text: str, size: int) -> list[int] | None:
    """From 0, what `:`, `3`, `end` or `[1 4:6]` chooses among `size` places."""
    text = "1:end" if text == ":" else re.sub(r"\s*:\s*", ":", text).replace("end", str(size))
    places: list[int] = []
    for part in re.sub(r"^\[|\]$|[,;]", " ", text).split():
        if not re.fullmatch(r"[0-9]{1,9}(:[0-9]{1,9})?", part):
            return None
        first, last = int(part.partition(":")[0]), int(part.rpartition(":")[2])
        if first < 1 or last > size:
            return None
        places += range(first - 1, last)
    return places
