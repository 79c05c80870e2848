"""What is asked: a network, its inputs and sensors, a meaning, and what is known beforehand."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from functools import cached_property

from sensorproof.model.network import Network

ONE = Fraction(1)

Range = tuple[Fraction, Fraction]


class Scope(StrEnum):
    """The four meanings of "identifiable"."""

    ALL = "all"
    ALMOST_ALL = "almost-all"
    LOCAL = "local"
    GIVEN = "given"


@dataclass(frozen=True)
class Priors:
    """Prior knowledge of the weights, by edge position, in normal form.

    `ties` are disjoint groups of edges with one weight. The edges of a group have the same
    entries in `shared` and `bounds`. Twins agree on a `shared` edge, whatever its value. `bounds`
    are closed ranges; a known value is a range of one point. `targets` are the edges that need be
    identified, `None` for all.
    """

    shared: frozenset[int] = frozenset()
    bounds: Mapping[int, Range] = field(default_factory=dict, hash=False)
    ties: tuple[tuple[int, ...], ...] = ()
    targets: tuple[int, ...] | None = None

    @cached_property
    def _groups(self) -> dict[int, tuple[int, ...]]:
        return {edge: group for group in self.ties for edge in group}

    def group(self, edge: int) -> tuple[int, ...]:
        """The edges that have this edge's weight, itself included, in ascending order."""
        return self._groups.get(edge) or (edge,)

    def value(self, edge: int) -> Fraction | None:
        bounds = self.bounds.get(edge)
        return bounds[0] if bounds and bounds[0] == bounds[1] else None

    def allows(self, edge: int, weight: Fraction) -> bool:
        bounds = self.bounds.get(edge)
        return weight > 0 and (bounds is None or bounds[0] <= weight <= bounds[1])

    @cached_property
    def known(self) -> frozenset[int]:
        """The edges on which twins agree by assumption."""
        return self.shared | {edge for edge in self.bounds if self.value(edge) is not None}

    @cached_property
    def full_dimensional(self) -> bool:
        """Whether the allowed weights fill an open set, so that generic results apply."""
        return not self.ties and all(low < high for low, high in self.bounds.values())

    @property
    def constrains(self) -> bool:
        return bool(self.shared or self.bounds or self.ties)


@dataclass(frozen=True)
class Question:
    """Do the sensors identify the weights of `M x' = -L(w) x + B u`?

    `order` truncates the Markov parameters. `weights` is the given vector, set exactly when the
    scope is `given`. `masses` is `None` when all are 1.
    """

    network: Network
    inputs: tuple[int, ...]
    sensors: tuple[int, ...]
    scope: Scope = Scope.ALL
    order: int | None = None
    weights: tuple[Fraction, ...] | None = None
    masses: tuple[Fraction, ...] | None = None
    priors: Priors = Priors()

    @property
    def targets(self) -> Iterable[int]:
        targets = self.priors.targets
        return range(len(self.network.edges)) if targets is None else targets

    @property
    def truncation(self) -> int | None:
        """The order, unless it reaches `2n - 3` and so leaves nothing out."""
        complete = 2 * len(self.network.nodes) - 3
        return None if self.order is None or self.order >= complete else self.order

    def mass(self, node: int) -> Fraction:
        return self.masses[node] if self.masses else ONE

    @cached_property
    def has_zero_mass(self) -> bool:
        return self.masses is not None and not all(self.masses)

    def nominal(self, edge: int) -> Fraction:
        """The weight that an edge has in a pair of twins which does not mention it."""
        if self.weights:
            return self.weights[edge]
        bounds = self.priors.bounds.get(edge)
        return sum(bounds, Fraction(0)) / 2 if bounds else ONE

    def with_sensors(self, sensors: Iterable[int]) -> "Question":
        return replace(self, sensors=tuple(sorted(set(sensors))))

    def with_targets(self, targets: tuple[int, ...] | None) -> "Question":
        return replace(self, priors=replace(self.priors, targets=targets))

    def names(self, nodes: Iterable[int]) -> list[str]:
        return [self.network.nodes[node] for node in nodes]
