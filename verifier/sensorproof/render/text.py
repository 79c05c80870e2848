"""The result of `check` as a colleague would give it: the verdict, why, and what to do next."""

import textwrap
from collections import Counter
from collections.abc import Sequence

from sensorproof.model.numbers import Number
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import CheckResult, Evidence, Verdict

MOST_ROWS = 24
WIDTH = 100

MEANINGS = {
    Scope.ALL: "for all positive weights",
    Scope.ALMOST_ALL: "for almost all weights",
    Scope.LOCAL: "up to finitely many choices, for almost all weights",
    Scope.GIVEN: "at the given weights",
}
_FAILURES = {
    Scope.ALL: "cannot tell these weights apart",
    Scope.ALMOST_ALL: "cannot tell these weights apart, nor any like them",
    Scope.LOCAL: "cannot tell these weights apart, nor a continuum of others",
    Scope.GIVEN: "cannot tell the given weights from a twin",
}
_WEAKER = {Scope.ALL: "almost-all or local", Scope.ALMOST_ALL: "local"}


def listing(names: Sequence[str], most: int = 12) -> str:
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def sensors_phrase(names: Sequence[str]) -> str:
    return f"sensor{'s' * (len(names) > 1)} {listing(names)}" if names else "the empty sensor set"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = ("   ".join(map(str.ljust, row, widths)) for row in (header, *rows))
    return "\n".join(f"  {line}".rstrip() for line in lines)


def remarks(entries: Sequence[tuple[str, str]]) -> str:
    """Labelled paragraphs; one without text is left out."""
    return "\n".join(
        textwrap.fill(
            text,
            WIDTH,
            initial_indent=label.ljust(10),
            subsequent_indent=" " * 10,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for label, text in entries
        if text
    )


def meaning(question: Question) -> str:
    """The weights that a verdict covers."""
    priors = question.priors.constrains
    if question.scope is Scope.GIVEN:
        return MEANINGS[question.scope] + ", with the priors" * priors
    return MEANINGS[question.scope] + " that the priors allow" * priors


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


def short(number: Number) -> str:
    return number.exact if len(number.exact) <= 28 else f"{float(number):.12g}..."


def evidence_sentence(evidence: Evidence | None, question: Question, error: float | None) -> str:
    if evidence is Evidence.SOLVER:
        return "Rests on an SMT solver's unsat; the certificate holds the query."
    if evidence is Evidence.PROBABILISTIC:
        bound = f", wrong with probability below {2 * error:.0e}" if error else ""
        return f"Rests on random evaluation{bound}."
    order = question.truncation
    reach = "for every order" if order is None else f"for orders 0..{order}"
    return f"Checked in exact arithmetic, {reach}." if evidence else ""


def _twins_table(result: CheckResult) -> str:
    assert result.twins
    pairs, label = list(zip(*result.twins, strict=True)), result.question.network.edge_label
    shown = list(range(len(pairs)))
    if len(pairs) > MOST_ROWS:
        shown = [edge for edge in shown if pairs[edge][0] != pairs[edge][1]][:MOST_ROWS]
    rows = [
        (label(e), *map(short, pairs[e]), "differs" if pairs[e][0] != pairs[e][1] else "")
        for e in shown
    ]
    more = len(pairs) - len(shown)
    rest = f"\n  ({more} more edges; --json has both vectors in full)" if more else ""
    return table(("edge", "weights", "twin", ""), rows) + rest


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


def check_text(result: CheckResult) -> str:
    twins = [_twins_table(result)] if result.twins else []
    return "\n\n".join([headline(result), *twins, remarks(check_remarks(result))])
