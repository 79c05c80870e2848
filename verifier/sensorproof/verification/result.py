"""The result of `verify`."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from sensorproof.model.result import FORMAT, Evidence
from sensorproof.render.answer import Answer


class Validity(StrEnum):
    VALID = "valid"
    INVALID = "invalid"
    UNCONFIRMED = "unconfirmed"


@dataclass(frozen=True)
class VerifyResult(Answer):
    """`claim` is in words, and empty unless the replay succeeded. `cause` says what went wrong.

    `confirmed_by` names the solvers that confirmed every solver step. `verdict` is the gist of the
    claim, and `rules` are those that the proof uses. `differences` say where the claim is not about
    the network that it was compared with; they are `None` if there was no comparison.
    """

    status: Validity
    claim: str = ""
    evidence: Evidence | None = None
    cause: str = ""
    confirmed_by: tuple[str, ...] = ()
    solvers_disagree: bool = False
    verdict: str = ""
    rules: tuple[str, ...] = ()
    differences: tuple[str, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "status": self.status.value,
            "claim": self.claim,
            "evidence": self.evidence and self.evidence.value,
            "cause": self.cause,
            "confirmed_by": list(self.confirmed_by),
            "solvers_disagree": self.solvers_disagree,
            "verdict": self.verdict,
            "rules": list(self.rules),
            "differences": None if self.differences is None else list(self.differences),
        }
