"""Search a meshed network for weights at which two adjacent nodes move together.

Only an edge whose ends are equally far from the input can be hidden so. The drop along it is a sum
over the modes, of the mode's value at the input times its drop along the edge. So each mode must
vanish at the input or be level on the edge. That is about one equation a node, and a mesh has more
weights than nodes. Each equation is divided by the length of its gradient: a mode that merely
fades away then comes no nearer to a solution, and the descent stays among moderate weights.

A descent in floating point proposes; Newton's method at high precision and the checker confirm.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
from flint import arb, arb_mat, ctx

from sensorproof.checker import (
    Findings,
    LockstepStep,
    NestedStep,
    Rejected,
    drop_equations,
    exact,
    samples_needed,
)
from sensorproof.decide.parts import Cutter
from sensorproof.decide.proof import Proof
from sensorproof.maths.modes import Array, incidence, laplacian
from sensorproof.model.question import Question
from sensorproof.model.subnetwork import restrict

LARGEST = 130
"""In a larger part some modes are too faint at the input for floating point."""

_SPREADS = (0.2, 0.3, 0.2, 0.5, 0.8) * 4
_ITERATIONS = 70
_WIDEST = 11.0
_NEAR = 0.4
_SOLVED = 1e-7
_CLEAR = 1e-4
_TINY = 1e-300
_NEWTON_STEPS = 16
_LONGEST_MOVE = 1e-2


def hide_an_edge(proof: Proof, seed: int, work: float) -> Proof:
    """Give each edge an equal share of the work. A unit of `work` is about a millisecond."""
    generator = np.random.default_rng(seed)
    trials = [(_Descent(part, e), outer) for part, outer, edges in _parts(proof) for e in edges]
    turns = product(enumerate(_SPREADS, 1), trials)
    for (_, spread), (descent, outer) in sorted(turns, key=lambda x: x[0][0] * x[1][0].cost):
        if work <= 0:
            break
        logs = descent.run(generator.normal(0, spread, descent.count), np.arange(descent.count))
        work -= descent.cost
        if logs is None or not (free := _square_system(descent, logs)):
            continue
        if step := _confirmed(descent, logs, free):
            proof.add(replace(outer, steps=(step,)))
            return proof
        work -= descent.size * descent.count / 10
    if trials:
        proof.tried.append("no weights were found at which two adjacent nodes move together")
    return proof


def _parts(proof: Proof) -> Iterator[tuple["_Merged", NestedStep, list[int]]]:
    """Each block with what hangs from it, as a core; with the level edges of the block itself."""
    cutter, wanted = Cutter(proof.question), proof.wanted
    branches = [(port, branch) for port, row in cutter.branches.items() for branch in row]
    for port, branch in sorted(branches, key=lambda entry: len(entry[1])):
        if not (1 < len(branch) < LARGEST and (part := cutter.core(port, [branch], set()))):
            continue
        network = part.question.network
        depth = network.distances([0])
        level = [i for i, (a, b) in enumerate(network.edges) if depth[a] == depth[b]]
        if edges := [i for i in level if part.edges[i] in wanted]:
            yield _Merged(part.question), part.step, edges
        wanted = wanted.difference(part.edges)


class _Merged:
    """The question with the leaves at each node made one, which has their mass and their weight.

    Two leaves with nearly equal weights have a mode that is nearly out of all sight. A descent
    would make them equal, which is a singular solution.
    """

    def __init__(self, whole: Question) -> None:
        self.whole, adjacent = whole, whole.network.adjacent
        masses = {node: whole.mass(node) for node in range(len(adjacent))}
        self.groups: dict[int, list[tuple[int, int]]] = {}
        """For the edge of each merged leaf, the leaves that it stands for, with their edges."""
        for row in adjacent:
            leaves = [(v, e) for v, e in row if len(adjacent[v]) == 1 and v not in whole.inputs]
            for node, _ in leaves[1:]:
                masses[leaves[0][0]] += masses.pop(node)
                self.groups[leaves[0][1]] = leaves
        self.edges = [e for e, ends in enumerate(whole.network.edges) if masses.keys() >= set(ends)]
        smaller = restrict(whole, list(masses), self.edges, whole.inputs, [], [], None)
        self.question = replace(smaller, masses=tuple(masses.values()))

    def unfolded(self, step: LockstepStep) -> LockstepStep:
        weights = dict(zip(self.edges, step.centre, strict=True))
        for edge, leaves in self.groups.items():
            rate = weights[edge] / sum(self.whole.mass(node) for node, _ in leaves)
            weights.update({e: rate * self.whole.mass(node) for node, e in leaves})
        centre = tuple(weights[edge] for edge in sorted(weights))
        free = tuple(self.edges[i] for i in step.free)
        return replace(step, edge=self.edges[step.edge], centre=centre, free=free)


class _Descent:
    """Levenberg-Marquardt on the logarithms of the weights, with one equation a mode."""

    def __init__(self, merged: _Merged, edge: int) -> None:
        self.merged, self.question, self.edge = merged, merged.question, merged.edges.index(edge)
        network = self.question.network
        self.size, self.count = len(network.nodes), len(network.edges)
        self.cost = 3 + self.size**2 / 150
        masses = np.array([float(self.question.mass(node)) for node in range(self.size)])
        self.drops = incidence(network.edges, self.size, dense=True) / np.sqrt(masses)

    def _factors(self, logs: Array) -> tuple[Array, Array, Array]:
        """Each mode's value at the input and its drop, their gradients, and the eigenvalues."""
        weights = np.exp(logs)
        rates, modes = np.linalg.eigh(laplacian(self.drops, weights))
        along, gaps = self.drops @ modes[:, 1:], rates[None, 1:] - rates[1:, None]
        mixing = 1 / np.where(gaps == 0, np.inf, gaps)
        factors = np.array([modes[self.question.inputs[0], 1:], along[self.edge]])
        return factors, weights[:, None] * along * (along * factors[:, None] @ mixing), rates

    def clearance(self, logs: Array) -> float:
        """About how far the nearest point is at which both factors of a mode vanish."""
        factors, slopes, _ = self._factors(logs)
        return float((np.abs(factors) / (np.linalg.norm(slopes, axis=1) + _TINY)).max(axis=0).min())

    def equations(self, logs: Array, committed: bool = True) -> tuple[Array, Array, Array]:
        """The scaled values, their Jacobian, and the eigenvalues.

        A mode's equation is the product of its factors. Once `committed`, it is the one that is
        nearer to zero, since the product draws the descent to the singular points where both are.
        """
        factors, slopes, rates = self._factors(logs)
        shares = factors[::-1]
        if committed:
            distances = np.abs(factors) * np.linalg.norm(slopes, axis=1)[::-1]
            shares = np.arange(2)[:, None] == distances.argmin(axis=0)
        values = (shares * factors).sum(axis=0) / (1 if committed else 2)
        jacobian = (shares[:, None] * slopes).sum(axis=0).T
        lengths = np.linalg.norm(jacobian, axis=1) + _TINY
        return values / lengths, jacobian / lengths[:, None], rates

    def run(self, start: Array, free: Array, error: float = np.inf) -> Array | None:
        """Descend on the `free` weights, until rounding errors stop the progress.

        The freedom that the equations leave is used to stay near the start.
        """
        logs = start.copy()
        for _ in range(_ITERATIONS):
            values, jacobian, _ = self.equations(logs, committed=error < _NEAR**2)
            before, error, rows = error, float(values @ values), jacobian[:, free]
            if before / 4 <= error < _SOLVED**2:
                return logs
            damping = (0.1 * error + 1e-13) * np.eye(len(values))
            pull = 0.4 * min(error, 1) * (logs - start - (logs - start).mean())[free]
            step = pull + rows.T @ np.linalg.solve(rows @ rows.T + damping, values - rows @ pull)
            logs[free] -= step / max(1, np.abs(step).max() / 2)
            if not np.ptp(logs) < _WIDEST:
                break
        return None


