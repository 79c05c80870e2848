"""The weights that fit, for a network or a part of it, and how the parts' answers combine."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, product

from sensorproof.model.numbers import Number

MOST_SOLUTIONS = 1_000
TOO_MANY = f"more than {MOST_SOLUTIONS:,} vectors fit"

Solution = Mapping[int, Fraction | Number]
"""Weights by edge. A `Number` is irrational, and equal numbers are written alike."""


@dataclass(frozen=True)
class Fits:
    """Each of `solutions` fits. There are no others, unless `gap` or `varying` says so.

    `gap` is why others were not ruled out. Each edge in `varying` is proved to take infinitely
    many values.
    """

    solutions: tuple[Solution, ...] = ()
    gap: str = ""
    varying: frozenset[int] = frozenset()

    @property
    def complete(self) -> bool:
        return not self.gap and not self.varying

    def moved_to(self, edges: list[int]) -> "Fits":
        """The same in a network where edge `i` is called `edges[i]`."""
        moved = tuple({edges[e]: x for e, x in each.items()} for each in self.solutions)
        return Fits(moved, self.gap, frozenset(edges[e] for e in self.varying))


NOTHING = Fits()


def only(solution: Solution) -> Fits:
    return Fits((solution,))


def _capped(solutions: list[Solution], gap: str, varying: frozenset[int]) -> Fits:
    gap = TOO_MANY if len(solutions) > MOST_SOLUTIONS else gap
    return Fits(tuple(solutions[:MOST_SOLUTIONS]), gap, varying)


def both(first: Fits, rest: Callable[[], Fits]) -> Fits:
    """Independent parts. The second is not solved if nothing fits the first."""
    if first == NOTHING or (second := rest()) == NOTHING:
        return NOTHING
    pairs = islice(product(first.solutions, second.solutions), MOST_SOLUTIONS + 1)
    solutions: list[Solution] = [{**a, **b} for a, b in pairs]
    varying = first.varying | second.varying if solutions else frozenset()
    return _capped(solutions, first.gap or second.gap, varying)


def either(cases: Iterable[Fits]) -> Fits:
    """Alternatives, which may overlap. They are drawn only until the answer is settled."""
    found: dict[object, Solution] = {}
    gap, varying = "", frozenset[int]()
    for case in cases:
        found |= {frozenset(solution.items()): solution for solution in case.solutions}
        gap, varying = case.gap or gap, case.varying
        if varying or gap == TOO_MANY or len(found) > MOST_SOLUTIONS:
            break
    return _capped(list(found.values()), gap, varying)
