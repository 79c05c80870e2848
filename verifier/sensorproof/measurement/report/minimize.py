"""The report of `minimize --goal`."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

from sensorproof.checker import WHOLE
from sensorproof.measurement.goal_results import GoalMinimizeResult
from sensorproof.measurement.report import parts
from sensorproof.measurement.verb import trade_off
from sensorproof.model.placement import Cost
from sensorproof.placement.report.content import minimize_command
from sensorproof.render.command import Command
from sensorproof.render.content import Chart, Content, Item, content_of
from sensorproof.render.text import counted, listing, series, text_of

TRADE_OFF_SECONDS = 3.0

_MOST_NAMES = 40
_ROWS = 8
_CUTS = {
    "direction": "the error of edge {} is above the goal",
    "near-twin": "a near twin differs on edge {}",
    "swap": "an exchange of like branches changes edge {} unseen",
}
_CAPTION = (
    "The worst error among the served weights, for the best set found of each size. Filled marks "
    "are proved in ball arithmetic; a better set of that size may exist. None has a twin by "
    "exchange, but only this result's set was searched for near twins."
)


@content_of.register
def _content(result: GoalMinimizeResult) -> Content:
    question, title = (
        result.question,
        f"{counted(len(result.question.sensors), 'sensor')}, and the errors",
    )
    return Content(
        _headline(result),
        [("", parts.assumption(result.experiment)), *_remarks(result)],
        [
            parts.network_panel(question, result.edges, result.goal, title, result.sites.forbidden),
            Chart("What more sensors buy", partial(_chart, result), _CAPTION),
            parts.errors_table({"error": result.edges}),
        ],
        question,
        partial(_proof, result),
        partial(_command, result),
    )


@text_of.register
def _text(result: GoalMinimizeResult) -> str:
    missed = {edge.nodes for edge in result.out_of_reach}
    served = [edge for edge in result.edges if edge.nodes not in missed]
    table = parts.errors_text({"error": served}, _ROWS) if any(e.wanted for e in served) else ""
    return parts.text([_headline(result)], result.experiment, table, list(_remarks(result)))


def _chart(result: GoalMinimizeResult) -> Any:
    from sensorproof.measurement.report.charts import trade_off_figure

    seconds = TRADE_OFF_SECONDS + len(result.edges) / 80
    return trade_off_figure(result, trade_off(result, seconds))


def _amount(cost: Cost | None) -> str:
    return f"{float(cost or 0):,.12g}"


def _headline(result: GoalMinimizeResult) -> str:
    names, goal = result.sensors or (), parts.stated(result.goal)
    if not result.certificate.claim["served"]:
        return f"No allowed set measures any of the weights to {goal}."
    weights = parts.weights_phrase(result.edges, len(result.out_of_reach))
    cost = f" of cost {_amount(result.upper)}" * bool(result.sites.costs)
    verb = "measures" if len(names) == 1 else "measure"
    answer = f"{counted(len(names), 'sensor')}{cost} {verb} {weights} to {goal}"
    answer += f": {', '.join(names)}" * (len(names) <= _MOST_NAMES)
    if result.lower == result.upper:
        bound = f"No {'cheaper' if cost else 'smaller'} set works."
    else:
        bound = f"Any set that works {'costs' if cost else 'has'} at least {_amount(result.lower)}."
    return f"{answer}. {bound}{' Neither is proved yet.' * (result.evidence is None)}"


def _remarks(result: GoalMinimizeResult) -> Iterator[tuple[str, str]]:
    plan, names = result.plan, result.sensors or ()
    if len(names) > _MOST_NAMES:
        yield "Sensors", ", ".join(names)
    allowed = "allowed " * bool(result.sites.forbidden)
    yield "Limit", parts.limit_words(result.out_of_reach, result.goal, allowed)
    yield "Experiment", parts.experiment_words(result.experiment, result.question)
    yield from parts.cautions(plan.notes)
    if result.certificate.claim["served"]:
        yield ("Proved", _proved(result)) if result.evidence else ("Not proved", _unproved(result))
        yield "Searched", parts.search_words(plan.starts, plan.unique)
    if result.interrupted:
        yield "Stopped", "The search was interrupted."
    if result.evidence is None and not plan.refusal:
        seconds = 10 * math.ceil(plan.replay_seconds / 4)
        yield (
            "Next",
            (
                f"Try --timeout {max(20, seconds)}, or write --certificate FILE and replay it with "
                "`sensorproof verify`."
            ),
        )
    elif result.lower != result.upper and not plan.finished:
        yield "Next", "A longer --timeout may bring the bounds closer."


def _proved(result: GoalMinimizeResult) -> str:
    cheaper = "that costs less than" if result.sites.costs else "of fewer than"
    return (
        "In ball arithmetic, at these weights: the set's Cramér-Rao errors reach the goal, and "
        f"every allowed set {cheaper} {_amount(result.lower)} misses it or has a near twin."
    )


def _unproved(result: GoalMinimizeResult) -> str:
    cause = result.plan.refusal
    why = (
        f"The checker could not confirm them ({cause})." if cause else "The replay did not finish."
    )
    return f"The set and the bound come from floating point. {why}"


def _proof(result: GoalMinimizeResult) -> list[Item]:
    question, proof = result.question, result.certificate.proof
    cuts = [Item(_cut(result, cut)) for cut in proof["cuts"]]
    kinds = Counter(cut["witness"]["rule"] for cut in proof["cuts"])
    cases = sum("charges" in item for bound in proof["bounds"] for item in bound["tree"])
    items = [
        Item(
            f"The Fisher information of the {counted(len(question.sensors), 'sensor')} is inverted "
            "in ball arithmetic. Each served weight's error is then within the goal."
        ),
        Item(
            "Each of these demands on a working set comes from a change of the weights that it has "
            f"to see ({series([f'{n} by {kind}' for kind, n in kinds.items()] or ['none'])}).",
            cuts,
        ),
        Item(
            f"In each of {counted(cases, 'case')}, a sum of those demands shows that a working set "
            f"{'costs' if result.sites.costs else 'has'} at least {_amount(result.lower)}."
        ),
    ]
    unproved = [Item("These steps have not been replayed yet.")] * (result.evidence is None)
    return [*unproved, *(items if cuts else items[:1])]


def _cut(result: GoalMinimizeResult, cut: Any) -> str:
    question, witness = result.question, cut["witness"]
    names = question.names(node for node, _ in cut["parts"])
    one = len({part for _, part in cut["parts"]}) == 1 and cut["parts"][0][1] == WHOLE
    need = f"a sensor at {series(names, 'or', 16)}" if one else f"enough of {listing(names)}"
    fault = _CUTS[witness["rule"]].format(question.network.edge_label(witness["edge"]))
    return f"Without {need}, {fault}."


def _command(result: GoalMinimizeResult) -> Command:
    plain = minimize_command(result)
    options = parts.experiment_options(result.goal, result.experiment)
    words = [word for option in options if all(option) for word in option]
    return Command([*plain.arguments, *words], plain.files)
