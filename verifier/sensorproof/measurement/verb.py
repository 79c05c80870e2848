"""`precision`: check the request, and have it analysed before the deadline."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, Unpack

from sensorproof.measurement.result import PrecisionResult
from sensorproof.measurement.settings import DEFAULT_NOISE, Settings, as_float
from sensorproof.model.effort import DEFAULT_TIMEOUT, Effort
from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.questions.build import Assumptions, ask, nominal_weights, require_allowed
from sensorproof.runtime import workers as worker

MOST_NODES_OR_EDGES = 5000


def precision(
    network: Any,
    *,
    sensors: Any = (),
    noise: float | str = DEFAULT_NOISE,
    rate: float | str | None = None,
    duration: float | str | None = None,
    amplitude: float | str = 1,
    goal: float | str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **assumptions: Unpack[Assumptions],
) -> PrecisionResult:
    """Each weight's relative standard error in a multisine experiment, near the nominal weights.

    `noise` is the standard deviation of a sample, or as in `"1%"` a share of the RMS response at
    the inputs. `rate` (Hz) and `duration` (s) default to what the network's modes call for. With a
    `goal` such as `"5%"`, further sensors are proposed. The figures are numerical, never a proof.
    """
    effort = Effort.start(timeout)
    settings = Settings.read(amplitude, noise, rate, duration, goal)
    for key in ("order", "scope"):
        if assumptions.get(key) is not None:
            raise InputError(f"precision takes no {key}: it is local, and uses the whole response")
    question = ask(network, sensors, **assumptions)
    _require_answerable(question, settings)
    weights = _nominal(question, assumptions.get("weights"))
    try:
        result = worker.call(effort.deadline, _work, question, weights, settings, effort.deadline)
    except worker.OutOfResources as error:
        advice = "raise --timeout" + (", or drop --goal" if settings.goal else "")
        raise InputError(f"the errors could not be computed ({error}); {advice}") from None
    return replace(result, question=question)


def _work(
    question: Question, weights: list[float], settings: Settings, deadline: float
) -> PrecisionResult:
    """Only the worker pays for importing scipy."""
    from sensorproof.measurement.analysis import analyse

    return analyse(question, weights, settings, deadline)


def _require_answerable(question: Question, settings: Settings) -> None:
    network = question.network
    if not question.sensors and settings.goal is None:
        raise InputError("name the sensors with --sensors A,B, or have them chosen with --goal 5%")
    if question.priors.known.issuperset(question.targets):
        raise InputError("there is no unknown weight to measure")
    if max(len(network.nodes), len(network.edges)) > MOST_NODES_OR_EDGES:
        raise InputError(f"precision handles at most {MOST_NODES_OR_EDGES} nodes and edges")


def _nominal(question: Question, given: Any) -> list[float]:
    """The user's weights, or else the file's with known values in their place."""
    network, edges = question.network, range(len(question.network.edges))
    weights: tuple[Fraction, ...]
    if given is None:
        weights = tuple(question.priors.value(edge) or network.weight(edge) for edge in edges)
    else:
        weights = nominal_weights(network, given)
    require_allowed(question, weights)
    return [as_float(weights[e], f"the weight of edge {network.edge_label(e)}") for e in edges]
