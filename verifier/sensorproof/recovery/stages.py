"""The two stages that run in a worker: read off the forced weights, then search for the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction

from sensorproof.checker.arithmetic.admittance import Ratio
from sensorproof.model.question import Question
from sensorproof.recovery import constructive, zero_forcing
from sensorproof.recovery.algebra.solver import solve
from sensorproof.recovery.pole_sharing import split_poles
from sensorproof.recovery.residues import Rationals, Residues
from sensorproof.recovery.responses import Data, expand, explains, parameters, simulate, summed
from sensorproof.recovery.solution_sets import NOTHING, Fits, Solution, only

Weights = tuple[Fraction, ...]
Observed = Data | Weights
"""The data, or the weights whose responses they are."""


class Route(StrEnum):
    CONSTRUCTIVE = "constructive"
    FORCING = "forcing"
    POLES = "poles"
    GENERAL = "general"


@dataclass(frozen=True)
class Progress:
    """`forced` holds weights that all solutions have. `fits` is `None` while more work remains."""

    route: Route | None
    forced: dict[int, Fraction]
    fits: Fits | None


def _sensed_inputs(question: Question) -> list[int]:
    """The inputs from which the methods for trees can start."""
    if not question.network.is_tree or question.has_zero_mass:
        return []
    return [source for source in question.inputs if source in question.sensors]


def read_off(question: Question, observed: Observed) -> Progress:
    forced: dict[int, Fraction] = {}
    refuted = Progress(Route.CONSTRUCTIVE, {}, NOTHING)
    for source in _sensed_inputs(question):
        try:
            forced |= _forced_by(question, source, observed)
        except constructive.Contradiction:
            return refuted
    if (narrowed := _knowing(question, forced)) is None:
        return refuted
    values = {edge: narrowed.nominal(edge) for edge in narrowed.priors.known}
    if len(values) == len(question.network.edges):
        weights = tuple(values[edge] for edge in range(len(values)))
        if isinstance(observed, tuple):
            fit = weights == observed
        else:
            fit = explains(question, weights, observed)
        return Progress(Route.CONSTRUCTIVE, values, only(values)) if fit else refuted
    if isinstance(observed, tuple) and values.keys() >= set(question.targets):
        return Progress(Route.CONSTRUCTIVE, values, only(values))
    return Progress(Route.CONSTRUCTIVE, values, None)


def _forced_by(question: Question, source: int, observed: Observed) -> dict[int, Fraction]:
    count = constructive.orders_needed(question, source)
    if isinstance(observed, tuple):
        count = count if question.order is None else min(count, question.order + 1)
        numbers = Residues.holding([Fraction(1), *observed, *(question.masses or ())])
        residues = parameters(question, observed, source, count, numbers)
        return constructive.forced_weights(question, source, residues, numbers)
    seen = {node: expand(observed[source, node], count).parameters for node in question.sensors}
    return constructive.forced_weights(question, source, seen, Rationals())


def _knowing(question: Question, values: dict[int, Fraction]) -> Question | None:
    """The question with these weights known; `None` if its priors forbid them."""
    priors, bounds = question.priors, dict(question.priors.bounds)
    for edge, value in values.items():
        low, high = bounds.get(edge, (value, value))
        if not low <= value <= high:
            return None
        bounds |= dict.fromkeys(priors.group(edge), (value, value))
    return replace(question, priors=replace(priors, bounds=bounds))


def search(question: Question, observed: Observed, forced: dict[int, Fraction]) -> Progress:
    narrowed = _knowing(question, forced)
    assert narrowed
    hint, order = observed if isinstance(observed, tuple) else None, question.truncation
    if isinstance(observed, tuple):
        observed = simulate(question, observed, None if order is None else order + 1)
    if (data := _whole_where_possible(question, observed)) is None:
        return Progress(Route.GENERAL, {}, NOTHING)
    if (fits := _by_poles(narrowed, data, hint)) is not None:
        return Progress(Route.POLES, forced, fits)
    if not question.network.is_tree and not question.has_zero_mass:
        for source in question.inputs:
            seen = {j: h for (i, j), h in data.items() if i == source and isinstance(h, Ratio)}
            if source in seen and (progress := _by_forcing(question, source, seen, data, hint)):
                return progress
    return Progress(Route.GENERAL, forced, solve(narrowed, data, hint))


def _by_forcing(
    question: Question, source: int, seen: dict[int, Ratio], data: Data, hint: Weights | None
) -> Progress | None:
    guess = tuple(zero_forcing.candidate(question, source, seen))
    fit = bool(guess) and (guess == hint or explains(question, guess, data))
    try:
        forced = dict(enumerate(guess))
        forced = forced if fit else zero_forcing.forced_weights(question, source, seen, Rationals())
    except constructive.Contradiction:
        return Progress(Route.FORCING, {}, NOTHING)
    if (narrowed := _knowing(question, forced)) is None:
        return Progress(Route.FORCING, {}, NOTHING)
    if fit:
        return Progress(Route.FORCING, forced, only(forced))
    return Progress(Route.GENERAL, forced, solve(narrowed, data, hint)) if forced else None


def _whole_where_possible(question: Question, data: Data) -> Data | None:
    """Sum each series that is long enough; `None` if one is the response of no network."""
    network, found = question.network, dict(data)
    if network.component_count > 1 or question.has_zero_mass:
        return found
    for channel, seen in data.items():
        if not isinstance(seen, Ratio) and len(seen.parameters) >= 2 * len(network.nodes) - 2:
            if (response := summed(seen, question)) is None:
                return None
            found[channel] = response
    return found


def _by_poles(question: Question, data: Data, hint: Sequence[Fraction] | None) -> Fits | None:
    """Ties and further inputs then act as a filter, on a complete list of rational vectors."""
    whole = {channel: seen for channel, seen in data.items() if isinstance(seen, Ratio)}
    ties = [group for group in question.priors.ties if question.priors.value(group[0]) is None]
    plain = not ties and len(question.inputs) == 1
    for source in _sensed_inputs(question) if len(whole) == len(data) else ():
        seen = {sensor: whole[source, sensor] for sensor in question.sensors}
        fits = split_poles(question if plain else question.with_targets(None), source, seen, hint)
        if plain:
            return fits
        tied = [x for x in fits.solutions if all(len({x[e] for e in g}) == 1 for g in ties)]
        if fits.complete and len(question.inputs) == 1:
            return Fits(tuple(tied))
        vectors = list(map(_rational, tied))
        if fits.complete and all(vectors):
            return Fits(tuple(dict(enumerate(w)) for w in vectors if explains(question, w, data)))
    return None


def _rational(solution: Solution) -> list[Fraction]:
    """The weights in the order of the edges; none if one is irrational."""
    values = [x for _, x in sorted(solution.items()) if isinstance(x, Fraction)]
    return values if len(values) == len(solution) else []
