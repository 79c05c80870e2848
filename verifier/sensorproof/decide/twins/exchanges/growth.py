"""Find shifts of a branch by growing it from its longest path, one node at a time.

Random starts almost never reach a shift of more than six nodes. But a leg's shifts are cheap (see
`shooting`), and most weights of a shift barely change when a weak edge is added at the side.
"""

from functools import lru_cache

import numpy as np

from sensorproof.checker.arithmetic.shifts import Shape
from sensorproof.decide.twins.exchanges.shooting import leg_shifts, spread
from sensorproof.decide.twins.exchanges.spectra import CROWDED, WIDEST, Shifts, Spectrum, solved
from sensorproof.maths.modes import Array

_OF_A_LEG = 60
_WANTED_A_ROUND = 10
_BATCHES_A_ROUND = 3
_STARTS = 100
_ITERATIONS = 22
_SURVIVORS = {4: 0.6, 8: 0.5, 12: 0.5}
_CONVERGED = 1e-18
_LOWEST, _HIGHEST = 0.07, 0.85


@lru_cache(maxsize=4096)
def shifts_of(shape: Shape, stay: bool, seed: int, rounds: int) -> Shifts:
    """The shifts found in so many rounds, the earliest first. A leg's poles can be made to `stay`.

    The smaller branches are the prefixes of the nodes, so branches that begin alike share them.
    """
    size, spectrum = len(shape.parents), Spectrum(shape)
    if size < 2 or not rounds:
        return Shifts.none(size)
    known = shifts_of(shape, stay, seed, rounds - 1)
    generator = np.random.default_rng([seed, rounds, *shape.parents[1:]])
    if shape.parents == tuple(range(-1, size - 1)):
        guesses = leg_shifts(spectrum.masses, stay, _OF_A_LEG, generator)
        return _with_new(spectrum, known, _matched(spectrum, *guesses))
    part = Shape(shape.parents[:-1], shape.masses[:-1])
    smaller = Spectrum(part), shifts_of(part, False, seed, rounds)
    for _ in range(_BATCHES_A_ROUND):
        sources = [source for source in (smaller, smaller, (spectrum, known)) if source[1]]
        if not sources:
            break
        bred = [_bred(*source, size, _STARTS // len(sources), generator) for source in sources]
        starts = _matched(spectrum, *map(np.concatenate, zip(*bred, strict=True)))
        known = _with_new(spectrum, known, starts)
        if np.count_nonzero(spectrum.x(known) < CROWDED) >= _WANTED_A_ROUND * rounds:
            break
    return known


def _with_new(spectrum: Spectrum, known: Shifts, starts: Shifts) -> Shifts:
    every = known + starts[_descend(spectrum, starts)]
    return every[np.sort(np.unique(spectrum.x(every).round(5), return_index=True)[1])]


def _bred(
    spectrum: Spectrum, found: Shifts, size: int, count: int, generator: np.random.Generator
) -> tuple[Array, Array, Array]:
    """Starts that take most weights from a shift, and draw the others, alike before and after."""
    x, length = spectrum.x(found), spectrum.size
    lots = np.arange(count * 8) % len(found)
    chosen = lots[spread(x[lots], found.y[lots], count, generator)]
    logs = generator.normal(0, 0.75, (count, 2, size)) * generator.random((count, 1, size))
    logs += generator.uniform(-4.6, -1.1, (count, 1, size))
    redrawn = generator.random((count, 1, length)) < 0.3 * (length == size)
    redrawn[..., : max(1, length - 4)] = False
    logs[..., :length] = np.where(redrawn, logs[..., :length], found.logs[chosen])
    return logs, x[chosen], found.moves[chosen] ^ (generator.random(count) < 0.1)


def _matched(spectrum: Spectrum, logs: Array, x: Array, moves: Array) -> Shifts:
    """Take the poles nearest to `1 - x` and `1 + x` for those of the shift."""
    targets = 1 + np.outer(x, [-1, 1])
    low, high = abs(np.log(spectrum.poles(logs) / targets[..., None])).argmin(axis=2).T
    low = np.where(moves, low, np.minimum(low, spectrum.size - 2))
    return Shifts(logs, np.stack([low, np.where(moves, high, np.maximum(high, low + 1))], 1), moves)


def _descend(spectrum: Spectrum, shifts: Shifts) -> Array:
    """Levenberg-Marquardt in place. Says which starts reach a shift; the worst are dropped early.

    Equal weights solve the equations too, at `y = 0`.
    """
    logs, kept, size = shifts.logs, shifts.kept(), spectrum.size
    residual, jacobian = spectrum.mismatch(logs, kept)
    costs, damping = (residual**2).sum(axis=1), np.full(len(logs), 0.2)
    active = np.flatnonzero(np.isfinite(costs) & (costs > _CONVERGED))
    for iteration in range(_ITERATIONS):
        slopes = jacobian[active]
        level = damping[active] * np.sqrt(costs[active]) + 1e-12
        normal = slopes.swapaxes(1, 2) @ slopes + level[:, None, None] * np.eye(2 * size)
        step = solved(normal, slopes.swapaxes(1, 2) @ residual[active, :, None])
        step /= np.maximum(1, abs(step).max(axis=1, keepdims=True) / 0.7)
        trial = logs[active] - step.reshape(-1, 2, size)
        new_residual, new_jacobian = spectrum.mismatch(trial, kept[active])
        new_costs = (new_residual**2).sum(axis=1)
        better = (new_costs < costs[active]) & (abs(trial).max(axis=(1, 2)) < WIDEST)
        moved = active[better]
        logs[moved], costs[moved] = trial[better], new_costs[better]
        residual[moved], jacobian[moved] = new_residual[better], new_jacobian[better]
        damping[active] *= np.where(better, 1 / 3, 4)
        active = active[(costs[active] > _CONVERGED) & (damping[active] < 30)]
        if share := _SURVIVORS.get(iteration):
            active = active[np.argsort(costs[active])[: int(len(active) * share) + 3]]
        if not len(active):
            break
    logs -= np.log(np.exp(logs[:, :, :1]).mean(axis=1, keepdims=True))
    return np.asarray((costs <= _CONVERGED) & (shifts.y > _LOWEST) & (shifts.y < _HIGHEST))
