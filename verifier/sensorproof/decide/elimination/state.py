"""One branch of the search, and the ways in which a search ends without a proof."""

from dataclasses import dataclass, replace

from flint import fmpq_mpoly

from sensorproof.checker.arithmetic.facts import ZERO, Fact


@dataclass(frozen=True, eq=False)
class Stage:
    """A variable that was eliminated, with the facts about it that were set aside."""

    variable: int
    equations: tuple[Fact, ...]
    conditions: tuple[Fact, ...] = ()
    projected: bool = False
    lead: Fact | None = None
    """For a substitution, that the variable's coefficient is not zero."""


@dataclass(frozen=True)
class Branch:
    """No equation or condition mentions a variable of the `trail`."""

    equations: tuple[Fact, ...]
    conditions: tuple[Fact, ...]
    trail: tuple[Stage, ...] = ()
    descents: int = 0
    waiting: tuple[tuple[Fact, int], ...] = ()
    """Equations, smallest first, that have yet to pass the trail from this position on."""
    spent: tuple[Fact, ...] = ()
    """Equations that others imply."""

    @property
    def projections(self) -> list[int]:
        """The positions in the trail of the variables that resultants eliminated."""
        return [i for i, stage in enumerate(self.trail) if stage.projected]

    def plus(self, *facts: Fact) -> "Branch":
        equations = tuple(fact for fact in facts if fact.signs == ZERO)
        conditions = tuple(fact for fact in facts if fact.signs != ZERO)
        return replace(
            self, equations=equations + self.equations, conditions=conditions + self.conditions
        )

    def without(self, gone: Fact) -> "Branch":
        return replace(self, equations=tuple(f for f in self.equations if f is not gone))

    def about(self, poly: fmpq_mpoly) -> Fact | None:
        return next((fact for fact in self.conditions if fact.poly == poly), None)


class Closed(Exception):
    """The branch is contradictory."""

    def __init__(self, fact: Fact) -> None:
        self.fact = fact


class Stuck(Exception):
    """The search gives up. That says nothing about the question."""


class Meter:
    """Counts work in terms of polynomials, not in seconds, so that a search is repeatable."""

    def __init__(self, allowance: float) -> None:
        self.left = allowance

    def spend(self, work: float) -> None:
        if work > self.left:
            raise Stuck("its allowance of work ran out")
        self.left -= work


def checked(fact: Fact) -> Fact:
    if fact.absurd:
        raise Closed(fact)
    return fact
