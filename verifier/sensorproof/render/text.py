"""Content for a terminal, and the phrases that several reports share."""

import textwrap
from collections.abc import Sequence
from functools import singledispatch

from sensorproof.model.numbers import Number
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence, Twins
from sensorproof.render.content import Table, Verbatim, content_of

MOST_ROWS = 24
WIDTH = 100

MEANINGS = {
    Scope.ALL: "for all positive weights",
    Scope.ALMOST_ALL: "for almost all weights",
    Scope.LOCAL: "up to finitely many choices, for almost all weights",
    Scope.GIVEN: "at the given weights",
}


def listing(names: Sequence[str], most: int = 12) -> str:
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def series(names: Sequence[str], word: str = "and", most: int = 6) -> str:
    """A list within a sentence.

    >>> series("abc", "or"), series("abc", most=2)
    ('a, b or c', 'a, b and 1 more')
    """
    *first, last = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names
    return f"{', '.join(first)} {word} {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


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


def twins_table(question: Question, twins: Twins | None) -> str:
    """Of a large network, only edges on which they differ."""
    pairs, label = list(enumerate(zip(*twins or (), strict=True))), question.network.edge_label
    shown = pairs if len(pairs) <= MOST_ROWS else [(e, (a, b)) for e, (a, b) in pairs if a != b]
    rows = [(label(e), short(a), short(b), "differs" * (a != b)) for e, (a, b) in shown[:MOST_ROWS]]
    more = len(pairs) - len(rows)
    rest = f"\n  ({more} more edges; --json has both vectors in full)" if more else ""
    return table(("edge", "weights", "twin", ""), rows) + rest if rows else ""


def paragraphs(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))


@singledispatch
def text_of(result: object) -> str:
    """The headline, the tables and the remarks, unless a report registers something briefer."""
    content, parts = content_of(result), []
    for block in content.blocks:
        if isinstance(block, Table) and block.rows:
            rows = [[x if isinstance(x, str) else short(x) for x in row] for row in block.rows]
            parts.append(table(block.header, rows))
        elif isinstance(block, Verbatim):
            parts.append(block.text)
    return paragraphs(content.headline, *parts, remarks(content.remarks))


def percent(share: float) -> str:
    """Two significant digits.

    >>> percent(0.01234), percent(12.34), percent(1e5)
    ('1.2%', '1200%', '1e+07%')
    """
    return f"{float(f'{100 * share:.2g}'):g}%"
