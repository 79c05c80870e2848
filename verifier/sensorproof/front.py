"""`check` and `minimize`, which ask about exact readings or, given a goal, about noisy ones.

Each imports only the side that it needs.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Unpack, overload

from sensorproof.model.effort import DEFAULT_TIMEOUT, Detail, Effort, Method
from sensorproof.model.errors import InputError
from sensorproof.questions.build import Assumptions

if TYPE_CHECKING:
    from sensorproof.decide.result import CheckResult
    from sensorproof.measurement.goal_results import GoalCheckResult, GoalMinimizeResult
    from sensorproof.measurement.settings import Settings
    from sensorproof.placement.result import MinimizeResult

Setting = float | str | None


@overload
def check(network: Any, *, sensors: Any, goal: None = None, **options: Any) -> "CheckResult": ...
@overload
def check(
    network: Any, *, sensors: Any, goal: float | str, **options: Any
) -> "GoalCheckResult": ...
def check(  # type: ignore[misc]
    network: Any,
    *,
    sensors: Any,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int = 0,
    jobs: int | None = None,
    method: str = Method.AUTO,
    detail: str = Detail.QUICK,
    lowest_order: bool = False,
    progress: Callable[[str], None] | None = None,
    goal: Setting = None,
    noise: Setting = None,
    rate: Setting = None,
    duration: Setting = None,
    amplitude: Setting = None,
    **assumptions: Unpack[Assumptions],
) -> "CheckResult | GoalCheckResult":
    """Decide whether the sensors identify the weights.

    `network` is a networkx graph, a `Network`, or anything that `read` takes. `detail` says how
    much of the time goes into single edges once the set is decided: `none`, `quick` or `full`.
    With `lowest_order`, the time that is left bounds the lowest order that suffices.

    With a `goal` such as `"5%"`, decide instead whether they measure the given weights to that
    error, in the experiment that `precision` describes, and look for near twins.
    """
    if settings := _settings(goal, noise, rate, duration, amplitude):
        from sensorproof.measurement.verb import check_for_goal

        effort = Effort.start(timeout, seed, jobs, progress)
        _refuse(
            method=method != Method.AUTO, detail=detail != Detail.QUICK, lowest_order=lowest_order
        )
        return check_for_goal(network, sensors, settings, effort, assumptions)
    from sensorproof.decide import verb

    how: dict[str, Any] = {"method": method, "detail": detail, "lowest_order": lowest_order}
    how |= {"timeout": timeout, "seed": seed, "jobs": jobs, "progress": progress}
    return verb.check(network, sensors=sensors, **how, **assumptions)


@overload
def minimize(network: Any, *, goal: None = None, **options: Any) -> "MinimizeResult": ...
@overload
def minimize(network: Any, *, goal: float | str, **options: Any) -> "GoalMinimizeResult": ...
def minimize(  # type: ignore[misc]
    network: Any,
    *,
    require: Any = None,
    forbid: Any = None,
    costs: Any = None,
    all_sets: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
    goal: Setting = None,
    noise: Setting = None,
    rate: Setting = None,
    duration: Setting = None,
    amplitude: Setting = None,
    **assumptions: Unpack[Assumptions],
) -> "MinimizeResult":
    """The cheapest identifying set that is found in time, and a proved lower bound.

    `require` and `forbid` name nodes. `costs` is a mapping from nodes, or a file; a node that it
    leaves out costs 1. `all_sets` lists every minimum set up to symmetry. Ctrl-C ends the search as
    the timeout does, and sets the result's `interrupted`.

    With a `goal` such as `"5%"`, the set must instead measure the given weights to that error, in
    the experiment that `precision` describes, and have no near twin.
    """
    if settings := _settings(goal, noise, rate, duration, amplitude):
        from sensorproof.measurement.verb import minimize_for_goal

        effort = Effort.start(timeout, seed, jobs, progress)
        _refuse(all=all_sets)
        return minimize_for_goal(network, settings, effort, (require, forbid, costs), assumptions)
    from sensorproof import placement

    how: dict[str, Any] = {"require": require, "forbid": forbid, "costs": costs}
    how |= {"timeout": timeout, "seed": seed, "jobs": jobs, "progress": progress}
    return placement.minimize(network, all_sets=all_sets, **how, **assumptions)


def _settings(
    goal: Setting, noise: Setting, rate: Setting, duration: Setting, amplitude: Setting
) -> "Settings | None":
    if goal is None:
        if any(value is not None for value in (noise, rate, duration, amplitude)):
            raise InputError("an experiment is used only with a goal; add one, as in --goal 5%")
        return None
    from sensorproof.measurement.settings import Settings

    return Settings.read(1 if amplitude is None else amplitude, noise, rate, duration, goal)


def _refuse(**given: bool) -> None:
    for name in filter(given.get, given):
        raise InputError(f"--{name.replace('_', '-')} does not go with --goal")
