"""The shifts of a leg, by a recurrence that gives its weights from the top down.

Let `T` and `T'` be the admittances of an edge and all below it, before and after the shift. They
satisfy `alpha T T' + beta T + gamma T' + delta s^2 = 0`, where `alpha` is linear in `s`, `beta` and
`gamma` are quadratic, and `delta` is a number. At the top that is the definition of the shift. The
two leading orders in `s` leave two choices for the edge's weights `(w, w')`. Taking the edge and
the node off gives a relation of the same form. The leg can end where `delta = 0`, and that is one
equation for `x`.
"""

import numpy as np

from sensorproof.decide.twins.exchanges.spectra import CROWDED, WIDEST
from sensorproof.maths.modes import Array

_PARTICLES = 1500
_AIMED = 700
_NEWTON_STEPS = 7
_NUDGE = 1e-11
_ENDED = 1e-8


def leg_shifts(
    masses: Array, stay: bool, count: int, generator: np.random.Generator
) -> tuple[Array, Array, Array]:
    """At most `count` shifts, spread over the plane: log weights, `x`, and whether a pole moves.

    Where the poles stay, `delta` has a double zero, so half of Newton's steps are doubled.
    """
    y = generator.uniform(0.1, 0.75, _PARTICLES)
    x, y, signs = (a[:_AIMED] for a in _survivors(masses, generator.uniform(y, 1), y, generator))
    order = 2 if stay else generator.integers(1, 3, len(x))
    for _ in range(_NEWTON_STEPS):
        weights, errors = _shot(masses, np.array([x, x + _NUDGE]), y, signs)
        step = order * _NUDGE * errors[0] / (errors[0] - errors[1])
        x = x + np.where(abs(errors[0]) > _ENDED, step.clip(-0.03, 0.03), 0)
    logs = np.log(weights[:, :, 0]).T
    moves = abs((logs[:, 0] - logs[:, 1]).sum(axis=1)) > 1e-2
    ended = (abs(errors[0]) <= _ENDED) & (abs(logs).max(axis=(1, 2)) < WIDEST - 1)
    good = np.flatnonzero(ended & ~(moves & stay))
    good = good[np.unique(x[good].round(5), return_index=True)[1]]
    chosen = good[spread(x[good], y[good], count, generator)]
    return logs[chosen], x[chosen], moves[chosen]


def _survivors(
    masses: Array, x: Array, y: Array, generator: np.random.Generator
) -> tuple[Array, Array, Array]:
    """Points of the plane, each with choices that keep the weights positive down to the end."""
    state, signs = _top(x, y), np.ones((len(x), 0))
    for mass in masses:
        both, sign = np.tile(np.arange(len(x)), 2), np.repeat([1.0, -1.0], len(x))
        weights, state = _next(state[:, both], mass, sign)
        alive = np.flatnonzero(abs(np.log(weights)).max(axis=0) < WIDEST - 1)
        alive = alive[spread(x[both[alive]], y[both[alive]], _PARTICLES, generator)]
        kept, state = both[alive], state[:, alive]
        x, y, signs = x[kept], y[kept], np.column_stack([signs[kept], sign[alive]])
    return x, y, signs


def spread(x: Array, y: Array, count: int, generator: np.random.Generator) -> Array:
    """The positions of a sample that favours lonely points."""
    cells = np.unique(
        np.floor(np.minimum(x, CROWDED) * 25) + 25 * np.floor(y * 8), return_inverse=True
    )[1]
    crowd = np.bincount(cells)[cells] * np.where(x > CROWDED, 4, 1)
    return np.argsort(crowd * generator.random(len(x)))[:count]


def _shot(masses: Array, x: Array, y: Array, signs: Array) -> tuple[Array, Array]:
    """The weights that these choices give, by edge and by side, and the last `delta`."""
    state, weights = _top(x, y), []
    for mass, sign in zip(masses, signs.T, strict=True):
        pair, state = _next(state, mass, sign)
        weights.append(pair)
    return np.array(weights), state[-1]


def _top(x: Array, y: Array) -> Array:
    """`alpha = 0` and `beta = -gamma = (s + p)(s + q)`; the rows are as `_next` names them."""
    one = np.ones_like(x)
    return np.array([0 * one, 0 * one, 1 - x * x, 2 * one, one, 2 * y * one])


def _next(state: Array, mass: float, sign: Array) -> tuple[Array, Array]:
    """One edge's weights, and the relation below its node. `beta` determines `gamma`."""
    alpha0, alpha1, beta0, beta1, beta2, delta = state
    gamma1, gamma2 = beta1 - 4, -1 / beta2
    offset, slope = beta2 * delta, beta2 * beta2
    both, old, new = mass * alpha1 + beta2 + gamma2, mass * beta1 + delta, mass * gamma1 + delta
    # `w' = offset + slope w` and `both w w' + old w + new w' = 0`.
    middle, constant = both * offset + old + new * slope, new * offset
    before = -2 * constant / (middle + sign * np.sqrt(middle**2 - 4 * both * slope * constant))
    after = offset + slope * before
    alpha0 = alpha0 + beta0 * (1 / after - 1 / before)
    alpha1 = alpha1 + beta1 / after + gamma1 / before
    beta2 = beta2 + delta / before + mass * alpha1
    delta = delta + mass * (beta1 + gamma1 + mass * alpha0)
    return np.array([before, after]), np.array(
        [alpha0, alpha1, beta0, beta1 + mass * alpha0, beta2, delta]
    )
