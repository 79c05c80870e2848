"""The searches that run in a worker. Each takes a proof so far, and returns it, extended or not.

They count work instead of seconds, so that the same question and seed give the same proof.
"""

import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from markov_smt import solvers
from markov_smt.markov import plain_query
from markov_smt.solvers.answer import Status
from markov_smt.system import System
from sensorproof.checker.cells import Sample
from sensorproof.decide import theorems
from sensorproof.decide.elimination import goal
from sensorproof.decide.elimination.search import Strategy
from sensorproof.decide.elimination.state import Branch, Meter, Stuck
from sensorproof.decide.proof import Proof
from sensorproof.decide.propagation import propagate
from sensorproof.decide.symmetry import refute_by_symmetry, refute_invisible
from sensorproof.decide.systems import system_of
from sensorproof.decide.twins import substitution
from sensorproof.decide.twins.exact import Element, Field, complexity, confirmed, twins_step
from sensorproof.decide.twins.recognition import from_model
from sensorproof.model.certificate import Step
from sensorproof.model.effort import Detail, Effort
from sensorproof.model.question import Question, Scope

UNHURRIED = Effort(float("inf"))

_QUICK_WORK = 60_000
_DETAIL_WORK = 8_000
_CANDIDATES_COMPARED = 6


def linear_steps(proof: Proof, effort: Effort, thorough: bool) -> None:
    """The methods that take about linear time, and so need no worker."""
    refute_invisible(proof)
    propagate(proof, effort)
    if proof.open_edges and not effort.expired:
        theorems.apply_tree_theorems(proof)
    if proof.open_edges and not effort.expired and (thorough or not proof.decided):
        refute_by_symmetry(proof, effort, thorough)
    if proof.question.priors.full_dimensional and not proof.question.weights:
        theorems.apply_forcing(proof, effort)


def within_reach(question: Question) -> bool:
    """Whether the polynomials of a question are small enough to write down."""
    network, priors = question.network, question.priors
    free = {priors.group(e)[0] for e in range(len(network.edges)) if priors.value(e) is None}
    cycles = len(network.edges) - len(network.nodes) + 1
    return len(free) <= 11 and len(network.nodes) <= (300 if len(free) <= 4 else 40) and cycles <= 8


def first_look(question: Question, seed: int, detail: Detail) -> Proof:
    """Everything that is quick, for a connected question."""
    proof = Proof.start(question)
    linear_steps(proof, UNHURRIED, detail is not Detail.NONE)
    theorems.apply_forcing(proof, UNHURRIED)
    if not proof.decided and question.scope is Scope.LOCAL:
        theorems.apply_counting(proof)
        if not proof.decided or detail is not Detail.NONE:
            theorems.apply_rank(proof)
    elif within_reach(question):
        if not proof.decided and len(question.network.edges) >= len(question.network.nodes):
            integer_search(proof, 3_000)
        eliminate(proof, seed, _QUICK_WORK, Strategy(largest=600))
        if proof.decided and detail is not Detail.NONE:
            settle_edges(proof, seed, _DETAIL_WORK)
    return proof


def _wanted(proof: Proof) -> set[int]:
    """The open targets; once the set is decided, any open edge."""
    edges = set(proof.open_edges)
    return edges if proof.decided else edges.intersection(proof.question.targets)


def integer_search(proof: Proof, vectors: int) -> Proof:
    from sensorproof.decide.twins.integers import small_twins

    proof.add(small_twins(proof.question, _wanted(proof), vectors))
    return proof


def numerical_search(proof: Proof, seed: int, starts: int, degrees: tuple[int, ...]) -> Proof:
    import numpy as np

    from sensorproof.decide.twins import refinement
    from sensorproof.decide.twins.numerical import Landscape

    question, wanted, generator = proof.question, _wanted(proof), np.random.default_rng(seed)
    system = system_of(question, proof.found.known)
    landscape = Landscape(system, wanted)
    points, solutions = landscape.descend(generator, starts), []
    for solution in refinement.isolated_points(question, landscape, (points * 3)[:6], generator):
        solutions.append(solution)
        if step := refinement.algebraic_twins(question, system, solution, wanted, degrees):
            proof.add(step)
            return proof
    for solution in solutions[:2]:
        step = refinement.algebraic_twins(question, system, solution, wanted, (14,))
        if step := step or refinement.boxed_twins(question, system, solution, wanted):
            proof.add(step)
            return proof
    near = "found approximate twins, but no exact ones" if points else "found no twins"
    proof.tried.append(f"numerical search {near}")
    return proof


