"""Errors in as many digits as they need, where double precision gives out.

One weight can be well measured while others have errors of 1e50, and its own error then depends on
theirs. So the information is formed with more and more bits, with a ridge just above its rounding.
The figures are final when the ridge no longer matters, or when doubling the bits changes neither
them nor the number of directions that lie on the ridge. Those directions are then taken for exact
kernel vectors. This is numerical; a proof is the checker's business.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat, ctx

from sensorproof.checker import Direction, information, seen_unknowns
from sensorproof.maths.modes import Array
from sensorproof.measurement.study import Study
from sensorproof.model.effort import Effort

LARGEST_FIGURE = 1e6

_BITS = 256, 512, 1024, 2048, 4096
_STEADY = 1e-6


@dataclass(frozen=True)
class Level:
    """`least` bounds each unknown's error from below. `places` has its row in `covariance`."""

    bits: int
    places: dict[int, int]
    covariance: arb_mat
    least: Array
    final: bool

    @property
    def errors(self) -> Array:
        return np.where(self.least < LARGEST_FIGURE, self.least, np.inf)

    def direction(self, study: Study, unknown: int) -> Direction:
        """The change that the sensors see least, among those that move this unknown."""
        edges = study.edges.tolist()
        if unknown not in self.places:
            return Direction(edges[unknown], ((edges[unknown], arb(1).fmpq()),))
        column = (
            (edges[k], self.covariance[i, self.places[unknown]]) for k, i in self.places.items()
        )
        return Direction(
            edges[unknown], tuple((edge, x.mid().fmpq()) for edge, x in column if x.mid())
        )


def levels(study: Study, sensors: Collection[int], effort: Effort) -> Iterator[Level]:
    """Ever more precise figures, up to final ones, as far as the time is likely to allow."""
    seen = seen_unknowns(study.question, sensors)
    number = {group: k for k, group in enumerate(study.plant.unknowns)}
    places, size = {number[group]: i for i, group in enumerate(seen)}, len(seen)
    before: tuple[int, Array] | None = None
    for bits in _BITS:
        if seconds_to_invert(study, len(sensors), bits) > effort.remaining:
            return
        least = np.full(len(number), np.inf)
        with ctx.workprec(bits):
            matrix = information(study.bench, sensors, seen) if seen else arb_mat(0, 0)
            trace, unit = matrix.trace(), arb_mat(size, size, 1)
            ridge = (trace.rad() * 2**40 + arb(2) ** -bits).mid()
            covariance = (matrix.mid() + ridge * unit).solve(unit, nonstop=True, algorithm="approx")
            least[list(places)] = [float(covariance[i, i].sqrt()) for i in range(size)]
            lost = float(ridge * covariance.trace())
        if np.isnan(least).any():
            continue
        figures = np.minimum(least, LARGEST_FIGURE)
        final = lost < _STEADY or (
            before is not None
            and before[0] == round(lost) > 0
            and np.allclose(before[1], figures, rtol=_STEADY, atol=0)
        )
        yield Level(bits, places, covariance, least, final)
        if final:
            return
        before = round(lost), figures


def final_errors(study: Study, sensors: Collection[int], effort: Effort) -> Array | None:
    return next((level.errors for level in levels(study, sensors, effort) if level.final), None)


def seconds_to_invert(study: Study, sensors: int, bits: int = 128) -> float:
    """A rough guess at the time to form and invert the information in ball arithmetic."""
    size = len(study.edges)
    rows = sensors * len(study.experiment.frequencies) * len(study.question.inputs)
    products = (rows * size**2 * 4e-9 + size**3 * 4e-8) * (bits / 128) ** 1.2
    return float(rows * len(study.plant.weights) * 1.5e-6 + products)
