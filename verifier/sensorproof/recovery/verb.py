"""`recover`: read the data, run the stages before the deadline, and word the result."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any, Unpack

from sensorproof.maths.exact_numbers import number
from sensorproof.model.effort import DEFAULT_TIMEOUT, Effort
from sensorproof.model.errors import InputError, InternalError
from sensorproof.model.numbers import Number
from sensorproof.model.question import Question
from sensorproof.questions.build import (
    Assumptions,
    ask,
    ask_joined,
    nominal_weights,
    require_allowed,
    weights_are_data,
)
from sensorproof.recovery import observations, stages
from sensorproof.recovery.markov_file import read_markov
from sensorproof.recovery.responses import Series
from sensorproof.recovery.result import RecoverResult
from sensorproof.recovery.solution_sets import MOST_SOLUTIONS, Fits
from sensorproof.recovery.stages import Observed, Progress, Route
from sensorproof.render.text import listing
from sensorproof.runtime.workers import OutOfResources, call

_REASONS = {
    Route.CONSTRUCTIVE: "The data and the priors give one weight after another, from the input on.",
    Route.FORCING: "The input shows every pole, so zero forcing gives one weight after another.",
    Route.POLES: "Every way to share the input's poles among the branches was followed to its end.",
    Route.GENERAL: "The data's polynomial equations were solved for all their positive solutions.",
}


def recover(
    network: Any,
    *,
    sensors: Any,
    markov: Any = None,
    transfer: Any = None,
    timeout: float = DEFAULT_TIMEOUT,
    **assumptions: Unpack[Assumptions],
) -> RecoverResult:
    """Every positive weight vector that fits exact data.

    The data are `markov` (a file, a list with a row an order, or a list for each sensor by name),
    `transfer` (an expression in `s` for each sensor), or else the responses of `weights`, which
    default to the network's. When time runs out, the result is not `complete`.

    >>> [[w.exact for w in vector] for vector in
    ...  recover("star:3", sensors=[1], markov=[1, -3, 14, -66]).solutions]
    [['1', '2'], ['2', '1']]
    """
    effort = Effort.start(timeout)
    if "scope" in assumptions:
        raise TypeError("unexpected keyword argument 'scope'")
    simulated = markov is None and transfer is None
    question = (ask_joined if simulated else ask)(network, sensors, **assumptions)
    if not question.sensors:
        raise InputError("name at least one sensor")
    observed: Observed = {}
    progress = Progress(Route.CONSTRUCTIVE, {}, None)
    try:
        observed = _observed(question, markov, transfer, assumptions, effort)
        question = _with_shared_values(question, observed)
        progress = call(effort.deadline, stages.read_off, question, observed)
        if progress.fits is None:
            progress = call(effort.deadline, stages.search, question, observed, progress.forced)
    except OutOfResources as cause:
        progress = Progress(None, progress.forced, Fits(gap=str(cause)))
    except RecursionError:
        progress = Progress(None, progress.forced, Fits(gap="the tree has too many forks"))
    return _result(question, observed, progress)


def _observed(
    question: Question, markov: Any, transfer: Any, given: Assumptions, effort: Effort
) -> Observed:
    """Beside other data, `weights` may serve only the priors that refer to them."""
    simulated = weights_are_data(given)
    if (markov is not None) + (transfer is not None) + simulated > 1:
        raise InputError("give only one of --markov, --transfer and --weights")
    if markov is not None:
        return observations.cut(question, read_markov(question, markov))
    if transfer is not None:
        texts = observations.transfer_texts(question, transfer)
        return call(effort.deadline, observations.parse_transfers, question, texts)
    if given.get("weights") is None and not any(question.network.weights or ()):
        raise InputError("there are no data; give --markov FILE, --transfer EXPR or --weights")
    weights = nominal_weights(question.network, given.get("weights"))
    require_allowed(question, weights)
    return weights


def _with_shared_values(question: Question, observed: Observed) -> Question:
    """A weight that is said to be known needs a value. Only simulated data supply one."""
    priors, bounds = question.priors, dict(question.priors.bounds)
    for edge in sorted(priors.shared):
        if isinstance(observed, tuple):
            bounds[edge] = observed[edge], observed[edge]
        elif priors.value(edge) is None:
            name = question.network.edge_label(edge)
            raise InputError(f"the known edge {name} needs a value here, as in --known {name}=2")
    return replace(question, priors=replace(priors, shared=frozenset(), bounds=bounds))


def _last_order(question: Question, observed: Observed) -> int | None:
    if isinstance(observed, tuple):
        return question.truncation
    orders = [len(x.parameters) - 1 for x in observed.values() if isinstance(x, Series)]
    short = any(order < 2 * len(question.network.nodes) - 3 for order in orders)
    return max(orders) if short else None


def _result(question: Question, observed: Observed, progress: Progress) -> RecoverResult:
    fits, network, targets = progress.fits, question.network, list(question.targets)
    assert fits is not None
    solutions = list(fits.solutions)
    if isinstance(observed, tuple) and not fits.complete:
        given = dict(enumerate(observed))
        solutions = solutions if given in solutions else [given, *solutions][:MOST_SOLUTIONS]
    complete = fits.complete or (bool(solutions) and progress.forced.keys() >= set(targets))

    @cache
    def shown(value: Fraction | Number) -> Number:
        return value if isinstance(value, Number) else number(value)

    vectors = {tuple(shown(solution[edge]) for edge in targets) for solution in solutions}
    if isinstance(observed, tuple) and tuple(shown(observed[e]) for e in targets) not in vectors:
        raise InternalError("the given weights are missing among those that fit their responses")
    ordered = sorted(vectors, key=lambda vector: [(Decimal(x.decimal), x.exact) for x in vector])
    forced = {network.edge_names(e): shown(w) for e, w in progress.forced.items() if e in targets}
    reason = _REASONS[progress.route or Route.CONSTRUCTIVE]
    if fits.varying:
        names = listing([network.edge_label(edge) for edge in sorted(fits.varying)], 8)
        reason = f"The weight of {names} can move, and the others can follow so that the data stay."
    elif not complete:
        reason = f"The search stopped: {fits.gap}."
    elif not solutions and progress.route in (Route.CONSTRUCTIVE, Route.FORCING):
        reason = "The data force weights that are not allowed, or that fail the rest of the data."
    return RecoverResult(
        question,
        tuple(map(network.edge_names, targets)),
        tuple(ordered),
        complete,
        bool(fits.varying),
        forced if solutions or not complete else {},
        _last_order(question, observed),
        progress.route and progress.route.value,
        reason,
        not isinstance(observed, tuple) and observations.look_rounded(observed),
    )
