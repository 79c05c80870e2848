"""The result of `fit` for people: whether the model fits, the weights, and what is left open."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from sensorproof.fitting.result import POOR, STANDS_OUT, FitResult, FittedEdge, Misfit, Status
from sensorproof.fitting.simulation import SimulateResult
from sensorproof.model.question import Scope
from sensorproof.model.result import Evidence, Verdict
from sensorproof.render.content import Chart, Content, Table, content_of
from sensorproof.render.text import (
    WIDTH,
    counted,
    listing,
    meaning,
    paragraphs,
    percent,
    remarks,
    sensors_phrase,
    table,
    text_of,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ALTERNATIVES = 11
_VANISHED = 1e-3


def _label(edge: FittedEdge) -> str:
    return "-".join(edge.nodes)


def _estimated(result: FitResult) -> list[FittedEdge]:
    return [edge for edge in result.edges if edge.target and edge.status is not Status.KNOWN]


def _open(result: FitResult) -> list[FittedEdge]:
    return [edge for edge in _estimated(result) if edge.error is None or edge.error > POOR]


def _standing_out(result: FitResult) -> list[FittedEdge]:
    """The edges that are far from their nominal weights in every solution."""
    found = [
        edge
        for edge, *values in zip(result.edges, result.weights, *result.alternatives, strict=True)
        if edge.target
        and all(abs(replace(edge, weight=x).change or 0) > STANDS_OUT for x in values)
    ]
    return sorted(found, key=lambda edge: -abs(edge.change or 0)) if result.adequate else []


def _headline(result: FitResult) -> str:
    edges = _estimated(result)
    if not result.tested:
        cause = "time ran out first" if result.misfits else "the records are too short"
        return f"Not known whether the model fits: {cause}. The errors may not hold."
    if not result.adequate:
        return "Not adequate: the model does not explain the records, so the errors do not hold."
    if result.alternatives:
        return f"Ambiguous: {len(result.alternatives) + 1} weight vectors fit within the noise."
    if poor := _open(result):
        return (
            f"The model fits, but the records leave {len(poor)} of {len(edges)} weights unsettled."
        )
    worst = max(edges, key=lambda edge: edge.error or 0)
    error = percent(worst.error or 0)
    return f"The model fits. The largest relative standard error is {error}, on {_label(worst)}."


def _figure(weight: float, error: float | None) -> str:
    """With the digits that the error supports, and one more."""
    digits = min(10, max(3, 2 + math.ceil(-math.log10(error)))) if error else 3
    return f"{weight:#.{digits}g}".removesuffix(".")


def _weights(result: FitResult) -> Table:
    marked, rows = _standing_out(result), []
    nominal = any(edge.nominal for edge in _estimated(result))
    for edge in (edge for edge in result.edges if edge.target):
        known = edge.status is Status.KNOWN
        error = percent(edge.error) if edge.error else edge.status.value
        row = [_label(edge), f"{edge.weight:g}" if known else _figure(edge.weight, edge.error)]
        row.append(error + " (at bound)" * (edge.status is Status.AT_BOUND))
        if nominal:
            change = "" if edge.change is None else f"{edge.change:+.1f}"
            change += "  stands out" * (edge in marked and 2 * len(marked) <= len(result.edges))
            row += [f"{edge.nominal:g}" if edge.nominal and not known else "", change]
        rows.append(row)
    header = ["edge", "weight", "error", *["nominal", "change/error"] * nominal]
    return Table("Weights", header, rows)


def _alternatives(result: FitResult, most: int) -> Table:
    """Only the edges on which some differ."""
    vectors, rows = [result.weights, *result.alternatives[:most]], []
    for edge, *values in zip(result.edges, *vectors, strict=True):
        if edge.target and math.log(max(values) / min(values)) > (edge.error or 0) / 2:
            rows.append([_label(edge), *(_figure(x, max(edge.error or 1, 0.01)) for x in values)])
    header = ["edge", "above", *(f"other {k}" for k in range(1, len(vectors)))]
    verb = "fit" if result.adequate else "do no worse"
    return Table(f"Other weights that {verb}, where they differ", header, rows)


def _why(result: FitResult) -> str:
    for misfit, finding in (
        (Misfit.SYSTEMATIC, "hold a response that no weights were found to explain"),
        (Misfit.CORRELATED, "are correlated from sample to sample, so they are no white noise"),
    ):
        if names := [sensor.node for sensor in result.sensors if sensor.misfit is misfit]:
            return f"The residuals of {sensors_phrase(names)} {finding}."
    return ""


def _changes(result: FitResult) -> str:
    if not (edges := _standing_out(result)):
        return ""
    changes = [f"{_label(e)} ({_change(e.weight / (e.nominal or 1))})" for e in edges]
    text = f"More than {STANDS_OUT:g} errors from the nominal value: {listing(changes, 5)}."
    if gone := [_label(e) for e in edges if e.weight < _VANISHED * (e.nominal or 0)]:
        return f"{text} A weight near zero, as of {listing(gone, 5)}, is that of a broken line."
    return f"{text} An edge that the network's file lacks can look the same."


def _change(ratio: float) -> str:
    return (
        f"{'+' if ratio > 1 else '-'}{percent(abs(ratio - 1))}"
        if 0.1 < ratio < 10
        else f"x{ratio:.3g}"
    )


def _records(result: FitResult) -> str:
    noise = [f"{sensor.noise:.2g} at {sensor.node}" for sensor in result.sensors]
    text = f"{counted(result.samples, 'sample')}. "
    text += (
        f"The {'noise is' if result.adequate else 'residuals have an RMS of'} {listing(noise, 8)}."
    )
    offsets = [f"{x.offset:+.2g} at {x.node}" for x in result.sensors if x.offset is not None]
    text += f" The offsets from their mean are {listing(offsets, 8)}." * (len(offsets) > 1)
    return text if result.drift is None else f"{text} The drift is {result.drift:+.2g} a second."


def _proved(result: FitResult) -> str:
    """What `check` says, for all weights and then for almost all."""
    refuted = {x.question.scope for x in result.checks if x.verdict is Verdict.NOT_IDENTIFIABLE}
    many = "many" if Scope.ALMOST_ALL in refuted else "some"
    found = [f"{many} weights have an exact twin at these sensors"] if refuted else []
    for check in result.checks:
        if check.verdict is Verdict.IDENTIFIABLE:
            subject = "they" if found else "these sensors"
            found.append(f"{subject} leave no exact twin, {meaning(check.question)}")
    if not found:
        return "`check` did not decide these sensors in the moment it had; run it on its own."
    evidence = {check.evidence for check in result.checks}
    verb = "finds, by random evaluation," if Evidence.PROBABILISTIC in evidence else "proves"
    return f"`check` {verb} that {', and that '.join(found)}."


def _evidence(result: FitResult) -> str:
    count = len(result.alternatives)
    others = f"{counted(count, 'other solution')}" if count else "no other solution"
    return (
        f"Numerical, not a proof. A search from {counted(result.starts, 'start')} found {others}"
        + (f" (--json has all {count})" if count > _shown(result) else "")
        + (", and may have missed some." if count else ", which does not rule one out.")
    )


def _next(result: FitResult) -> str:
    if not result.tested:
        return "Raise --timeout." if result.misfits else "Record a few hundred samples or more."
    if result.offsets_would_fit:
        return "Add --offsets: constant offsets of the sensors or the input explain the misfit."
    if any(sensor.misfit is Misfit.SYSTEMATIC for sensor in result.sensors):
        if held := [_label(edge) for edge in result.edges if edge.status is Status.AT_BOUND]:
            return f"Widen the bounds on {listing(held, 6)}, where the fit was held back."
        return (
            "Look for a missing edge, a wrong mass, unit, gain or prior, swapped columns, or an "
            "input that was logged with noise or not held from its row to the next. "
            "--plot FILE shows the residuals."
        )
    if not result.adequate:
        return "Look for a filter in the logger, a disturbance or a drift, with --plot FILE."
    if result.alternatives:
        return "To tell them apart, add a sensor near the edges that differ, or give --bounds."
    if poor := _open(result):
        return (
            f"To measure {listing(list(map(_label, poor)), 6)}, record more, with a richer input "
            "or further sensors; `minimize --goal 5%` chooses them."
        )
    return ""


def _remarks(result: FitResult) -> list[tuple[str, str]]:
    advice = _next(result)
    return [
        ("Why", _why(result)),
        ("Changed", _changes(result)),
        ("Records", _records(result)),
        *(("Note", note) for note in result.notes),
        ("Sensors", _proved(result)),
        ("Evidence", _evidence(result)),
        ("Next", advice and "See to the notes first. " * bool(result.notes) + advice),
    ]


def _laid_out(block: Table) -> str:
    return table(block.header, [list(map(str, row)) for row in block.rows]) if block.rows else ""


def _shown(result: FitResult) -> int:
    """As many alternatives as fit a terminal's width."""
    counts = range(_MOST_ALTERNATIVES, 1, -1)
    widths = ((k, len(_laid_out(_alternatives(result, k)).partition("\n")[0])) for k in counts)
    return next((count for count, width in widths if width <= WIDTH), 1)


