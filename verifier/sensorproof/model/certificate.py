"""A question, a claim and its proof, as one JSON document (docs/reference/certificates.md)."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sensorproof.model.question import Question

FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """`kind` is the command that made it. `claim` and `proof` are JSON data; do not alter them."""

    kind: str
    question: Question
    claim: Mapping[str, Any]
    proof: Mapping[str, Any]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": self.kind,
            "question": question_to_dict(self.question),
            "claim": dict(self.claim),
            "proof": dict(self.proof),
        }

    def to_json(self) -> str:
        """The bytes that `--certificate` writes."""
        return json.dumps(self.to_dict(), separators=(",", ":"), sort_keys=True) + "\n"


def question_to_dict(question: Question) -> dict[str, Any]:
    """Nodes and edges go by position. What was not assumed has no key."""
    priors = question.priors
    optional = {
        "joined": list(map(list, question.network.joined)) or None,
        "order": question.order,
        "weights": None if question.weights is None else list(map(str, question.weights)),
        "masses": None if question.masses is None else list(map(str, question.masses)),
        "shared": sorted(priors.shared) or None,
        "bounds": [[e, str(a), str(b)] for e, (a, b) in sorted(priors.bounds.items())] or None,
        "ties": list(map(list, priors.ties)) or None,
        "targets": None if priors.targets is None else list(priors.targets),
    }
    return {
        "nodes": list(question.network.nodes),
        "edges": list(map(list, question.network.edges)),
        "inputs": list(question.inputs),
        "sensors": list(question.sensors),
        "for": question.scope.value,
        **{key: value for key, value in optional.items() if value is not None},
    }
