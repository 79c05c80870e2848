"""Make approximate twins exact.

The twins near an approximate pair form a manifold. Fixing as many weights as it has dimensions, to
simple rationals, leaves an isolated point. Newton's method gives that to any precision, and it is
recognised as algebraic numbers or else enclosed in a box.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_poly

from markov_smt.ratios import Ratios
from markov_smt.system import System
from sensorproof.checker import FORMS, BoxStep, Step, premises_sharing, samples
from sensorproof.checker.arithmetic.krawczyk import Equations
from sensorproof.checker.arithmetic.roots import simplest_between
from sensorproof.decide.twins.exact import confirmed, twins_step
from sensorproof.decide.twins.numerical import Array, Landscape
from sensorproof.decide.twins.recognition import recognise
from sensorproof.maths.number_fields import dyadic
from sensorproof.model.question import Question, Scope

_RANK_GAP = 1e-7
_LEAST_REACH = 1e-5
_GUARD_BITS = 256
_MOST_EDGES_IN_BLOCKS = 10


def shared_edges(system: System) -> list[int]:
    return [e for e, (a, b) in enumerate(zip(system.first, system.second, strict=True)) if a == b]


def fraction_near(logarithm: float, width: float) -> fmpq:
    """The simplest one whose logarithm is within `width`."""
    return simplest_between(*(dyadic(arb(float(np.exp(logarithm + d)))) for d in (-width, width)))


def _equations(question: Question, system: System) -> Equations:
    if system.order is None:
        return samples(premises_sharing(question, shared_edges(system)))
    ratios, count = Ratios(system), len(system.unknowns)
    signals = [(i, j) for i in system.inputs for j in system.sensors]
    polys = [p for signal in signals for p in ratios.equations(signal, None).values()]
    rows = [[p, *map(p.derivative, range(count))] for p in polys]

    def truncated(point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        at = [*map(dyadic, point), *[fmpq(0)] * (system.ring.nvars() - count)]
        table = [[arb(p(*at)) for p in row] for row in rows]
        return [row[0] for row in table], [row[1:] for row in table]

    return truncated


class Isolated:
    """A solution with the unknowns in `fixed` held at rationals."""

    def __init__(self, equations: Equations, point: Array, fixed: dict[int, fmpq]) -> None:
        self.equations, self.fixed = equations, fixed
        self.free = [i for i in range(len(point)) if i not in fixed]
        self.values, self.bits = [arb(float(np.exp(point[i]))) for i in self.free], 0

    def whole(self, bits: int) -> list[arb]:
        values = iter(self.values)
        count = len(self.free) + len(self.fixed)
        with ctx.workprec(bits):
            return [arb(self.fixed[i]) if i in self.fixed else next(values) for i in range(count)]

    def approximate(self, bits: int) -> list[arb] | None:
        """Gauss-Newton steps, which must double the correct bits each time."""
        while self.free and self.bits < bits:
            with ctx.workprec(min(4 * max(self.bits, 32), 2 * bits) + _GUARD_BITS):
                try:
                    values, rows = self.equations(self.whole(ctx.prec))
                    slope = arb_mat([[row[i].mid() for i in self.free] for row in rows])
                    pull = slope.transpose() * arb_mat([[x.mid()] for x in values])
                    step = (slope.transpose() * slope).mid().solve(pull.mid()).entries()
                except (ZeroDivisionError, ValueError):
                    return None
                size = max((abs(d / x)).mid() for d, x in zip(step, self.values, strict=True))
                moved = -int(float((size + arb(2) ** (200 - ctx.prec)).log_base(2)))
                if 1.8 * moved < self.bits + 4 and moved < 40 + self.bits / 1.5:
                    return None
                self.values = [(x - d).mid() for x, d in zip(self.values, step, strict=True)]
                self.bits = min(int(1.8 * moved), ctx.prec - 200)
        return self.values


def _tangent(landscape: Landscape, point: Array) -> Array:
    _, singular, right = np.linalg.svd(landscape.residuals(point[None])[1][0])
    return np.asarray(right[np.count_nonzero(singular > _RANK_GAP * singular[0]) :])


def _settle(landscape: Landscape, point: Array, fixed: list[int]) -> Array | None:
    """Return to the twins in floats, without moving the fixed unknowns."""
    point, free = point.copy(), [i for i in range(len(point)) if i not in fixed]
    for _ in range(12):
        (residual,), (jacobian,) = landscape.residuals(point[None])
        if np.abs(residual).max() < 1e-13:
            inside = (landscape.low - 1e-12 <= point) & (point <= landscape.high + 1e-12)
            gap = np.abs(landscape.gap @ point + landscape.gap_offset).max()
            return point if gap > 1e-3 and inside.all() else None
        step = np.linalg.lstsq(jacobian[:, free], residual, rcond=_RANK_GAP)[0]
        if not np.abs(step).max(initial=0) < 1:
            break
        point[free] -= step
    return None


def _isolate(
    landscape: Landscape, point: Array, generator: np.random.Generator, required: list[int]
) -> tuple[Array, dict[int, fmpq]] | None:
    """Fix one unknown after another, each to the simplest rational that can be reached."""
    fixed: dict[int, fmpq] = {}
    tangent = _tangent(landscape, point)
    for turn in range(max(len(tangent), len(required))):
        reach = np.linalg.norm(tangent, axis=0)
        i = int(np.argmax(reach * generator.uniform(0.05, 1, len(reach))))
        if reach[i := required[turn] if turn < len(required) else i] < _LEAST_REACH:
            return None
        if landscape.scalable and not fixed:
            point, fixed[i] = point - point[i], fmpq(1)
        for width in () if i in fixed else (0.3, 0.1, 0.02, 0.003, 1e-4):
            value, trial = fraction_near(point[i], width), point.copy()
            trial[i] = np.log(float(value))
            if (settled := _settle(landscape, trial, [*fixed, i])) is not None:
                point, fixed[i] = settled, value
                break
        if i not in fixed:
            return None
        column = tangent[:, i] / reach[i]
        tangent = tangent - np.outer(column, column @ tangent)
    return point, fixed


def isolated_points(
    question: Question, landscape: Landscape, points: list[Array], generator: np.random.Generator
) -> Iterator[Isolated]:
    """Under `almost-all` the whole first vector must be free to choose."""
    equations, names = _equations(question, landscape.system), landscape.system.unknowns
    generic = question.scope is Scope.ALMOST_ALL
    required = [i for i, name in enumerate(names) if generic and name[0] == "w"]
    for point in points:
        with np.errstate(all="ignore"):
            try:
                found = _isolate(landscape, point, generator, required)
            except np.linalg.LinAlgError:
                continue
        if found and (solution := Isolated(equations, *found)).approximate(128) is not None:
            yield solution


def algebraic_twins(
    question: Question,
    system: System,
    solution: Isolated,
    wanted: set[int],
    degrees: tuple[int, ...],
) -> Step | None:
    if not (found := recognise(solution.approximate, degrees)):
        return None
    values = dict(zip(solution.free, found[1], strict=True))
    values |= {i: fmpq_poly([value]) for i, value in solution.fixed.items()}
    step = twins_step(system, found[0], {system.unknowns[i]: x for i, x in values.items()})
    return step if confirmed(question, step, wanted) else None


def boxed_twins(
    question: Question, system: System, solution: Isolated, wanted: set[int]
) -> Step | None:
    """Enclose the pair in a box. Forms that expand polynomials are tried on small networks only."""
    forms = list(FORMS) if len(system.edges) <= _MOST_EDGES_IN_BLOCKS else ["samples"]
    for bits in (200, 600)[: 1 + (len(forms) == 1)]:
        if solution.approximate(2 * bits) is None:
            break
        with ctx.workprec(bits + 40):
            rounded = iter([dyadic(+x) for x in solution.values])
        centre = [solution.fixed.get(i) or next(rounded) for i in range(len(system.unknowns))]
        point = tuple(Fraction(int(x.p), int(x.q)) for x in centre)
        box = (
            tuple(shared_edges(system)),
            point,
            tuple(solution.free),
            Fraction(1, 2**bits),
            3 * bits,
        )
        for form in forms:
            if confirmed(question, step := BoxStep(*box, form), wanted):
                return step
    return None


def boxed_near(
    question: Question, system: System, point: list[float], wanted: set[int]
) -> Step | None:
    """A box near a solution that another method has found."""
    landscape, generator = Landscape(system, wanted), np.random.default_rng(0)
    solutions = isolated_points(question, landscape, [np.log(point)], generator)
    return next((boxed_twins(question, system, x, wanted) for x in solutions), None)
