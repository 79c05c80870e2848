"""The report of `check --goal`."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from sensorproof.measurement.goal_results import GoalCheckResult, GoalVerdict, Pair
from sensorproof.measurement.report import parts
from sensorproof.render.command import Command, command_for, listed
from sensorproof.render.content import Block, Chart, Content, Table, content_of
from sensorproof.render.scene import DIFFERS, SAME, Panel, Scene
from sensorproof.render.text import percent, sensors_phrase, series, table, text_of

_ROWS = 8
_MOST_CHANGES = 12
_VISIBLE = 0.005
_NEAR_NODES = 16
_CAPTION = (
    "Above, the size of each sensor's response at the experiment's tones. Below, how far the other "
    "weights move its real and imaginary parts, against the noise that the whole record leaves."
)


@content_of.register
def _content(result: GoalCheckResult) -> Content:
    title, blocks = "The sensors, and the errors", list[Block]()
    if pair := result.pair:
        if pair.traces:
            blocks.append(Chart("Both responses", partial(_chart, result, pair), _CAPTION))
        blocks += [_pair_panel(result, pair), _pair_table(result, pair)]
    blocks.append(parts.network_panel(result.question, result.edges, result.goal, title))
    blocks.append(parts.errors_table({"error": result.edges}))
    remarks = [("", parts.assumption(result.experiment)), *_remarks(result)]
    return Content(
        _headline(result), remarks, blocks, result.question, command=partial(_command, result)
    )


@text_of.register
def _text(result: GoalCheckResult) -> str:
    body = parts.errors_text({"error": result.edges}, _ROWS)
    if pair := result.pair:
        whole = _pair_table(result, pair)
        rows = [list(map(str, row)) for row in whole.rows[:_MOST_CHANGES]]
        rest = len(result.edges) - len(rows)
        body = table(whole.header, rows)
        body += f"\n  and {rest:,} that differ less or not at all; --json has both vectors" * bool(
            rest
        )
    return parts.text([_headline(result)], result.experiment, body, list(_remarks(result)))


def _chart(result: GoalCheckResult, pair: Pair) -> Any:
    from sensorproof.measurement.report.charts import responses_figure

    return responses_figure(result.experiment, pair)


def _headline(result: GoalCheckResult) -> str:
    sensors, goal = sensors_phrase(result.sensors), parts.stated(result.goal)
    pair, worst, one = result.pair, parts.worst(result.edges), len(result.sensors) <= 1
    if result.verdict is GoalVerdict.UNKNOWN:
        return f"Unknown: it is not proved whether {sensors} reach{'es' * one} {goal}."
    if result.verdict is GoalVerdict.REACHED:
        weights = parts.weights_phrase(result.edges)
        return f"Reached: {sensors} measure{'s' * one} {weights} to {goal}."
    if pair and pair.near:
        apart = f"{percent(pair.apart)} apart on edge {'-'.join(pair.edge)}"
        return f"Missed: {sensors} cannot tell these weights apart, which are {apart}."
    error = f"is {parts.figure(worst)}, not {goal}"
    return f"Missed: with {sensors}, the error of edge {worst.label} {error}."


def _remarks(result: GoalCheckResult) -> Iterator[tuple[str, str]]:
    pair, worst = result.pair, parts.worst(result.edges)
    if pair:
        yield "Why" if result.evidence else "Seen", _why(pair)
    if pair or result.verdict is GoalVerdict.UNKNOWN:
        yield (
            "Errors",
            f"Near the given weights the largest is {parts.figure(worst)}, on edge {worst.label}.",
        )
    yield "Experiment", parts.experiment_words(result.experiment, result.question)
    yield from parts.cautions(result.notes)
    if result.verdict is GoalVerdict.REACHED:
        yield (
            "Proved",
            "In ball arithmetic, at these weights: the Cramér-Rao errors reach the goal.",
        )
        yield "Searched", parts.search_words(result.starts, result.unique)
    elif result.verdict is GoalVerdict.MISSED:
        yield "Evidence", "Checked in ball arithmetic."
        helps = (
            f"A sensor at {series(pair.separating, 'or', 4)} separates this pair. "
            if pair and pair.separating
            else ""
        )
        yield (
            "Next",
            f"{helps}`minimize --goal {parts.stated(result.goal)}` looks for a set that works.",
        )
    elif result.refusal:
        yield "Not proved", f"The checker could not confirm the figures: {result.refusal}."
    else:
        yield (
            "Next",
            "The figures are from floating point. A longer --timeout lets the checker finish.",
        )


def _why(pair: Pair) -> str:
    records = (
        f"their records differ by less than {pair.distance:g} noise standard deviations in all"
    )
    words = f"The two are {percent(pair.apart)} apart on edge {'-'.join(pair.edge)}, and {records}."
    if (risk := math.floor(1000 * pair.confusion) / 10) <= 0:
        return words
    return f"{words} Any method picks the wrong one at least {risk:g}% of the time."


def _changes(pair: Pair) -> list[float]:
    return [float(other) / float(own) - 1 for own, other in zip(*pair.weights, strict=True)]


def _pair_table(result: GoalCheckResult, pair: Pair) -> Table:
    """The largest changes first, unless all edges fit."""
    changes, order = _changes(pair), list(range(len(result.edges)))
    if len(order) > _MOST_CHANGES:
        order = [edge for edge in order if abs(changes[edge]) >= _VISIBLE]
        order.sort(key=lambda edge: -abs(math.log1p(changes[edge])))
    rows = [
        [
            result.edges[edge].label,
            *(f"{float(vector[edge]):.6g}" for vector in pair.weights),
            f"{changes[edge]:+.1%}" if abs(changes[edge]) >= _VISIBLE else "",
        ]
        for edge in order
    ]
    other = "near twin" if pair.near else "other"
    return Table("The two weight vectors", ["edge", "weights", other, "change"], rows)


def _pair_panel(result: GoalCheckResult, pair: Pair) -> Panel:
    question = result.question
    pens = [DIFFERS if abs(change) >= result.goal else SAME for change in _changes(pair)]
    scenes = [
        Scene(title, set(question.sensors), pens, [f"{float(x):.3g}" for x in vector])
        for title, vector in zip(
            ("Weights", "Near twin" if pair.near else "Other"), pair.weights, strict=True
        )
    ]
    return Panel(question, scenes, _NEAR_NODES, [question.network.position[v] for v in pair.edge])


def _command(result: GoalCheckResult) -> Command:
    options = parts.experiment_options(result.goal, result.experiment)
    return command_for("check", result.question, [("--sensors", listed(result.sensors)), *options])
