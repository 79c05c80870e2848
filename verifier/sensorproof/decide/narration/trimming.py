"""Leave out of a told proof what its claim does not use. The certificate keeps every step."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass

from sensorproof.checker import Findings, PropagateStep, Rejected, Step
from sensorproof.render.content import Item

_MOST_TRIALS_BY_NODES = 4_000


@dataclass(frozen=True)
class Told:
    """A step in words. It `settles` these edges, by itself unless it `builds` on earlier steps.

    A `final` step is one that may show twins.
    """

    items: Sequence[Item]
    settles: frozenset[int]
    builds: bool
    final: bool


def used(steps: Sequence[Told], wanted: bool) -> list[Told]:
    """The final steps and, if settled edges are `wanted`, the steps that settle them."""
    kept, explained, built_on = [], set[int](), False
    for step in reversed(steps):
        needed = wanted and (built_on or not step.settles <= explained)
        if needed or step.final:
            kept.append(step)
            explained |= step.settles
            built_on |= needed and step.builds
    return kept[::-1]


def settled_alone(found: Findings, step: Step) -> frozenset[int]:
    """The edges that a step settles with no step before it."""
    try:
        step.check(fresh := Findings(found.question))
    except Rejected:
        return frozenset()
    return frozenset(fresh.settled.keys() - found.question.priors.known)


def without_idle_moves(found: Findings, step: PropagateStep) -> PropagateStep:
    """Drop each move without which the others settle the same edges. Long proofs stay whole."""

    def settled(trial: PropagateStep) -> int:
        try:
            trial.check(state := copy.deepcopy(found, {id(found.question): found.question}))
        except Rejected:
            return -1
        return len(state.known)

    if len(step.moves) * len(found.question.network.nodes) > _MOST_TRIALS_BY_NODES:
        return step
    goal = settled(step)
    for i in reversed(range(len(step.moves))):
        shorter = PropagateStep(step.input, step.moves[:i] + step.moves[i + 1 :])
        step = shorter if settled(shorter) == goal else step
    return step
