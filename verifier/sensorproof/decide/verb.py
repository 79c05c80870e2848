"""The verbs that ask about one sensor set."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Unpack

from markov_smt import markov, solvers
from sensorproof.decide.orders import lowest_order as search_lowest_order
from sensorproof.decide.outcome import decide
from sensorproof.decide.result import CheckResult
from sensorproof.decide.systems import system_of
from sensorproof.model.effort import DEFAULT_TIMEOUT, Detail, Effort, Method
from sensorproof.model.errors import InputError
from sensorproof.model.question import Scope
from sensorproof.model.result import Verdict
from sensorproof.model.switches import joining_note
from sensorproof.questions.build import Assumptions, ask
from sensorproof.questions.names import choice
from sensorproof.runtime.workers import OutOfResources, call


def check(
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
    **assumptions: Unpack[Assumptions],
) -> CheckResult:
    """Decide whether the sensors identify the weights.

    `network` is a networkx graph, a `Network`, or anything that `read` takes. `detail` says how
    much of the time goes into single edges once the set is decided: `none`, `quick` or `full`.
    With `lowest_order`, the time that is left bounds the lowest order that suffices.
    """
    effort = replace(
        Effort.start(timeout, seed, jobs, progress),
        method=choice(Method, method, "the method"),
        detail=choice(Detail, detail, "the detail"),
    )
    if effort.method is Method.CVC5 and "cvc5" not in solvers.installed():
        raise InputError('cvc5 is not installed; in the checkout, run: pip install ".[cvc5]"')
    result = decide(ask(network, sensors, **assumptions), effort)
    if lowest_order and result.verdict is Verdict.IDENTIFIABLE:
        return replace(result, lowest_order=search_lowest_order(result.question, effort))
    return result


def encode(
    network: Any,
    *,
    sensors: Any,
    timeout: float = DEFAULT_TIMEOUT,
    **assumptions: Unpack[Assumptions],
) -> str:
    """The plain query in SMT-LIB 2: `sat` exactly when twins exist."""
    effort, question = Effort.start(timeout), ask(network, sensors, **assumptions)
    if question.scope not in (Scope.ALL, Scope.GIVEN):
        raise InputError(f"no single query expresses '{question.scope}'; use all or given")
    try:
        query = call(effort.deadline, markov.encode, system_of(question))
    except OutOfResources as cause:
        raise InputError(
            f"the query is too large ({cause}); lower --order or raise --timeout"
        ) from None
    label, order = question.network.edge_label, question.truncation
    comments = [
        "Twins w and v exist exactly when this is sat."
        if order is None
        else f"unsat: orders 0..{order} determine the weights. sat leaves higher orders open.",
        f"inputs {question.names(question.inputs)!a}, sensors {question.names(question.sensors)!a}",
        *([ascii(note)] if (note := joining_note(question.network)) else []),
        *(f"w{e}, v{e}: edge {label(e)!a}" for e in range(len(question.network.edges))),
    ]
    return "".join(f"; {comment}\n" for comment in comments) + query
