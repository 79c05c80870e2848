"""The result of `verify` for people."""

from collections.abc import Iterator

from sensorproof.model.result import Evidence
from sensorproof.render.content import Content, content_of
from sensorproof.render.text import counted
from sensorproof.verification.result import Validity, VerifyResult

_MOST_DIFFERENCES = 200
_EVIDENCE = {
    Evidence.CHECKED: "The verdict was replayed in exact or interval arithmetic, with no solver.",
    Evidence.SOLVER: "Some steps rest on an SMT solver; all others were replayed.",
    Evidence.PROBABILISTIC: "A rank was confirmed at a fresh random point; that is not a proof.",
}


@content_of.register
def _content(result: VerifyResult) -> Content:
    headline = result.status.capitalize() + (f": {result.cause}." if result.cause else ".")
    if result.status is Validity.VALID and result.differences:
        count = counted(len(result.differences), "difference")
        headline = f"Valid, but NOT about the network's file as it stands: {count}."
    solvers = " and ".join(result.confirmed_by)
    remarks = [
        ("Verdict", result.verdict),
        ("Claim", result.claim),
        *_comparison(result.differences),
        ("Rules", ", ".join(result.rules)),
        ("Evidence", _EVIDENCE[result.evidence] if result.evidence else ""),
        ("Solvers", solvers and f"Confirmed by {solvers}."),
    ]
    return Content(headline, remarks)


def _comparison(differences: tuple[str, ...] | None) -> Iterator[tuple[str, str]]:
    if differences == ():
        yield "Network", "It agrees with the file in all that the claim uses."
    for words in (differences or ())[:_MOST_DIFFERENCES]:
        yield "Differs", f"{words[0].upper()}{words[1:]}."
    if (rest := len(differences or ()) - _MOST_DIFFERENCES) > 0:
        yield "Differs", f"In {rest:,} more places, which --json lists."
