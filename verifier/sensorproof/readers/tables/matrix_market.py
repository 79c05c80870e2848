"""Matrix Market files, in coordinate or array form. Nodes are numbered from 1."""

from collections.abc import Iterator

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.tables.edges_or_matrix import MATRIX_KINDS
from sensorproof.readers.tables.matrix import collect, from_entries, numbered
from sensorproof.readers.tables.spelling import is_numeric

Lines = Iterator[tuple[int, list[str]]]
Cells = Iterator[tuple[int, int, str | None]]


def read(source: Source, kind: str | None = None) -> Draft:
    if kind is not None and kind not in MATRIX_KINDS:
        raise InputError(f"a Matrix Market file holds a matrix, so --format {kind} does not apply")
    text = source.text.lstrip()
    banner = text.partition("\n")[0].lower().split() if text.startswith("%") else []
    if "complex" in banner:
        raise InputError("the matrix is complex; save its real or its imaginary part")
    mirrored = not {"symmetric", "hermitian"}.isdisjoint(banner)
    if "skew-symmetric" in banner:
        raise InputError("a skew-symmetric matrix is neither an adjacency matrix nor a Laplacian")
    numbered_lines = enumerate(map(str.split, source.text.split("\n")), 1)
    lines = ((line, words) for line, words in numbered_lines if words and words[0][0] != "%")
    _, sizes = next(lines, (0, []))
    if len(sizes) != (2 if "array" in banner else 3):
        raise InputError("the line that gives the size of the matrix is missing")
    names = numbered(*(limits.count_of(size, limits.MAX_NODES, "nodes") for size in sizes[:2]))
    if "array" in banner:
        cells = _array(lines, len(names), mirrored)
    else:
        cells = _coordinates(
            lines, len(names), limits.count_of(sizes[2], limits.MAX_CELLS, "entries")
        )
    entries = collect(cells)
    if mirrored:
        for (i, j), value in list(entries.items()):
            entries.setdefault((j, i), value)
    return from_entries(names, entries, kind)


def _coordinates(lines: Lines, size: int, expected: int) -> Cells:
    found = 0
    for line, words in lines:
        ends = [int(word) for word in words[:2] if word.isdecimal() and len(word) < 19]
        if len(words) > 3 or len(ends) < 2 or not all(1 <= end <= size for end in ends):
            raise InputError(f"line {line}: expected a row and a column from 1 to {size}")
        found += 1
        yield ends[0] - 1, ends[1] - 1, _value(words[2], line) if words[2:] else None
    if found != expected:
        raise InputError(f"the file announces {expected} entries but has {found}")


def _array(lines: Lines, size: int, mirrored: bool) -> Cells:
    values = [_value(word, line) for line, words in lines for word in words]
    expected = size * (size + 1) // 2 if mirrored else size * size
    if len(values) != expected:
        raise InputError(f"the matrix needs {expected} entries but has {len(values)}")
    places = ((i, j) for j in range(size) for i in range(j if mirrored else 0, size))
    return ((i, j, value) for (i, j), value in zip(places, values, strict=True))


def _value(word: str, line: int) -> str:
    word = word.replace("D", "e")
    if not is_numeric(word) and word.lower().lstrip("+-") not in ("inf", "infinity", "nan"):
        raise InputError(f"line {line}: {word[:40]!r} is no number")
    return word
