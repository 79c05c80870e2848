"""A proof under construction. Each step goes through the checker as it is added."""

import copyreg
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from flint import fmpq_poly

from sensorproof.checker import (
    Findings,
    NestedStep,
    Rejected,
    Step,
    TooLarge,
)
from sensorproof.model.errors import InternalError
from sensorproof.model.question import Question
from sensorproof.model.result import Verdict

# Proofs travel to and from workers, and their twins hold polynomials.
copyreg.pickle(fmpq_poly, lambda polynomial: (fmpq_poly, (polynomial.coeffs(),)))


@dataclass
class Proof:
    """`found` is what the checker makes of `steps`. `tried` says how the failed searches ended."""

    found: Findings
    steps: list[Step] = field(default_factory=list)
    tried: list[str] = field(default_factory=list)

    @classmethod
    def start(cls, question: Question) -> "Proof":
        return cls(Findings(question))

    @property
    def question(self) -> Question:
        return self.found.question

    @property
    def decided(self) -> bool:
        return self.found.verdict()[0] is not Verdict.UNKNOWN

    @property
    def open_edges(self) -> list[int]:
        closed = self.found.settled.keys() | self.found.refuted.keys()
        return [edge for edge in range(len(self.question.network.edges)) if edge not in closed]

    @property
    def wanted(self) -> set[int]:
        """The open targets; once the set is decided, any open edge."""
        edges = set(self.open_edges)
        return edges if self.decided else edges.intersection(self.question.targets)

    def add(self, step: Step | None) -> None:
        """Add the step that a search found, if it found one."""
        if step is not None:
            self._check(step, lambda: step.check(self.found))

    def adopt(self, step: NestedStep, inner: "Proof") -> None:
        """Add a step about a part, whose inner proof the checker has replayed already."""

        def conclude() -> None:
            asked = inner.question.with_targets(None)  # Targets only steer the search.
            if step.inner_question(self.question) != asked:
                raise Rejected("the inner proof is about another question")
            step.conclude(self.found, inner.found)

        self._check(replace(step, steps=tuple(inner.steps)), conclude)

    def _check(self, step: Step, replay: Callable[[], None]) -> None:
        try:
            replay()
            while self.found.obligations:
                owed = self.found.obligations.pop()
                if owed.text() != owed.stated:
                    raise Rejected("the solver answered another query than the question gives")
        except (Rejected, TooLarge) as cause:
            raise InternalError(f"the checker rejected a '{step.rule}' step: {cause}") from None
        self.steps.append(step)
