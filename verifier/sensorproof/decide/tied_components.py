"""Components that a group of equal weights ties together.

Each may still be proved on its own. Its twins do not lift, since the tied weight changes another
component too, so twins are sought for the whole question at once.
"""

import copy
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from sensorproof.decide import attempts
from sensorproof.decide.proof import Proof
from sensorproof.model.effort import Effort
from sensorproof.model.question import Question, Scope
from sensorproof.runtime.workers import OutOfResources, call

_STARTS = 40


def crossing_edges(question: Question) -> set[int]:
    """The edges without a value that are tied to an edge of another component."""
    network, priors = question.network, question.priors
    return {
        edge
        for group in priors.ties
        if priors.value(group[0]) is None
        and len({network.component[network.edges[e][0]] for e in group}) > 1
        for edge in group
    }


def without_twins(inner: Proof) -> Proof:
    """What a component's proof settles. A deficient rank settles and refutes in one step."""
    if not inner.found.refutations:
        return inner
    found = copy.copy(inner.found)
    found.refutations, found.finite, found.error_bound = [], {}, 0.0
    steps = [step for step in inner.steps if not step.refutes]
    return replace(inner, found=found, steps=steps)


def decide_whole(proof: Proof, effort: Effort) -> None:
    """Extend the proof by the methods that need no connected network."""
    for method, *arguments in _methods(proof.question, effort):
        if proof.decided or effort.expired:
            return
        try:
            longer = call(effort.deadline, method, proof, *arguments)
        except OutOfResources as cause:
            proof.tried.append(f"the search across tied components ended: {cause}")
        else:
            proof.found, proof.steps, proof.tried = longer.found, longer.steps, longer.tried


def _methods(
    question: Question, effort: Effort
) -> Iterator[tuple[Callable[..., Proof], *tuple[Any, ...]]]:
    small = len(question.network.edges) <= 12
    if small and question.scope in (Scope.ALL, Scope.GIVEN):
        yield (attempts.integer_search,)
        yield attempts.numerical_search, effort.seed, _STARTS, False
    yield (attempts.rank_test,)
    if small:
        yield attempts.plain_solver, "z3", effort.remaining
