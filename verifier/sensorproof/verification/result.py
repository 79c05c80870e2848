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

    `confirmed_by` names the solvers that confirmed every solver step.
    """

    status: Validity
    claim: str = ""
    evidence: Evidence | None = None
    cause: str = ""
    confirmed_by: tuple[str, ...] = ()
    solvers_disagree: bool = False

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "status": self.status.value,
            "claim": self.claim,
            "evidence": self.evidence and self.evidence.value,
            "cause": self.cause,
            "confirmed_by": list(self.confirmed_by),
            "solvers_disagree": self.solvers_disagree,
        }
