"""The trade-off between sensors and error, and two responses inside the band of the noise."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sensorproof.measurement.goal_results import GoalMinimizeResult, Pair, Point, Trace
from sensorproof.measurement.report.parts import stated
from sensorproof.measurement.result import Experiment
from sensorproof.render.drawing import draw
from sensorproof.render.escaping import as_label
from sensorproof.render.figure import figure_of
from sensorproof.render.picture import BLUE, INK, RED, WHITE
from sensorproof.render.saving import LITERAL
from sensorproof.render.scene import Panel
from sensorproof.render.text import percent

_HIGHEST = 300.0
_BAND = "#dcdcdc"


def trade_off_figure(result: GoalMinimizeResult, points: Sequence[Point]) -> Figure:
    figure = Figure(figsize=(7.4, 4.2), layout="constrained", facecolor=WHITE)
    axes = figure.subplots()
    curve = [point for point in points if point.label != "Algorithm 1" and point.error <= _HIGHEST]
    if not curve:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "No weight is served, or no sets were found in time.", ha="center")
        return figure
    errors = [result.goal, *(point.error for point in points if point.error <= _HIGHEST)]
    top, most = 4 * max(errors), max(len(point.sensors) for point in points)
    axes.set(yscale="log", ylim=(min(errors) / 2, top), xlim=(0, most * 1.04 + 0.3))
    sizes, heights = [len(point.sensors) for point in curve], [point.error for point in curve]
    axes.plot(sizes, heights, c=BLUE, lw=1.2, drawstyle="steps-post")
    for proved, face in ((True, BLUE), (False, WHITE)):
        if own := [(len(p.sensors), p.error) for p in curve if p.proved is proved]:
            label = "error, proved" if proved else "error, in floating point"
            axes.plot(*zip(*own, strict=True), "o", ms=5, c=BLUE, mfc=face, label=label)
    axes.axhline(result.goal, c=INK, ls="--", lw=0.9, label=f"goal, {stated(result.goal)}")
    if not result.sites.costs and result.lower:
        label = f"no set that works{', unproved' * (result.evidence is None)}"
        axes.fill_between(
            [0, result.lower - 0.5], 1e-300, result.goal, color=_BAND, lw=0, label=label
        )
    for point in points:
        if point.label:
            _name(axes, point, top)
    axes.yaxis.set_major_formatter(lambda value, _: percent(value))
    axes.tick_params(axis="y", which="minor", labelleft=False)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="sensors", ylabel="worst relative standard error")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="center right", frameon=False, fontsize=9)
    return figure


def _name(axes: Axes, point: Point, top: float) -> None:
    """An error above the frame is shown at its upper edge."""
    place, count = (len(point.sensors), min(point.error, top / 1.3)), len(point.sensors)
    error = percent(point.error) if math.isfinite(point.error) else "unresolved"
    colour = INK if point.label == "this result" else RED
    if colour == RED:
        axes.plot(*place, "*", ms=11, c=RED, mfc=RED if point.proved else WHITE)
    words = f"{point.label}: {count}, {error}{', off the scale' * (top < point.error < math.inf)}"
    right = count > 0.6 * axes.get_xlim()[1]
    offset, side = ((-8, -12), "right") if right else ((9, 2), "left")
    axes.annotate(words, place, offset, textcoords="offset points", ha=side, c=colour, fontsize=9)


def network_figure(panel: Panel, footnote: str) -> Figure:
    picture = draw(panel)
    figure = figure_of(
        replace(picture, size=complex(max(picture.size.real, 260), picture.size.imag + 14)),
        panel.question,
        None,
    )
    figure.text(0.5, 0.01, footnote, ha="center", va="bottom", fontsize=8)
    return figure


def responses_figure(experiment: Experiment, pair: Pair) -> Figure:
    count, tones = len(pair.traces), np.array(experiment.frequencies)
    figure = Figure(figsize=(max(6.4, 1 + 2.8 * count), 5.2), layout="constrained", facecolor=WHITE)
    panels = figure.subplots(2, count, sharex=True, sharey="row", squeeze=False)
    for trace, above, below in zip(pair.traces, *panels, strict=True):
        _both(above, below, tones, trace, "near twin" if pair.near else "other weights")
    panels[0, 0].set_ylabel("size of the response")
    panels[1, 0].set_ylabel("difference, in noise\nstandard deviations")
    handles = [handle for axes in panels[:, 0] for handle in axes.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside lower center", ncols=5, frameon=False, fontsize=8)
    figure.suptitle(
        f"Weights {percent(pair.apart)} apart on edge {as_label('-'.join(pair.edge))}; "
        f"records within {pair.distance:g} standard deviations",
        fontsize=10,
        **LITERAL,
    )
    return figure


def _both(above: Axes, below: Axes, tones: np.ndarray, trace: Trace, name: str) -> None:
    own, other = np.array(trace.nominal), np.array(trace.other)
    sizes, floor = np.abs(own), trace.noise / 3
    above.set(xscale="log", yscale="log")
    above.fill_between(
        tones, np.maximum(sizes - trace.noise, floor), sizes + trace.noise, color=_BAND, lw=0
    )
    above.plot(tones, sizes, c=BLUE, lw=2.4, label="weights")
    above.plot(tones, np.abs(other), c=RED, lw=1.4, ls="--", label=name)
    above.set_ylim(max(floor, min(sizes.min() / 2, above.get_ylim()[0])), None)
    title = f"sensor {as_label(trace.sensor)}, input {as_label(trace.source)}"
    above.set_title(title, fontsize=9, **LITERAL)
    moved = (other - own) / trace.noise
    below.axhspan(-1, 1, color=_BAND, lw=0, label="noise")
    below.axhline(0, c=BLUE, lw=2.4)
    below.plot(tones, moved.real, c=RED, lw=1.4, ls="--", label="real part")
    below.plot(tones, moved.imag, c=RED, lw=1.4, ls=":", label="imaginary part")
    reach = max(1.5, 1.1 * float(np.abs(moved).max()), below.get_ylim()[1])
    below.set(ylim=(-reach, reach), xlabel="Hz")
