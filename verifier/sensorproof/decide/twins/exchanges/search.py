"""Search pairs of branches for an exchange, and write it as a checked step."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from sensorproof.checker import ExchangeStep, Side, Step
from sensorproof.decide.twins.exact import confirmed
from sensorproof.decide.twins.exchanges import curves
from sensorproof.decide.twins.exchanges.enclosure import Enclosure, enclose
from sensorproof.decide.twins.exchanges.folding import folded
from sensorproof.decide.twins.exchanges.forks import Fork, Kind, forks
from sensorproof.decide.twins.exchanges.spectra import Spectrum
from sensorproof.model.question import Question

_MOST_ENCLOSED = 3
_MOST_ROUNDS = 8


def any_exchange(question: Question, seed: int, work: float) -> Step | None:
    """Twins at any fork, within `work` in units of `Fork.cost`. Cheap rounds come first."""
    distinct = {fork.kinds: fork for fork in reversed(forks(question))}.values()
    rounds = [(fork, turn) for fork in distinct for turn in range(1, _MOST_ROUNDS + 1)]
    for fork, turn in sorted(rounds, key=lambda entry: entry[0].cost * entry[1] ** 2):
        if step := exchanged(question, fork, seed, turn):
            return step
        if (work := work - fork.cost) <= 0:
            break
    return None


def exchanged(question: Question, fork: Fork, seed: int, rounds: int) -> Step | None:
    """Checked twins that differ only on the fork's edges, and on a target.

    Each round takes about `fork.cost`. A process remembers what it found for each shape, and for
    each upper part of it. So a further round, or a further partner, costs only what is new.
    """
    wanted = set(question.targets).intersection(fork.edges)
    if (exact := folded(question, fork)) and confirmed(question, exact, wanted):
        return exact
    for turn in range(1, rounds + 1):
        for enclosure in _enclosures(fork.kinds, seed, turn):
            step = _step(question, fork, enclosure)
            if confirmed(question, step, wanted):
                return step
    return None


@lru_cache(maxsize=4096)
def _enclosures(kinds: tuple[Kind, ...], seed: int, turn: int) -> list[Enclosure]:
    """One, if the curves that this round adds have a regular crossing."""
    spectra, earlier = [Spectrum(shape) for shape, _ in kinds], range(1, turn)
    for turns in [(turn, turn), *((k, turn) for k in earlier), *((turn, k) for k in earlier)]:
        with np.errstate(all="ignore"):
            chords = [
                curves.chords_of(*kind, seed, k) for kind, k in zip(kinds, turns, strict=True)
            ]
            first, second = curves.crossings(spectra, *chords)
        for k in np.arange(min(len(first), _MOST_ENCLOSED))[:, None]:
            if found := enclose([shape for shape, _ in kinds], (first[k], second[k])):
                return [found]
    return []


def _step(question: Question, fork: Fork, enclosure: Enclosure) -> ExchangeStep:
    numbers, sides = list(enclosure.centre), []
    for nodes, branch, moves in zip(fork.nodes, fork.branches, enclosure.moves, strict=True):
        before, after = (tuple(numbers.pop(0) for _ in branch.edges) for _ in range(2))
        sides.append(Side(nodes, "move" if moves else "stay", before, after))
    scale, (p, q, c) = _scale(question, fork, sides), numbers
    one, other = (
        replace(
            side,
            before=tuple(scale * x for x in side.before),
            after=tuple(scale * x for x in side.after),
        )
        for side in sides
    )
    radius = min(scale, Fraction(1)) / 2**enclosure.bits
    return ExchangeStep(
        fork.port, (one, other), (scale * p, scale * q, c), radius, 2 * enclosure.bits
    )


def _scale(question: Question, fork: Fork, sides: list[Side]) -> Fraction:
    """A factor that takes the weights into their bounds, if any does."""
    lows, highs = [], []
    for branch, side in zip(fork.branches, sides, strict=True):
        for group, *weights in zip(branch.edges, side.before, side.after, strict=True):
            for least, most in filter(None, map(question.priors.bounds.get, group)):
                lows.append(least * len(group) / min(weights))
                highs.append(most * len(group) / max(weights))
    if not lows or max(lows) < 1 < min(highs):
        return Fraction(1)
    return (max(lows) + min(highs)) / 2
