"""Turn a finished search into a result: the weights, whether the model fits, and the cautions."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sensorproof.fitting.descent import descend
from sensorproof.fitting.likelihood import NOISE_FLOOR
from sensorproof.fitting.optimum import Optimum
from sensorproof.fitting.records import Record
from sensorproof.fitting.residuals import Residuals
from sensorproof.fitting.result import POOR, FitResult, FittedEdge, FittedSensor, Misfit, Status
from sensorproof.fitting.search import MOST_OPTIMA, Search
from sensorproof.render.text import counted, listing

_COMPUTED = 1e-6
_FEW_SIGNALS = 6
_LONG_ENOUGH = 200


def assess(search: Search, records: Sequence[Record], nominal: Sequence[float | None]) -> FitResult:
    chosen, *others = search.ranked()
    trial, question = chosen.trial, search.likelihood.question
    residuals = Residuals(trial, records)
    edges = tuple(_edges(chosen, nominal))
    sensors, notes = _sensors(search, chosen, residuals)
    notes += _search_notes(search) + list(_wild_values(chosen, residuals, len(records) > 1))
    poor = any(e.target and e.status is not Status.KNOWN and (e.error or 1) > POOR for e in edges)
    notes += _experiment_notes(chosen, records, poor)
    still = np.nanmax(residuals.values, axis=0) == np.nanmin(residuals.values, axis=0)
    if stuck := [sensor.node for sensor, flat in zip(sensors, still, strict=True) if flat]:
        notes.append(
            f"Sensor {listing(stuck, 6)} never changes; if it is dead, omit it from --sensors."
        )
    fits = all(sensor.misfit is Misfit.NONE for sensor in sensors)
    notes += _noise_notes(chosen, residuals) if fits else []
    return FitResult(
        question=question,
        edges=edges,
        alternatives=tuple(tuple(each.trial.weights.tolist()) for each in others),
        sensors=sensors,
        initial_state=tuple((trial.modes.shapes @ trial.solved[0].state + _level(chosen)).tolist()),
        drift=trial.solved[0].drift if search.likelihood.offsets else None,
        samples=len(residuals.times),
        starts=search.starts,
        finished=search.finished,
        tested=chosen.testable if fits else search.converged,
        offsets_would_fit=not fits and _offsets_would_fit(search),
        notes=tuple(notes),
    )


def _edges(optimum: Optimum, nominal: Sequence[float | None]) -> Iterator[FittedEdge]:
    question, unknowns = optimum.trial.likelihood.question, optimum.trial.likelihood.unknowns
    place = {edge: k for k, group in enumerate(unknowns.groups) for edge in group}
    targets = set(question.targets)
    for edge, weight in enumerate(optimum.trial.weights.tolist()):
        status, error, given = Status.KNOWN, None, nominal[edge]
        if (k := place.get(edge)) is None:
            weight = given or weight
        elif math.isinf(optimum.errors[k]):
            status = Status.UNRESOLVED
        else:
            error = float(optimum.errors[k])
            status = (
                Status.AT_BOUND if optimum.logs[k] in unknowns.bounds[:, k] else Status.ESTIMATED
            )
        if bounds := question.priors.bounds.get(edge):
            weight = min(max(weight, float(bounds[0])), float(bounds[1]))
        names = question.network.edge_names(edge)
        yield FittedEdge(names, weight, error, given, status, edge in targets)


def _level(optimum: Optimum) -> float:
    """What the first record's offsets have in common, which no data tell from the state."""
    trial = optimum.trial
    return float(trial.solved[0].offsets[trial.likelihood.records[0].counts > 0].mean())


