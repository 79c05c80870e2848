"""The result of `check` as a colleague would give it: the verdict, why, and what to do next."""

import re
from collections import Counter
from collections.abc import Sequence

from sensorproof.decide.result import CheckResult
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence, Verdict
from sensorproof.render.text import (
    evidence_sentence,
    listing,
    meaning,
    paragraphs,
    remarks,
    sensors_phrase,
    series,
    text_of,
    twins_table,
)

_FAILURES = {
    Scope.ALL: "cannot tell these weights apart",
    Scope.ALMOST_ALL: "cannot tell these weights apart, nor any like them",
    Scope.LOCAL: "cannot tell these weights apart, nor a continuum of others",
    Scope.GIVEN: "cannot tell the given weights from a twin",
}
_TIMED_OUT = re.compile(
    r"(.*?)(?:(?: ended| stopped)?: time ran out| ran out of time|^time ran out)"
)


def headline(result: CheckResult) -> str:
    question, sensors = result.question, sensors_phrase(result.sensors)
    one = len(result.sensors) <= 1
    if len(result.sensors) == len(question.network.nodes) > 4:
        sensors = f"sensors at all {len(result.sensors):,} nodes"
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


def _tried_sentence(tried: Sequence[str]) -> str:
    """However many methods the deadline cut short, it is said once."""
    late = [found[1] for found in map(_TIMED_OUT.fullmatch, tried) if found]
    ended = "; ".join(entry for entry in tried if not _TIMED_OUT.fullmatch(entry))
    cut = [name for name in dict.fromkeys(late) if name and name not in ended]
    parts = [ended and f"{ended[0].upper()}{ended[1:]}."]
    if late:
        parts.append(f"Time ran out during {series(cut)}." if cut else "Time ran out.")
    return " ".join(filter(None, parts))


def easier_questions(question: Question) -> str:
    """The other meanings that are worth asking, the most concrete first."""
    offers = []
    if question.scope is not Scope.GIVEN and _has_weights(question):
        offers.append("--for given asks only about the file's weights")
    if question.scope in (Scope.ALL, Scope.GIVEN):
        offers.append("--for almost-all leaves out special weights, such as equal ones")
    elif question.scope is Scope.ALMOST_ALL:
        offers.append("--for local allows finitely many twins")
    return f"Ask an easier question: {'; '.join(offers)}." if offers else ""


def _has_weights(question: Question) -> bool:
    return all(question.network.weights or [None])


def _next_sentence(result: CheckResult) -> str:
    question, parts = result.question, []
    if result.verdict is Verdict.UNKNOWN:
        late = any("time" in entry for entry in result.tried)
        more = f"A further sensor{' or a longer --timeout' * late} may decide this one."
        return f"{easier_questions(question)} {more}".lstrip()
    if others := [name for name in result.separating if name not in result.sensors]:
        parts.append(f"A sensor at {series(others[:6], 'or')} separates this pair.")
    if result.twins and question.scope is Scope.ALL and _has_weights(question):
        parts.append("To ask about the file's own weights, use --for given.")
    return " ".join(parts)


def check_remarks(result: CheckResult) -> list[tuple[str, str]]:
    evidence = evidence_sentence(result.evidence, result.question, result.error_bound)
    return [
        ("Why", result.reason),
        ("Edges", _edges_sentence(result)),
        ("Order", _order_sentence(result)),
        ("Tried", _tried_sentence(result.tried)),
        ("Evidence", (evidence + _weaker_edges_sentence(result)).strip()),
        ("Next", _next_sentence(result)),
    ]


@text_of.register
def check_text(result: CheckResult) -> str:
    twins = twins_table(result.question, result.twins)
    return paragraphs(headline(result), twins, remarks(check_remarks(result)))
