"""What the steps of a proof have established so far.

A quantity is *known* when twins share it: all twins under `all`, the twins of the given weights
under `given`, and the twins of almost every weight vector under `almost-all` and `local`. Finitely
many null sets make a null set, so steps compose under every meaning.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from sensorproof.checker.fields import require
from sensorproof.checker.pairs import Pair
from sensorproof.checker.queries import Obligation
from sensorproof.model.question import Question
from sensorproof.model.result import Evidence, Verdict, strongest, weakest


class Branch(NamedTuple):
    """A tree that hangs from `parent` by `edge`. Its `height` is in edges, from its top."""

    parent: int
    edge: int
    size: int
    height: int


@dataclass
class Experiment:
    """The known signals when one input is driven (see `propagation`)."""

    depth: list[int]
    responses: set[int]
    leads: set[int]
    flows: set[int] = field(default_factory=set)
    terms: set[int] = field(default_factory=set)
    solid: set[int] = field(default_factory=set)
    branches: dict[int, Branch] | None = None


@dataclass(frozen=True)
class Refutation:
    """Twins exist that differ on each of `edges`; if that is empty, on some edge."""

    edges: frozenset[int]
    evidence: Evidence
    pair: Pair | None = None


class Findings:
    """`known` holds the known weights. Under `local`, `finite` holds those with few twin values."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.known = dict.fromkeys(question.priors.known, Evidence.CHECKED)
        self.finite: dict[int, Evidence] = {}
        self.refutations: list[Refutation] = []
        self.obligations: list[Obligation] = []
        self.error_bound = 0.0
        self.basis = Evidence.CHECKED
        """The weakest evidence of anything known, which every later step may rest on."""
        self._experiments: dict[int, Experiment] = {}

    def experiment(self, source: int) -> Experiment:
        require(source in self.question.inputs, f"node {source} is no input")
        require(self.question.truncation is None, "a truncated order does not give whole responses")
        if source not in self._experiments:
            depth = self.question.network.distances([source])
            sensed = {node for node in self.question.sensors if depth[node] >= 0}
            self._experiments[source] = Experiment(depth, sensed, {source})
        return self._experiments[source]

    def settle(self, edges: Iterable[int], evidence: Evidence = Evidence.CHECKED) -> None:
        if evidence is not Evidence.CHECKED:
            self.basis = weakest((self.basis, evidence))
        for edge in edges:
            if edge not in self.known:
                self.known.update(dict.fromkeys(self.question.priors.group(edge), self.basis))

    def refute(
        self, edges: Iterable[int], pair: Pair | None, evidence: Evidence = Evidence.CHECKED
    ) -> None:
        self.refutations.append(Refutation(frozenset(edges), evidence, pair))

    @property
    def settled(self) -> dict[int, Evidence]:
        return self.finite | self.known

    @property
    def refuted(self) -> dict[int, Evidence]:
        found: dict[int, Evidence] = {}
        for refutation in self.refutations:
            for edge in refutation.edges:
                if found.get(edge) is not Evidence.CHECKED:
                    found[edge] = refutation.evidence
        return found

    @property
    def decisive(self) -> list[Refutation]:
        """The refutations that touch a target."""
        targets = self.question.priors.targets
        if targets is None or len(targets) == len(self.question.network.edges):
            return self.refutations
        return [found for found in self.refutations if not found.edges.isdisjoint(targets)]

    def verdict(self) -> tuple[Verdict, Evidence | None]:
        if decisive := self.decisive:
            return Verdict.NOT_IDENTIFIABLE, strongest(found.evidence for found in decisive)
        settled = self.settled
        if all(edge in settled for edge in self.question.targets):
            return Verdict.IDENTIFIABLE, weakest(settled[edge] for edge in self.question.targets)
        return Verdict.UNKNOWN, None
