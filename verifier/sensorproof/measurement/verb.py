"""The verbs about noisy sensors: check the request, and take a worker's best answer in time."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Unpack, cast

from sensorproof.measurement.goal_results import GoalCheckResult, GoalMinimizeResult, Plan, Point
from sensorproof.measurement.result import PrecisionResult
from sensorproof.measurement.settings import Settings, as_float
from sensorproof.model.effort import DEFAULT_TIMEOUT, Effort
from sensorproof.model.errors import InputError
from sensorproof.model.placement import Cost, Sites
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence
from sensorproof.placement.sites import read_sites
from sensorproof.questions.build import Assumptions, ask_with_weights
from sensorproof.runtime.workers import OutOfResources, stream

MOST_NODES_OR_EDGES = 5000


def precision(
    network: Any,
    *,
    sensors: Any = (),
    noise: float | str | None = None,
    rate: float | str | None = None,
    duration: float | str | None = None,
    amplitude: float | str = 1,
    goal: float | str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **assumptions: Unpack[Assumptions],
) -> PrecisionResult:
    """Each weight's relative standard error in a multisine experiment, near the nominal weights.

    `noise` is the standard deviation of a sample, or as in the default `"0.1%"` a share of the RMS
    response at the inputs. `rate` (Hz) and `duration` (s) default to what the network's modes call
    for. With a `goal` such as `"5%"`, the search of `minimize` proposes further sensors. The
    figures are numerical, never a proof.
    """
    effort = Effort.start(timeout)
    settings = Settings.read(amplitude, noise, rate, duration, goal)
    for key in ("order", "scope"):
        if assumptions.get(key) is not None:
            raise InputError(f"precision takes no {key}: it is local, and uses the whole response")
    question = _ask(network, sensors, assumptions)
    if not question.sensors and goal is None:
        raise InputError("name the sensors with --sensors A,B, or have them chosen with --goal 5%")
    result: PrecisionResult = _latest(effort, _analyses, question, settings)[0]
    return replace(result, question=replace(question, scope=Scope.ALL, weights=None))


def minimize_for_goal(
    network: Any,
    settings: Settings,
    effort: Effort,
    sites_given: tuple[Any, Any, Any],
    assumptions: Assumptions,
) -> GoalMinimizeResult:
    """`sites_given` are the user's `require`, `forbid` and `costs`."""
    if "sensors" in assumptions:
        raise TypeError("unexpected keyword argument 'sensors': this verb chooses them")
    question = _ask(network, (), assumptions)
    sites = read_sites(question.network, *sites_given)

    def upper(plan: Plan) -> Cost:
        return sites.cost(plan.certificate.question.sensors)

    def tell(plan: Plan) -> None:
        effort.progress(f"lower bound {plan.lower}, upper bound {upper(plan)}")

    plan, interrupted = _latest(effort, _plans, question, settings, sites, watch=tell)
    question = question.with_sensors(plan.certificate.question.sensors)
    return GoalMinimizeResult(
        question,
        sites,
        plan.lower,
        upper(plan),
        tuple(question.names(question.sensors)),
        certificate=plan.certificate,
        interrupted=interrupted,
        evidence=Evidence.CHECKED if plan.checked else None,
        settings=settings,
        plan=plan,
    )


def check_for_goal(
    network: Any, sensors: Any, settings: Settings, effort: Effort, assumptions: Assumptions
) -> GoalCheckResult:
    question = _ask(network, sensors, assumptions)
    result, interrupted = _latest(effort, _findings, question, settings)
    if interrupted:
        raise KeyboardInterrupt
    return cast(GoalCheckResult, result)


def trade_off(result: GoalMinimizeResult, seconds: float) -> tuple[Point, ...]:
    """Sets of other sizes with their worst errors on the served weights; none if time is short."""
    served = result.certificate.claim["served"]
    given = result.question, result.settings, Sites(result.sites.required, result.sites.forbidden)
    with contextlib.suppress(InputError):
        if served:
            return tuple(_latest(Effort.start(seconds), _points, *given, served)[0])
    return ()


def _ask(network: Any, sensors: Any, assumptions: Assumptions) -> Question:
    """The question at its nominal weights."""
    if assumptions.get("scope") not in (None, Scope.GIVEN):
        raise InputError("a goal is about the given weights; leave out --for")
    if assumptions.get("order") is not None:
        raise InputError("a goal uses the whole response; leave out --order")
    question, weights = ask_with_weights(network, sensors, **assumptions)
    if question.priors.known.issuperset(question.targets):
        raise InputError("there is no unknown weight to measure")
    if max(len(question.network.nodes), len(weights)) > MOST_NODES_OR_EDGES:
        raise InputError(f"errors are computed for at most {MOST_NODES_OR_EDGES} nodes and edges")
    for edge, weight in enumerate(weights):
        as_float(weight, f"the weight of edge {question.network.edge_label(edge)}")
    return replace(question, scope=Scope.GIVEN, weights=weights)


def _latest(
    effort: Effort,
    work: Callable[..., Iterator[Any]],
    *arguments: object,
    watch: Callable[[Any], None] | None = None,
) -> tuple[Any, bool]:
    """The last value that the work yields before the deadline or Ctrl-C, and if it was Ctrl-C."""
    latest, own = None, Effort(effort.deadline, effort.seed)
    try:
        for latest in stream(effort.deadline, work, *arguments, own):
            if watch:
                watch(latest)
    except OutOfResources as cause:
        if latest is None:
            raise InputError(
                f"the errors could not be computed ({cause}); raise --timeout"
            ) from None
    except KeyboardInterrupt:
        if latest is None:
            raise
        return latest, True
    return latest, False


# These run in the worker, so that only it pays for importing scipy.


def _analyses(*arguments: Any) -> Iterator[PrecisionResult]:
    from sensorproof.measurement.analysis import analyses

    return analyses(*arguments)


def _plans(*arguments: Any) -> Iterator[Plan]:
    from sensorproof.measurement.planning import plans

    return plans(*arguments)


def _findings(*arguments: Any) -> Iterator[GoalCheckResult]:
    from sensorproof.measurement.examining import findings

    return findings(*arguments)


def _points(*arguments: Any) -> Iterator[tuple[Point, ...]]:
    from sensorproof.measurement.tradeoff import points

    return points(*arguments)
