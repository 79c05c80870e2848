"""The report of `precision`: the answer in a sentence, the table, then why and what to do."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from sensorproof.measurement.report import parts
from sensorproof.measurement.result import (
    CAVEAT,
    Direction,
    EdgePrecision,
    Outcome,
    PrecisionResult,
    Proposal,
)
from sensorproof.render.content import Block, Chart, Content, content_of
from sensorproof.render.scene import Panel
from sensorproof.render.text import counted, listing, percent, text_of

MOST_DIRECTIONS = 4


@content_of.register
def _content(result: PrecisionResult) -> Content:
    blocks: list[Block] = [Chart("", partial(_chart, result)), parts.errors_table(_columns(result))]
    if goal := result.goal:
        question = result.question
        added = map(question.network.position.__getitem__, goal.added)
        question = question.with_sensors([*question.sensors, *added])
        title = f"Errors with {counted(len(question.sensors), 'sensor')}"
        panel = parts.network_panel(question, goal.edges, goal.error, title)
        blocks.insert(0, Chart("", partial(_network, panel)))
    remarks = [("", parts.assumption(result.experiment)), *_remarks(result)]
    return Content(" ".join(_head(result)), remarks, blocks)


def _network(panel: Panel) -> Any:
    from sensorproof.measurement.report.charts import network_figure

    return network_figure(panel, CAVEAT)


def _chart(result: PrecisionResult) -> Any:
    from sensorproof.measurement.report.errors_chart import figure_of

    return figure_of(result)


@text_of.register
def report(result: PrecisionResult) -> str:
    table = parts.errors_text(_columns(result))
    return parts.text(_head(result), result.experiment, table, list(_remarks(result)))


def _head(result: PrecisionResult) -> list[str]:
    head = [_summary(result.edges)] if result.question.sensors else []
    return [*head, _goal_summary(result.goal, bool(head))] if result.goal else head


def _summary(edges: Sequence[EdgePrecision]) -> str:
    wanted, worst = [edge for edge in edges if edge.wanted], parts.worst(edges)
    if poor := sum(edge.worst_case >= 1 for edge in wanted):
        count = f"{poor} of {counted(len(wanted), 'weight')}"
        return f"The error is above 100% or unresolved for {count}."
    return f"The largest relative standard error is {parts.figure(worst)}, on edge {worst.label}."


def _goal_summary(goal: Proposal, more: bool) -> str:
    missed = len(goal.out_of_reach)
    who = f"{parts.weights_phrase(goal.edges, missed)} reach{'es' * (not missed)}"
    noun = "more sensor" if more else "sensor"
    added = f"{counted(len(goal.added), noun)} ({listing(goal.added, 40)})"
    return f"With {added if goal.added else f'no {noun}s'}, {who} {parts.stated(goal.error)}."


def _columns(result: PrecisionResult) -> dict[str, Sequence[EdgePrecision]]:
    columns: dict[str, Sequence[EdgePrecision]] = {}
    if result.question.sensors:
        columns["error"] = result.edges
    if result.goal and (result.goal.added or not columns):
        columns["with added"] = result.goal.edges
    return columns


def _remarks(result: PrecisionResult) -> Iterator[tuple[str, str]]:
    if goal := result.goal:
        if goal.added and all(e.worst_case <= goal.error for e in result.edges if e.wanted):
            yield (
                "Why",
                (
                    "The given sensors' errors are small enough, but a set must also have no near "
                    f"twin. `check --goal {parts.stated(goal.error)}` looks for one, and shows it."
                ),
            )
        yield from _goal_remarks(goal)
    invisible = result.invisible if result.question.sensors else ()
    if invisible:
        yield "Invisible", "The given sensors cannot see these joint changes through the noise:"
    for direction in invisible[:MOST_DIRECTIONS]:
        yield "", _direction(direction)
    if more := len(invisible[MOST_DIRECTIONS:]):
        yield "", f"and {counted(more, 'more direction')}"
    yield "Experiment", parts.experiment_words(result.experiment, result.question)
    yield from parts.cautions(result.notes)
    if result.goal:
        yield "Evidence", f"{CAVEAT} No near twin of the proposed set was found."
        yield "Next", f"`minimize --goal {parts.stated(result.goal.error)}` proves the bounds."
        return
    yield "Evidence", f"{CAVEAT} Distant twins may exist; `check` decides that."
    if any(edge.wanted and edge.worst_case > 0.05 for edge in result.edges):
        yield "Next", "--goal 5% proposes further sensors."


def _goal_remarks(goal: Proposal) -> Iterator[tuple[str, str]]:
    if len(goal.added) > 40:
        yield "Add", ", ".join(goal.added)
    if goal.outcome is Outcome.TIMEOUT:
        yield "Unfinished", "The search for sensors ran out of time; raise --timeout."
    elif goal.fewest < len(goal.added):
        yield (
            "Fewer",
            f"It takes at least {goal.fewest}; a longer --timeout may find a smaller set.",
        )
    yield "Limit", parts.limit_words(goal.out_of_reach, goal.error)


def _direction(direction: Direction) -> str:
    moves = [f"{'-'.join(nodes)} {change:+.2g}%" for nodes, change in direction.changes]
    error = "unresolved" if direction.error is None else f"error {percent(direction.error)}"
    return f"{listing(moves, parts.MOST_NAMES)} ({error})"
