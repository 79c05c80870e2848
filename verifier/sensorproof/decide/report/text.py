"""The result of `check` as a colleague would give it: the verdict, why, and what to do next."""

from collections import Counter

from sensorproof.decide.result import CheckResult
from sensorproof.model.question import Scope
from sensorproof.model.result import Evidence, Verdict
from sensorproof.render.text import (
    evidence_sentence,
    listing,
    meaning,
    paragraphs,
    remarks,
    sensors_phrase,
    text_of,
    twins_table,
)

_FAILURES = {
    Scope.ALL: "cannot tell these weights apart",
    Scope.ALMOST_ALL: "cannot tell these weights apart, nor any like them",
    Scope.LOCAL: "cannot tell these weights apart, nor a continuum of others",
    Scope.GIVEN: "cannot tell the given weights from a twin",
}
_WEAKER = {Scope.ALL: "almost-all or local", Scope.ALMOST_ALL: "local"}


def headline(result: CheckResult) -> str:
    question, sensors = result.question, sensors_phrase(result.sensors)
    one = len(result.sensors) <= 1
    weights = "the weights" if question.priors.targets is None else "the target weights"
    if (order := question.truncation) is not None:
        sensors, one = f"orders 0..{order} at {sensors}", False
    if result.verdict is Verdict.IDENTIFIABLE:
        return f"Identifiable: {sensors} determine{'s' * one} {weights}, {meaning(question)}."
    if result.verdict is Verdict.UNKNOWN:
        return f"Unknown: whether {sensors} determine{'s' * one} {weights} is still open."
    failure = _FAILURES[question.scope] if result.twins else f"cannot determine {weights}"
    return f"Not identifiable: {sensors} {failure}."


def _edges_sentence(result: CheckResult) -> str:
    groups: dict[Verdict, list[str]] = {verdict: [] for verdict in Verdict}
    for edge in result.edges:
        groups[edge.verdict].append("-".join(edge.nodes))
    if len(groups[Verdict.IDENTIFIABLE]) == len(result.edges):
        return ""
    parts = (
        f"{v.replace('-', ' ').capitalize()}: {listing(e, 8)}." for v, e in groups.items() if e
    )
    return " ".join(parts)


def _weaker_edges_sentence(result: CheckResult) -> str:
    """Edges may have weaker evidence than the set has."""
    bases = {Evidence.SOLVER: "an SMT solver's unsat", Evidence.PROBABILISTIC: "random evaluation"}
    counts = Counter(edge.evidence for edge in result.edges)
    return "".join(
        f" For {count} edge{'s' * (count > 1)}, the verdict rests on {basis}."
        for kind, basis in bases.items()
        if kind is not result.evidence and (count := counts[kind])
    )


def _order_sentence(result: CheckResult) -> str:
    order = result.question.truncation
    if result.lowest_order:
        lower, upper = result.lowest_order
        if lower == upper:
            return f"Orders 0..{upper} suffice, and no fewer."
        return f"The lowest order that suffices lies between {lower} and {upper}."
    if order is None or result.verdict is Verdict.UNKNOWN:
        return ""
    if result.verdict is Verdict.IDENTIFIABLE:
        return "So does every higher order."
    if result.separating_order is not None:
        return f"Order {result.separating_order} separates this pair, so the full question is open."
    return "This is about the truncation; check without --order for the full question."


def _next_sentence(result: CheckResult) -> str:
    if result.verdict is Verdict.UNKNOWN:
        if weaker := _WEAKER.get(result.question.scope):
            return f"Allow more time with --timeout, add a sensor, or ask --for {weaker}."
        return "Allow more time with --timeout, or add a sensor."
    if others := [name for name in result.separating if name not in result.sensors]:
        *most, last = others[:6]
        return f"A sensor at {', '.join(most)}{' or ' * bool(most)}{last} separates this pair."
    return ""


def check_remarks(result: CheckResult) -> list[tuple[str, str]]:
    evidence = evidence_sentence(result.evidence, result.question, result.error_bound)
    tried = "; ".join(result.tried)
    return [
        ("Why", result.reason),
        ("Edges", _edges_sentence(result)),
        ("Order", _order_sentence(result)),
        ("Tried", tried and f"{tried[0].upper()}{tried[1:]}."),
        ("Evidence", (evidence + _weaker_edges_sentence(result)).strip()),
        ("Next", _next_sentence(result)),
    ]


@text_of.register
def check_text(result: CheckResult) -> str:
    twins = twins_table(result.question, result.twins)
    return paragraphs(headline(result), twins, remarks(check_remarks(result)))
