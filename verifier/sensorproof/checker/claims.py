"""What a certificate of each kind claims, and whether its proof shows that."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sensorproof.checker.fields import entry, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.queries import Obligation
from sensorproof.checker.steps import SetProof, replay
from sensorproof.checker.wording import listed, meaning, scope, setting, subject
from sensorproof.model.question import Question
from sensorproof.model.result import Evidence, Verdict, weakest


@dataclass(frozen=True)
class Established:
    """A claim in words. It holds if a solver confirms each of the `obligations`.

    `verdict` is its gist, and holds no name from the certificate. `questions` are all that it is
    about: one, but for the several meanings of `compare`.
    """

    verdict: str
    statement: str
    evidence: Evidence
    obligations: list[Obligation]
    questions: tuple[Question, ...]
    rules: tuple[str, ...] = ()


def claim_of(found: Findings) -> dict[str, Any]:
    """The claim of a `check` certificate that these findings support."""
    verdict, evidence = found.verdict()
    return {
        "verdict": verdict.value,
        "evidence": evidence and evidence.value,
        "identifiable": sorted(found.settled),
        "not-identifiable": sorted(found.refuted),
    }


def sensor_set(question: Question, claim: Mapping[str, Any], proof: SetProof) -> Established:
    """The verdict on the question's sensors, and on each edge, is the one that the steps show."""
    found = replay(question, proof.steps)
    for key, shown in claim_of(found).items():
        what = f"{shown!r}" if key in ("verdict", "evidence") else "other edges"
        same = repr(entry(claim, key)) == repr(shown)  # With `==`, `true` would pass for edge 1.
        require(same, f"the claim's '{key}' is wrong: the steps show {what}")
    verdict, evidence = found.verdict()
    weights = subject(question)
    says = {
        Verdict.IDENTIFIABLE: f"identify {weights} {meaning(question)}",
        Verdict.NOT_IDENTIFIABLE: f"fail to identify {weights}, asked {meaning(question)}",
        Verdict.UNKNOWN: f"identify {len(found.settled)} of the weights {meaning(question)}; "
        "nothing is claimed of the set as a whole",
    }
    sensors = listed(question, question.sensors)
    statement = f"{setting(question)}, the sensors {sensors} {says[verdict]}."
    evidence = evidence or weakest([*found.settled.values(), *found.refuted.values()])
    gist = f"{verdict.replace('-', ' ').capitalize()}, asked {scope(question)}."
    return Established(gist, statement, evidence, found.obligations, (question,))
