"""What a certificate of each kind claims, and whether its proof shows that."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sensorproof.checker.fields import entry, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.queries import Obligation
from sensorproof.checker.steps import SetProof, replay
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence, Verdict, weakest

_WEIGHTS = {
    Scope.ALL: "for all positive weights",
    Scope.ALMOST_ALL: "for almost all weights",
    Scope.LOCAL: "locally, for almost all weights",
    Scope.GIVEN: "at the given weights",
}


@dataclass(frozen=True)
class Established:
    """A claim in words. It holds if a solver confirms each of the `obligations`."""

    statement: str
    evidence: Evidence
    obligations: list[Obligation]


def claim_of(found: Findings) -> dict[str, Any]:
    """The claim of a `check` certificate that these findings support."""
    verdict, evidence = found.verdict()
    return {
        "verdict": verdict.value,
        "evidence": evidence and evidence.value,
        "identifiable": sorted(found.settled),
        "not-identifiable": sorted(found.refuted),
    }


def listed(question: Question, nodes: tuple[int, ...] | list[int], most: int = 12) -> str:
    rest = f" and {len(nodes) - most} more" if len(nodes) > most else ""
    return "{" + ", ".join(question.names(nodes[:most])) + rest + "}"


def setting(question: Question) -> str:
    """The network and every assumption, so that a statement cannot be read as a stronger one."""
    network, priors = question.network, question.priors
    counts = {
        "shared weights": len(priors.shared),
        "bounded or known weights": len(priors.bounds),
        "groups of equal weights": len(priors.ties),
        "masses other than 1": sum(mass != 1 for mass in question.masses or ()),
        "target edges": len(priors.targets or ()),
    }
    assumed = "".join(f"; {what}: {count}" for what, count in counts.items() if count)
    order = "" if question.order is None else f"; orders 0..{question.order} only"
    size = f"{len(network.nodes)} nodes and {len(network.edges)} edges"
    return f"In a network of {size} (input {listed(question, question.inputs)}{order}{assumed})"


def meaning(question: Question) -> str:
    return _WEIGHTS[question.scope]


def sensor_set(question: Question, claim: Mapping[str, Any], proof: SetProof) -> Established:
    """The verdict on the question's sensors, and on each edge, is the one that the steps show."""
    found = replay(question, proof.steps)
    for key, shown in claim_of(found).items():
        what = f"{shown!r}" if key in ("verdict", "evidence") else "other edges"
        same = repr(entry(claim, key)) == repr(shown)  # With `==`, `true` would pass for edge 1.
        require(same, f"the claim's '{key}' is wrong: the steps show {what}")
    verdict, evidence = found.verdict()
    weights = "the weights" if question.priors.targets is None else "the target weights"
    says = {
        Verdict.IDENTIFIABLE: f"identify {weights} {meaning(question)}",
        Verdict.NOT_IDENTIFIABLE: f"fail to identify {weights}, asked {meaning(question)}",
        Verdict.UNKNOWN: f"identify {len(found.settled)} of the weights {meaning(question)}; "
        "nothing is claimed of the set as a whole",
    }
    sensors = listed(question, question.sensors)
    statement = f"{setting(question)}, the sensors {sensors} {says[verdict]}."
    evidence = evidence or weakest([*found.settled.values(), *found.refuted.values()])
    return Established(statement, evidence, found.obligations)
