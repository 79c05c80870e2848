"""Where sensors may go, and how Algorithm 1 compares with the minimum."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, StrEnum
from fractions import Fraction
from typing import Final

from sensorproof.model.result import Verdict

Cost = int | Fraction


class Infeasible(Enum):
    """Stands for the cheapest set, or its cost, where no allowed set exists."""

    INFEASIBLE = "infeasible"


INFEASIBLE: Final = Infeasible.INFEASIBLE


@dataclass(frozen=True)
class Sites:
    """The nodes that must and must not be sensed, and what a sensor costs: 1 unless `costs`."""

    required: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()
    costs: tuple[Cost, ...] | None = None

    def cost(self, nodes: Iterable[int]) -> Cost:
        return sum(self.costs[node] if self.costs else 1 for node in nodes)

    def price(self, node: int) -> Cost:
        """What the node adds to the cost of the required ones."""
        return 0 if node in self.required else self.costs[node] if self.costs else 1

    def allows(self, sensors: Iterable[int]) -> bool:
        chosen = set(sensors)
        return self.required <= chosen and self.forbidden.isdisjoint(chosen)


class Conclusion(StrEnum):
    """Algorithm 1 is `necessary` if its set is minimum, `sufficient-only` if a smaller works."""

    NECESSARY = "necessary"
    SUFFICIENT_ONLY = "sufficient-only"
    UNDECIDED = "undecided"

    @classmethod
    def of(
        cls, verdict: Verdict, size: int, lower: Cost | None, upper: Cost | None
    ) -> "Conclusion":
        """From the verdict on Algorithm 1's `size` sensors and the bounds on the minimum."""
        if verdict is not Verdict.IDENTIFIABLE:
            return cls.UNDECIDED
        if upper is not None and upper < size:
            return cls.SUFFICIENT_ONLY
        return cls.NECESSARY if lower == size else cls.UNDECIDED
