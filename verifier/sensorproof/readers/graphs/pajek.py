"""Pajek `.net` files, and the first network of a `.paj` project."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.labels import apply_labels
from sensorproof.readers.common.source import Source
from sensorproof.readers.tables.matrix import is_zero
from sensorproof.readers.tables.spelling import is_numeric

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SECTIONS = ("*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read(source: Source) -> Draft:
    parser = _Parser()
    for line, text in enumerate(source.text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(text)]
        if not words or text.lstrip().startswith(("%", "#", "/*")):
            continue
        try:
            if not parser.take(words):
                break
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    return parser.finish()


@dataclass
class _Parser:
    draft: Draft = field(default_factory=Draft)
    labels: dict[str, str] = field(default_factory=dict)
    section: str = ""
    size: int | None = None
    first_mode: int = 0
    cells: list[str] = field(default_factory=list)

    def take(self, words: list[str]) -> bool:
        """Read one line; false once the network has ended."""
        if words[0].startswith("*"):
            return self._start(words[0].lower(), words[1:])
        if self.section == "*vertices":
            self._vertex(words)
        elif self.section == "*matrix":
            self.cells += words
        elif self.section.endswith("list"):
            for other in words[1:]:
                self.draft.add_edge(self._id(words[0]), self._id(other.lstrip("-")))
        elif self.section:
            self._edge(words)
        return True

    def finish(self) -> Draft:
        self._end_matrix()
        if self.size is None:
            raise InputError("there is no *Vertices line")
        if weights := self.draft.cells.get("weight"):
            weights += [None] * (len(self.draft.tails) - len(weights))
            self.draft.cells["weight"] = [weight or "1" for weight in weights]
        apply_labels(self.draft, self.labels, as_names=True)
        return self.draft

    def _start(self, section: str, sizes: list[str]) -> bool:
        self._end_matrix()
        if self.size is not None and section in ("*network", "*partition", "*vector", "*vertices"):
            self.draft.notes.append("only the first network of the file is read")
            return False
        if section not in (*_SECTIONS, "*network", "*description"):
            raise InputError(f"unknown section {section[:40]}")
        self.section = section if section in _SECTIONS else ""
        if section == "*vertices":
            self.size = limits.count_of("".join(sizes[:1]), limits.MAX_NODES, "nodes")
            self.draft.nodes = [str(node + 1) for node in range(self.size)]
            if sizes[1:] and sizes[1].isdigit():
                self.first_mode = limits.count_of(sizes[1], self.size, "nodes of the first mode")
        return True

    def _id(self, word: str) -> str:
        if self.size is None:
            raise InputError("edges come before the *Vertices line")
        if not (word.isdecimal() and len(word) < 19 and 1 <= int(word) <= self.size):
            raise InputError(f"{word[:40]!r} is no vertex number from 1 to {self.size}")
        return str(int(word))

    def _vertex(self, words: list[str]) -> None:
        node = self._id(words[0])
        self.labels[node] = "".join(words[1:2])
        if mass := _pairs(words[2:]).get("mass"):
            self.draft.masses[node] = mass

    def _edge(self, words: list[str]) -> None:
        if words[0].endswith(":"):  # the number of a relation
            words = words[1:]
        if len(words) < 2:
            raise InputError("an edge needs two vertices")
        if self.section == "*arcs":
            self.draft.direction = Direction.DECLARED
        attributes = _pairs(words[2:])
        if words[2:] and (is_numeric(words[2]) or words[2].lower() in ("inf", "nan")):
            attributes["weight"] = words[2].replace(",", ".")
        self.draft.add_edge(self._id(words[0]), self._id(words[1]), attributes)

    def _end_matrix(self) -> None:
        if self.section != "*matrix":
            return
        size = self.size or 0
        rows, columns = self.first_mode or size, size - self.first_mode
        if len(self.cells) != rows * columns or not all(map(is_numeric, self.cells)):
            raise InputError(f"the *Matrix must have {rows} by {columns} numbers")
        if not self.first_mode:
            self.draft.direction = Direction.DECLARED
        for place, cell in enumerate(self.cells):
            if not is_zero(cell):
                row, column = divmod(place, columns)
                self.draft.add_edge(
                    str(row + 1), str(self.first_mode + column + 1), {"weight": cell}
                )
        self.cells, self.section = [], ""


def _pairs(words: list[str]) -> dict[str, str]:
    """Attributes follow as `name value`, after a varying number of bare values."""
    return {key.lower(): value for key, value in pairwise(words)}
