"""Obstructions: places where every identifying set must have a sensor.

Removing a sensor never helps. So if twins exist when all nodes outside some set are sensed, every
identifying set meets that set. All rules but `blind` take time in proportion to their own size,
however large the network is.
"""

from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import Any

from sensorproof.checker.fields import entry, indices, require, sequence
from sensorproof.checker.findings import Findings, Obligation
from sensorproof.checker.pairs import Pair
from sensorproof.checker.replay import replay
from sensorproof.checker.rules import cores, symmetry
from sensorproof.model.certificate import Step
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence, strongest


@dataclass(frozen=True, eq=False)
class Obstruction:
    """An identifying set misses at most `spare` of these disjoint groups of nodes."""

    step: Step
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
        self._cores: dict[tuple[Question, str], Findings] = {}

    def sensed(self, sensors: Any, steps: Any) -> Findings:
        """Replay steps about the whole network, with these sensors."""
        found = replay(self.question.with_sensors(sensors), steps)
        self.obligations += found.obligations
        return found

    def core(self, step: Step) -> tuple[Findings, Findings]:
        """What a core's steps show about the network (its twins), and about the core itself."""
        own = {key: entry(step, key) for key in ("nodes", "edges", "sensors", "steps")}
        outer, inner = Findings(self.question), list[Findings]()

        def once(question: Question, steps: object) -> Findings:
            key = question, repr(steps)
            if key not in self._cores:
                self._cores[key] = replay(question, steps, depth=1)
                self.obligations += self._cores[key].obligations
            inner.append(self._cores[key])
            return inner[0]

        cores.core(outer, own, once)
        return outer, inner[0]

    def obstruction(self, step: Step) -> Obstruction:
        name = entry(step, "rule")
        require(isinstance(name, str) and name in RULES, "the rule is unknown")
        return RULES[name](self, step)


def _refuting(found: Findings, step: Step, nodes: list[int]) -> Obstruction:
    decisive = found.decisive
    require(decisive, "it shows no twins that differ on a target")
    pair = next((twins.pair for twins in decisive if twins.pair), None)
    evidence = strongest(twins.evidence for twins in decisive)
    return Obstruction(step, (tuple(sorted(nodes)),), 0, evidence, pair, found.error_bound)


def blind(auditor: Auditor, step: Step) -> Obstruction:
    """The `steps` refute the set of all nodes but `nodes`."""
    count = len(auditor.question.network.nodes)
    nodes = indices(entry(step, "nodes"), count, "node")
    found = auditor.sensed(set(range(count)).difference(nodes), entry(step, "steps"))
    return _refuting(found, step, nodes)


def moved(auditor: Auditor, step: Step) -> Obstruction:
    """The twins of an automorphism fool every node that it fixes.

    With no sensors in the question, `symmetry` cannot use the mirror, so the inputs are fixed.
    """
    symmetry.symmetry(found := Findings(auditor.question), step)
    return _refuting(found, step, [a for a, b in step["map"] if a != b])


def unsensed(auditor: Auditor, step: Step) -> Obstruction:
    """A core's twins fool its own sensors, and every node outside it."""
    found, _ = auditor.core(step)
    sensed = set(step["sensors"])
    return _refuting(found, step, [v for i, v in enumerate(step["nodes"]) if i not in sensed])


def branches(auditor: Auditor, step: Step) -> Obstruction:
    """Of branches that look alike, at most one can be without a sensor.

    Position by position they have the same masses, the same edges inside, and the same neighbours
    outside, so none is adjacent to another. Exchanging two is then an automorphism that fixes all
    other nodes and moves each of their edges, and it changes almost every weight vector. It changes
    the given one if the two branches carry different weights.
    """
    question = auditor.question
    count = len(question.network.nodes)
    require(question.scope is not Scope.LOCAL, "symmetry gives only finitely many twins")
    groups = [indices(g, count, "node") for g in sequence(entry(step, "groups"), "the groups")]
    nodes = {node for group in groups for node in group}
    require(
        len(groups) > 1 and len(nodes) == sum(map(len, groups)), "the branches are not disjoint"
    )
    require(nodes.isdisjoint(question.inputs), "a branch holds an input")
    masses = {tuple(map(question.mass, group)) for group in groups}
    require(len(masses) == 1, "the branches differ in size or in mass")
    layouts = [_layout(question, group) for group in groups]
    ends = sorted(layouts[0])
    require(ends and all(x.keys() == layouts[0].keys() for x in layouts), "the edges do not match")
    _require_exchangeable(question, [[layout[key] for key in ends] for layout in layouts])
    return Obstruction(step, tuple(map(tuple, groups)), 1)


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


RULES: dict[str, Callable[[Auditor, Step], Obstruction]] = {
    "blind": blind,
    "symmetry": moved,
    "core": unsensed,
    "branches": branches,
}
