"""A solver's answer, free of the solver's own types."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction


class Status(StrEnum):
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Algebraic:
    """The only root in an open interval of an integer polynomial, lowest coefficient first."""

    coefficients: tuple[int, ...]
    low: Fraction
    high: Fraction


@dataclass(frozen=True)
class Answer:
    """`model` is exact. It is empty if the solver's values cannot be stated exactly."""

    status: Status
    model: Mapping[str, Fraction | Algebraic] = field(default_factory=dict)