def _sensors(
    search: Search, optimum: Optimum, residuals: Residuals
) -> tuple[tuple[FittedSensor, ...], list[str]]:
    likelihood, notes = search.likelihood, []
    misfits = [Misfit.NONE] * len(optimum.noise)
    for k, noise in enumerate(optimum.noise):
        if search.best.misfits[k]:
            misfits[k] = Misfit.SYSTEMATIC
        elif noise > 2 * NOISE_FLOOR * likelihood.size and residuals.correlation(k):
            misfits[k] = Misfit.CORRELATED
    if (optimum.noise < _COMPUTED * np.nanstd(residuals.values, axis=0)).all():
        if set(misfits) != {Misfit.NONE}:
            notes.append(
                "The residuals are not random, but below a millionth of the signals, as in "
                "computed data. The errors are then only a guide."
            )
        misfits = [Misfit.NONE] * len(misfits)
    offsets = optimum.trial.solved[0].offsets - _level(optimum)
    measured = likelihood.offsets & (likelihood.records[0].counts > 0)
    sensors = tuple(
        FittedSensor(
            name,
            float(optimum.noise[k]),
            float(offsets[k]) if measured[k] else None,
            misfits[k],
            residuals.trace(k),
        )
        for k, name in enumerate(likelihood.question.names(likelihood.question.sensors))
    )
    return sensors, notes


def _offsets_would_fit(search: Search) -> bool:
    if search.likelihood.offsets or not search.best.misfits.any():
        return False
    trial = descend(search.likelihood.with_offsets(), search.best.logs, search.effort)
    return not Optimum(trial).misfits.any()


def _search_notes(search: Search) -> list[str]:
    if not search.converged:
        return ["Time ran out before the fit had converged; raise --timeout."]
    if not search.finished:
        return ["Time ran out during the search for other solutions; raise --timeout."]
    if len(search.optima) >= MOST_OPTIMA:
        return [f"The search stopped at {MOST_OPTIMA} solutions, and there may be more."]
    return []


def _noise_notes(optimum: Optimum, residuals: Residuals) -> Iterator[str]:
    question, loudness = optimum.trial.likelihood.question, optimum.trial.likelihood.loudness
    if (ratio := (loudness.max(axis=0) / loudness.min(axis=0)).max()) > 1:
        yield (
            f"The noise differs between the records, by a factor of up to {ratio:.2g}, "
            "so each is weighted by its own."
        )
    if pair := residuals.shared():
        a, b = (question.network.nodes[question.sensors[k]] for k in pair[:2])
        yield (
            f"Sensors {a} and {b} share noise (correlation {pair[2]:.2f}). The errors assume "
            "that sensors do not, and may be too small or too large."
        )


def _wild_values(optimum: Optimum, residuals: Residuals, several: bool) -> Iterator[str]:
    question = optimum.trial.likelihood.question
    found = [residuals.wild(k, noise) for k, noise in enumerate(optimum.noise)]
    sensors = [
        name for name, x in zip(question.names(question.sensors), found, strict=True) if x[0]
    ]
    if sensors:
        _, number, time = next(each for each in found if each[0])
        yield (
            f"Sensor {listing(sensors, 6)}: {counted(sum(each[0] for each in found), 'value')} far "
            f"from the fit, as at {sensors[0]}, {time:.6g} s into "
            f"{f'record {number + 1}' if several else 'the record'}. Blank any that are faults."
        )


def _experiment_notes(optimum: Optimum, records: Sequence[Record], poor: bool) -> Iterator[str]:
    """What in the experiment may be why weights are poorly measured."""
    likelihood, decays = optimum.trial.likelihood, optimum.trial.modes.decays
    richness = sum(record.richness for record in likelihood.records)
    if not any(record.inputs.any() for record in records):
        yield "The input is zero throughout, so only the initial state excites the network."
    elif not any(np.ptp(record.inputs, axis=0).any() for record in records):
        yield (
            "The input is constant, which is too poor to excite the network: its response looks "
            "like that of an initial state. Begin the record before the step."
        )
    elif richness <= (_FEW_SIGNALS if poor else 2) and likelihood.counts.max() > _LONG_ENOUGH:
        yield (
            f"The input is no richer than {counted(max(1, (richness + 1) // 2), 'sine')}, which "
            f"{'is' if poor else 'may be'} too poor to excite the network."
        )
    if poor and len(decays):
        step = min(
            float(np.median(np.diff(record.times))) for record in records if record.times[1:].size
        )
        if np.median(decays) * step > math.pi:
            yield f"Most modes settle within one step of {step:.3g} s; sample faster."
        if np.median(decays) < likelihood.grid.slow:
            yield "Most modes are slower than the record is long; record for longer."
