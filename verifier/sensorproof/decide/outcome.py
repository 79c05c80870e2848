"""Turn a checked proof into a result, with its twins and its reason in words."""

import contextlib
from collections.abc import Iterator, Mapping
from functools import cache

from sensorproof.checker import Pair, SetProof, Value, claim_of
from sensorproof.decide.narration import reasons
from sensorproof.decide.pipeline import prove
from sensorproof.decide.proof import Proof
from sensorproof.decide.result import CheckResult
from sensorproof.decide.separation import LARGEST, first_differences
from sensorproof.maths.exact_numbers import number
from sensorproof.model.certificate import Certificate
from sensorproof.model.effort import Effort
from sensorproof.model.numbers import Number
from sensorproof.model.question import Question
from sensorproof.model.result import Twins, Verdict
from sensorproof.runtime.workers import OutOfResources, call

_GRACE_SECONDS = 0.7
_LARGEST_INLINE = 12


def decide(question: Question, effort: Effort) -> CheckResult:
    return result_of(prove(question, effort), effort)


def result_of(proof: Proof, effort: Effort) -> CheckResult:
    question, found = proof.question, proof.found
    verdict, evidence = found.verdict()
    pair = next((twins.pair for twins in found.decisive if twins.pair), None)
    twins, orders = _shown(question, pair, effort) if pair else (None, {})
    horizon = question.truncation
    separating = sorted(node for node, k in orders.items() if horizon is None or k <= horizon)
    sensed = [orders[node] for node in question.sensors if node in orders]
    return CheckResult(
        question,
        verdict,
        evidence,
        reasons.reason(proof, pair),
        found.settled,
        found.refuted,
        Certificate("check", question, claim_of(found), SetProof(tuple(proof.steps)).to_json()),
        twins,
        tuple(question.names(separating)),
        min(sensed, default=pair.separating_order if pair else None),
        error_bound=found.error_bound or None,
        tried=tuple(proof.tried) if verdict is Verdict.UNKNOWN else (),
    )


def written(question: Question, pair: Pair) -> Twins:
    """Both vectors in full, in the order of the edges."""
    plain = cache(number)

    def vector(stated: Mapping[int, Value]) -> Iterator[Number]:
        for edge in range(len(question.network.edges)):
            yield (
                number(stated[edge], pair.root) if edge in stated else plain(question.nominal(edge))
            )

    return tuple(vector(pair.first)), tuple(vector(pair.second))


def _shown(question: Question, pair: Pair, effort: Effort) -> tuple[Twins | None, dict[int, int]]:
    """The twins as numbers, and the first order at which each node tells them apart.

    All but small rational twins are worked out in a worker, which a deadline can stop.
    """
    rational = pair.root is None or pair.root.low == pair.root.high
    deadline, size = (
        max(effort.deadline, effort.within(0).deadline) + _GRACE_SECONDS,
        len(question.network.nodes),
    )
    twins, orders = None, None
    with contextlib.suppress(OutOfResources):
        twins = written(question, pair) if rational else call(deadline, written, question, pair)
        if rational and size <= _LARGEST_INLINE:
            orders = first_differences(question, pair)
        elif size <= LARGEST:
            orders = call(deadline, first_differences, question, pair)
    return twins, orders or {}
