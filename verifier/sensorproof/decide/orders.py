"""The lowest order of Markov parameters that determines the weights."""

from dataclasses import replace

from sensorproof.decide.pipeline import prove
from sensorproof.model.effort import Detail, Effort
from sensorproof.model.question import Question
from sensorproof.model.result import Verdict


def lowest_order(question: Question, effort: Effort) -> tuple[int, int]:
    """Proved lower and upper bounds, for a question that is known to be identifiable."""
    complete = max(0, 2 * len(question.network.nodes) - 3)
    lower, upper = 0, complete if question.truncation is None else question.truncation
    start, end = lower, upper
    while start < end and not effort.expired:
        order = (start + end) // 2
        share = effort.within(effort.remaining / min(3, end - start))
        proof = prove(replace(question, order=order), replace(share, detail=Detail.NONE))
        verdict, _ = proof.found.verdict()
        if verdict is Verdict.IDENTIFIABLE:
            upper = end = order
        else:
            start = order + 1
            lower = start if verdict is Verdict.NOT_IDENTIFIABLE else lower
    return lower, upper
