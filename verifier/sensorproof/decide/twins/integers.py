"""Twins in small integers, found as collisions among the responses of many small vectors."""

from itertools import islice

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from markov_smt.recurrence import markov_states
from sensorproof.checker import Step, TwinsStep
from sensorproof.decide.twins.exact import confirmed
from sensorproof.model.question import Question, Scope

_MIXER = np.int64(0x2545F4914F6CDD1D)
_FEW_VECTORS, _MANY_VECTORS = 4_200, 60_000
_MOST_CONFIRMATIONS = 3


def small_twins(question: Question, wanted: set[int], thorough: bool = False) -> Step | None:
    """Try all vectors with entries up to the largest number that keeps their count low."""
    priors, count = question.priors, len(question.network.edges)
    if question.scope is not Scope.ALL or question.masses or priors.bounds:
        return None
    leaders = sorted({priors.group(edge)[0] for edge in range(count)})
    vectors = _MANY_VECTORS if thorough else _FEW_VECTORS
    largest = min(12, int(vectors ** (1 / len(leaders)) + 1e-9))
    if largest < 2:
        return None
    grid = 1 + np.indices((largest,) * len(leaders), dtype=np.int64).reshape(len(leaders), -1)
    weights = grid[[leaders.index(priors.group(edge)[0]) for edge in range(count)]]
    prints = _fingerprints(question, weights)
    order = np.argsort(prints, kind="stable")
    same = np.flatnonzero(prints[order[1:]] == prints[order[:-1]])
    first, second = weights[:, order[same]], weights[:, order[same + 1]]
    differing = (first != second)[sorted(wanted)].sum(axis=0)
    size = np.maximum(first, second).max(axis=0, initial=0)
    ranked = np.lexsort(((first + second).sum(axis=0), size, -differing))
    for i in ranked[: min(_MOST_CONFIRMATIONS, np.count_nonzero(differing))]:
        ours, theirs = (tuple(map(fmpq, side[:, i].tolist())) for side in (first, second))
        if confirmed(question, step := TwinsStep(ours, theirs), wanted):
            return step
    return None


def _fingerprints(question: Question, weights: NDArray[np.int64]) -> NDArray[np.int64]:
    """A hash of each vector's Markov parameters, which wrap around at 2^64, and shared weights."""
    n, order = len(question.network.nodes), question.truncation
    prints = np.zeros(weights.shape[1], dtype=np.int64)
    for edge in question.priors.shared:
        prints = prints * _MIXER + weights[edge]
    for source in question.inputs:
        inflow = [np.full_like(prints, node == source) for node in range(n)]
        states = markov_states(question.network.edges, list(weights), [1] * n, inflow)
        for state in islice(states, 1, 1 + (2 * n - 3 if order is None else order)):
            for sensor in question.sensors:
                prints = prints * _MIXER + state[sensor]
    return prints
