"""A long text table in blocks of lines, so that it is never in memory as a whole."""

import io
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import BinaryIO

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.source import Source
from sensorproof.readers.tables import delimited
from sensorproof.readers.tables.table import Table

BLOCK_BYTES = 2**20


@dataclass
class Blocks:
    """Each iteration reads the text anew. The first block decides the delimiter."""

    open: Callable[[], BinaryIO]
    names: Container[str] = ()
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of_text(cls, text: str, names: Container[str]) -> "Blocks":
        return cls(partial(io.BytesIO, text.encode(errors="replace")), names)

    def __iter__(self) -> Iterator[Table]:
        delimiter, line, cells = None, 0, 0
        for data in self._pieces():
            source = Source(data, "")
            table = delimited.split(source.text, self.names, delimiter, line)
            line = limits.within(line + source.text.count("\n"), limits.MAX_LINES, "lines")
            cells = limits.within(cells + len(table.cells), limits.MAX_CELLS, "cells")
            self.notes += [n for n in (*source.notes, *table.notes) if n not in self.notes]
            if len(table):
                delimiter = table.delimiter
                yield table

    def _pieces(self) -> Iterator[bytes]:
        """A piece ends with a line, and if it can be helped not inside quotes."""
        try:
            with self.open() as stream:
                while data := stream.read(BLOCK_BYTES):
                    data += stream.readline(4 * limits.MAX_LINE)
                    if data.count(b'"') % 2:
                        data += _to_closing_quote(stream)
                    if not data.endswith(b"\n") and stream.read(1):
                        limits.within(len(data), limits.MAX_LINE, "characters on one line")
                    yield data
        except OSError as error:
            raise InputError(f"cannot read the file: {error.strerror or error}") from None


def _to_closing_quote(stream: BinaryIO) -> bytes:
    lines = [stream.readline(limits.MAX_LINE)]
    while len(lines) < 100 and not lines[-1].count(b'"') % 2:
        lines.append(stream.readline(limits.MAX_LINE))
    return b"".join(lines)


def is_long_plain_text(path: Path) -> bool:
    """Whether the file is worth reading in blocks, and can be cut at the byte of a line feed."""
    try:
        if not path.is_file() or path.stat().st_size <= BLOCK_BYTES:
            return False
        with path.open("rb") as stream:
            start = stream.read(2**16)
    except (OSError, ValueError):
        return False
    return b"\n" in start and b"\x00" not in start and not start.startswith((b"BZh", b"\x1f\x8b"))
