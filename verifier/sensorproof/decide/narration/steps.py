"""Tell the steps of a proof in words, with the user's names for nodes and edges.

A certificate does not say what each step shows, so the checker works that out again. A long proof
is told only up to a fixed number of lines.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from sensorproof.checker import (
    AlgebraStep,
    CoreStep,
    Findings,
    Move,
    NestedStep,
    PlainStep,
    PropagateStep,
    SetProof,
    Step,
)
from sensorproof.decide.narration.elimination import tell_lines
from sensorproof.decide.narration.words import WORDS
from sensorproof.model.certificate import Certificate
from sensorproof.model.question import Question
from sensorproof.render.content import Item
from sensorproof.render.text import listing

MOST_LINES = 600
MOST_DETAILS = 80

MOVES = {
    "balance": "The balance of flows at node {node}",
    "ohm": "Flow = weight × drop on edge {edge}",
    "onset": "The onset of the flow along edge {edge}",
    "arrival": "The onset of the signal arriving at node {node}",
    "departure": "The onset of the flows leaving node {node}",
    "branch": "The fully known branch beyond edge {edge}",
    "enclosed": "The balance at node {node}, whose surroundings are known,",
    "leaf": "The leaf rule at node {node} (a leaf cannot trade its pole with a larger branch)",
    "window": "Counting the poles below node {node} (too many for the side branches to cancel)",
}
_GAINS = {
    "responses": "the response of node {node}",
    "flows": "the flow on edge {edge}",
    "leads": "the leading term of the response of node {node}",
    "terms": "the leading term of the flow on edge {edge}",
}


@dataclass
class _Budget:
    lines: int = MOST_LINES


class _Teller:
    """Follows one question. `names` are the user's, for the nodes as this question numbers them."""

    def __init__(self, question: Question, names: Sequence[str], budget: _Budget) -> None:
        self.found, self.names, self.budget = Findings(question), names, budget

    def edge(self, edge: int) -> str:
        return "-".join(self.names[end] for end in self.found.question.network.edges[edge])

    def edges(self, edges: Iterable[int]) -> str:
        labels = [self.edge(edge) for edge in edges]
        return f"edge{'s' * (len(labels) > 1)} {listing(labels)}"

    def tell(self, steps: Sequence[Step], finish: bool = False) -> list[Item]:
        """With `finish`, steps past the budget are still followed, since others rest on them."""
        items = []
        for step in steps:
            told = self.budget.lines > 0
            if told or finish:
                item = self._step(step)
                items += [item] if told else []
        if rest := len(steps) - len(items):
            items.append(Item(f"The certificate holds {rest:,} more step{'s' * (rest > 1)}."))
        return items

    def _step(self, step: Step) -> Item:
        self.budget.lines -= 1
        before = len(self.found.known)
        item = self._nested(step) if isinstance(step, NestedStep) else self._plain(step)
        if gained := sorted(list(self.found.known)[before:]):
            return replace(item, text=f"{item.text} This settles {self.edges(gained)}.")
        return item

    def _share(self, wanted: int) -> int:
        count = max(0, min(wanted, MOST_DETAILS, self.budget.lines))
        self.budget.lines -= count
        return count

    def _plain(self, step: Step) -> Item:
        """Only what a later step may build on is worked out again."""
        details: list[Item] = []
        match step:
            case PropagateStep():
                details = self._moves(step)
            case AlgebraStep():
                details = tell_lines(self.found, step, self._share(len(step.lines)), self)
                self.found.settle(edge for edge, _ in step.proves)
            case PlainStep():
                self.found.settle(self.found.question.targets)
            case _ if not step.refutes:
                step.check(self.found)
        story = WORDS[type(step)].story.format(
            input=self.names[getattr(step, "input", 0)],
            edges=self.edges(getattr(step, "edges", ())),
            map=listing(
                [f"{self.names[a]} → {self.names[b]}" for a, b in getattr(step, "map", ())]
            ),
        )
        return Item(story, details)

    def _moves(self, step: PropagateStep) -> list[Item]:
        count = self._share(len(step.moves))
        details = [item for move in step.moves[:count] for item in self._move(step.input, move)]
        PropagateStep(step.input, step.moves[count:]).check(self.found)
        if details and (rest := len(step.moves) - count):
            details.append(Item(f"The certificate holds {rest:,} more moves."))
        return details

    def _move(self, source: int, move: Move) -> list[Item]:
        known, weights = self.found.experiment(source), len(self.found.known)
        before = {kind: set(getattr(known, kind)) for kind in _GAINS}
        PropagateStep(source, (move,)).check(self.found)
        gains = [f"the weight of edge {self.edge(e)}" for e in list(self.found.known)[weights:]]
        for kind, phrase in _GAINS.items():
            if kind in ("responses", "flows") or not gains:
                gains += [self._at(phrase, k) for k in sorted(getattr(known, kind) - before[kind])]
        reason = self._at(MOVES[move[0]], move[1])
        return [Item(f"{reason} gives {listing(gains, 3)}.")] if gains else []

    def _at(self, phrase: str, place: int) -> str:
        if "{node}" in phrase:
            return phrase.format(node=self.names[place])
        return phrase.format(edge=self.edge(place)) if "{edge}" in phrase else phrase

    def _nested(self, step: NestedStep) -> Item:
        names = [self.names[node] for node in step.nodes]
        inner = _Teller(step.inner_question(self.found.question), names, self.budget)
        details = inner.tell(step.steps, finish=True)
        step.conclude(self.found, inner.found)
        if isinstance(step, CoreStep):
            proofs = ", and its proofs hold there" * (step.input is not None)
            return Item(
                f"The core with {self.edges(step.edges)} meets the rest only at node {names[0]}, "
                f"which serves as its sensed input. Any twins of it lift to the network{proofs}.",
                details,
            )
        if len(names) == len(self.names):
            return Item("The same question, with the weights settled so far as known.", details)
        return Item(f"The connected part with nodes {listing(names)}, on its own.", details)


def narrate(question: Question, steps: Sequence[Step], lines: int = MOST_LINES) -> list[Item]:
    return _Teller(question, question.network.nodes, _Budget(lines)).tell(steps)


def narrate_certificate(certificate: Certificate) -> list[Item]:
    """The proof of a verdict on one sensor set."""
    return narrate(certificate.question, SetProof.from_json(certificate.proof).steps)
