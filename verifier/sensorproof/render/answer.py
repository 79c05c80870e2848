"""The manners that every result has.

A result is plain data and does not import its report. The report registers itself with
`content_of`, and the verb's package imports the report.
"""

import os
from dataclasses import replace
from typing import Any, NoReturn

from sensorproof.model.errors import InputError
from sensorproof.model.switches import joining_note
from sensorproof.render.content import content_of
from sensorproof.render.text import remarks, text_of


class Answer:
    """Base of all results. None has a truth value, so `unknown` cannot pass for an answer."""

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a result is neither true nor false, since it may be unknown; "
            'compare a field instead, as in result.verdict == "identifiable"'
        )

    def __str__(self) -> str:
        """What the command prints."""
        text = text_of(self)
        return f"{text}\n{remarks([('Joined', self._joining)])}" if self._joining else text

    @property
    def _joining(self) -> str:
        """A sentence on the closed switches whose ends the question has joined, if it has."""
        question = getattr(self, "question", None)
        note = joining_note(question.network) if question else ""
        return note and f"{note[0].upper()}{note[1:]}."

    def _repr_html_(self) -> str:
        from sensorproof.render.page import fragment

        return fragment(content_of(self))

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        raise NotImplementedError

    def to_latex(self) -> str:
        """The tables and formulas, as a fragment whose first line names the packages it needs."""
        from sensorproof.render.latex import latex

        content = content_of(self)
        return latex(replace(content, headline=f"{content.headline} {self._joining}".rstrip()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result to a file, whose ending chooses the form.

        `.html` is the report; `.svg`, `.pdf` or `.png` the figure; `.tex` the tables; `.txt` the
        text; `.json` the certificate, or `to_dict()` for a result that has none.
        """
        from sensorproof.render.export import write

        write(self, path)


def save(result: Answer, path: str | os.PathLike[str]) -> None:
    """The same as `result.save(path)`."""
    if not isinstance(result, Answer):
        raise InputError(f"save takes a result, not a {type(result).__name__}")
    result.save(path)
