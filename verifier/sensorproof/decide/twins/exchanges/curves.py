"""The shifts of a branch form curves in the plane of `(x, y)`. Twins lie where two branches' cross.

A branch's curves serve every partner, so a node with `d` branches takes `d` searches, not `d^2`.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from sensorproof.checker.arithmetic.shifts import Shape
from sensorproof.decide.twins.exchanges.growth import shifts_of
from sensorproof.decide.twins.exchanges.spectra import CROWDED, WIDEST, Shifts, Spectrum, solved
from sensorproof.maths.modes import Array

_MOST_TRACED = 24
_STEPS = 22
_MOST_CROSSINGS = 24
_LEAST_Y = 0.02
_NEWTON_STEPS = 8
_MET = 1e-8

Crossings = tuple[Shifts, Shifts]
"""Shifts of two branches that have, position by position, the same `(p, q, c)`."""


@dataclass(frozen=True)
class Chords:
    """Short pieces of curves, from the shifts `starts` to the log weights `ends`.

    `origins` and `spans` place them in the complex plane of `x + i y`.
    """

    starts: Shifts
    ends: Array
    origins: Array
    spans: Array

    def at(self, chosen: Array, shares: Array) -> Shifts:
        starts = self.starts[chosen]
        moved = shares[:, None, None] * (self.ends[chosen] - starts.logs)
        return replace(starts, logs=starts.logs + moved)


@lru_cache(maxsize=1024)
def chords_of(shape: Shape, stay: bool, seed: int, turn: int) -> Chords:
    """Follow the curves through the shifts that one round adds, both ways, by their arc length."""
    spectrum, every = Spectrum(shape), shifts_of(shape, stay, seed, turn)
    new = every[np.arange(len(shifts_of(shape, stay, seed, turn - 1)), len(every))]
    order = np.argsort(spectrum.x(new) > CROWDED, kind="stable")[:_MOST_TRACED]
    shifts, size = new[np.tile(order, 2)], spectrum.size
    tangents, strides = np.zeros((len(shifts), 2 * size)), np.zeros(len(shifts))
    tangents[:, size] = np.repeat([1, -1], len(order))
    places, active = spectrum.x(shifts) + 1j * shifts.y, np.arange(len(shifts))
    found = [Chords(shifts[active[:0]], shifts.logs[:0], places[:0], places[:0])]
    for _ in range(_STEPS):
        if not len(active):
            break
        trial = shifts[active]
        trial.logs[:] += (strides[active, None] * tangents[active]).reshape(-1, 2, size)
        good, reached, heading = _correct(spectrum, trial, tangents[active])
        moved = active[good]
        found.append(
            Chords(shifts[moved], trial.logs[good], places[moved], reached[good] - places[moved])
        )
        shifts.logs[moved], places[moved], tangents[moved] = (
            trial.logs[good],
            reached[good],
            heading[good],
        )
        strides[active] = np.where(
            good, np.clip(1.6 * strides[active], 0.15, 0.6), strides[active] / 3
        )
        inside = (abs(shifts.logs).max(axis=(1, 2)) < WIDEST) & (places.imag > _LEAST_Y)
        active = active[inside[active] & (strides[active] > 0.01)]
    starts = sum((chords.starts for chords in found[1:]), found[0].starts)
    rest = ([chords.ends, chords.origins, chords.spans] for chords in found)
    return Chords(starts, *map(np.concatenate, zip(*rest, strict=True)))


def _correct(spectrum: Spectrum, trial: Shifts, tangents: Array) -> tuple[Array, Array, Array]:
    """Return to the curves, in place. Says which did, at what `x + i y`, and with what tangent."""
    sides = np.zeros((*tangents.shape, 2))
    sides[:, -1, 1] = 1
    for _ in range(2):
        values, slopes = spectrum.along_curve(trial)
        sides[:, :-1, 0] = values[:, :-2]
        step, heading = solved(
            np.concatenate([slopes[:, :-2], tangents[:, None]], axis=1), sides
        ).transpose(2, 0, 1)
        trial.logs[:] -= step.clip(-1, 1).reshape(trial.logs.shape)
    places = (values[:, -2:] - (slopes[:, -2:] @ step[..., None])[..., 0]) @ [1, 1j]
    length = np.linalg.norm(heading, axis=1, keepdims=True)
    return (abs(step).max(axis=1) < 0.02) & (length[:, 0] > 0), places, heading / length


def crossings(spectra: list[Spectrum], first: Chords, second: Chords) -> Crossings:
    """Where the curves meet, starting from where their chords do."""
    ratio = spectra[1].unit / spectra[0].unit
    origins, spans = (z.real + 1j * ratio * z.imag for z in (second.origins, second.spans))
    ours, gaps = first.spans.conj()[:, None], origins - first.origins[:, None]
    area = (ours * spans).imag
    here, there = (gaps.conj() * spans).imag / area, -(ours * gaps).imag / area
    i, j = np.nonzero((abs(here - 0.5) <= 0.5) & (abs(there - 0.5) <= 0.5))
    # Curves that run side by side give crossings of chords alone, so steep ones come first.
    order = np.argsort(-abs(area[i, j] / first.spans[i] / spans[j]))
    places = (first.origins[i] + here[i, j] * first.spans[i])[order]
    order = order[np.sort(np.unique((places * 400).round(), return_index=True)[1])]
    i, j = i[order[:_MOST_CROSSINGS]], j[order[:_MOST_CROSSINGS]]
    return met(spectra, (first.at(i, here[i, j]), second.at(j, there[i, j])))


def met(spectra: list[Spectrum], pair: Crossings) -> Crossings:
    """Newton's method on both branches, in place. Returns what converges, even weights first."""
    cut, size = 2 * spectra[0].size, 2 * (spectra[0].size + spectra[1].size)
    units, errors = np.array([1, spectra[1].unit / spectra[0].unit]), np.ones(len(pair[0]))
    active = np.arange(len(errors))
    for _ in range(_NEWTON_STEPS):
        if not len(active):
            break
        values, slopes = np.zeros((len(active), size)), np.zeros((len(active), size, size))
        values[:, : cut + 1], slopes[:, : cut + 1, :cut] = spectra[0].along_curve(pair[0][active])
        theirs, their_slopes = spectra[1].along_curve(pair[1][active])
        values[:, cut + 1 :], slopes[:, cut + 1 :, cut:] = theirs[:, :-2], their_slopes[:, :-2]
        values[:, cut - 1 : cut + 1] -= theirs[:, -2:] * units
        slopes[:, cut - 1 : cut + 1, cut:] = -their_slopes[:, -2:] * units[:, None]
        step = solved(slopes, values[..., None])[..., 0]
        errors[active] = np.maximum(abs(step).max(axis=1), abs(values).max(axis=1))
        step /= np.maximum(1, 2 * abs(step).max(axis=1, keepdims=True))
        for shifts, part in zip(pair, np.split(step, [cut], axis=1), strict=True):
            shifts.logs[active] -= part.reshape(len(active), 2, -1)
        active = active[(errors[active] > _MET) & (errors[active] < 20)]
    spread = np.maximum(*(abs(shifts.logs).max(axis=(1, 2)) for shifts in pair))
    good = np.flatnonzero((errors <= _MET) & (pair[0].y > _LEAST_Y) & (spread < WIDEST))
    good = good[np.argsort(spread[good])]
    return pair[0][good], pair[1][good]
