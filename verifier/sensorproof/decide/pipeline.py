"""Decide a question: cheap methods first, then small parts before large ones."""

from dataclasses import replace

from sensorproof.checker import GradedStep
from sensorproof.decide import attempts, portfolio, theorems, tied_components
from sensorproof.decide.parts import Cutter, Part
from sensorproof.decide.proof import Proof
from sensorproof.decide.propagation import propagate
from sensorproof.model.effort import Detail, Effort, Method
from sensorproof.model.question import Question
from sensorproof.runtime.gc_pause import uncollected
from sensorproof.runtime.workers import OutOfResources, call

_SMALL_NETWORK = 7
_LARGEST_WITH_A_PAIR = 40
"""On a broom of up to this many nodes, searches find twins that can be shown."""
_MOST_LONG_SEARCHES = 3


def prove(question: Question, effort: Effort) -> Proof:
    """A checked proof of whatever could be settled by the deadline."""
    proof = Proof.start(question)
    if effort.method is not Method.AUTO:
        solver = "z3" if effort.method is Method.SMT else "cvc5"
        try:
            arguments = proof, solver, effort.remaining
            return call(effort.deadline, attempts.plain_solver, *arguments)
        except OutOfResources as cause:
            return replace(proof, tried=[f"{solver} on the plain encoding: {cause}"])
    with uncollected(question.network):
        attempts.linear_steps(proof, effort, effort.detail is not Detail.NONE)
        if not proof.decided and len(question.network.nodes) > _LARGEST_WITH_A_PAIR:
            theorems.attempt(proof, GradedStep())
    if not _finished(proof, effort):
        _Parts(proof, effort).run()
    if not proof.decided:
        ran_out = ["time ran out"] if effort.expired else []
        proof.tried[:0] = ["propagation and symmetry did not decide it"]
        proof.tried = list(dict.fromkeys(proof.tried + ran_out))
    return proof


def _finished(proof: Proof, effort: Effort) -> bool:
    enough = effort.detail is Detail.NONE and proof.decided
    return enough or effort.expired or not proof.open_edges


class _Parts:
    def __init__(self, proof: Proof, effort: Effort) -> None:
        self.proof, self.effort, self.cutter = proof, effort, Cutter(proof.question)
        self.crossing = tied_components.crossing_edges(proof.question)
        self.shared = self.crossing & proof.found.known.keys()
        self.open = set(proof.open_edges)
        self.pending: list[tuple[Part, Proof]] = []
        self.seen: set[tuple[object, ...]] = set()

    def run(self) -> None:
        proof = self.proof
        while self._look(list(self.cutter.composing(proof, self.shared)), self.effort):
            propagate(proof, self.effort)
            self.open = set(proof.open_edges)
        covered = {edge for part, _ in self.pending if part.lifts for edge in part.edges}
        if len(self.open) >= _SMALL_NETWORK - 1:
            speculative = list(self.cutter.speculative(self.open, self.shared))
            self._look(speculative, self.effort.within(self.effort.remaining / 3))
        if rest := sorted(self.open - covered):
            self._look(list(self.cutter.components(rest, self.shared)), self.effort)
        if self.crossing:
            self._across_components()
        self._search()
        if self.effort.detail is Detail.FULL and proof.decided:
            self._each_edge()
        if not proof.decided and not self.effort.expired:
            proof.tried.append("no method is left for a part of this size")

    def _look(self, parts: list[Part], effort: Effort) -> bool:
        """Take a first look at each part, and say whether that settled another edge."""
        known = len(self.proof.found.known)
        for part in sorted(parts, key=lambda part: len(part.edges)):
            ties = frozenset(self.crossing & self.shared)
            identity = (*sorted(part.edges), part.composes, type(part.step), ties)
            if effort.expired or self.open.isdisjoint(part.edges) or identity in self.seen:
                continue
            decided = bool(self.proof.found.decisive)
            if decided and (effort.detail is Detail.NONE or not self._worth_detail(part)):
                continue
            self.seen.add(identity)
            inner = portfolio.first_look(self._asked(part), effort)
            self._adopt(part, inner)
            if not inner.decided:
                self.pending.append((part, inner))
        return len(self.proof.found.known) > known

    def _across_components(self) -> None:
        """Look at the components in turn, since a tied weight that one settles helps the rest."""
        while not self.proof.decided:
            self.shared |= self.crossing & self.proof.found.known.keys()
            self.open = set(self.proof.open_edges)
            parts = self.cutter.components(sorted(self.open), self.shared)
            if not self._look(list(parts), self.effort):
                break
        share = self.effort.remaining / (2 if self.pending else 1)
        tied_components.decide_whole(self.proof, self.effort.within(share))
        self.open = set(self.proof.open_edges)

    def _worth_detail(self, part: Part) -> bool:
        return self.effort.detail is Detail.FULL or len(part.edges) <= _SMALL_NETWORK

    def _asked(self, part: Part) -> Question:
        """The part's question, aimed at the targets that it holds."""
        targets = self.proof.question.priors.targets
        inside = tuple(i for i, edge in enumerate(part.edges) if edge in (targets or ()))
        return part.question.with_targets(inside or None)

    def _adopt(self, part: Part, inner: Proof) -> None:
        if not (part.lifts and self.crossing.isdisjoint(part.edges)):
            inner = tied_components.without_twins(inner)
        found = inner.found
        settled = {part.edges[i] for i in found.settled} if part.composes else set()
        refuted = {part.edges[i] for i in found.refuted}
        unnamed = found.refutations and not self.proof.found.decisive
        if unnamed or not self.open.isdisjoint(settled | refuted):
            self.proof.adopt(part.step, inner)
            self.shared |= self.open & settled & self.proof.found.known.keys()
            self.open -= settled | refuted

    def _search(self) -> None:
        """Run the long searches, smallest part first, and keep time back for the next two."""
        proof, targets = self.proof, set(self.proof.question.targets)
        composing = [set(part.edges) for part, _ in self.pending if part.composes]
        pending = [x for x in self.pending if x[0].composes or set(x[0].edges) not in composing]
        pending.sort(key=lambda entry: len(entry[0].edges))
        failed: dict[Question, Proof] = {}
        while pending and not self.effort.expired and not proof.decided:
            part, start = pending.pop(0)
            if self.open.isdisjoint(part.edges) or (
                not part.composes and targets.isdisjoint(part.edges)
            ):
                continue
            share = self.effort.remaining / min(len(pending) + 1, _MOST_LONG_SEARCHES)
            inner = failed.get(start.question) or portfolio.long_search(
                start, self.effort.within(share), twins_only=not part.composes
            )
            self._adopt(part, inner)
            if part.composes:
                propagate(proof, self.effort)
                self.open = set(proof.open_edges)
                proof.tried += inner.tried
            if not inner.decided and (part.composes or len(pending) > _MOST_LONG_SEARCHES):
                failed[start.question] = inner

    def _each_edge(self) -> None:
        """Ask about each open edge on its own, with an equal share of the time."""
        for left, edge in reversed(list(enumerate(sorted(self.open, reverse=True), 1))):
            for part in self.cutter.components([edge] if edge in self.open else [], self.shared):
                effort = self.effort.within(self.effort.remaining / left)
                inner = portfolio.first_look(
                    part.question.with_targets((part.edges.index(edge),)), effort
                )
                self._adopt(part, inner if inner.decided else portfolio.long_search(inner, effort))
