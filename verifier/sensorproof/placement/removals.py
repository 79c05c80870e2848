"""Is each of Algorithm 1's sensors needed?

Without one sensor, its parent has two unsensed children. Their two branches form a core that
decides the matter (`checker.removals` says why), and cores of one shape are decided once.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sensorproof.checker import CoreStep, InCore, Pair, RemovalProof, SetProof
from sensorproof.decide.proof import Proof
from sensorproof.maths.exact_numbers import number
from sensorproof.model.effort import Effort
from sensorproof.model.question import Question
from sensorproof.model.result import Twins, Verdict
from sensorproof.placement.forest import Core, Forest
from sensorproof.placement.result import Removal
from sensorproof.placement.search import LARGEST_SEARCHED, Task, attempt
from sensorproof.runtime.workers import call

Stated = tuple[list[int], Twins | None]


def stated_twins(question: Question, pair: Pair | None, effort: Effort) -> Stated:
    """The edges on which a pair leaves the nominal weights, and its two vectors there."""
    if pair is None:
        return [], None
    edges = sorted(pair.first.keys() | pair.second.keys())
    values = [
        [side.get(e, question.nominal(e)) for e in edges] for side in (pair.first, pair.second)
    ]
    if pair.root is None or pair.root.low == pair.root.high:
        return edges, _numbers(values, pair)
    return edges, call(effort.deadline, _numbers, values, pair)


def _numbers(values: list[list[Any]], pair: Pair) -> Twins:
    first, second = (tuple(number(value, pair.root) for value in side) for side in values)
    return first, second


@dataclass(frozen=True)
class _Decided:
    proof: Proof
    twins: Stated


class Removals:
    """`question` has Algorithm 1's sensors."""

    def __init__(self, question: Question, effort: Effort) -> None:
        self.question, self.effort, self.sensors = question, effort, frozenset(question.sensors)
        self.decided: dict[int, tuple[Core | None, _Decided]] = {}
        self.any_spare = False
        self._shapes: dict[Question, _Decided] = {}
        self._failed: set[tuple[Question, int | None]] = set()

    @cached_property
    def forest(self) -> Forest:
        return Forest(self.question, self.sensors.__contains__)

    @cached_property
    def left_out(self) -> dict[int, int]:
        return {self.forest.parent[group[-1]]: group[-1] for group in self.forest.siblings}

    def _size(self, sensor: int) -> int:
        size, other = self.forest.size, self.left_out.get(self.forest.parent[sensor])
        return size[sensor] if other is None else 1 + size[sensor] + size[other]

    def advance(self, attempts: int | None, largest: int | None = None) -> Task:
        """Try each open removal whose core is no larger than that, the small ones first."""
        for sensor in sorted(self.sensors - self.decided.keys(), key=lambda v: (self._size(v), v)):
            size = self._size(sensor)
            if largest is not None and size > largest:
                continue
            if self.effort.expired or (attempts != 0 and size > LARGEST_SEARCHED):
                return
            core, asked = self._question(sensor)
            if asked not in self._shapes and (asked, attempts) not in self._failed:
                proof = attempt(asked, attempts, self.effort)
                if proof.decided:
                    pair = next((twins.pair for twins in proof.found.decisive if twins.pair), None)
                    self._shapes[asked] = _Decided(proof, stated_twins(asked, pair, self.effort))
                else:
                    self._failed.add((asked, attempts))
            if asked in self._shapes:
                self.decided[sensor] = core, self._shapes[asked]
                self.any_spare |= not self._shapes[asked].proof.found.decisive
            yield

    def _question(self, sensor: int) -> tuple[Core | None, Question]:
        question, other = self.question, self.left_out.get(self.forest.parent[sensor])
        regular = question.truncation is None and not question.has_zero_mass
        core = self.forest.core([sensor, other]) if regular and other is not None else None
        if core is None:
            return None, question.with_sensors(self.sensors - {sensor})
        kept = (i for i, node in enumerate(core.nodes) if node in self.sensors and node != sensor)
        return core, core.question.with_sensors({0, *kept})

    def without_spare(self) -> frozenset[int]:
        """Algorithm 1's set less some sensors that can go together, as their cores are disjoint."""
        dropped, used = set[int](), set[int]()
        for sensor in sorted(self.decided, key=lambda v: (self._size(v), v)):
            core, decided = self.decided[sensor]
            edges = core.edges if core else range(len(self.question.network.edges))
            if not decided.proof.found.decisive and used.isdisjoint(edges):
                dropped.add(sensor)
                used.update(edges)
        return self.sensors - dropped

    def result(self, sensor: int) -> Removal:
        network = self.question.network
        if sensor not in self.decided:
            return Removal(network.nodes[sensor], Verdict.UNKNOWN)
        core, decided = self.decided[sensor]
        edges, twins = decided.twins
        edges = [core.edges[edge] for edge in edges] if core else edges
        order = sorted(range(len(edges)), key=edges.__getitem__)
        names = tuple(network.edge_names(edges[i]) for i in order)
        twins = twins and (tuple(twins[0][i] for i in order), tuple(twins[1][i] for i in order))
        found = decided.proof.found
        return Removal(
            network.nodes[sensor], *found.verdict(), names, twins, found.error_bound or None
        )

    def proof(self, sensor: int) -> RemovalProof:
        if sensor not in self.decided:
            return None
        core, decided = self.decided[sensor]
        steps, sensors = tuple(decided.proof.steps), decided.proof.question.sensors
        if core is None:
            return SetProof(steps)
        return InCore(CoreStep(tuple(core.nodes), tuple(core.edges), steps, sensors))