def rank_test(proof: Proof) -> Proof:
    """Show that twins exist, without finding any."""
    theorems.apply_counting(proof)
    if not proof.decided:
        theorems.apply_rank(proof)
    return proof


@dataclass
class _Found(Exception):
    step: Step


@dataclass
class _Collector:
    """Turns the leaves that the elimination offers into twins."""

    question: Question
    system: System
    edge: int
    chance: random.Random
    meter: Meter
    seen: list[Step] = field(default_factory=list)

    def __call__(self, branch: Branch, hint: Sample | Mapping[str, Any] | None) -> None:
        if self.question.scope not in (Scope.ALL, Scope.GIVEN):
            return
        names, steps = self.system.unknowns, []
        for number_field, values in self._solutions(branch, hint):
            steps.append(
                twins_step(self.system, number_field, {names[x]: values[x] for x in values})
            )
            if len(steps) == _CANDIDATES_COMPARED or complexity(steps[-1])[0] > 3:
                break
        for step in sorted(steps, key=complexity):
            if confirmed(self.question, step, {self.edge}):
                raise _Found(step)

    def _solutions(
        self, branch: Branch, hint: Sample | Mapping[str, Any] | None
    ) -> Iterable[tuple[Field, dict[int, Element]]]:
        meter = Meter(float("inf"))
        if hint is None:
            return substitution.guesses(self.system, branch, self.chance, meter)
        if isinstance(hint, tuple):
            return substitution.complete(self.system, branch, hint, meter)
        if not (found := from_model(hint)):
            return ()
        values = {self.system.unknowns.index(name): x for name, x in found[1].items()}
        return substitution.climb(self.system, branch, found[0], values, meter)


def _nearest_first(proof: Proof, edges: set[int]) -> list[int]:
    network, question = proof.question.network, proof.question
    before, after = network.distances(question.inputs), network.distances(question.sensors)
    ranks = {e: sum(1.01 * before[v] + after[v] for v in network.edges[e]) for e in edges}
    return sorted(edges, key=lambda edge: (ranks[edge], edge))


def _decide_edge(proof: Proof, edge: int, meter: Meter, strategy: Strategy, seed: int) -> None:
    """Add a step about this edge, or about others that are evident. Raises `Stuck`."""
    question, chance = proof.question, random.Random(seed)
    system = system_of(question, proof.found.known)
    facts = goal.premises(proof.found, system)
    offer = _Collector(question, system, edge, chance, meter)
    try:
        step = goal.evident_edges(system, facts)
        step = step or goal.prove_edge(
            question.scope, system, facts, edge, meter, strategy, chance, offer
        )
    except _Found as found:
        step = found.step
    proof.add(step)
    propagate(proof, UNHURRIED)


def eliminate(proof: Proof, seed: int, work: float, strategy: Strategy) -> Proof:
    """Settle the targets one by one, those near the input and the sensors first."""
    meter, chance = Meter(work), random.Random(seed)
    try:
        while not proof.decided:
            edges = _nearest_first(proof, _wanted(proof))
            edge = chance.choice(edges) if strategy.noise else edges[0]
            _decide_edge(proof, edge, meter, strategy, chance.randrange(2**32))
    except Stuck as cause:
        proof.tried.append(f"elimination stopped: {cause}")
    return proof


def settle_edges(proof: Proof, seed: int, work: float) -> Proof:
    """Give the edges that the set's verdict leaves open a verdict of their own."""
    skipped: set[int] = set()
    while edges := _nearest_first(proof, set(proof.open_edges) - skipped):
        try:
            _decide_edge(proof, edges[0], Meter(work), Strategy(largest=int(work**0.6)), seed)
        except Stuck:
            skipped.add(edges[0])
    return proof


def plain_solver(proof: Proof, solver: str, seconds: float) -> Proof:
    """The plain encoding, and nothing else."""
    question, system = proof.question, system_of(proof.question)
    query = plain_query(system).text()
    answer = solvers.solve(solver, query, seconds)
    if answer.status is Status.UNSAT:
        proof.add({"rule": "plain", "query": query})
    elif answer.status is Status.UNKNOWN:
        proof.tried.append(f"{solver} gave no answer to the plain encoding in time")
    elif question.scope not in (Scope.ALL, Scope.GIVEN):
        proof.tried.append(f"{solver} found twins, but one pair says nothing of almost all weights")
    elif answer.model and (found := from_model({x: answer.model[x] for x in system.unknowns})):
        proof.add(twins_step(system, *found))
    else:
        proof.tried.append(f"{solver} reports twins, but their values could not be confirmed")
    return proof
