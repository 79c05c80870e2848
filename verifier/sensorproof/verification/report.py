"""The result of `verify` for people."""

from sensorproof.model.result import Evidence
from sensorproof.render.content import Content, content_of
from sensorproof.verification.result import VerifyResult

_EVIDENCE = {
    Evidence.CHECKED: "The verdict was replayed in exact or interval arithmetic, with no solver.",
    Evidence.SOLVER: "Some steps rest on an SMT solver; all others were replayed.",
    Evidence.PROBABILISTIC: "A rank was confirmed at a fresh random point; that is not a proof.",
}


@content_of.register
def _content(result: VerifyResult) -> Content:
    headline = result.status.capitalize() + (f": {result.cause}." if result.cause else ".")
    solvers = " and ".join(result.confirmed_by)
    remarks = [
        ("Claim", result.claim),
        ("Evidence", _EVIDENCE[result.evidence] if result.evidence else ""),
        ("Solvers", solvers and f"Confirmed by {solvers}."),
    ]
    return Content(headline, remarks)
