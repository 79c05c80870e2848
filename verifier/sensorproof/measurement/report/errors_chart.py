"""A picture of the errors, edge by edge, above a map of the invisible directions."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sensorproof.measurement.result import CAVEAT, EdgePrecision, PrecisionResult, Status
from sensorproof.render.escaping import as_label
from sensorproof.render.saving import LITERAL
from sensorproof.render.text import percent

MOST_LABELS = 50
MOST_DIRECTIONS = 12

_GIVEN, _ADDED = "#d55e00", "#0072b2"


def figure_of(result: PrecisionResult) -> Figure:
    rows = min(len(result.invisible), MOST_DIRECTIONS) if result.question.sensors else 0
    heights = [3.4, 0.9 + 0.17 * rows] if rows else [3.4]
    width = min(12.0, max(7.0, 2.5 + 0.2 * len(result.edges)))
    figure = Figure(figsize=(width, sum(heights) + 1.1), layout="constrained")
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    _errors(panels[0], result)
    if rows:
        _directions(panels[1], result, rows)
    _label_edges(panels[-1], result.edges)
    figure.suptitle(f"Relative standard error of each weight\n{CAVEAT}", fontsize=10)
    return figure


def _errors(axes: Axes, result: PrecisionResult) -> None:
    axes.set_yscale("log")
    goal, count = result.goal, len(result.question.sensors)
    if count:
        _series(axes, result.edges, _GIVEN, f"given sensors ({count})", 1.075)
    if goal:
        if goal.added or not count:
            _series(axes, goal.edges, _ADDED, f"with {len(goal.added)} more", 1.035)
        label = f"goal, {100 * goal.error:g}%"
        axes.axhline(goal.error, color="0.3", linestyle="--", linewidth=1, label=label)
    if known := [k for k, edge in enumerate(result.edges) if edge.status is Status.KNOWN]:
        frame = axes.get_xaxis_transform()
        axes.plot(known, [0.03] * len(known), "_", ms=7, c="0.4", transform=frame, label="known")
    low, high = axes.get_ylim()
    axes.set_ylim(min(low / 2, high / 10), high * 2)
    axes.yaxis.set_major_formatter(lambda value, _: percent(value))
    axes.tick_params(axis="y", which="minor", labelleft=False)
    axes.set_ylabel("error")
    axes.grid(axis="y", color="0.9")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1.1), ncols=3, frameon=False, fontsize=8)


def _series(
    axes: Axes, edges: Sequence[EdgePrecision], colour: str, label: str, height: float
) -> None:
    """Unresolved weights have no figure, so they sit above the frame, at `height`."""
    if errors := {k: edge.error for k, edge in enumerate(edges) if edge.error is not None}:
        axes.plot(list(errors), list(errors.values()), "o", ms=4, c=colour, label=label)
    if lost := [k for k, edge in enumerate(edges) if edge.status is Status.UNRESOLVED]:
        frame, name = axes.get_xaxis_transform(), f"{label}: unresolved"
        (marks,) = axes.plot(lost, [height] * len(lost), "|", ms=7, c=colour, transform=frame)
        marks.set(label=name, clip_on=False)


def _directions(axes: Axes, result: PrecisionResult, rows: int) -> None:
    place = {edge.nodes: k for k, edge in enumerate(result.edges)}
    shown = result.invisible[:rows]
    changes = np.zeros((rows, len(place)))
    for row, direction in enumerate(shown):
        for nodes, change in direction.changes:
            changes[row, place[nodes]] = change
    image = axes.imshow(changes, cmap="PuOr", vmin=-1, vmax=1, aspect="auto", interpolation="none")
    errors = ["unresolved" if each.error is None else percent(each.error) for each in shown]
    axes.set_yticks(range(rows), errors, fontsize=8)
    title = f"Invisible directions with the given sensors ({rows} of {len(result.invisible)})"
    axes.set_title(title, loc="left", fontsize=9)
    axes.figure.colorbar(image, ax=axes, label="change", ticks=[-1, 0, 1], pad=0.01, aspect=10)


def _label_edges(axes: Axes, edges: Sequence[EdgePrecision]) -> None:
    places = range(0, len(edges), -(-len(edges) // MOST_LABELS))
    labels = [as_label(edges[place].label) for place in places]
    upright = sum(map(len, labels)) < 50
    axes.set_xticks(places, labels, rotation=0 if upright else 90, fontsize=8, **LITERAL)
    axes.set_xlim(-0.5, len(edges) - 0.5)
    axes.set_xlabel("edge")
