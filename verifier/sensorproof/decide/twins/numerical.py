"""Approximate twins, by Levenberg-Marquardt from many starts at once.

The unknowns are the logarithms of both vectors' weights. The residuals are the differences of the
logarithms of the responses at complex frequencies (of the Markov parameters, under a truncation).
They are divided by the distance between the vectors, which pushes the search off `w = v`, and grow
with the spread of the weights, which keeps it from the boundary where edges vanish.
"""

from itertools import islice

import numpy as np
from numpy.typing import NDArray

from markov_smt.recurrence import markov_states
from markov_smt.system import System
from sensorproof.maths.modes import incidence, laplacian

Array = NDArray[np.float64]

_ITERATIONS = 70
_CONVERGED = 1e-10
_WIDEST = 9.0


class Landscape:
    """`wanted` are the edges on which the vectors should differ."""

    def __init__(self, system: System, wanted: set[int]) -> None:
        self.system, names = system, system.unknowns
        n, m = len(system.masses), len(system.edges)
        self.incidence = incidence(system.edges, n, dense=True)
        slots = system.first + system.second
        self.spread = np.array([[x == name for name in names] for x in slots], dtype=float)
        self.offset = np.array([0.0 if isinstance(x, str) else np.log(float(x)) for x in slots])
        self.gap = (self.spread[:m] - self.spread[m:])[sorted(wanted)]
        self.gap_offset = (self.offset[:m] - self.offset[m:])[sorted(wanted)]
        self.low, self.high = np.full(len(names), -np.inf), np.full(len(names), np.inf)
        for name, low, high in system.bounds:
            self.low[names.index(name)] = np.log(float(low)) if low else -np.inf
            self.high[names.index(name)] = np.log(float(high))
        fixed = [float(x) for x in slots if not isinstance(x, str)]
        fixed += [float(high) for _, _, high in system.bounds]
        self.scalable = not fixed
        self.centre = float(np.mean(np.log(fixed))) if fixed else 0.0
        self.masses = np.array(list(map(float, system.masses)))
        self.ports = sorted({*system.inputs, *system.sensors})
        scale = np.exp(self.centre) / self.masses.mean()
        self.frequencies = scale * np.geomspace(0.08, 12, n) * np.exp(2.2j)

    def _responses(self, logs: Array) -> tuple[Array, Array]:
        """Values and derivatives by the log weights, for a batch of vectors."""
        system, weights = self.system, np.exp(logs)
        if system.order is not None:
            return self._markov(weights)
        inertia = self.frequencies[:, None, None] * np.diag(self.masses)
        matrices = laplacian(self.incidence, weights)[:, None] + inertia
        states = np.linalg.solve(matrices, np.eye(len(self.masses))[None, None][..., self.ports])
        drops = self.incidence @ states
        values, slopes = [], []
        for i in map(self.ports.index, system.inputs):
            for sensor in system.sensors:
                values.append(response := states[:, :, sensor, i])
                slope = drops[..., i] * drops[..., self.ports.index(sensor)]
                slopes.append(-slope * weights[:, None] / response[..., None])
        return np.concatenate(values, axis=1), np.concatenate(slopes, axis=1)

    def _markov(self, weights: Array) -> tuple[Array, Array]:
        """`powers` are indexed by order, node, driven node and vector."""
        system, values, slopes = self.system, [], []
        inflow = list(np.eye(len(self.masses))[..., None] * np.ones(len(weights)))
        states = markov_states(system.edges, list(weights.T), list(1 / self.masses), inflow)
        powers = np.array(list(islice(states, system.last_order + 1)))
        drops = powers.transpose(0, 2, 3, 1) @ self.incidence.T
        for i, j in ((i, j) for i in system.inputs for j in system.sensors):
            for k in (k for k in range(1, len(powers)) if powers[k, j, i, 0]):
                slope = (drops[:k, i] * drops[k - 1 :: -1, j]).sum(axis=0)
                values.append(powers[k, j, i])
                slopes.append(-slope * weights / values[-1][:, None])
        return np.stack(values, axis=1), np.stack(slopes, axis=1)

    def residuals(self, points: Array) -> tuple[Array, Array]:
        """The plain residuals and their Jacobians."""
        logs, m = points @ self.spread.T + self.offset, len(self.system.edges)
        values, slopes = self._responses(logs.reshape(-1, m))
        residual = np.log((values[0::2] / values[1::2]).astype(complex))
        jacobian = np.concatenate([slopes[0::2], -slopes[1::2]], axis=2)
        stacked = np.concatenate([jacobian.real, jacobian.imag], axis=1) @ self.spread
        return np.concatenate([residual.real, residual.imag], axis=1), stacked

    def _weighted(self, points: Array) -> tuple[Array, Array]:
        residual, jacobian = self.residuals(points)
        gap, away = points @ self.gap.T + self.gap_offset, points - self.centre
        distance = (gap**2).sum(axis=1, keepdims=True) + 1e-30
        reach = np.cosh(away).mean(axis=1, keepdims=True)
        factor = np.sqrt(1 + 4 / distance) * reach**2
        slope = -4 * (gap @ self.gap) / (distance * (distance + 4))
        slope += 2 * np.sinh(away) / (reach * away.shape[1])
        jacobian = jacobian + residual[:, :, None] * slope[:, None, :]
        return residual * factor, jacobian * factor[:, :, None]

    def _confine(self, points: Array) -> Array:
        if self.scalable:
            points = points - points.mean(axis=1, keepdims=True)
        points = np.clip(points, self.centre - _WIDEST, self.centre + _WIDEST)
        return np.clip(points, self.low, self.high)

    def descend(self, generator: np.random.Generator, starts: int, enough: int) -> list[Array]:
        """The converged points, once there are `enough`; the most even weights come first."""
        size = (starts, len(self.low))
        points = self.centre + generator.normal(size=size) * generator.uniform(0.5, 2, (starts, 1))
        closed = np.isfinite(self.low)
        span = generator.uniform(size=size)[:, closed] * (self.high - self.low)[closed]
        points[:, closed] = self.low[closed] + span
        with np.errstate(all="ignore"):
            try:
                points, costs = self._iterate(self._confine(points), enough)
            except (np.linalg.LinAlgError, ValueError):
                return []
        apart = np.abs(points @ self.gap.T + self.gap_offset).max(axis=1) > 1e-3
        return sorted(points[(costs < _CONVERGED**2) & apart], key=np.ptp)

    def polished(self, point: Array) -> Array:
        """Gauss-Newton steps, which at singular twins only halve the error, while they gain."""
        best, least = point, np.inf
        for _ in range(20):
            (residual,), (jacobian,) = self.residuals(point[None])
            if not (size := np.abs(residual).max()) < 1e-6:
                break
            if size < least:
                best, least = point, size
            point = point - np.linalg.lstsq(jacobian, residual, rcond=1e-10)[0]
        return best

    def _iterate(self, points: Array, enough: int) -> tuple[Array, Array]:
        residual, jacobian = self._weighted(points)
        costs, damping = (residual**2).sum(axis=1), np.full(len(points), 0.1)
        identity = np.eye(points.shape[1])
        for iteration in range(_ITERATIONS):
            transposed = jacobian.transpose(0, 2, 1)
            normal = transposed @ jacobian
            level = damping * np.sqrt(costs) + 1e-14 * np.trace(normal, axis1=1, axis2=2)
            step = np.linalg.solve(
                normal + level[:, None, None] * identity, transposed @ residual[..., None]
            )[..., 0]
            step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
            trial = self._confine(points - step)
            new_residual, new_jacobian = self._weighted(trial)
            better = (new_costs := (new_residual**2).sum(axis=1)) < costs
            points[better], costs[better] = trial[better], new_costs[better]
            residual[better], jacobian[better] = new_residual[better], new_jacobian[better]
            damping = np.where(better, damping / 3, damping * 4)
            if np.count_nonzero(costs < _CONVERGED**2) >= enough:
                break
            if iteration in (15, 25, 40):
                keep = np.argsort(costs)[: max(4, len(costs) * 3 // 5)]
                points, costs, damping = points[keep], costs[keep], damping[keep]
                residual, jacobian = residual[keep], jacobian[keep]
        return points, costs
