"""Verdicts, and the evidence behind them."""

from collections.abc import Iterable
from enum import StrEnum

from sensorproof.model.numbers import Number

FORMAT = 1


class Verdict(StrEnum):
    IDENTIFIABLE = "identifiable"
    NOT_IDENTIFIABLE = "not-identifiable"
    UNKNOWN = "unknown"


class Evidence(StrEnum):
    """What a verdict rests on, strongest first."""

    CHECKED = "checked"
    SOLVER = "solver"
    PROBABILISTIC = "probabilistic"


_RANK = list(Evidence)


def weakest(evidence: Iterable[Evidence]) -> Evidence:
    """The evidence of a claim that needs all of these."""
    return max(set(evidence), key=_RANK.index, default=Evidence.CHECKED)


def strongest(evidence: Iterable[Evidence]) -> Evidence:
    """The evidence of a claim that needs one of these."""
    return min(set(evidence), key=_RANK.index)


Twins = tuple[tuple[Number, ...], tuple[Number, ...]]
