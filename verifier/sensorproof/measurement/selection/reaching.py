"""Whether a set reaches the goal, in floating point, and with more digits where that fails."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import ctx

from sensorproof.checker import Demand, Direction, variances
from sensorproof.maths.modes import Array
from sensorproof.measurement.information import inverse
from sensorproof.measurement.raised import LARGEST_FIGURE, Level, final_errors, levels
from sensorproof.measurement.selection.blocks import SMALL, Blocks
from sensorproof.measurement.selection.cuts import MARGIN, Cut, cut_from, direction_of
from sensorproof.measurement.study import Study
from sensorproof.model.effort import Effort

_RESOLVED = 0.03
"""In floors: an error this small is the sensors' doing."""


@dataclass(frozen=True)
class Figures:
    """The errors of one set, in floors, as `Blocks` gives them."""

    root: Array

    @cached_property
    def spread(self) -> Array:
        return inverse(self.root)

    @cached_property
    def least(self) -> Array:
        return np.asarray(np.linalg.norm(self.spread, axis=1))

    @cached_property
    def most(self) -> Array:
        """With twice what the floors add to the information taken off again, to first order."""
        floored = np.square(self.spread @ self.spread.T).sum(axis=1)
        return np.asarray(np.sqrt(self.least**2 + 2 * floored) * (1 + MARGIN))

    @property
    def resolved(self) -> bool:
        return bool(self.least.max() <= _RESOLVED)


class Reaching:
    """`limits` has the goal for each served unknown, in floors, and is infinite for the others."""

    def __init__(self, study: Study, blocks: Blocks, effort: Effort) -> None:
        self.study, self.blocks, self.effort, started = study, blocks, effort, time.monotonic()
        self.small, self.best = len(study.edges) <= SMALL, Figures(blocks.everything)
        self.seconds_to_factor = time.monotonic() - started
        self.served = study.plant.targets()

    @property
    def limits(self) -> Array:
        return np.where(self.served, float(self.study.goal) * self.blocks.floors, np.inf)

    @property
    def safe_limits(self) -> Array:
        """Also keeps every unknown off its floor, unless all nodes together leave it there."""
        return np.asarray(np.minimum(self.limits, np.maximum(_RESOLVED, 1.05 * self.best.most)))

    def aims(self, figures: Figures) -> Array:
        """Limits on `least` that leave room for what the floors add, in a set like this one."""
        return np.asarray(self.safe_limits * np.clip(figures.least / figures.most, 0.9, 0.998))

    def errors(self, figures: Figures, sensors: list[int]) -> Array:
        """Relative errors to be shown, infinite where unresolved."""
        if not figures.resolved:
            raised = final_errors(
                self.study, sensors, self.effort.within(self.effort.remaining / 3)
            )
            if raised is not None:
                return raised
        errors = figures.least / self.blocks.floors
        steady = (figures.most < 1.01 * figures.least) & (errors < LARGEST_FIGURE)
        return np.where(steady, errors, np.inf)

    def believed(self, figures: Figures) -> bool:
        """Whether floating point is enough to say that the set reaches the goal."""
        within = (figures.most <= self.safe_limits).all()
        return bool(within and (figures.resolved or not self.small)) or not self.served.any()

    def provable(self, sensors: list[int]) -> bool:
        found = variances(self.study.bench, sensors, self.study.edges[self.served].tolist())
        return found is not None and all(
            x <= float(self.study.goal) ** 2 * (1 - 1e-9) for x in found
        )

    def raised(self, sensors: list[int]) -> tuple[Level | None, list[Direction]]:
        """The final figures, or else the directions of the first served unknowns seen to fail."""
        for level in levels(self.study, sensors, self.effort):
            errors = np.where(self.served, level.least, 0)
            failing = np.flatnonzero(errors > float(self.study.goal) * (1 + MARGIN))
            if len(failing) or level.final:
                worst = sorted(failing, key=lambda k: -errors[k])
                return level, [level.direction(self.study, int(k)) for k in worst[:3]]
        return None, []

    def direction(self, figures: Figures, unknown: int) -> Direction:
        changes = figures.spread @ figures.spread[unknown] / self.blocks.floors
        return direction_of(self.study.edges[unknown], self.study.edges, changes)

    def exact_cuts(self, direction: Direction, sensed: Array, required: list[int]) -> Iterator[Cut]:
        """The cut of a direction that has too many digits for floating point."""
        demand, nodes = (
            Demand(self.study.bench, self.study.goal, [direction.edge]),
            self.blocks.nodes,
        )
        for bits in self.study.bench.precisions:
            with ctx.workprec(bits):
                shares = np.array([float(x.upper()) for x in direction.shares(demand)])
            cut = cut_from(lambda: direction, nodes, shares[nodes], shares[required].sum(), sensed)
            if cut and cut.filled(sensed) < 1:
                yield cut
                return
