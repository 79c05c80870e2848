"""Turn a crossing, found in floats, into the numbers of a box that Krawczyk's test accepts."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat, ctx

from sensorproof.checker import exchange_equations
from sensorproof.checker.arithmetic.shifts import Shape
from sensorproof.decide.twins.exchanges.spectra import Shifts, Spectrum
from sensorproof.maths.number_fields import dyadic

_LEAST_BITS = 200
_BITS_A_NODE = 8
_NEWTON_STEPS = 8


@dataclass(frozen=True)
class Enclosure:
    """The unknowns of `exchange_equations` lie within `2^-bits` of `centre`."""

    moves: tuple[bool, ...]
    centre: tuple[Fraction, ...]
    bits: int


def enclose(shapes: list[Shape], pair: tuple[Shifts, Shifts]) -> Enclosure | None:
    """Newton's method with the first weight held at 1; `None` if it converges too slowly.

    The coefficients of the polynomials lose a few bits for each node, so the box shrinks with size.
    """
    moves = tuple(bool(shifts.moves[0]) for shifts in pair)
    equations = exchange_equations(list(zip(shapes, moves, strict=True)))
    bits = max(_LEAST_BITS, _BITS_A_NODE * sum(len(shape.parents) for shape in shapes))
    with ctx.workprec(2 * bits):
        point = list(map(arb, _unknowns(shapes, pair)))
        for _ in range(_NEWTON_STEPS):
            values, rows = equations(point)
            try:
                slopes = arb_mat([row[1:] for row in rows])
                step = slopes.solve(arb_mat(len(values), 1, values), algorithm="approx").entries()
            except ZeroDivisionError:
                return None
            point[1:] = [(x - d).mid() for x, d in zip(point[1:], step, strict=True)]
            if (size := max(abs(d.mid()) for d in step)) > 1e-3:
                return None
            if size < arb(2) ** (-2 * bits // 3):
                with ctx.workprec(bits + 60):
                    centre = [dyadic(+x) for x in point]
                return Enclosure(moves, tuple(Fraction(int(x.p), int(x.q)) for x in centre), bits)
    return None


def _unknowns(shapes: list[Shape], pair: tuple[Shifts, Shifts]) -> list[float]:
    units = [float(shape.masses[0]) for shape in shapes]
    weights = [unit * np.exp(shifts.logs).ravel() for unit, shifts in zip(units, pair, strict=True)]
    x = Spectrum(shapes[0]).x(pair[0])[0]
    scaled = np.concatenate([*weights, [1 - x, 1 + x]]) / weights[0][0]
    return [*scaled.tolist(), float(units[0] * pair[0].y[0] / x)]
