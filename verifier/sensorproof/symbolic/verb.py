"""`markov`: name the weights, and derive the formulas before the deadline."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Unpack

from sensorproof.model.effort import DEFAULT_TIMEOUT, Effort
from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.questions.build import (
    Assumptions,
    ask,
    nominal_weights,
    require_allowed,
    weights_are_data,
)
from sensorproof.runtime import workers as worker
from sensorproof.symbolic.derivation import derive
from sensorproof.symbolic.result import MarkovResult, Weight

LETTERS = "abcdefghijklmnopqr"  # `s` is the Laplace variable.
MOST_EDGES_BESIDE_ORDER = 10


def markov(
    network: Any,
    *,
    sensors: Any,
    timeout: float = DEFAULT_TIMEOUT,
    **assumptions: Unpack[Assumptions],
) -> MarkovResult:
    """The Markov parameters and the transfer function from each input to each sensor.

    The orders are `0..2n-3`, or `0..order`. Known values and `weights` are substituted, and equal
    weights share a symbol. Formulas too large for the timeout raise `InputError`.

    >>> [str(h) for h in markov("path:3", sensors=[1], order=2).responses[0].parameters]
    ['1', '-a', '2*a^2']
    """
    effort = Effort.start(timeout)
    question = ask(network, sensors, **assumptions)
    if not question.sensors:
        raise InputError("name at least one sensor")
    weights = _legend(question, _values(question, assumptions))
    complete = max(0, 2 * len(question.network.nodes) - 3)
    order = complete if question.order is None else question.order
    transfer = order >= complete or len(weights) <= MOST_EDGES_BESIDE_ORDER
    try:
        responses, found, notes = worker.call(
            effort.deadline, derive, question, weights, order, transfer
        )
    except worker.OutOfResources as error:
        raise InputError(
            f"the formulas of orders 0..{order} are too large ({error}); "
            "ask for fewer with --order K, or raise --timeout"
        ) from None
    if not transfer:
        notes.append(
            f"With --order, transfer functions are left out above {MOST_EDGES_BESIDE_ORDER} edges."
        )
    return MarkovResult(question, order, weights, tuple(responses), tuple(found), tuple(notes))


def _values(question: Question, given: Assumptions) -> Sequence[Fraction | None]:
    """The weights to substitute. Priors that refer to `weights` use them up."""
    if not weights_are_data(given):
        return [question.priors.value(edge) for edge in range(len(question.network.edges))]
    values = nominal_weights(question.network, given["weights"])
    require_allowed(question, values)
    return values


def _legend(question: Question, values: Sequence[Fraction | None]) -> tuple[Weight, ...]:
    """An edge keeps the symbol of its position whatever is known; tied edges take the first's."""

    def symbol(edge: int) -> str:
        first = question.priors.group(edge)[0]
        return LETTERS[first] if len(values) <= len(LETTERS) else f"w{first + 1}"

    return tuple(
        Weight(question.network.edge_names(edge), None if value else symbol(edge), value)
        for edge, value in enumerate(values)
    )
