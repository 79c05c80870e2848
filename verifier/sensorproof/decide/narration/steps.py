"""Tell the steps of a proof in words, with the user's names for nodes and edges.

A certificate does not say what each step shows, so the checker works that out again. A long proof
is told only up to a fixed number of lines.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

from sensorproof.checker import (
    AlgebraStep,
    ComponentStep,
    CoreStep,
    Findings,
    Move,
    NestedStep,
    PlainStep,
    PropagateStep,
    SetProof,
    Step,
    UpstreamStep,
)
from sensorproof.decide.narration.elimination import tell_lines
from sensorproof.decide.narration.trimming import Told, settled_alone, used, without_idle_moves
from sensorproof.decide.narration.words import WORDS
from sensorproof.model.certificate import Certificate
from sensorproof.model.question import Question
from sensorproof.model.result import Verdict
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
class _Telling:
    """The lines that are left, and whether the verdict is that twins exist."""

    lines: int
    refuted: bool


class _Teller:
    """Follows one question. `names` are the user's, for the nodes as this question numbers them."""

    def __init__(self, question: Question, names: Sequence[str], telling: _Telling) -> None:
        self.found, self.names, self.telling = Findings(question), names, telling
        self.final = False

    def edge(self, edge: int) -> str:
        return "-".join(self.names[end] for end in self.found.question.network.edges[edge])

    def edges(self, edges: Iterable[int]) -> str:
        labels = [self.edge(edge) for edge in edges]
        return f"edge{'s' * (len(labels) > 1)} {listing(labels)}"

    def tell(self, steps: Sequence[Step], settling: bool, finish: bool = False) -> list[Item]:
        """The steps that show twins and, if `settling`, those that settle edges.

        With `finish`, steps past the budget are still followed, since others rest on them.
        """
        told, count = list[Told](), 0
        last = max((i for i, step in enumerate(steps) if not step.refutes), default=0)
        for i, step in enumerate(steps):
            count += (shown := self.telling.lines > 0)
            if shown or finish:
                told.append(self._step(step, settling, i == last))
        told = used(told, settling) if count == len(steps) else told[:count]
        self.final = any(step.final for step in told)
        aside = self.telling.refuted and self.final
        items = [item for step in told if step.final or not aside for item in step.items]
        if aside and (others := [item for step in told if not step.final for item in step.items]):
            items.append(Item("Some single weights are determined all the same.", others))
        if rest := len(steps) - count:
            items.append(Item(f"The certificate holds {rest:,} more step{'s' * (rest > 1)}."))
        return items

    def _step(self, step: Step, settling: bool, last: bool) -> Told:
        self.telling.lines -= 1
        if isinstance(step, NestedStep):
            return self._nested(step, settling)
        if last and isinstance(step, PropagateStep):
            step = without_idle_moves(self.found, step)
        before = len(self.found.known), len(self.found.finite)
        item, gained = self._plain(step), self._gained(*before)
        theorem = not (step.refutes or isinstance(step, PropagateStep | AlgebraStep | PlainStep))
        alone = settled_alone(self.found, step) if theorem and gained else frozenset()
        builds = not step.refutes and not (gained and alone >= gained)
        settles = gained if builds else alone
        return Told([self._settling(item, settles)], settles, builds, step.refutes)

    def _gained(self, known: int, finite: int) -> frozenset[int]:
        """The edges settled since there were so many of each kind."""
        found = self.found
        news = (
            islice(reversed(x), len(x) - k)
            for x, k in ((found.known, known), (found.finite, finite))
        )
        return frozenset(chain(*news))

    def _settling(self, item: Item, edges: frozenset[int]) -> Item:
        more = f" This settles {self.edges(sorted(edges))}." if edges else ""
        return replace(item, text=item.text + more)

    def _share(self, wanted: int) -> int:
        count = max(0, min(wanted, MOST_DETAILS, self.telling.lines))
        self.telling.lines -= count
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

    def _nested(self, step: NestedStep, settling: bool) -> Told:
        names = [self.names[node] for node in step.nodes]
        inner = _Teller(step.inner_question(self.found.question), names, self.telling)
        composes = not isinstance(step, CoreStep) or step.input is not None
        details = inner.tell(step.steps, settling and composes, finish=True)
        before = len(self.found.known), len(self.found.finite)
        step.conclude(self.found, inner.found)
        settles, builds = self._gained(*before), composes
        text = f"The part with nodes {listing(names)}, on its own."
        if isinstance(step, CoreStep):
            text = (
                f"The core with {self.edges(step.edges)} meets the rest only at node {names[0]}, "
                "which serves as its sensed input. Any twins of it lift to the network"
                f"{', and its proofs hold there' * composes}."
            )
        elif isinstance(step, UpstreamStep):
            text = (
                f"What hangs below node {names[0]} is known, and has more poles than the part with "
                f"{self.edges(step.edges)} can cancel. So twins are also twins of that part alone, "
                "driven at this node and sensed there and at the input."
            )
        elif isinstance(step, ComponentStep):
            proved = inner.found.settled.keys() - inner.found.question.priors.known
            settles, builds = settles | {step.edges[i] for i in proved}, bool(step.shared)
            if len(names) == len(self.names):
                return Told(details, settles, builds, inner.final)
        item = self._settling(Item(text, details), settles if settling else frozenset())
        return Told([item], settles, builds, inner.final)


def narrate(
    question: Question,
    steps: Sequence[Step],
    lines: int = MOST_LINES,
    refuted: bool = False,
    each_edge: bool = False,
) -> list[Item]:
    """The steps that the verdict uses. If it is `refuted`, others follow only for `each_edge`."""
    teller = _Teller(question, question.network.nodes, _Telling(lines, refuted))
    return teller.tell(steps, each_edge or not refuted)


def narrate_certificate(certificate: Certificate) -> list[Item]:
    """The proof of a verdict on one sensor set, and of those on its edges."""
    steps = SetProof.from_json(certificate.proof).steps
    refuted = certificate.claim["verdict"] == Verdict.NOT_IDENTIFIABLE
    return narrate(certificate.question, steps, refuted=refuted, each_edge=True)
