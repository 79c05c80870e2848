"""Prove that infinitely many positive vectors solve the equations, or narrow them down.

Take `k` of the equations, with a Jacobian minor `J` that is not zero at a solution. Near it, they
make `k` variables smooth functions of the others (the implicit function theorem). If all equations
follow from these `k` wherever `J` keeps its sign, each other variable takes infinitely many values.
Floating point only suggests where to look for that solution.
"""

import math
from collections.abc import Iterator, Sequence
from decimal import Context
from typing import Any

from flint import fmpq, fmpq_mpoly

from sensorproof.checker.arithmetic.cells import Condition, cell_samples
from sensorproof.checker.arithmetic.facts import POSITIVE, ZERO, variables
from sensorproof.maths.number_fields import Element, Field
from sensorproof.recovery.algebra.equations import Unknowns
from sensorproof.recovery.algebra.groebner import Basis, groebner
from sensorproof.recovery.algebra.quotient import Point, positive_points

_STARTS = 12
_MOST_PROJECTED = 3


def free_variables(
    unknowns: Unknowns,
    basis: Basis,
    candidates: Sequence[fmpq_mpoly],
    point: Point,
    wanted: set[int],
) -> list[int]:
    """The wanted variables that are proved to move near `point`. `candidates` lie in the ideal."""
    field, values = point.field, point.values
    for x, ends in unknowns.bounds.items():
        fixed = basis.normal_form(unknowns.ring.gen(x)).is_constant()
        if not fixed and any(values[x] == end for end in ends):
            return []
    order = sorted(range(unknowns.count), key=wanted.__contains__)
    chosen = _independent(candidates, order, field, values)
    if wanted <= chosen.keys() or (basis.polynomials and not chosen):
        return []
    if not all(poly in chosen.values() for poly in basis.polynomials):
        minor = _determinant([[poly.derivative(x) for x in chosen] for poly in chosen.values()])
        regular = unknowns.invertible(minor * field.sign(field.evaluate(minor, values)))
        local = groebner(unknowns.ring, [*chosen.values(), regular])
        if not local or not all(local.normal_form(p).is_zero() for p in basis.polynomials):
            return []
    return sorted(wanted - chosen.keys())


def _independent(
    candidates: Sequence[fmpq_mpoly], order: list[int], field: Field, values: dict[int, Element]
) -> dict[int, fmpq_mpoly]:
    """Equations with independent gradients, by their pivots. No leading minor vanishes."""
    chosen, rows = {}, dict[int, list[Element]]()
    for poly in candidates:
        row = [field.evaluate(poly.derivative(x), values) for x in range(len(order))]
        for x, other in rows.items():
            row = [field.reduce(a * other[x] - b * row[x]) for a, b in zip(row, other, strict=True)]
        if pivots := [x for x in order if row[x] != 0]:
            chosen[pivots[0]], rows[pivots[0]] = poly, row
    return chosen


def _determinant(rows: list[list[fmpq_mpoly]]) -> fmpq_mpoly:
    """Bareiss's elimination, for a matrix whose leading minors are not zero."""
    previous = rows[0][0] ** 0
    while len(rows) > 1:
        (pivot, *top), *others = rows
        rows = [
            [(pivot * a - first * b) / previous for a, b in zip(row, top, strict=True)]
            for first, *row in others
        ]
        previous = pivot
    return rows[0][0]


def sample_points(unknowns: Unknowns, basis: Basis, saturated: Basis) -> Iterator[Point]:
    """Exact solutions near numerical ones, with short decimals for as many weights as possible."""
    for attempt, guess in enumerate(_numerical(unknowns, basis.polynomials)):
        cut = saturated
        for x in reversed(range(unknowns.count)):
            rounded = Context(prec=2 + attempt).create_decimal_from_float(guess[x])
            if not cut.is_finite(unknowns.count + 1):
                cut = cut.extended(unknowns.ring.gen(x) - fmpq(*rounded.as_integer_ratio())) or cut
        if cut.is_finite(unknowns.count + 1):
            yield from positive_points(cut, unknowns.count + 1)


def _numerical(unknowns: Unknowns, polynomials: list[fmpq_mpoly]) -> Iterator[list[float]]:
    """Balance each equation's positive and negative terms, in the logarithms of the weights."""
    import numpy as np
    from scipy.optimize import least_squares

    count, generator = unknowns.count, np.random.default_rng(0)

    def side(poly: fmpq_mpoly) -> Any:
        terms = [(*map(int, m[:count]), _log(c)) for m, c in poly.terms() if c > 0]
        return np.array(terms, dtype=float).reshape(-1, count + 1)

    sides = [(side(poly), side(-poly)) for poly in polynomials]

    def residuals(logs: Any) -> Any:
        at, total = np.append(logs, 1), np.logaddexp.reduce
        return np.array([0.0, *(total(plus @ at) - total(minus @ at) for plus, minus in sides)])

    if not all(len(plus) and len(minus) for plus, minus in sides):
        return
    low, high = np.full(count, -600.0), np.full(count, 600.0)
    for x, ends in unknowns.bounds.items():
        low[x], high[x] = _log(ends[0] or ends[1] / 2**60), _log(ends[1])
    if not (low < high).all() or max(abs(low).max(), abs(high).max()) > 700:
        return
    scale = least_squares(lambda level: residuals(np.full(count, level[0])), [0.0]).x[0]
    for _ in range(_STARTS):
        start = np.clip(scale + generator.normal(size=count), low, high)
        for x in unknowns.bounds:
            start[x] = generator.uniform(max(low[x], high[x] - 3), high[x])
        found = least_squares(residuals, start, bounds=(low, high), max_nfev=100, gtol=1e-12)
        if found.cost < 1e-14:
            yield np.exp(found.x).tolist()


def _log(value: fmpq) -> float:
    return math.log(int(value.p)) - math.log(int(value.q))


def singular_part(unknowns: Unknowns, basis: Basis) -> fmpq_mpoly | None:
    """A new equation for all positive solutions, where an irreducible one has no regular zero.

    The lemma is that of `checker.cells`. The closed bounds are widened into open ones.
    """
    forms = [basis.normal_form(x) for x in unknowns.ring.gens()[: unknowns.count]]
    conditions: list[Condition] = [(form, POSITIVE) for form in forms]
    for x, (low, high) in unknowns.bounds.items():
        margin = (high - low) / 2**20
        conditions += [(forms[x] - low + margin, POSITIVE), (high + margin - forms[x], POSITIVE)]
    if any(poly.is_zero() for poly, _ in conditions):
        return unknowns.ring.constant(1)
    free = sorted({x for form in forms for x in variables(form)})
    if len(free) <= _MOST_PROJECTED + 1 and next(cell_samples(conditions, free), None) is None:
        return unknowns.ring.constant(1)
    for poly in basis.polynomials:
        if poly.total_degree() > 1 and len(order := variables(poly)) <= _MOST_PROJECTED:
            relevant = [each for each in conditions if set(variables(each[0])) <= set(order)]
            if next(cell_samples([(poly, ZERO), *relevant], order), None) is None:
                return poly.derivative(order[-1])
    return None
