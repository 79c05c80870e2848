"""The errors for a terminal: the answer in a sentence, the table, then why and what to do."""

import textwrap
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from sensorproof.measurement.result import (
    CAVEAT,
    Direction,
    EdgePrecision,
    Outcome,
    PrecisionResult,
    Proposal,
    Status,
)
from sensorproof.readers.common.values import plural
from sensorproof.render.content import Block, Chart, Content, Verbatim, content_of
from sensorproof.render.text import percent, text_of

WIDTH = 96
MOST_ROWS, WORST_ROWS = 40, 15
MOST_DIRECTIONS, MOST_NAMES = 4, 5


@content_of.register
def _content(result: PrecisionResult) -> Content:
    blocks: list[Block] = [
        Chart("", partial(_figure_of, result)),
        Verbatim("\n".join(_table(result))),
    ]
    return Content(" ".join(_head(result)), list(_remarks(result)), blocks)


def _figure_of(result: PrecisionResult) -> Any:
    from sensorproof.measurement.plot import figure_of

    return figure_of(result)


def _head(result: PrecisionResult) -> list[str]:
    head = [_summary(result.edges)] if result.question.sensors else []
    return [*head, _goal_summary(result.goal)] if result.goal else head


@text_of.register
def report(result: PrecisionResult) -> str:
    lines = [*(textwrap.fill(line, WIDTH) for line in _head(result)), "", *_table(result), ""]
    for label, words in _remarks(result):
        first, rest = f"{label:<12}", " " * 12
        lines += textwrap.wrap(
            words, WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
        )
    return "\n".join(lines)


def _figure(edge: EdgePrecision) -> str:
    return edge.status.value if edge.error is None else percent(edge.error)


def _summary(edges: Sequence[EdgePrecision]) -> str:
    wanted = [edge for edge in edges if edge.wanted]
    worst = max(wanted, key=lambda edge: edge.worst_case)
    if poor := sum(edge.worst_case >= 1 for edge in wanted):
        count = f"{poor} of {plural(len(wanted), 'weight')}"
        return f"The error is above 100% or unresolved for {count}."
    return f"The largest relative standard error is {_figure(worst)}, on edge {worst.label}."


def _goal_summary(goal: Proposal) -> str:
    wanted = [edge for edge in goal.edges if edge.wanted]
    good = sum(edge.worst_case <= goal.error for edge in wanted)
    who = (
        "every weight reaches" if good == len(wanted) else f"{good} of {len(wanted)} weights reach"
    )
    more = plural(len(goal.added), "more sensor") if goal.added else "no more sensors"
    return f"With {more}, {who} {100 * goal.error:g}%."


def _table(result: PrecisionResult) -> Iterator[str]:
    columns = {"error": result.edges} if result.question.sensors else {}
    if result.goal and (result.goal.added or not columns):
        columns["with added"] = result.goal.edges
    last = list(columns.values())[-1]
    shown = [place for place, edge in enumerate(last) if edge.target]
    hidden = len(shown) - WORST_ROWS if len(shown) > MOST_ROWS else 0
    if hidden:
        shown = sorted(shown, key=lambda place: -last[place].worst_case)[:WORST_ROWS]
    rows = [["edge", "weight", *columns]]
    for place in shown:
        figures = (_figure(column[place]) for column in columns.values())
        rows.append([last[place].label, f"{last[place].weight:.4g}", *figures])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "   ".join(map(str.ljust, row, widths)).rstrip()
    if hidden:
        yield f"  and {hidden} that are no worse; --json lists all"


def _remarks(result: PrecisionResult) -> Iterator[tuple[str, str]]:
    if result.goal:
        yield from _goal_remarks(result.goal)
    invisible = result.invisible if result.question.sensors else ()
    if invisible:
        yield "Invisible", "The given sensors cannot see these joint changes through the noise:"
    for direction in invisible[:MOST_DIRECTIONS]:
        yield "", _direction(direction)
    if more := len(invisible[MOST_DIRECTIONS:]):
        yield "", f"and {plural(more, 'more direction')}"
    yield "Experiment", _experiment(result)
    for place, note in enumerate(result.notes):
        yield "" if place else "Caution", note
    yield "Evidence", f"{CAVEAT} Distant twins may exist; `check` decides that."
    if not result.goal and any(edge.wanted and edge.worst_case > 0.05 for edge in result.edges):
        yield "Next", "--goal 5% proposes further sensors."


def _goal_remarks(goal: Proposal) -> Iterator[tuple[str, str]]:
    if goal.added:
        yield "Add", ", ".join(goal.added)
    if goal.outcome is Outcome.TIMEOUT:
        yield "Unfinished", "The search for sensors ran out of time; raise --timeout."
    if missed := sorted(goal.out_of_reach, key=lambda edge: -edge.worst_case):
        listed = _some([f"{edge.label} ({_figure(edge)})" for edge in missed])
        words = f"Even with every node sensed, the goal is missed on {listed}."
        if missed[0].status is Status.ESTIMATED:
            factor = float(f"{missed[0].worst_case / goal.error:.3g}")
            words += f" It takes about {factor:g} times less noise, or a longer or faster record."
        yield "Limit", words


def _direction(direction: Direction) -> str:
    moves = _some([f"{'-'.join(nodes)} {change:+.2g}%" for nodes, change in direction.changes])
    error = "unresolved" if direction.error is None else f"error {percent(direction.error)}"
    return f"{moves} ({error})"


def _some(items: Sequence[str]) -> str:
    more = len(items[MOST_NAMES:])
    return ", ".join(items[:MOST_NAMES]) + (f" and {more} more" if more else "")


def _experiment(result: PrecisionResult) -> str:
    experiment, inputs = result.experiment, result.question.names(result.question.inputs)
    tones = experiment.frequencies
    where = f"node {inputs[0]}" if len(inputs) == 1 else f"each of nodes {_some(inputs)} in turn"
    return (
        f"{plural(len(tones), 'sine')} from {tones[0]:.3g} to {tones[-1]:.3g} Hz, of RMS "
        f"{experiment.amplitude:g} in all, at {where}. The steady state is sampled at "
        f"{experiment.rate:g} Hz for {experiment.duration:g} s, with white noise of standard "
        f"deviation {experiment.noise:.3g}."
    )
