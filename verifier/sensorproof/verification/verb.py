"""`verify`: replay a certificate, then put its solver steps to every solver that is installed."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from markov_smt import solvers
from markov_smt.solvers.answer import Status
from sensorproof import readers
from sensorproof.checker import MAX_BYTES, Comparison, Rejected, TooLarge, establish, load
from sensorproof.model.certificate import Certificate
from sensorproof.model.effort import Effort
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.question import Question
from sensorproof.model.switches import joining_note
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
    """Replay a result's `certificate`, a file, or `-`. An unreadable one raises `InputError`.

    With `network`, the certificate must have that network's nodes and edges, and the result's
    `differences` state each weight, mass, prior and input that is not the network's own.
    """
    effort = Effort.start(timeout)
    text = certificate.to_json() if isinstance(certificate, Certificate) else _read(certificate)
    expected = None if network is None else readers.read(network)
    try:
        result, queries = call(effort.deadline, _replay, text, expected)
    except OutOfResources as cause:
        return VerifyResult(Validity.UNCONFIRMED, cause=f"the replay did not finish: {cause}")
    return _confirm(result, queries, effort) if queries else result


def _read(path: object) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file or a result's .certificate, not a {type(path).__name__}")
    try:
        if os.fspath(path) == "-":
            if not hasattr(sys.stdin, "buffer"):
                raise InputError("there is no standard input to read the certificate from")
            return sys.stdin.buffer.read(MAX_BYTES + 1)
        if Path(path).stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than {MAX_BYTES >> 20} MiB")
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _replay(text: str | bytes, file: Network | None) -> tuple[VerifyResult, list[str]]:
    certificate = load(text)
    try:
        if file is not None:
            Comparison(certificate.question, file)  # Another network is told before a long replay.
        shown = establish(certificate)
        if any(owed.text() != owed.stated for owed in shown.obligations):
            raise Rejected("a solver's query is not the one that the question gives")
        result = VerifyResult(
            Validity.VALID,
            shown.statement,
            shown.evidence,
            verdict=shown.verdict,
            rules=shown.rules,
        )
        if file is not None:
            result = _compared(result, shown.questions, file)
    except TooLarge as cause:
        raise InputError(f"cannot read the certificate: {cause}") from None
    except Rejected as cause:
        return VerifyResult(Validity.INVALID, cause=str(cause)), []
    return result, list(dict.fromkeys(owed.stated for owed in shown.obligations))


def _compared(result: VerifyResult, questions: tuple[Question, ...], file: Network) -> VerifyResult:
    comparisons = [Comparison(asked, file) for asked in questions]
    weights = dict.fromkeys(words for each in comparisons for words in each.weights())
    others = dict.fromkeys(words for each in comparisons for words in each.others())
    claim, verdict = result.claim, result.verdict
    for note in dict.fromkeys(filter(None, (joining_note(each.file) for each in comparisons))):
        claim += f" In the network's file, {note}."
    if any(asked.weights for asked in questions):
        claim += f" The given weights are {'NOT ' * bool(weights)}those of the network's file."
    if others:
        claim += " The inputs, masses or priors are NOT those of the network's file."
    elif not file.inputs:
        claim += " The network's file names no input."
    if weights or others:
        verdict += " This is NOT a claim about the network's file as it stands."
    return replace(result, claim=claim, verdict=verdict, differences=(*weights, *others))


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
