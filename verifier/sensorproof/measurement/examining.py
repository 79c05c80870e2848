"""The work of `check --goal`, which runs in a worker: does one set work, and if not, why?"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sensorproof.checker import Direction, GoalProof, Rejected, establish
from sensorproof.maths.exact_numbers import number
from sensorproof.maths.modes import Array
from sensorproof.measurement.experiment import signal_to_noise
from sensorproof.measurement.goal_results import GoalCheckResult, GoalVerdict, Pair, Trace
from sensorproof.measurement.plant import Sweep
from sensorproof.measurement.selection.blocks import blocks_of
from sensorproof.measurement.selection.cuts import MARGIN
from sensorproof.measurement.selection.reaching import Reaching
from sensorproof.measurement.settings import Settings
from sensorproof.measurement.study import Study
from sensorproof.measurement.twins.search import Rival, TwinSearch, exchanges
from sensorproof.measurement.twins.starts import moved
from sensorproof.model.certificate import Certificate
from sensorproof.model.effort import Effort
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question
from sensorproof.model.result import Evidence

_EXACT_SECONDS = 3.0
_LEAST_DISTANCE = 1e-3
_MOST_TRACES = 3


def findings(question: Question, settings: Settings, effort: Effort) -> Iterator[GoalCheckResult]:
    """An `unknown` result with the figures, one with what the search saw, and the proved one."""
    study, sensors = Study(question, settings), list(question.sensors)
    others = frozenset(range(len(question.network.nodes))).difference(sensors)
    reaching = Reaching(study, blocks_of(study, Sites(frozenset(sensors), others)), effort)
    errors = reaching.errors(reaching.best, sensors)
    certificate = _certificate(study, GoalVerdict.UNKNOWN, GoalProof())
    edges, goal, notes = study.described(errors), float(study.goal), tuple(study.notes)
    yield (result := GoalCheckResult(question, goal, study.experiment, edges, certificate, notes))
    search = TwinSearch(study, sensors, reaching.served, effort.seed)
    direction, closest = _weakness(reaching, search, errors)
    twin, unique = _near_twin(reaching, search, closest, effort, direction is None)
    rival = twin or closest
    pair = _pair(search, rival) if rival else None
    yield (result := replace(result, pair=pair, starts=search.tried, unique=unique))
    verdict = GoalVerdict.MISSED if twin or direction else GoalVerdict.REACHED
    proof = GoalProof(direction, search.witness(rival) if rival else None)
    certificate = _certificate(study, verdict, proof, pair)
    try:
        establish(certificate)
    except Rejected as cause:
        yield replace(result, refusal=str(cause))
    else:
        yield replace(result, verdict=verdict, evidence=Evidence.CHECKED, certificate=certificate)


def _certificate(
    study: Study, verdict: GoalVerdict, proof: GoalProof, pair: Pair | None = None
) -> Certificate:
    claim = study.claim() | {"verdict": verdict.value}
    claim |= {"distance": str(Fraction(repr(pair.distance)))} if pair else {}
    return Certificate("check-goal", study.question, claim, proof.to_json())


def _weakness(
    reaching: Reaching, search: TwinSearch, errors: Array
) -> tuple[Direction | None, Rival | None]:
    """A direction that shows a served error to miss the goal, and the closest weights along it."""
    figures, direction = reaching.best, None
    excess = figures.least / reaching.limits
    worst = int(excess.argmax())
    if excess[worst] > 1 + 4 * MARGIN:
        direction = reaching.direction(figures, worst)
    elif (errors[reaching.served] > float(reaching.study.goal)).any():
        direction = next(iter(reaching.raised(search.sensors)[1]), None)
    if direction is None:
        return None, None
    worst = reaching.study.edges.tolist().index(direction.edge)
    weak = figures.spread @ figures.spread[worst] / reaching.blocks.floors
    return direction, search.closest(worst, weak)


def _near_twin(
    reaching: Reaching, search: TwinSearch, closest: Rival | None, effort: Effort, passes: bool
) -> tuple[Rival | None, bool]:
    """The plainest near twin that is found, and whether no exact twin was proved to exist."""
    study, weights = search.study, search.study.plant.weights
    for exchange in exchanges(study, search.sensors):
        twin = moved(study.question, weights, dict(exchange.images))
        if search.is_near_twin(rival := search.rival(np.log(twin / weights)[study.edges])):
            return rival, False
    if closest and search.is_near_twin(closest):
        return closest, False
    spread = reaching.best.spread / reaching.blocks.floors[:, None]
    found = next(search.run(spread, effort.within(effort.remaining / 2)), None)
    if found or not passes:
        return found, False
    unique, exact = search.exact(effort.within(min(_EXACT_SECONDS, effort.remaining / 3)))
    return exact if exact and search.is_near_twin(exact) else None, unique


def _pair(search: TwinSearch, rival: Rival) -> Pair:
    study, witness = search.study, search.witness(rival)
    question, weights = study.question, study.question.weights or ()
    changed = {e: weight for first, weight in witness.weights for e in question.priors.group(first)}
    twin = [changed.get(edge, weight) for edge, weight in enumerate(weights)]
    low, high = sorted((weights[witness.edge], twin[witness.edge]))
    seeing = (node for node in np.argsort(-rival.shares).tolist() if rival.shares[node] > 1)
    return Pair(
        (tuple(map(number, weights)), tuple(map(number, twin))),
        question.network.edge_names(witness.edge),
        float(high / low - 1),
        _rounded_up(max(rival.distance * (1 + 1e-5), _LEAST_DISTANCE)),
        tuple(question.names(node for node in seeing if node not in question.sensors)),
        tuple(_traces(search, rival, np.array(twin, float))),
    )


def _rounded_up(value: float) -> float:
    """To three significant digits."""
    exponent = math.floor(math.log10(value)) - 2
    return float(f"{math.ceil(value / 10**exponent - 1e-9)}e{exponent}")


def _traces(search: TwinSearch, rival: Rival, twin: Array) -> Iterator[Trace]:
    """At the sensors that see most of the difference, under the input that shows it best."""
    plant, experiment = search.study.plant, search.study.experiment
    own, other = (Sweep(plant, experiment.frequencies, weights=w).states for w in (None, twin))
    names = plant.question.network.nodes
    for node in sorted(search.sensors, key=lambda v: -round(float(rival.shares[v]), 9))[
        :_MOST_TRACES
    ]:
        source = int(np.abs(own[node] - other[node]).sum(axis=1).argmax())
        first, second = (tuple(states[node, source].tolist()) for states in (own, other))
        driven = names[plant.question.inputs[source]]
        yield Trace(names[node], driven, first, second, 1 / signal_to_noise(experiment))
