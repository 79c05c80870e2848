"""Paint pictures and step responses with matplotlib, without touching its global state."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.figure import Figure, FigureBase
from matplotlib.patches import Circle, Polygon
from matplotlib.patheffects import withStroke

from sensorproof.model.question import Question
from sensorproof.render.escaping import as_label
from sensorproof.render.picture import BLUE, INK, RED, WHITE, Picture
from sensorproof.render.responses import Responses, Trace
from sensorproof.render.saving import LITERAL

_POINTS_AN_INCH = 72
_MARGIN = 10
_CHART_HEIGHT = 220
_TRACE_WIDTH = 150


def figure_of(picture: Picture | None, question: Question, responses: Responses | None) -> Figure:
    """The picture above the step responses; either may be missing."""
    sizes = [picture.size + 2 * _MARGIN * (1 + 1j)] if picture else []
    if responses:
        sizes.append(complex(max(2, len(responses.traces)) * _TRACE_WIDTH + 40, _CHART_HEIGHT))
    width, heights = max(size.real for size in sizes), [size.imag for size in sizes]
    inches = width / _POINTS_AN_INCH, sum(heights) / _POINTS_AN_INCH
    figure = Figure(figsize=inches, facecolor=WHITE, layout="constrained" if responses else None)
    parts = figure.subfigures(len(sizes), squeeze=False, height_ratios=heights)[:, 0]
    if picture:
        axes = parts[0].add_axes((0, 0, 1, 1))
        left = (picture.size.real - width) / 2
        axes.set(xlim=(left, left + width), ylim=(heights[0] - _MARGIN, -_MARGIN))
        _paint(axes, picture)
    if responses:
        _chart(parts[-1], question, responses)
    return figure


def _xy(points: Sequence[complex]) -> list[tuple[float, float]]:
    return [(z.real, z.imag) for z in points]


def _paint(axes: Axes, picture: Picture) -> None:
    axes.set_axis_off()
    for pen, scale in dict.fromkeys((line.pen, line.scale) for line in picture.lines):
        ends = [_xy((x.start, x.end)) for x in picture.lines if (x.pen, x.scale) == (pen, scale)]
        style = (0, pen.dashes) if pen.dashes else "solid"
        lines = LineCollection(ends, colors=pen.colour, lw=pen.width * scale, ls=style, zorder=1)
        axes.add_collection(lines, autolim=False)
    marks = PatchCollection(
        [
            Polygon(_xy(mark.polygon)) if mark.polygon else Circle(_xy([mark.at])[0], mark.radius)
            for mark in picture.marks
        ],
        facecolors=[mark.symbol.fill for mark in picture.marks],
        edgecolors=[mark.symbol.colour for mark in picture.marks],
        linewidths=[mark.rim for mark in picture.marks],
        zorder=2,
    )
    axes.add_collection(marks, autolim=False)
    for words in picture.words:
        baseline = words.at.imag + 0.36 * words.size
        text = axes.text(words.at.real, baseline, words.text, size=words.size, **LITERAL)
        text.set(color=words.colour, weight="bold" if words.bold else "normal", in_layout=False)
        text.set_path_effects([withStroke(linewidth=2, foreground=WHITE)])


def _chart(part: FigureBase, question: Question, responses: Responses) -> None:
    """The gap has a row of its own, since it can be tiny beside the ramp that all nodes share."""
    times, traces = responses.times, responses.traces
    grid = part.subplots(
        2, len(traces), sharex=True, sharey="row", squeeze=False, height_ratios=(2, 1)
    )
    for (top, bottom), trace in zip(grid.T, traces, strict=True):
        top.plot(times, trace.first, color=BLUE, lw=2.6, alpha=0.55, label="weights")
        top.plot(times, trace.second, color=RED, lw=1.4, ls="--", label="twin")
        top.set_title(_title(question, trace), size=9, **LITERAL)
        bottom.plot(times, trace.second - trace.first, color=INK, lw=1.4)
        bottom.set_xlabel("time", size=9)
    widest = max(np.abs(trace.second - trace.first).max() for trace in traces)
    height = max(np.abs(trace.first).max() for trace in traces)
    if widest <= 1e-9 * height:
        grid[1, 0].set_ylim(-height / 10, height / 10)
    grid[0, 0].set_ylabel("step response", size=9)
    grid[1, 0].set_ylabel("difference", size=9)
    grid[0, 0].legend(fontsize=8, frameon=False, loc="best")
    for axes in grid.flat:
        axes.tick_params(labelsize=8)
        axes.yaxis.get_offset_text().set_size(8)
        axes.spines[["top", "right"]].set_visible(False)


def _title(question: Question, trace: Trace) -> str:
    node, source = (as_label(name, 14) for name in question.names((trace.node, trace.source)))
    title = f"sensor {node}" if trace.sensed else f"node {node}, not sensed"
    return title if len(question.inputs) == 1 else f"{title}\nstep at {source}"
