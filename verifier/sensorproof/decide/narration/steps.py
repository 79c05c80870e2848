"""Tell the steps of a proof in words, with the user's names for nodes and edges.

A certificate does not say what each step shows, so the checker works that out again. A long proof
is told only up to a fixed number of lines.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sensorproof.checker.findings import Findings
from sensorproof.checker.replay import NESTED, apply
from sensorproof.decide.narration.elimination import tell_lines
from sensorproof.model.certificate import Step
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
}
_GAINS = {
    "responses": "the response of node {node}",
    "flows": "the flow on edge {edge}",
    "leads": "the leading term of the response of node {node}",
    "terms": "the leading term of the flow on edge {edge}",
}

# These rules only refute, or settle nothing that a later step builds on.
FINAL: dict[str, str] = {
    "symmetry": "Symmetry. The map {map} leaves the network as the sensors see it, and carries "
    "the weights to a twin.",
    "invisible": "Out of sight. No Markov parameter that is asked for involves {edges}, so "
    "any weight will do there.",
    "twins": "Twins. Two different weight vectors, given exactly, have the same Markov parameters "
    "at every sensor, up to the order asked.",
    "box": "Twins in a box. Krawczyk's test, in interval arithmetic, shows that a small box of "
    "positive, different weight vectors holds a pair of twins.",
    "counting": "Counting. There are more free weights than the responses have coefficients, so "
    "almost every weight vector has a continuum of twins.",
    "spectrum": "The poles. On a tree, a response shows all the eigenvalues for almost all "
    "weights, and these leave finitely many choices.",
    "rank": "The rank of the Jacobian, at a random point modulo a prime. Full rank proves that "
    "twins are finitely many; a lower rank shows, with high probability, a continuum of them.",
    "plain": "The plain encoding. A solver finds that no two different positive weight vectors "
    "have equal Markov parameters; the certificate holds the query.",
}
THEOREMS: dict[str, str] = {
    "tree": "The tree theorem. The response of input {input} is known, so the twins of almost all "
    "weights are their images under symmetries that fix every known node and edge.",
    "forcing": "Zero forcing. Input {input} controls the network and its response is known, so a "
    "known node with one unknown neighbour makes that neighbour known.",
    "splitting": "Splitting the poles. Walking down from input {input}, the poles of each known "
    "response can be shared among the branches in only one way, which fixes their top edges.",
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
        item = TELLERS.get(step["rule"], _Teller.theorem)(self, step)
        if gained := sorted(list(self.found.known)[before:]):
            return replace(item, text=f"{item.text} This settles {self.edges(gained)}.")
        return item

    def _share(self, wanted: int) -> int:
        count = max(0, min(wanted, MOST_DETAILS, self.budget.lines))
        self.budget.lines -= count
        return count

    def final(self, step: Step) -> Item:
        moved = [f"{self.names[a]} → {self.names[b]}" for a, b in step.get("map", ())]
        text = FINAL[step["rule"]]
        if step["rule"] == "plain":
            self.found.settle(self.found.question.targets)
        return Item(text.format(map=listing(moved), edges=self.edges(step.get("edges", ()))))

    def theorem(self, step: Step) -> Item:
        apply(self.found, step)
        text = THEOREMS.get(step["rule"], f"The rule '{step['rule']}'.")
        return Item(text.format(input=self.names[step.get("input", 0)]))

    def propagate(self, step: Step) -> Item:
        moves = step["moves"]
        count = self._share(len(moves))
        details = [item for move in moves[:count] for item in self._move(step, move)]
        apply(self.found, step | {"moves": moves[count:]})
        if details and (rest := len(moves) - count):
            details.append(Item(f"The certificate holds {rest:,} more moves."))
        source = self.names[step["input"]]
        return Item(f"Propagation of what twins must share, with node {source} driven.", details)

    def _move(self, step: Step, move: list[Any]) -> list[Item]:
        known, weights = self.found.experiment(step["input"]), len(self.found.known)
        before = {kind: set(getattr(known, kind)) for kind in _GAINS}
        apply(self.found, step | {"moves": [move]})
        gains = [f"the weight of edge {self.edge(e)}" for e in list(self.found.known)[weights:]]
        for kind, phrase in _GAINS.items():
            if kind in ("responses", "flows") or not gains:
                gains += [self._at(phrase, k) for k in sorted(getattr(known, kind) - before[kind])]
        reason = self._at(MOVES.get(move[0], f"The move '{move[0]}'"), move[1])
        return [Item(f"{reason} gives {listing(gains, 3)}.")] if gains else []

    def _at(self, phrase: str, place: int) -> str:
        if "{node}" in phrase:
            return phrase.format(node=self.names[place])
        return phrase.format(edge=self.edge(place)) if "{edge}" in phrase else phrase

    def algebra(self, step: Step) -> Item:
        details = tell_lines(self.found, step, self._share(len(step["lines"])), self)
        self.found.settle(edge for edge, _ in step["proves"])
        return Item("Elimination on the equations that twins w and v would satisfy.", details)

    def nested(self, step: Step) -> Item:
        names, details = [self.names[node] for node in step["nodes"]], list[Item]()

        def follow(question: Question, steps: Any) -> Findings:
            inner = _Teller(question, names, self.budget)
            details.extend(inner.tell(steps, finish=True))
            return inner.found

        NESTED[step["rule"]](self.found, step, follow)
        if step["rule"] == "component" and len(names) == len(self.names):
            return Item("The same question, with the weights settled so far as known.", details)
        if step["rule"] == "component":
            return Item(f"The connected part with nodes {listing(names)}, on its own.", details)
        proofs = ", and its proofs hold there" * ("input" in step)
        return Item(
            f"The core with {self.edges(step['edges'])} meets the rest only at node {names[0]}, "
            f"which serves as its sensed input. Any twins of it lift to the network{proofs}.",
            details,
        )


TELLERS: dict[str, Callable[[_Teller, Step], Item]] = {
    "propagate": _Teller.propagate,
    "algebra": _Teller.algebra,
    **dict.fromkeys(FINAL, _Teller.final),
    **dict.fromkeys(THEOREMS, _Teller.theorem),
    **dict.fromkeys(NESTED, _Teller.nested),
}


def narrate(question: Question, steps: Sequence[Step], lines: int = MOST_LINES) -> list[Item]:
    return _Teller(question, question.network.nodes, _Budget(lines)).tell(steps)
