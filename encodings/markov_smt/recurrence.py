"""The recurrence behind the Markov parameters, in any arithmetic."""

from collections.abc import Iterator, Sequence
from typing import Any


def markov_states(
    edges: Sequence[tuple[int, int]],
    weights: Sequence[Any],
    inverse_masses: Sequence[Any],
    inflow: Sequence[Any],
) -> Iterator[list[Any]]:
    """`(-L/M)^k (inflow/M)` for `k = 0, 1, ...`, of numbers, polynomials or arrays.

    >>> states = markov_states([(0, 1)], [3], [1, 1], [1, 0])
    >>> next(states), next(states)
    ([1, 0], [-3, 3])
    """
    while True:
        state = [flow * inverse for flow, inverse in zip(inflow, inverse_masses, strict=True)]
        yield state
        inflow = [0 * state[0]] * len(state)
        for (a, b), weight in zip(edges, weights, strict=True):
            flow = weight * (state[a] - state[b])
            inflow[a], inflow[b] = inflow[a] - flow, inflow[b] + flow
