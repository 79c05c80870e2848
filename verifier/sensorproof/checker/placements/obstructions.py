"""Obstructions: places where every identifying set must have a sensor.

Removing a sensor never helps. So if twins exist when all nodes outside some set are sensed, every
identifying set meets that set. All rules but `blind` take time in proportion to their own size,
however large the network is.
"""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from sensorproof.checker.fields import indices, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Pair
from sensorproof.checker.queries import Obligation
from sensorproof.checker.records import Positions, Record
from sensorproof.checker.rules.core import CoreStep
from sensorproof.checker.rules.symmetry import SymmetryStep
from sensorproof.checker.steps import Steps, replay
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence, strongest


@dataclass(frozen=True, eq=False)
class Obstruction:
    """An identifying set misses at most `spare` of these disjoint groups of nodes."""

    proof: "ObstructionRule"
    groups: tuple[tuple[int, ...], ...]
    spare: int = 0
    evidence: Evidence = Evidence.CHECKED
    pair: Pair | None = None
    error_bound: float = 0.0

    def is_met(self, sensors: Container[int]) -> bool:
        missed = sum(not any(node in sensors for node in group) for group in self.groups)
        return missed <= self.spare

    def lies_in(self, nodes: Container[int]) -> bool:
        """Whether no set that avoids these nodes can meet it."""
        return sum(all(node in nodes for node in group) for group in self.groups) > self.spare


class Auditor:
    """Replays steps about one question with no sensors. Equal cores are replayed once."""

    def __init__(self, question: Question) -> None:
        self.question = question.with_sensors(())
        self.obligations: list[Obligation] = []
        self._cores: dict[tuple[Question, Steps], Findings] = {}

    def sensed(self, sensors: Iterable[int], steps: Steps) -> Findings:
        """Replay steps about the whole network, with these sensors."""
        found = replay(self.question.with_sensors(sensors), steps)
        self.obligations += found.obligations
        return found

    def core(self, step: CoreStep) -> tuple[Findings, Findings]:
        """What a core's steps show about the network (its twins), and about the core itself."""
        step = CoreStep(step.nodes, step.edges, step.steps, step.sensors)  # It assumes nothing.
        key = step.inner_question(self.question), step.steps
        if not (inner := self._cores.get(key)):
            inner = self._cores[key] = replay(*key, depth=1)
            self.obligations += inner.obligations
        step.conclude(outer := Findings(self.question), inner)
        return outer, inner


class ObstructionRule(Record):
    """Why a sensor is needed. A subclass's docstring is its lemma."""

    RULES: ClassVar[dict[str, Any]] = {}
    noun = "obstruction"

    def check(self, auditor: Auditor) -> Obstruction:
        """Raises `Rejected` if the rule does not apply."""
        raise NotImplementedError

    @property
    def refutation(self) -> Steps:
        """Steps that show twins when the obstruction's nodes have no sensor, if it has any."""
        return ()

    def _refuting(self, found: Findings, nodes: Iterable[int]) -> Obstruction:
        decisive = found.decisive
        require(decisive, "it shows no twins that differ on a target")
        pair = next((twins.pair for twins in decisive if twins.pair), None)
        evidence = strongest(twins.evidence for twins in decisive)
        return Obstruction(self, (tuple(sorted(nodes)),), 0, evidence, pair, found.error_bound)


class BlindSpot(ObstructionRule):
    """The `steps` refute the set of all nodes but `nodes`."""

    rule = "blind"

    nodes: Positions
    steps: Steps

    @property
    def refutation(self) -> Steps:
        return self.steps

    def check(self, auditor: Auditor) -> Obstruction:
        count = len(auditor.question.network.nodes)
        others = set(range(count)).difference(indices(self.nodes, count, "node"))
        return self._refuting(auditor.sensed(others, self.steps), self.nodes)


class MovedNodes(ObstructionRule):
    """The twins of an automorphism fool every node that it fixes.

    With no sensors in the question, `symmetry` cannot use the mirror, so the inputs are fixed.
    """

    rule = "symmetry"

    map: tuple[tuple[int, int], ...]
    weights: tuple[tuple[int, Fraction], ...]

    @property
    def refutation(self) -> tuple[SymmetryStep]:
        return (SymmetryStep(self.map, self.weights),)

    def check(self, auditor: Auditor) -> Obstruction:
        self.refutation[0].check(found := Findings(auditor.question))
        return self._refuting(found, (a for a, b in self.map if a != b))


class UnsensedCore(ObstructionRule):
    """A core's twins fool its own sensors, and every node outside it."""

    rule = "core"

    nodes: Positions
    edges: Positions
    steps: Steps
    sensors: Positions

    @property
    def refutation(self) -> tuple[CoreStep]:
        return (CoreStep(self.nodes, self.edges, self.steps, self.sensors),)

    def check(self, auditor: Auditor) -> Obstruction:
        (found, _), sensed = auditor.core(*self.refutation), set(self.sensors)
        return self._refuting(found, (v for i, v in enumerate(self.nodes) if i not in sensed))


class LikeBranches(ObstructionRule):
    """Of branches that look alike, at most one can be without a sensor.

    Position by position they have the same masses, the same edges inside, and the same neighbours
    outside, so none is adjacent to another. Exchanging two is then an automorphism that fixes all
    other nodes and moves each of their edges, and it changes almost every weight vector. It changes
    the given one if the two branches carry different weights.
    """

    rule = "branches"

    groups: tuple[Positions, ...]

    def check(self, auditor: Auditor) -> Obstruction:
        question = auditor.question
        count = len(question.network.nodes)
        require(question.scope is not Scope.LOCAL, "symmetry gives only finitely many twins")
        groups = [indices(g, count, "node") for g in self.groups]
        nodes = {node for group in groups for node in group}
        require(
            len(groups) > 1 and len(nodes) == sum(map(len, groups)), "the branches are not disjoint"
        )
        require(nodes.isdisjoint(question.inputs), "a branch holds an input")
        masses = {tuple(map(question.mass, group)) for group in groups}
        require(len(masses) == 1, "the branches differ in size or in mass")
        layouts = [_layout(question, group) for group in groups]
        ends = sorted(layouts[0])
        require(
            ends and all(x.keys() == layouts[0].keys() for x in layouts), "the edges do not match"
        )
        _require_exchangeable(question, [[layout[key] for key in ends] for layout in layouts])
        return Obstruction(self, self.groups, 1)


def _layout(question: Question, group: list[int]) -> dict[tuple[int, int], int]:
    """The edges at a branch, by their ends: a position in the branch, or `~node` outside it."""
    at, adjacent = {node: i for i, node in enumerate(group)}, question.network.adjacent
    return {(i, at.get(u, ~u)): edge for node, i in at.items() for u, edge in adjacent[node]}


def _require_exchangeable(question: Question, rows: list[list[int]]) -> None:
    priors, edges = question.priors, {edge for row in rows for edge in row}
    free = all(len(priors.group(edge)) == 1 and edge not in priors.known for edge in edges)
    require(free, "a branch has a known or tied weight")
    require(len({tuple(map(priors.bounds.get, row)) for row in rows}) == 1, "the bounds differ")
    require(priors.targets is None or edges.issubset(priors.targets), "an edge is no target")
    if question.weights:
        given = {tuple(map(question.nominal, row)) for row in rows}
        require(len(given) == len(rows), "two branches have the same given weights")
