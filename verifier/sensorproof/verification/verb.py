"""`verify`: replay a certificate, then put its solver steps to every solver that is installed."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from markov_smt import solvers
from markov_smt.solvers.answer import Status
from sensorproof.checker import MAX_BYTES, Rejected, TooLarge, establish, load
from sensorproof.model.certificate import Certificate
from sensorproof.model.effort import Effort
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.question import Question
from sensorproof.questions.build import as_network
from sensorproof.runtime.workers import OutOfResources, call
from sensorproof.verification.result import Validity, VerifyResult

DEFAULT_TIMEOUT = 60.0

_SECOND_OPINION_SECONDS = 5.0


def verify(
    certificate: Certificate | str | os.PathLike[str],
    *,
    network: Any = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> VerifyResult:
    """Replay a result's `certificate`, or a file. An unreadable one raises `InputError`.

    With `network`, the certificate must also be about that network.
    """
    effort = Effort.start(timeout)
    text = certificate.to_json() if isinstance(certificate, Certificate) else _read(certificate)
    expected = None if network is None else as_network(network)
    try:
        result, queries = call(effort.deadline, _replay, text, expected)
    except OutOfResources as cause:
        return VerifyResult(Validity.UNCONFIRMED, cause=f"the replay did not finish: {cause}")
    return _confirm(result, queries, effort) if queries else result


def _read(path: object) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file or a result's .certificate, not a {type(path).__name__}")
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than {MAX_BYTES >> 20} MiB")
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _replay(text: str | bytes, expected: Network | None) -> tuple[VerifyResult, list[str]]:
    certificate = load(text)
    try:
        if expected is not None:
            _require_network(certificate.question, expected)
        established = establish(certificate)
        queries = list(dict.fromkeys(owed.text() for owed in established.obligations))
        if any(owed.text() != owed.stated for owed in established.obligations):
            raise Rejected("a solver's query is not the one that the question gives")
    except TooLarge as cause:
        raise InputError(f"cannot read the certificate: {cause}") from None
    except Rejected as cause:
        return VerifyResult(Validity.INVALID, cause=str(cause)), []
    claim = established.statement
    if expected is not None and certificate.question.weights:
        own = _has_weights(expected, certificate.question)
        claim += f" The given weights are {'' if own else 'NOT '}those of the network's file."
    return VerifyResult(Validity.VALID, claim, established.evidence), queries


def _has_weights(network: Network, question: Question) -> bool:
    ends = map(question.network.edge_names, range(len(question.network.edges)))
    stated = dict(zip(map(frozenset, ends), question.weights or (), strict=True))
    try:
        edges = range(len(network.edges))
        return all(network.weight(e) == stated[frozenset(network.edge_names(e))] for e in edges)
    except InputError:
        return False


def _require_network(question: Question, expected: Network) -> None:
    """Names and edges must agree, in any order. Inputs and weights are the question's own."""
    stated = question.network
    if stray := set(stated.nodes) ^ set(expected.nodes):
        raise Rejected(f"it is about another network: only one has the node {min(stray)!r}")
    ours, theirs = (
        {tuple(sorted(n.edge_names(e))) for e in range(len(n.edges))} for n in (stated, expected)
    )
    if extra := ours ^ theirs:
        raise Rejected(f"it is about another network: only one has the edge {'-'.join(min(extra))}")


def _confirm(result: VerifyResult, queries: list[str], effort: Effort) -> VerifyResult:
    names = solvers.installed()
    answers, patience = {}, effort.remaining
    for position, name in enumerate(names):
        share = effort.within(min(patience, effort.remaining / (len(names) - position)))
        before = effort.remaining
        answers[name] = [_ask(name, query, share) for query in queries]
        if set(answers[name]) == {Status.UNSAT}:  # A second opinion is not worth a long wait.
            patience = _SECOND_OPINION_SECONDS + 3 * (before - effort.remaining)
    result = replace(
        result, confirmed_by=tuple(n for n in names if set(answers[n]) == {Status.UNSAT})
    )
    columns = [{answers[name][i] for name in names} for i in range(len(queries))]
    objectors = " and ".join(name for name in names if Status.SAT in answers[name])
    if any({Status.SAT, Status.UNSAT} <= column for column in columns):
        cause = f"THE SOLVERS DISAGREE: {objectors} finds a solution to a step that another refutes"
        return replace(result, status=Validity.UNCONFIRMED, cause=cause, solvers_disagree=True)
    if objectors:
        return VerifyResult(
            Validity.INVALID, cause=f"{objectors} finds a solution to a solver step"
        )
    if not all(Status.UNSAT in column for column in columns):
        cause = "no solver confirmed a step in time" if names else "no solver is installed"
        return replace(result, status=Validity.UNCONFIRMED, cause=cause)
    return result


def _ask(solver: str, query: str, effort: Effort) -> Status:
    try:
        return call(effort.deadline, solvers.solve, solver, query, effort.remaining).status
    except OutOfResources:
        return Status.UNKNOWN
