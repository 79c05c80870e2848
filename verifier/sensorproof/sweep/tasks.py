"""One question of a sweep as plain data, and what a worker does with a few of them."""

import contextlib
import hashlib
import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sensorproof.decide.result import CheckResult
from sensorproof.model.effort import LONGEST_TIMEOUT, Detail, Effort
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.question import Question, Scope
from sensorproof.questions.build import ask
from sensorproof.questions.names import choice
from sensorproof.runtime.workers import OutOfResources, call
from sensorproof.sweep.batch_network import network_of

SLICE_SECONDS = 0.25
START_SECONDS = 60.0

_DIGESTED = ("nodes", "edges", "inputs", "weights", "masses", "columns")

Line = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Task:
    """`keywords` state the question, as in a batch line.

    `number` counts the sweep's questions from 1. `line` is the place in the batch file, and
    `problem` says why that line is no question. `network` is the one that the line names, read
    here since a cluster's workers may not see the file.
    """

    number: int
    id: object
    keywords: Mapping[str, Any]
    line: int | None = None
    problem: str = ""
    network: Network | None = None

    @property
    def digest(self) -> str:
        """Tells a later run whether a result line belongs to this question."""
        parts = [self.id, {"scope": Scope.ALL, **self.keywords}]
        if self.network:
            parts += [getattr(self.network, field) for field in _DIGESTED]
        text = json.dumps(parts, sort_keys=True, default=dict)
        return hashlib.sha256(text.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class TaskSettings:
    """`timeout` is for each question. The flags say what a worker sends back besides the line."""

    timeout: float
    seed: int = 0
    detail: Detail = Detail.NONE
    certificates: bool = False
    results: bool = False

    def __post_init__(self) -> None:
        Effort.start(self.timeout, self.seed)
        object.__setattr__(self, "timeout", min(self.timeout, LONGEST_TIMEOUT))


@dataclass(frozen=True, slots=True)
class Outcome:
    """`fields` is `check`'s JSON, or an error with the `fault` of `input` or `internal`."""

    fields: Line
    seconds: float = 0.0
    certificate: str | None = None
    result: CheckResult | None = None


def failure(message: str, fault: str) -> Outcome:
    return Outcome({"error": " ".join(message.splitlines())[:500], "fault": fault})


def keywords_for(network: Network, sensors: Sequence[int], assumptions: Mapping[str, Any]) -> Line:
    """The batch line that asks about these sensors of a network without weights."""
    names = network.nodes
    return {
        "nodes": names,
        "edges": [(names[a], names[b]) for a, b in network.edges],
        "inputs": [names[node] for node in network.inputs],
        "sensors": [names[node] for node in sensors],
        **assumptions,
    }


def meaning(scope: str | None, order: int | None) -> Line:
    """The keywords for options that hold for a whole sweep, checked before it starts."""
    ask(Network(("1",), (), (0,)), order=order)
    keywords = {"scope": scope and choice(Scope, scope, "the meaning").value, "order": order}
    return {key: value for key, value in keywords.items() if value is not None}


def weightless_meaning(scope: str | None, order: int | None) -> Line:
    if scope == Scope.GIVEN:
        raise InputError("these graphs have no given weights; ask for all, almost-all or local")
    return meaning(scope, order)


def work(tasks: Sequence[Task], settings: TaskSettings) -> list[Outcome]:
    """Answer the first tasks, at least one, and stop once a slice of time is used.

    So easy questions travel in bulk, and none waits long behind hard ones.
    """
    with contextlib.suppress(OutOfResources):
        call(time.monotonic() + START_SECONDS, _load_methods)
    outcomes, end = [], time.monotonic() + SLICE_SECONDS
    for task in tasks:
        outcomes.append(_answer(task, settings))
        if time.monotonic() > end:
            break
    return outcomes


def _load_methods() -> None:
    """Runs in the solving process before any clock, so that no question pays for its start."""
    import sensorproof.decide.outcome  # noqa: F401


def _answer(task: Task, settings: TaskSettings) -> Outcome:
    from sensorproof.decide.outcome import decide

    started = time.monotonic()
    try:
        question = _question(task)
        effort = Effort.start(settings.timeout, settings.seed, jobs=1)
        result = decide(question, replace(effort, detail=settings.detail))
        notes = question.network.notes
        return Outcome(
            result.to_dict() | ({"notes": list(notes)} if notes else {}),
            time.monotonic() - started,
            result.certificate.to_json() if settings.certificates else None,
            result if settings.results else None,
        )
    except InputError as error:
        return failure(str(error), "input")
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}", "internal")


def _question(task: Task) -> Question:
    if task.problem:
        raise InputError(task.problem)
    keywords = dict(task.keywords)
    edges, nodes = keywords.pop("edges", None), keywords.pop("nodes", None)
    network = task.network or network_of(edges, nodes)
    for key, flag in (("inputs", "--input"), ("sensors", "--sensors")):
        if key not in keywords and not (key == "inputs" and network.inputs):
            raise InputError(f'the line has no "{key}"; add them, or give {flag}')
    return ask(network, **keywords)