def _confirmed(descent: _Descent, logs: Array, free: list[int]) -> LockstepStep | None:
    """Round the other weights, solve for the `free` ones, and put the box to the checker."""
    edge = descent.edge
    centre = [Fraction(f"{weight:.3g}") for weight in np.exp(logs)]
    rounded = np.log([float(x) for x in centre])
    rounded[free] = logs[free]
    if (solved := descent.run(rounded, np.array(free), 0)) is None:
        return None
    rates = descent.equations(solved)[2]
    samples = tuple(Fraction(f"{-rate:.7g}") for rate in (rates[:-1] + rates[1:])[: len(free)] / 2)
    digits = 60 + descent.size // 4
    bits = 6 * digits
    for e in free:
        centre[e] = Fraction(float(np.exp(solved[e])))
    try:
        with ctx.workprec(bits):
            point = _newton(descent, samples, [arb(exact(x)) for x in centre], free, digits + 10)
            for e in free:
                scaled = (point[e] * 10 ** (digits + 5)).mid().floor().unique_fmpz()
                centre[e] = Fraction(int(scaled), 10 ** (digits + 5))
        radius = Fraction(1, 10**digits)
        step = LockstepStep(
            edge, 2 * centre[edge], tuple(centre), tuple(free), radius, samples, bits
        )
        step = descent.merged.unfolded(step)
        step.check(Findings(descent.merged.whole))
    except (Rejected, ZeroDivisionError):
        return None
    return step


def _square_system(descent: _Descent, logs: Array) -> list[int]:
    """Weights to solve for, by Gram-Schmidt on the longest column; none if the system is singular.

    A mode that vanishes at the input and is level on the edge as well makes it so.
    """
    _, matrix, rates = descent.equations(logs)
    if (np.diff(rates) < _SOLVED * rates[1:]).any() or descent.clearance(logs) < _CLEAR:
        return []
    merged = [descent.merged.edges.index(edge) for edge in descent.merged.groups]
    matrix[:, [descent.edge, *merged]], chosen = 0, []
    for _ in range(samples_needed(descent.question, descent.edge)):
        lengths = np.linalg.norm(matrix, axis=0)
        if lengths.max() < 10 * _SOLVED:
            return []
        chosen.append(int(lengths.argmax()))
        unit = matrix[:, chosen[-1]] / lengths.max()
        matrix = matrix - np.outer(unit, unit @ matrix)
    return sorted(chosen)


def _newton(
    descent: _Descent, samples: tuple[Fraction, ...], point: list[arb], free: list[int], digits: int
) -> list[arb]:
    """Raises `Rejected` if it strays, or crawls as it does at a singular solution."""
    equations = drop_equations(descent.question, descent.edge, samples)
    for _ in range(_NEWTON_STEPS):
        values, rows = equations(point)
        jacobian = arb_mat([[row[e] for e in free] for row in rows])
        moves = jacobian.solve(arb_mat([[x] for x in values]), algorithm="approx").entries()
        length = max(abs(move.mid()) for move in moves)
        if not length < _LONGEST_MOVE:
            break
        for e, move in zip(free, moves, strict=True):
            point[e] = (point[e] - move).mid()
        if length**1.5 * 10**digits < 1:
            return point
    raise Rejected("Newton's method does not converge")
