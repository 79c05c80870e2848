"""Run the elimination edge by edge, and turn the solutions that it meets into twins."""

import contextlib
import math
import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from flint import arb

from markov_smt.system import System
from sensorproof.checker import Step
from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.cells import Sample
from sensorproof.checker.arithmetic.facts import ZERO
from sensorproof.decide.elimination import goal
from sensorproof.decide.elimination.guided import GuidedSearch
from sensorproof.decide.elimination.leaves import Enclosure, Hint
from sensorproof.decide.elimination.search import Search, Strategy
from sensorproof.decide.elimination.state import Branch, Closed, Meter, Stuck
from sensorproof.decide.proof import Proof
from sensorproof.decide.propagation import propagate
from sensorproof.decide.systems import system_of
from sensorproof.decide.twins import substitution
from sensorproof.decide.twins.exact import complexity, confirmed, twins_step
from sensorproof.decide.twins.recognition import from_model, recognise
from sensorproof.model.effort import UNHURRIED
from sensorproof.model.question import Question, Scope

_CANDIDATES_COMPARED = 3
_READABLE_DEGREE = 8
_HIGHEST_RECOGNISED = 24
_GUIDED_WORK = 3_000_000


class _Found(Exception):
    def __init__(self, step: Step) -> None:
        self.step = step


@dataclass
class _Collector:
    """Raises `_Found` if a leaf holds twins that differ on the edge."""

    question: Question
    system: System
    edge: int
    chance: random.Random
    meter: Meter

    def __call__(self, branch: Branch, hint: Hint) -> None:
        if self.question.scope not in (Scope.ALL, Scope.GIVEN):
            return
        if isinstance(hint, Enclosure):
            if step := self._enclosed(hint):
                raise _Found(step)
            return
        names, steps = self.system.unknowns, []
        for field, values in self._solutions(branch, hint):
            steps.append(
                twins_step(self.system, field, {x: values[i] for i, x in enumerate(names)})
            )
            if len(steps) == _CANDIDATES_COMPARED or complexity(steps[-1])[0] > 3:
                break
        for step in sorted(steps, key=complexity):
            if confirmed(self.question, step, {self.edge}):
                raise _Found(step)

    def _enclosed(self, point: Enclosure) -> Step | None:
        """Twins at a point that is known to any precision: exactly if that is short, or boxed."""
        from sensorproof.decide.twins import refinement

        count, wanted = len(self.system.unknowns), {self.edge}

        def exactly(*degrees: int) -> Step | None:
            if not (found := recognise(lambda bits: point.values(bits, count), degrees)):
                return None
            values = dict(zip(self.system.unknowns, found[1], strict=True))
            step = twins_step(self.system, found[0], values)
            return step if confirmed(self.question, step, wanted) else None

        if not (near := point.values(64, count)):
            return None
        self.meter.spend(2_000)
        degrees = [k * point.degree for k in (1, 2, 3) if k * point.degree <= _HIGHEST_RECOGNISED]
        return (
            exactly(*(degree for degree in degrees if degree <= _READABLE_DEGREE))
            or refinement.boxed_near(self.question, self.system, list(map(float, near)), wanted)
            or exactly(*(degree for degree in degrees if degree > _READABLE_DEGREE))
        )

    def _solutions(
        self, branch: Branch, hint: Sample | Mapping[str, Any] | None
    ) -> Iterable[substitution.Solution]:
        if hint is None:
            return substitution.guesses(self.system, branch, self.chance, self.meter)
        if isinstance(hint, tuple):
            return substitution.complete(self.system, branch, hint, self.meter)
        if not (found := from_model(hint)):
            return ()
        values = {self.system.ring.variable_to_index(name): x for name, x in found[1].items()}
        return substitution.climb(self.system, branch, found[0], values, self.meter)


def _nearest_first(question: Question, edges: set[int]) -> list[int]:
    network = question.network
    before, after = network.distances(question.inputs), network.distances(question.sensors)
    ranks = {e: sum(1.01 * before[v] + after[v] for v in network.edges[e]) for e in edges}
    return sorted(edges, key=lambda edge: (ranks[edge], edge))


def _decide_edge(proof: Proof, edge: int, meter: Meter, strategy: Strategy, seed: int) -> None:
    """Add a step about this edge, or about others that are evident. Raises `Stuck`."""
    question, chance = proof.question, random.Random(seed)
    system = system_of(question, proof.found.known)
    facts = goal.premises(proof.found, system, strategy)
    generic = question.scope in (Scope.ALMOST_ALL, Scope.LOCAL)
    search = Search(
        meter, strategy, chance, generic, _Collector(question, system, edge, chance, meter)
    )
    try:
        if not (step := goal.evident_edges(system, facts)):
            roots = goal.root_premises(proof.found, system, strategy)
            step = goal.prove_edge(search, system, facts, edge, question.scope is Scope.ALL, roots)
    except _Found as found:
        step = found.step
    proof.add(step)
    propagate(proof, UNHURRIED)


def eliminate(proof: Proof, seed: int, work: float, strategy: Strategy) -> Proof:
    """Settle the targets one by one, those near the input and the sensors first."""
    meter, chance = Meter(work), random.Random(seed)
    try:
        while not proof.decided:
            edges = _nearest_first(proof.question, proof.wanted)
            edge = chance.choice(edges[:3]) if strategy.noise else edges[0]
            _decide_edge(proof, edge, meter, strategy, chance.randrange(2**32))
    except Stuck as cause:
        proof.tried.append(f"elimination stopped: {cause}")
    return proof


def settle_edges(proof: Proof, seed: int, work: float) -> None:
    """Give the edges that the set's verdict leaves open a verdict, while the work lasts."""
    meter = Meter(work)
    with contextlib.suppress(Stuck):
        while edges := _nearest_first(proof.question, set(proof.open_edges)):
            _decide_edge(proof, edges[0], meter, Strategy(largest=300, eagerness=2), seed)


def twins_near(
    proof: Proof, system: System, point: list[float], exactly: list[arb] | None, seed: int
) -> Step | None:
    """Exact twins of the family of an approximate pair; `exactly` gives it to many digits."""
    from sensorproof.decide.twins.coincidences import coincidences

    values = dict(zip(system.unknowns, point, strict=True))
    first, second = (
        [values[x] if isinstance(x, str) else float(x) for x in vector]
        for vector in (system.first, system.second)
    )
    edge = max(sorted(proof.wanted), key=lambda e: abs(math.log(first[e] / second[e])))
    meter, chance = Meter(_GUIDED_WORK), random.Random(seed)
    offer = _Collector(proof.question, system, edge, chance, meter)
    strategy = Strategy(noise=0.3 * (1 - seed % 2))
    search = (GuidedSearch if exactly else Search)(meter, strategy, chance, False, offer)
    if exactly and isinstance(search, GuidedSearch):
        search.point = exactly
    guesses = [calculus.assume(p, ZERO) for p in coincidences(system, point)]
    facts = guesses + goal.premises(proof.found, system, strategy)
    try:
        with contextlib.suppress(Stuck, Closed):
            goal.prove_edge(search, system, facts, edge, False)
    except _Found as found:
        return found.step
    return None