@text_of.register
def _text(result: FitResult) -> str:
    others = _alternatives(result, _shown(result))
    titled = f"{others.title}:\n\n{_laid_out(others)}" if others.rows else ""
    return paragraphs(
        _headline(result), _laid_out(_weights(result)), titled, remarks(_remarks(result))
    )


def _draw(name: str, result: FitResult) -> "Figure":
    from sensorproof.fitting import charts

    return charts.records(result) if name == "records" else charts.weights(result)


@content_of.register
def _content(result: FitResult) -> Content:
    records = "Long records are thinned for drawing; the residuals' band covers every sample."
    weights = "Bars reach two standard errors. Rings are the other solutions."
    blocks: list[Table | Chart] = [
        _weights(result),
        _alternatives(result, _shown(result)),
        Chart("Records, fit and residuals", partial(_draw, "records", result), records),
        Chart("Weights and their errors", partial(_draw, "weights", result), weights),
    ]
    return Content(_headline(result), _remarks(result), blocks)


@content_of.register
def _simulated(result: SimulateResult) -> Content:
    question, experiment = result.question, result.experiment
    tones, inputs = experiment.frequencies, question.names(question.inputs)
    headline = (
        f"Simulated {counted(len(result.columns['time']), 'sample')} of "
        f"{sensors_phrase(question.names(question.sensors))}."
    )
    signal = (
        f"{counted(len(tones), 'sine')} from {tones[0]:.3g} to {tones[-1]:.3g} Hz, of RMS "
        f"{experiment.amplitude:g} in all, at node {listing(inputs)}"
        f"{' in turn' * (len(inputs) > 1)}. Hold each value until the next."
    )
    record = (
        f"The steady state, sampled at {experiment.rate:g} Hz for {experiment.duration:g} s, with "
        f"white noise of standard deviation {experiment.noise:.3g}."
    )
    notes = [("Note", note) for note in result.notes]
    advice = "Rehearse with `fit --data` on this record, then apply the same input in the field."
    return Content(headline, [("Input", signal), ("Record", record), *notes, ("Next", advice)])
