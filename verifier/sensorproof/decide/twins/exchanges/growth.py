"""Find shifts of a branch by growing it from the top, one node at a time.

Random starts almost never reach a shift of more than six nodes. But the upper weights of a shift
barely change when a node is added below, so the shifts of a branch's upper part are good starts.
"""

from functools import lru_cache

import numpy as np

from sensorproof.checker.arithmetic.shifts import Shape
from sensorproof.decide.twins.exchanges.spectra import Shifts, Spectrum, solved
from sensorproof.maths.modes import Array

WIDEST = 6.0
"""Beyond this log weight an edge all but vanishes, and near misses pass for solutions."""

_STARTS = 200
_HEIGHTS = (0.3, 0.45, 0.6)
_REDRAWN = 0.2
_ITERATIONS = 22
_SURVIVORS = {3: 0.6, 6: 0.5, 11: 0.4}
_CONVERGED = 1e-18


@lru_cache(maxsize=4096)
def shifts_of(shape: Shape, stay: bool, seed: int, rounds: int) -> Shifts:
    """The different shifts found in so many rounds; only those whose poles `stay`, if asked."""
    size = len(shape.parents)
    if size < 2 or not rounds:
        return Shifts(np.zeros((0, 2, size)), np.zeros((0, 2), int), np.zeros(0, bool))
    known, spectrum = shifts_of(shape, stay, seed, rounds - 1), Spectrum(shape)
    generator = np.random.default_rng([seed, rounds, *shape.parents[1:]])
    sources = []
    for less in (1, 1, 2, 0):
        upper = Shape(shape.parents[: max(1, size - less)], shape.masses[: max(1, size - less)])
        if found := shifts_of(upper, stay and not less, seed, rounds - (not less)):
            sources.append((Spectrum(upper), found))
    if not sources and size > 4:
        return known
    count = _STARTS if size > 3 else 20 * (size - 1)
    guesses, x = _guesses(sources, size, count, generator)
    starts = _matched(spectrum, guesses, x, generator.random(count) < (0 if stay else 0.5))
    every = known + starts[_descend(spectrum, starts) < _CONVERGED]
    return every[np.sort(np.unique(spectrum.x(every).round(7), return_index=True)[1])]


def _guesses(
    sources: list[tuple[Spectrum, Shifts]], size: int, count: int, generator: np.random.Generator
) -> tuple[Array, Array]:
    """Random weights, overlaid with most of those of a smaller or earlier shift; and their `x`."""
    logs = generator.normal(-1, 0.9, (count, 1, size))
    logs = logs + generator.normal(0, 0.9, (count, 2, size))
    logs[:, :, 0] = np.log(1 + np.outer(generator.choice(_HEIGHTS, count), [-1, 1]))
    x = generator.uniform(0.6, 0.9, count)
    parts = np.array_split(np.arange(count), len(sources) + (size <= 4))
    for part, (spectrum, found) in zip(parts, sources, strict=False):
        known, length = spectrum.x(found), spectrum.size
        chosen = generator.choice(len(found), len(part), p=_chances(known, found.y))
        redrawn = generator.random((len(part), 1, length)) < _REDRAWN * (1 + (length == size))
        redrawn[..., : max(1, length - 4)] = False
        logs[part, :, :length] = np.where(redrawn, logs[part, :, :length], found.logs[chosen])
        x[part] = known[chosen]
    return logs, x


def _chances(x: Array, y: Array) -> Array:
    """Favour lonely shifts. Those near `x = 1` breed fastest, but their curves seldom cross."""
    crowd = ((abs(x[:, None] - x) < 0.02) & (abs(y[:, None] - y) < 0.02)).sum(axis=1)
    chances = np.where(x > 0.93, 0.03, 1) / crowd
    return np.asarray(chances / chances.sum())


def _matched(spectrum: Spectrum, logs: Array, x: Array, moves: Array) -> Shifts:
    """Take the poles nearest to `1 - x` and `1 + x` for those of the shift."""
    targets = 1 + np.outer(x, [-1, 1])
    low, high = abs(np.log(spectrum.poles(logs) / targets[..., None])).argmin(axis=2).T
    low = np.where(moves, low, np.minimum(low, spectrum.size - 2))
    return Shifts(logs, np.stack([low, np.where(moves, high, np.maximum(high, low + 1))], 1), moves)


def _descend(spectrum: Spectrum, shifts: Shifts) -> Array:
    """Levenberg-Marquardt in place, with the top weights held apart. Returns the squared errors."""
    logs, kept, size = shifts.logs, shifts.kept(), spectrum.size
    residual, jacobian = spectrum.mismatch(logs, kept)
    costs, damping = (residual**2).sum(axis=1), np.full(len(logs), 0.1)
    active, identity = np.flatnonzero(np.isfinite(costs)), np.eye(2 * size)
    for iteration in range(_ITERATIONS):
        slopes = jacobian[active]
        slopes[:, :, ::size] = 0
        level = damping[active] * np.sqrt(costs[active]) + 1e-12
        normal = slopes.swapaxes(1, 2) @ slopes + level[:, None, None] * identity
        step = solved(normal, slopes.swapaxes(1, 2) @ residual[active, :, None])
        step /= np.maximum(1, abs(step).max(axis=1, keepdims=True))
        trial = logs[active] - step.reshape(-1, 2, size)
        new_residual, new_jacobian = spectrum.mismatch(trial, kept[active])
        new_costs = (new_residual**2).sum(axis=1)
        better = (new_costs < costs[active]) & (abs(trial).max(axis=(1, 2)) < WIDEST)
        moved = active[better]
        logs[moved], costs[moved] = trial[better], new_costs[better]
        residual[moved], jacobian[moved] = new_residual[better], new_jacobian[better]
        damping[active] *= np.where(better, 1 / 3, 4)
        active = active[(costs[active] > _CONVERGED) & (damping[active] < 30)]
        if iteration in _SURVIVORS:
            active = active[
                np.argsort(costs[active])[: int(len(active) * _SURVIVORS[iteration]) + 3]
            ]
        if not len(active):
            break
    return np.asarray(costs)
