"""Search a tree for two weight vectors with the same poles, and the same zeros at one node.

At a distance `d` from the input such twins form families of dimension `d - 1`, but a search on the
responses does not reach them beyond a dozen nodes. This one matches the logarithms of eigenvalues,
which are well conditioned. It starts from nearly even weights, so that every mode feels every edge,
and lets nearby zeros of different side branches change places, which gives those branches room to
differ. Levenberg-Marquardt runs from many starts at once.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat, ctx

from sensorproof.checker import IsospectralStep, Rejected, TooLarge, View, exact, view_of
from sensorproof.decide.twins.exact import confirmed
from sensorproof.decide.twins.exchanges.spectra import solved
from sensorproof.maths.modes import Array
from sensorproof.maths.number_fields import dyadic
from sensorproof.model.question import Question

_STARTS = 24
_ITERATIONS = 70
_SURVIVORS = {8: 0.6, 16: 0.5, 30: 0.5}
_SPREADS = (0.15, 0.25, 0.35)
_CONVERGED = 1e-24
_LEAST_SINGULAR_VALUE = 1e-6
_LEAST_BITS = 200
_BITS_AN_EQUATION = 4
_NEWTON_STEPS = 8


def lone_sensor_twins(question: Question, seed: int) -> IsospectralStep | None:
    """One round of the search on a whole tree, for sensors at or below one node."""
    if not question.network.is_tree or question.inputs[0] in question.sensors:
        return None
    return _search(question, _layers(question, question.inputs[0], -1), (), seed)


def like_branch_twins(core: Question, seed: int) -> IsospectralStep | None:
    """One round on a core of two like branches, which are numbered alike from the port 0."""
    nodes, copy = (_layers(core, top, 0) for top, _ in core.network.adjacent[0])
    return _search(core, nodes, copy, seed)


def _layers(question: Question, top: int, above: int) -> dict[int, int]:
    """The parent of each node of a branch, breadth first."""
    parents, queue = {top: above}, [top]
    for node in queue:
        children = sorted(v for v, _ in question.network.adjacent[node] if v != parents[node])
        parents |= dict.fromkeys(children, node)
        queue += children
    return parents


def _meeting_point(question: Question, parents: dict[int, int]) -> int | None:
    """The lowest node with every sensor of the tree at or below it, if it has a sensor."""
    sensed = parents.keys() & set(question.sensors)
    counts = {node: int(node in sensed) for node in parents}
    for node in reversed(parents):
        if sensed and counts[node] == len(sensed):
            return node
        counts[parents[node]] = counts.get(parents[node], 0) + counts[node]
    return None


def _search(
    question: Question, parents: dict[int, int], partner: Iterable[int], seed: int
) -> IsospectralStep | None:
    nodes, copy, node = tuple(parents), tuple(partner), _meeting_point(question, parents)
    if node is None or node == nodes[0] or (not copy and parents[node] == nodes[0]):
        return None  # One edge away, the sensor gives the top weight and so all the rest.
    seen, shared = nodes.index(node), any(v in parents and v != node for v in question.sensors)
    try:
        view, _ = view_of(question, nodes, copy, seen, shared)
    except (Rejected, TooLarge):
        return None
    with np.errstate(all="ignore"):
        found = _Spectra(view).descend(np.random.default_rng([seed, seen]))
    for logs, free in found:
        bits = max(_LEAST_BITS, _BITS_AN_EQUATION * len(free))
        if centre := _refined(view, logs, free, bits):
            box = centre, tuple(free), Fraction(1, 2**bits), 2 * bits
            step = IsospectralStep(nodes, seen, "shared" if shared else "own", *box, copy)
            if confirmed(question, step, set(question.targets)):
                return step
    return None


class _Spectra:
    """The eigenvalues of the tree, and then of each side branch, for batches of log weights."""

    def __init__(self, view: View) -> None:
        parents, masses = view.shape
        drops = np.eye(len(parents))
        drops[range(1, len(parents)), parents[1:]] = -1
        drops /= np.sqrt([float(mass / masses[0]) for mass in masses])
        self.count, first = view.count, view.slots[0]
        self.slots = [np.array(list(slots.values())) for slots in view.slots]
        self.parts = [(np.array(list(first.values())), drops[list(first)])]
        self.parts += [(np.array([first[v] for v in p]), drops[p][:, p]) for p in view.sides]
        self.owner = np.repeat(range(len(self.parts)), [len(edges) for edges, _ in self.parts])

    def of(self, logs: Array) -> tuple[Array, Array]:
        """In the space of the edges, the slope of `log p` is the square of its eigenvector."""
        values = np.empty((len(logs), len(self.owner)))
        slopes, start = np.zeros((*values.shape, logs.shape[1])), 0
        for edges, drops in self.parts:
            roots, rows = np.exp(logs[:, edges] / 2), slice(start, start := start + len(edges))
            poles, shapes = np.linalg.eigh(drops @ drops.T * roots[:, None] * roots[..., None])
            values[:, rows] = np.log(np.maximum(poles, 1e-300))
            slopes[:, rows, edges] = shapes.swapaxes(1, 2) ** 2
        return values, slopes

    def mismatch(self, points: Array, orders: Array) -> tuple[Array, Array]:
        """The differences, magnified where the vectors are close, and their slopes."""
        (one, other), each = self.slots, np.arange(len(points))[:, None]
        (ours, our_slopes), (theirs, their_slopes) = (self.of(points[:, s]) for s in self.slots)
        residual = ours - theirs[each, orders]
        jacobian = np.zeros((*residual.shape, self.count))
        jacobian[..., one] = our_slopes
        jacobian[..., other] -= their_slopes[each, orders]
        gap, pull = points[:, one] - points[:, other], np.zeros_like(points)
        distance = (gap**2).sum(axis=1, keepdims=True)
        pull[:, one] = -gap / (distance * (distance + 1))
        pull[:, other] += gap / (distance * (distance + 1))
        factor = np.sqrt(1 + 1 / distance)
        return residual * factor, (jacobian + residual[..., None] * pull[:, None]) * factor[
            ..., None
        ]

    def _order(self, values: Array, generator: np.random.Generator) -> Array:
        """A matching of the eigenvalues in which some neighbouring zeros have changed places."""
        order, poles = np.arange(len(values)), len(self.slots[0])
        ranked = poles + np.argsort(values[poles:])
        gaps = np.diff(values[ranked]) * np.exp(generator.normal(0, 0.7, max(len(ranked) - 1, 0)))
        left = generator.integers(len(ranked) // 8, len(ranked) // 2 + 1)
        for a, b in (ranked[j : j + 2] for j in np.argsort(gaps)):
            if left and self.owner[a] != self.owner[b] and (order[a], order[b]) == (a, b):
                order[a], order[b], left = b, a, left - 1
        return order

    def descend(self, generator: np.random.Generator) -> list[tuple[Array, list[int]]]:
        """Regular solutions, each with the unknowns that the others determine."""
        one, other = self.slots
        points = np.zeros((_STARTS, self.count))
        points[:, one] = generator.normal(size=(_STARTS, len(one)))
        points *= generator.choice(_SPREADS, (_STARTS, 1))
        points[:, other] = points[:, one] + generator.normal(0, 0.2, (_STARTS, len(one)))
        orders = np.array([self._order(row, generator) for row in self.of(points[:, one])[0]])
        residual, jacobian = self.mismatch(points, orders)
        costs, damping = (residual**2).sum(axis=1), np.full(_STARTS, 0.1)
        active, identity = np.arange(_STARTS), np.eye(residual.shape[1])
        for iteration in range(_ITERATIONS):
            slopes, level = jacobian[active], damping[active] * np.sqrt(costs[active]) + 1e-15
            normal = slopes @ slopes.swapaxes(1, 2) + level[:, None, None] * identity
            step = (slopes.swapaxes(1, 2) @ solved(normal, residual[active, :, None]))[..., 0]
            trial = points[active] - step / np.maximum(1, abs(step).max(axis=1, keepdims=True))
            new_residual, new_jacobian = self.mismatch(trial, orders[active])
            better = (new_costs := (new_residual**2).sum(axis=1)) < costs[active]
            moved = active[better]
            points[moved], costs[moved] = trial[better], new_costs[better]
            residual[moved], jacobian[moved] = new_residual[better], new_jacobian[better]
            damping[active] *= np.where(better, 1 / 3, 4)
            done = active[costs[active] < _CONVERGED]
            if found := [(points[k], free) for k in done if (free := _pivots(jacobian[k]))]:
                return found
            active = active[(costs[active] >= _CONVERGED) & (damping[active] < 1e6)]
            kept = int(len(active) * _SURVIVORS.get(iteration, 1)) + 1
            if not len(active := active[np.argsort(costs[active])[:kept]]):
                break
        return []


def _pivots(jacobian: Array) -> list[int]:
    """As many well-conditioned columns as there are rows, or none."""
    from scipy.linalg import qr

    triangle, order = qr(jacobian, mode="r", pivoting=True)
    rows = len(jacobian)
    regular = rows < len(order) and abs(triangle[-1, rows - 1]) > _LEAST_SINGULAR_VALUE
    return sorted(order[:rows].tolist()) if regular else []


def _refined(view: View, logs: Array, free: list[int], bits: int) -> tuple[Fraction, ...]:
    """Newton's method on the checker's equations; nothing if it converges too slowly."""
    centre = [Fraction(x).limit_denominator(10**6) for x in np.exp(logs).tolist()]
    with ctx.workprec(2 * bits):
        point = [arb(exact(x)) for x in centre]
        for _ in range(_NEWTON_STEPS):
            values, rows = view.equations(point)
            slopes = arb_mat([[row[i] for i in free] for row in rows])
            try:
                step = slopes.solve(arb_mat(len(free), 1, values), algorithm="approx").entries()
            except ZeroDivisionError:
                break
            for i, change in zip(free, step, strict=True):
                point[i] = (point[i] - change).mid()
            if (size := max(abs(change.mid()) for change in step)) > 1e-2:
                break
            if size < arb(2) ** (-2 * bits // 3):
                with ctx.workprec(bits + 60):
                    rounded = {i: dyadic(+point[i]) for i in free}
                found = {i: Fraction(int(x.p), int(x.q)) for i, x in rounded.items()}
                return tuple(found.get(i, x) for i, x in enumerate(centre))
    return ()
