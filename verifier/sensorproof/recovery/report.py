"""The result of `recover` for people: how many vectors fit, which, and how sure the list is."""

from sensorproof.recovery.result import RecoverResult
from sensorproof.render.content import Content, Table, content_of
from sensorproof.render.text import (
    WIDTH,
    listing,
    paragraphs,
    remarks,
    sensors_phrase,
    short,
    table,
    text_of,
)

MOST_SHOWN = 24
_MOST_COLUMNS = 6


def _headline(result: RecoverResult) -> str:
    question, count = result.question, len(result.solutions)
    data = sensors_phrase(question.names(question.sensors))
    data = f"the data of {data}" if result.order is None else f"orders 0..{result.order} at {data}"
    kind = "weight vector" if question.priors.targets is None else "vector of target weights"
    kinds = kind.replace("vector", "vectors")
    if result.infinite:
        return f"Infinitely many {kinds} fit {data}. For example:"
    if not count and result.complete:
        return f"Nothing fits: no allowed positive weights give {data}."
    if not count:
        return f"Unknown: no {kind} was found that fits {data}, but one may exist."
    found = f"one {kind} fits" if count == 1 else f"{count:,} {kinds} fit"
    return f"{'Exactly' if result.complete else 'At least'} {found} {data}."


def _table(result: RecoverResult) -> str:
    """A row a vector while that fits the width; else a row an edge."""
    labels, vectors = ["-".join(edge) for edge in result.edges], result.solutions
    rows = [[short(x) for x in vector] for vector in vectors[:MOST_SHOWN]]
    text = table(labels, rows)
    if max(map(len, text.splitlines())) > WIDTH:
        rows = rows[:_MOST_COLUMNS]
        titles = [f"vector {i + 1}" for i in range(len(rows))] if len(rows) > 1 else ["weight"]
        text = table(["edge", *titles], list(zip(labels, *rows, strict=True)))
    more = len(vectors) - len(rows)
    return text + (f"\n  ({more:,} more; --json lists them all)" if more else "")


def _next(result: RecoverResult) -> str:
    measured = "For measured data use `sensorproof fit`, which takes the records themselves."
    if result.looks_rounded:
        return f"The data look rounded, but were read as exact. {measured}"
    if result.complete and not result.solutions:
        return f"The data are read exactly, so rounded or noisy figures rarely fit. {measured}"
    if result.complete and len(result.solutions) == 1:
        return ""
    more = "more orders, " * (result.order is not None) + "a sensor or prior knowledge"
    if result.complete or result.infinite:
        return f"To narrow them down, add {more}."
    return f"Add {more}" + (", or raise --timeout." if "time ran out" in result.reason else ".")


@text_of.register
def _text(result: RecoverResult) -> str:
    vectors = _table(result) if result.solutions and result.edges else ""
    return paragraphs(_headline(result), vectors, remarks(_remarks(result)))


@content_of.register
def _content(result: RecoverResult) -> Content:
    vectors = result.solutions[:MOST_SHOWN]
    header = ["Edge", *(f"Vector {k}" for k in range(1, len(vectors) + 1))]
    rows = list(zip(map("-".join, result.edges), *vectors, strict=True)) if vectors else []
    title = f"Weights that fit ({len(vectors)} of {len(result.solutions):,} found)"
    return Content(_headline(result), _remarks(result), [Table(title, header, rows)])


def _remarks(result: RecoverResult) -> list[tuple[str, str]]:
    evidence = ""
    if result.complete:
        evidence = f"Exact arithmetic{'; the list is complete' * bool(result.solutions)}."
    elif result.infinite:
        evidence = "Exact arithmetic, and the implicit function theorem."
    elif result.solutions:
        evidence = "What is listed fits exactly, but the list may be incomplete."
    forced = [f"{'-'.join(edge)} = {short(x)}" for edge, x in result.forced.items()]
    return [
        ("Why", result.reason),
        ("Forced", "" if result.complete or not forced else f"{listing(forced, 6)}."),
        ("Evidence", evidence),
        ("Next", _next(result)),
    ]
