"""Adjacency and Laplacian matrices, from their nonzero entries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.values import approximate, number, plural, same, total

Entries = dict[tuple[int, int], str | None]

_ROUNDING = 1e-4


def numbered(rows: int, columns: int) -> list[str]:
    """The nodes of a matrix that does not name them."""
    if rows != columns:
        raise InputError(f"the matrix is {rows} by {columns}, but a network's must be square")
    return [str(node + 1) for node in range(limits.within(rows, limits.MAX_NODES, "nodes"))]


def is_zero(text: str) -> bool:
    return text == "0" or (not approximate(text) and number(text) == 0)


def collect(cells: Iterable[tuple[int, int, str | None]]) -> Entries:
    """The nonzero entries of (row, column, value) triples. Repeated ones add."""
    entries: Entries = {}
    for i, j, text in cells:
        entries[i, j] = total([entries[i, j], text]) if (i, j) in entries else text
    return {pair: text for pair, text in entries.items() if text is None or not is_zero(text)}


def from_entries(names: Sequence[str], entries: Entries, kind: str | None = None) -> Draft:
    """`kind` is `adjacency` or `laplacian`; without it the signs decide.

    An entry is `None` in a matrix that gives only its pattern.
    """
    draft = Draft(nodes=list(names))
    laplacian = kind == "laplacian" or (kind != "adjacency" and _is_laplacian(entries))
    _note_diagonal(draft, entries, laplacian)
    links = {pair: text for pair, text in entries.items() if pair[0] != pair[1]}
    symmetric = all((j, i) in links and _close(text, links[j, i]) for (i, j), text in links.items())
    if symmetric:
        links = {(i, j): text for (i, j), text in links.items() if i < j}
    elif len({i < j for i, j in links}) > 1:
        draft.direction = Direction.DECLARED
    draft.tails = [names[i] for i, _ in links]
    draft.heads = [names[j] for _, j in links]
    draft.cells["weight"] = [_negated(text) if laplacian else text for text in links.values()]
    return draft


def _close(first: str | None, second: str | None) -> bool:
    """Equal but for the last bits, as in a matrix that was computed in floating point."""
    if same(first, second) or first is None or second is None:
        return same(first, second)
    return abs(approximate(first) - approximate(second)) < 1e-14 * abs(approximate(first))


def _is_laplacian(entries: Entries) -> bool:
    signs = {text[0] == "-" for (i, j), text in entries.items() if text and i != j}
    if signs != {True, False}:
        return signs == {True}
    trace = sum(approximate(text) for (i, j), text in entries.items() if text and i == j)
    return trace > 0 and sums_to_zero(entries)


def sums_to_zero(entries: Entries) -> bool:
    """Whether every row does, up to the rounding of printed numbers."""
    sums: dict[int, float] = defaultdict(float)
    sizes: dict[int, float] = defaultdict(float)
    for (row, _), text in entries.items():
        value = approximate(text or "1")
        sums[row] += value
        sizes[row] += abs(value)
    return all(abs(sums[row]) <= _ROUNDING * sizes[row] for row in sums)


def _note_diagonal(draft: Draft, entries: Entries, laplacian: bool) -> None:
    diagonal = sum(i == j for i, j in entries)
    if laplacian:
        draft.notes.append("read as a Laplacian: a weight is minus an entry off the diagonal")
        if not sums_to_zero(entries):
            draft.notes.append("the rows do not sum to zero; the diagonal was ignored")
    elif diagonal and sums_to_zero(entries):
        draft.notes.append("read as minus a Laplacian: a weight is an entry off the diagonal")
    elif diagonal:
        draft.notes.append(f"dropped {plural(diagonal, 'self-loop')} (the diagonal)")


def _negated(text: str | None) -> str | None:
    return text and (text[1:] if text[0] == "-" else f"-{text.lstrip('+')}")
