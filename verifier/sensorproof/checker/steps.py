"""What a step is, and how the steps of a proof about one question are replayed."""

from collections.abc import Iterable
from typing import Any, ClassVar

from sensorproof.checker.fields import Rejected, TooLarge, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.records import Positions, Record
from sensorproof.model.question import Question

MAX_NESTING = 8


class Step(Record):
    """One use of a rule. A subclass's docstring is its lemma, and the reason why that holds.

    `refutes` says whether the rule can show that twins exist; the others only settle edges.
    """

    RULES: ClassVar[dict[str, Any]] = {}
    noun = "step"
    refutes: ClassVar[bool] = False

    def check(self, found: Findings) -> None:
        """Add what the step shows to `found`, or raise `Rejected`."""
        raise NotImplementedError


Steps = tuple[Step, ...]


class NestedStep(Step):
    """`steps` are about a part of the network, numbered by position in `nodes` and `edges`."""

    nodes: Positions
    edges: Positions
    steps: Steps

    def inner_question(self, question: Question) -> Question:
        """What `steps` are about. Raises `Rejected` if the part cannot be asked on its own."""
        raise NotImplementedError

    def conclude(self, found: Findings, inner: Findings) -> None:
        """Add what follows from `inner`, the findings of `steps` about the inner question."""
        raise NotImplementedError

    def check(self, found: Findings) -> None:
        self.conclude(found, replay(self.inner_question(found.question), self.steps, 1))


class SetProof(Record):
    """The proof of a verdict on one sensor set."""

    steps: Steps


def replay(question: Question, steps: Iterable[Step], depth: int = 0) -> Findings:
    """Feeders repeat a few cores, each with one proof, so equal inner proofs are replayed once."""
    if depth > MAX_NESTING:
        raise TooLarge(f"cores are nested more than {MAX_NESTING} deep")
    found, seen = Findings(question), dict[tuple[Question, Steps], Findings]()
    for number, step in enumerate(steps):
        try:
            if isinstance(step, NestedStep):
                key = step.inner_question(question), step.steps
                inner = seen.get(key) or seen.setdefault(key, replay(*key, depth + 1))
                step.conclude(found, inner)
            else:
                step.check(found)
        except Rejected as cause:
            raise Rejected(f"step {number} ({step.rule}): {cause}") from None
    clash = found.refuted.keys() & found.settled.keys()
    require(not clash, f"edge {min(clash, default=0)} is both proved and refuted")
    return found
