"""The exact response to an input that is held between samples, at any steps.

Over a step `h` with the input `u`, a mode `z' = -r z + u` goes to `exp(-r h) z + u h exprel(-r h)`.
A record is worked through in chunks, so that memory does not grow with its length times the modes.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import exprel

from sensorproof.maths.modes import Array, Modes

_CHUNK = 4096
_DIED_OUT = 70.0


def decay(rates: Array, times: Array) -> Array:
    """`exp(-rate time)`, a row a time. What has died out is zero, since subnormals are slow."""
    exponents = np.outer(times, rates)
    return np.where(exponents < _DIED_OUT, np.exp(-np.minimum(exponents, _DIED_OUT)), 0)


def driven_modes(rates: Array, times: Array, inputs: Array) -> Iterator[tuple[slice, Array]]:
    """For each chunk of rows, `z` from rest, indexed by row, input and rate."""
    state = np.zeros((inputs.shape[1], len(rates)))
    for start in range(0, len(times), _CHUNK):
        span = times[start : start + _CHUNK + 1]
        steps, kind = np.unique(np.diff(span), return_inverse=True)
        gains = steps[:, None] * exprel(-np.outer(steps, rates))
        states = np.zeros((len(span), *state.shape))
        states[1:] = gains[kind, None] * inputs[start : start + len(kind), :, None]
        kept = decay(rates, steps)[kind]
        for before, after, factor in zip(states, states[1:], kept, strict=False):
            after += factor * before
        states += decay(rates, span - span[0])[:, None] * state
        state = states[-1].copy()
        yield slice(start, start + _CHUNK), states[:_CHUNK]


def respond(
    modes: Modes,
    sources: Sequence[int],
    sensors: Sequence[int],
    times: Array,
    inputs: Array,
    start: Array,
) -> Array:
    """The sensors' values, a row a time. `start` holds the modes' amplitudes at the first time."""
    seen, driven = modes.shapes[list(sensors)], modes.shapes[list(sources)]
    values: Array = inputs @ modes.instant[np.ix_(sources, sensors)]
    for rows, states in driven_modes(modes.rates, times, inputs):
        free = decay(modes.rates, times[rows] - times[0]) * start
        values[rows] += (free + (states * driven).sum(axis=1)) @ seen.T
    return values


def periodic_start(rates: Array, step: float, signal: Array) -> Array:
    """The `z` to which one period of `signal`, whose mean is zero, returns. For rate 0 it is 0."""
    times = step * np.arange(len(signal) + 1)
    for _, states in driven_modes(rates, times, signal[:, None]):
        end = states[-1, 0]
    lost = -np.expm1(-rates * times[-1])
    return np.asarray(end * (rates > 0) / np.where(rates > 0, lost, 1))
