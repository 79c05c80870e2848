"""The result of `recover`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sensorproof.model.numbers import Number
from sensorproof.model.question import Question
from sensorproof.model.result import FORMAT
from sensorproof.model.switches import joined_names
from sensorproof.render.answer import Answer


@dataclass(frozen=True, eq=False, repr=False)
class RecoverResult(Answer):
    """Each of `solutions` fits the data exactly, and follows the order of `edges`.

    `complete` says that no other does, and `infinite` that infinitely many do. Both are set only
    with a proof. `forced` maps edges to the weight that any vector which fits must have, even one
    that is not listed. `order` is the last one used, where the data stop short of the whole.
    `looks_rounded` says that the data have long decimals, which were still read as exact.
    """

    question: Question
    edges: tuple[tuple[str, str], ...]
    solutions: tuple[tuple[Number, ...], ...]
    complete: bool
    infinite: bool
    forced: Mapping[tuple[str, str], Number]
    order: int | None
    method: str | None
    reason: str
    looks_rounded: bool = False

    def __repr__(self) -> str:
        state = "complete" if self.complete else "infinite" if self.infinite else "incomplete"
        return f"<RecoverResult: {len(self.solutions)} listed, {state}>"

    def to_dict(self) -> dict[str, Any]:
        question, forced = self.question, {e: x.to_dict() for e, x in self.forced.items()}
        return {
            "format": FORMAT,
            "complete": self.complete,
            "infinite": self.infinite,
            "inputs": question.names(question.inputs),
            "sensors": question.names(question.sensors),
            "order": self.order,
            "method": self.method,
            "reason": self.reason,
            "looks_rounded": self.looks_rounded,
            "edges": [{"nodes": list(edge), "forced": forced.get(edge)} for edge in self.edges],
            "solutions": [[x.to_dict() for x in vector] for vector in self.solutions],
            **joined_names(question.network),
        }
