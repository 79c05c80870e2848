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

LARGEST = 130
"""In a larger part some modes are too faint at the input for floating point."""

_ROUNDS = 8
_ITERATIONS = 70
_WIDEST = 11.0
_SOLVED = 1e-6
_NEWTON_STEPS = 16
_LONGEST_MOVE = 1e-2


def hide_an_edge(proof: Proof, seed: int, work: float) -> Proof:
    """Try each edge in turn, small parts first. A unit of `work` is about a millisecond."""
    generator = np.random.default_rng(seed)
    trials = [
        (_Descent(question, edge), outer)
        for question, outer, edges in _parts(proof)
        for edge in edges
    ]
    trials.sort(key=lambda trial: trial[0].size)
    for _, (descent, outer) in product(range(_ROUNDS), trials):
        if work <= 0:
            break
        logs = descent.run(generator.normal(0, 0.2, descent.count), np.arange(descent.count))
        work -= 3 + descent.size**2 / 150
        if logs is None or not (free := _square_system(descent, logs)):
            continue
        if step := _confirmed(descent, logs, free):
            proof.add(replace(outer, steps=(step,)))
            return proof
        work -= descent.size * descent.count / 10
    if trials:
        proof.tried.append("no weights were found at which two adjacent nodes move together")
    return proof


def _parts(proof: Proof) -> Iterator[tuple[Question, NestedStep, list[int]]]:
    """Each block with what hangs from it, as a core; with the level edges of the block itself."""
    cutter, wanted = Cutter(proof.question), proof.wanted
    branches = [(port, branch) for port, row in cutter.branches.items() for branch in row]
    for port, branch in sorted(branches, key=lambda entry: len(entry[1])):
        if not (1 < len(branch) < LARGEST and (part := cutter.core(port, [branch], set()))):
            continue
        network = part.question.network
        depth = network.distances([0])
        level = [i for i, (a, b) in enumerate(network.edges) if depth[a] == depth[b]]
        yield part.question, part.step, [i for i in level if part.edges[i] in wanted]
        wanted = wanted.difference(part.edges)


class _Descent:
    """Levenberg-Marquardt on the logarithms of the weights, with one equation a mode."""

    def __init__(self, question: Question, edge: int) -> None:
        network = question.network
        self.question, self.edge = question, edge
        self.size, self.count = len(network.nodes), len(network.edges)
        masses = np.array([float(question.mass(node)) for node in range(self.size)])
        self.drops = incidence(network.edges, self.size, dense=True) / np.sqrt(masses)

    def equations(self, logs: Array) -> tuple[Array, Array, Array]:
        """The scaled values, their Jacobian by first-order perturbation, and the eigenvalues."""
        weights = np.exp(logs)
        rates, modes = np.linalg.eigh(laplacian(self.drops, weights))
        along, at_input = self.drops @ modes[:, 1:], modes[self.question.inputs[0], 1:]
        gaps = rates[None, 1:] - rates[1:, None]
        mixing = 1 / np.where(gaps == 0, np.inf, gaps)
        level = along[self.edge]
        coupling = (np.outer(at_input, level) + np.outer(level, at_input)) * mixing
        jacobian = (weights[:, None] * along * (along @ coupling)).T
        lengths = np.linalg.norm(jacobian, axis=1) + 1e-300
        return at_input * level / lengths, jacobian / lengths[:, None], rates

    def run(self, logs: Array, free: Array) -> Array | None:
        """Descend on the `free` weights, until rounding errors stop the progress.

        The freedom that the equations leave is used to pull the weights towards each other.
        """
        logs, before = logs.copy(), np.inf
        for _ in range(_ITERATIONS):
            values, jacobian, _ = self.equations(logs)
            error, rows = float(values @ values), jacobian[:, free]
            if before / 4 <= error < _SOLVED**2:
                return logs
            before, damping = error, (0.1 * error + 1e-13) * np.eye(len(values))
            pull = 0.4 * min(error, 1) * (logs - logs.mean())[free]
            step = pull + rows.T @ np.linalg.solve(rows @ rows.T + damping, values - rows @ pull)
            logs[free] -= step / max(1, np.abs(step).max() / 2)
            if not np.ptp(logs) < _WIDEST:
                break
        return None


def _confirmed(descent: _Descent, logs: Array, free: list[int]) -> LockstepStep | None:
    """Round the other weights, solve for the `free` ones, and put the box to the checker."""
    question, edge = descent.question, descent.edge
    centre = [Fraction(f"{weight:.3g}") for weight in np.exp(logs)]
    rounded = np.log([float(x) for x in centre])
    rounded[free] = logs[free]
    if (solved := descent.run(rounded, np.array(free))) is None:
        return None
    rates = descent.equations(solved)[2]
    samples = tuple(Fraction(f"{-rate:.7g}") for rate in (rates[:-1] + rates[1:])[: len(free)] / 2)
    digits = 60 + descent.size
    bits = 7 * digits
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
        step.check(Findings(question))
    except (Rejected, ZeroDivisionError):
        return None
    return step


def _square_system(descent: _Descent, logs: Array) -> list[int]:
    """Weights to solve for, by Gram-Schmidt on the longest column; none if the system is singular.

    A mode that vanishes at the input and is level on the edge as well makes it so.
    """
    _, matrix, rates = descent.equations(logs)
    if (np.diff(rates) < _SOLVED * rates[1:]).any():
        return []
    matrix[:, descent.edge], chosen = 0, []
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
