"""Records, and how they are cut where the input is not known.

The input is held between its samples. But where a logger dropped rows, the input went on without
it. Starting afresh after a gap, with a new unknown state, is right in both cases and costs little
while gaps are few. Many long steps are more likely uneven sampling, and are held.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sensorproof.maths.modes import Array

GAP = 1.6
"""A step is a gap from this many usual steps on."""

_LADDER = (GAP, 4.0, 12.0, 50.0)
_FEW_GAPS = 40
_MOST_PIECES = 400
_LEAST_JITTER = 1e-6


@dataclass(frozen=True)
class Record:
    """A row a time, and a column for each input and sensor of the question. NaN is a blank.

    `number` counts the user's records from 0, and stays when one is cut.
    """

    times: Array
    inputs: Array
    values: Array
    number: int = 0

    def __getitem__(self, rows: slice) -> "Record":
        return Record(self.times[rows], self.inputs[rows], self.values[rows], self.number)

    @property
    def count(self) -> int:
        return int(np.isfinite(self.values).sum())


def cut_at_few_gaps(record: Record, states: int) -> list[Record]:
    """At the shortest kind of gap whose new states would take under a tenth of the values."""
    lengths = _step_lengths(record)[1]
    most = max(1, min(_FEW_GAPS, record.count // (10 * states)))
    ladder = _LADDER if _is_even(lengths) else _LADDER[2:]
    least = next((x for x in ladder if np.count_nonzero(lengths > x) <= most), np.inf)
    return list(_pieces(record, least))


def cut_at_all_gaps(records: Sequence[Record], states: int) -> list[Record]:
    """The longest pieces of even sampling; none if steps are uneven, or too little is left."""
    if not all(_is_even(_step_lengths(record)[1]) for record in records):
        return []
    pieces = [piece for record in records for piece in _pieces(record, GAP)]
    useful = [piece for piece in pieces if piece.count >= 3 * states]
    longest = set(map(id, sorted(useful, key=lambda piece: -piece.count)[:_MOST_PIECES]))
    return [piece for piece in pieces if id(piece) in longest]


def without_jitter(record: Record) -> Record:
    """On an even grid, if its times stray from one by less than a quarter step; else itself."""
    steps = np.diff(record.times)
    if len(steps) < 3:
        return record
    places = np.r_[0, np.cumsum(np.rint(steps / steps[steps <= GAP * np.median(steps)].mean()))]
    step, start = np.polyfit(places, record.times, 1)
    stray = np.abs(start + step * places - record.times).max() / step
    even = _LEAST_JITTER < stray < 0.25 and np.diff(places).all()
    return replace(record, times=step * places) if even else record


def _is_even(lengths: Array) -> bool:
    """Whether nearly all steps are multiples of the usual one, as when rows were dropped."""
    return bool(np.count_nonzero(np.abs(lengths - np.rint(lengths)) > 0.25) <= len(lengths) / 50)


def _step_lengths(record: Record) -> tuple[Array, Array]:
    """The rows that sample every input, and the steps between them in units of the usual one."""
    rows = np.flatnonzero(np.isfinite(record.inputs).all(axis=1))
    steps = np.diff(record.times[rows])
    return rows, steps / np.median(steps) if len(steps) else steps


def _pieces(record: Record, least: float) -> Iterator[Record]:
    """Rows within a gap in the input are left out. Elsewhere a blank input is the last one."""
    rows, lengths = _step_lengths(record)
    if not len(rows):
        return
    gaps, usual = np.flatnonzero(lengths > least), np.median(np.diff(rows)) if len(lengths) else 1
    end = len(record.times)
    end = end if end - rows[-1] <= least * usual or not len(lengths) else rows[-1] + 1
    for start, stop in zip(rows[np.r_[0, gaps + 1]], np.r_[rows[gaps] + 1, end], strict=True):
        piece = record[start:stop]
        if stop - start > 1 and piece.count:
            places = np.arange(stop - start)[:, None] * np.isfinite(piece.inputs)
            held = np.take_along_axis(piece.inputs, np.maximum.accumulate(places), axis=0)
            yield Record(piece.times, held, piece.values, record.number)
