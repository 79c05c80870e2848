"""The work of `fit`, which runs in a worker: condense the records, search, and judge the fit."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sensorproof.fitting.assessment import assess
from sensorproof.fitting.condensing import Condenser, RateGrid
from sensorproof.fitting.likelihood import Likelihood
from sensorproof.fitting.records import Record, cut_at_all_gaps, cut_at_few_gaps, without_jitter
from sensorproof.fitting.result import FitResult
from sensorproof.fitting.search import Search
from sensorproof.fitting.unknowns import Unknowns
from sensorproof.model.effort import Effort
from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.render.text import counted, listing

_SHARE_TO_CONDENSE = 0.6
_SHARE_TO_SEARCH = 0.6


@dataclass(frozen=True)
class Request:
    question: Question
    nominal: Sequence[float | None]
    offsets: bool


def analyse(request: Request, records: list[Record], effort: Effort) -> Iterator[str | FitResult]:
    """Yields lines of progress, and each result that is better than the one before.

    Times that jitter may be those of the samples, or only of their stamps. The fit tells which.
    """
    states = len(request.question.network.nodes)
    yield (result := (yield from _fit_between_gaps(request, records, effort)))
    even = list(map(without_jitter, records))
    if result.finished and any(a is not b for a, b in zip(records, even, strict=True)):
        other = yield from _fit_between_gaps(request, even, effort)
        if other.finished and _log_noise(other) < _log_noise(result):
            note = "The times jitter, and the records fit even steps better, so those were used."
            records, result = even, replace(other, notes=(*other.notes, note))
            yield result
    pieces = sum(len(cut_at_few_gaps(record, states)) for record in records if result.misfits)
    shorter = cut_at_all_gaps(records, states) if result.misfits else []
    if len(shorter) > pieces and not _lack(request, shorter):
        result = yield from _fit(request, shorter, effort)
        note = (
            "Rows are missing, and the records do not fit an input that was held meanwhile. "
            f"So the fit uses the {len(shorter)} longest pieces, each with a state of its own."
        )
        if result.adequate:
            yield replace(result, notes=(*result.notes, note))


def _fit_between_gaps(
    request: Request, records: list[Record], effort: Effort
) -> Generator[str, None, FitResult]:
    states = len(request.question.network.nodes)
    pieces = [piece for record in records for piece in cut_at_few_gaps(record, states)]
    if lack := _lack(request, pieces):
        raise InputError(lack)
    result = yield from _fit(request, pieces, effort)
    if gaps := len(pieces) - len({piece.number for piece in pieces}):
        note = f"The state was estimated anew after {counted(gaps, 'gap')} in the input."
        result = replace(result, notes=(*result.notes, note))
    return result


def _log_noise(result: FitResult) -> float:
    return float(np.log([max(sensor.noise, 1e-300) for sensor in result.sensors]).sum())


def _lack(request: Request, pieces: list[Record]) -> str:
    """Why these records cannot be fitted, if they cannot."""
    question = request.question
    if not pieces:
        return "no two rows in a row have an input; write the input in every row, and 0 for none"
    counts = np.sum([np.isfinite(piece.values).sum(axis=0) for piece in pieces], axis=0)
    if empty := question.names(np.array(question.sensors)[counts < 2].tolist()):
        return f"sensor {listing(empty)} has no values where the input is known"
    states = len(question.network.nodes) + request.offsets * len(question.sensors)
    unknowns = len(Unknowns(question, request.nominal).groups)
    if sum(max(0, piece.count - states) for piece in pieces) <= unknowns + len(counts):
        return (
            f"{counted(int(counts.sum()), 'value')} are too few for {counted(unknowns, 'weight')}, "
            f"the noise, and the {states} unknown states at the start of each record"
        )
    if not _swing(pieces):
        idle = not any(piece.inputs.any() for piece in pieces)
        return "no sensor's value ever changes" + ", and the input is zero throughout" * idle
    return ""


def _swing(pieces: list[Record]) -> float:
    ranges = (np.fmax.reduce(piece.values) - np.fmin.reduce(piece.values) for piece in pieces)
    return float(max(map(np.nanmax, ranges)))


def _fit(request: Request, pieces: list[Record], effort: Effort) -> Generator[str, None, FitResult]:
    """Short of time, it keeps to the first rows, and then cuts the search short."""
    grid, total = RateGrid(pieces), sum(len(piece.times) for piece in pieces)
    condensed, used, done = [], [], 0
    stage = effort.within(_SHARE_TO_CONDENSE * effort.remaining)
    for piece in pieces:
        condenser = Condenser(piece, grid, request.offsets)
        for rows in condenser.advance():
            yield f"condensed {(done := done + rows):,} of {total:,} samples"
            if stage.expired:
                break
        condensed.append(condenser.result())
        used.append(piece[: condenser.rows])
        if stage.expired:
            break
    if done < total and _lack(request, used := [piece for piece in used if piece.count]):
        raise InputError("time ran out before enough of the records was read; raise --timeout")
    question, unknowns = request.question, Unknowns(request.question, request.nominal)
    likelihood = Likelihood(question, unknowns, grid, condensed, _swing(used), request.offsets)
    search = Search(likelihood, effort.within(_SHARE_TO_SEARCH * effort.remaining))
    for _ in search.run():
        yield f"{counted(search.starts, 'start')}, {counted(len(search.optima), 'solution')}"
    yield "judging the residuals"
    result = assess(search, used, request.nominal)
    if done < total:
        note = f"Time ran out, so the fit uses only the first {done:,} of {total:,} samples."
        result = replace(result, notes=(note, *result.notes), finished=False)
    return result
