"""A pair of weight vectors, stated only on the edges where it leaves the nominal weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq_poly

from sensorproof.checker.arithmetic.roots import Root
from sensorproof.checker.fields import require
from sensorproof.model.question import Question


@dataclass(frozen=True)
class Enclosed:
    """A number that is proved to exist within `radius` of `centre`."""

    centre: Fraction
    radius: Fraction


Value: TypeAlias = Fraction | fmpq_poly | Enclosed
"""A polynomial stands for its value at the pair's `root`."""


@dataclass(frozen=True)
class Pair:
    """`separating_order` is set when the two agree only on a truncation."""

    first: Mapping[int, Value]
    second: Mapping[int, Value]
    root: Root | None = None
    separating_order: int | None = None

    def moved_to(self, edges: Sequence[int]) -> "Pair":
        """The same pair in a network where edge `i` is called `edges[i]`."""
        first, second = ({edges[e]: x for e, x in v.items()} for v in (self.first, self.second))
        return replace(self, first=first, second=second)


def require_priors(
    question: Question, first: Mapping[int, Fraction], second: Mapping[int, Fraction]
) -> None:
    """Both rational vectors, with the nominal weights elsewhere, are allowed as twins."""
    priors, nominal = question.priors, question.nominal
    for vector in (first, second):
        for edge, value in vector.items():
            require(value > 0, f"the weight of edge {edge} is not positive")
            require(priors.allows(edge, value), f"edge {edge} leaves its bounds")
        for group in {priors.group(edge) for edge in vector} if priors.ties else ():
            values = {vector.get(edge, nominal(edge)) for edge in group}
            require(len(values) == 1, f"the tie of edge {group[0]} is broken")
    for edge in first.keys() | second.keys():
        a, b = first.get(edge, nominal(edge)), second.get(edge, nominal(edge))
        require(a == b or edge not in priors.shared, f"twins must share edge {edge}")
        require(a == nominal(edge) or not question.weights, f"edge {edge} lacks its given weight")
