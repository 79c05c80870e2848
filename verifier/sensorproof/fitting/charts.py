"""Pictures of a fit: the records with their residuals, and the weights with their errors."""

import numpy as np
from matplotlib.figure import Figure

from sensorproof.fitting.result import FitResult, Misfit, Status
from sensorproof.render.escaping import as_label
from sensorproof.render.saving import LITERAL

_MOST_SENSORS = 8
_MOST_LABELS = 60
_RECORD, _FIT, _MISFIT = "0.55", "#0072b2", "#d55e00"


def records(result: FitResult) -> Figure:
    """A row a sensor. Of many, those that do not fit come first."""
    shown = sorted(result.sensors, key=lambda sensor: sensor.misfit is Misfit.NONE)[:_MOST_SENSORS]
    shown.sort(key=result.sensors.index)
    figure = Figure(figsize=(10, 1.0 + 1.4 * max(1.5, len(shown))), layout="constrained")
    rows = figure.subplots(len(shown), 2, sharex=True, squeeze=False, width_ratios=[3, 2])
    for (left, right), sensor in zip(rows, shown, strict=True):
        trace, colour = sensor.trace, _RECORD if sensor.misfit is Misfit.NONE else _MISFIT
        left.plot(trace.times, trace.recorded, ".", color=_RECORD, markersize=4, label="record")
        left.plot(trace.times, trace.fitted, color=_FIT, linewidth=0.8, label="fit")
        left.set_ylabel(f"sensor {as_label(sensor.node, 12)}", **LITERAL)
        right.fill_between(trace.times, trace.least, trace.greatest, color=colour, linewidth=0.8)
        for level in (-2 * sensor.noise, 2 * sensor.noise):
            right.axhline(level, color="black", linewidth=0.6, linestyle="--")
        if sensor.misfit is not Misfit.NONE:
            right.set_ylabel(sensor.misfit.value, color=_MISFIT)
    part = f", {len(shown)} of {len(result.sensors)} sensors" * (len(shown) < len(result.sensors))
    rows[0, 0].set_title(f"Record (dots) and fit (line){part}", fontsize=10)
    rows[0, 1].set_title("Residuals, and twice their RMS (dashed)", fontsize=10)
    for axes in rows[-1]:
        axes.set_xlabel("time (s)")
    return figure


def weights(result: FitResult) -> Figure:
    """Relative to the nominal weights, where all have one."""
    places = [k for k, e in enumerate(result.edges) if e.target and e.status is not Status.KNOWN]
    edges, x = [result.edges[k] for k in places], np.arange(len(places))
    relative = all(edge.nominal for edge in edges)
    units = np.array([edge.nominal if relative else 1.0 for edge in edges])
    values = np.array([edge.weight for edge in edges]) / units
    errors = np.array([np.nan if edge.error is None else min(edge.error, 1) for edge in edges])
    figure = Figure(figsize=(min(12, max(6, 2.5 + 0.22 * len(x))), 3.8), layout="constrained")
    axes, resolved = figure.subplots(), np.isfinite(errors)
    bars = values * np.abs(np.expm1([-2 * errors, 2 * errors]))
    axes.errorbar(
        x[resolved],
        values[resolved],
        bars[:, resolved],
        fmt="o",
        ms=3,
        c=_FIT,
        capsize=3,
        label="fit",
    )
    if not resolved.all():
        axes.plot(x[~resolved], values[~resolved], "|", color=_RECORD, ms=12, label="unresolved")
    if result.alternatives:
        others = np.array(result.alternatives)[:, places] / units
        axes.plot(
            np.tile(x, len(others)),
            others.ravel(),
            "o",
            mfc="none",
            c=_MISFIT,
            label="other solutions",
        )
    if relative:
        axes.axhline(1, color="black", linewidth=0.6)
    low, high = axes.dataLim.intervaly
    axes.set_yscale("log" if high > 10 * low else "linear")
    axes.set_ylabel("weight over nominal weight" if relative else "weight")
    step = -(-len(x) // _MOST_LABELS)
    labels = [as_label("-".join(edge.nodes)) for edge in edges[::step]]
    axes.set_xticks(x[::step], labels, rotation=90 * (len("".join(labels)) > 40), **LITERAL)
    axes.set_xlim(-0.6, len(x) - 0.4)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure
