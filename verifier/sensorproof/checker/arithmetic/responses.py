"""Solve `(sM + L) x = e_i` by fraction-free elimination (Bareiss), over any polynomial ring.

After `k` pivots each entry is a minor of order `k + 1`, so every division is exact. A row that a
pivot does not touch would only be scaled, which is put off until the row is needed. The matrix is
positive definite for `s > 0` and positive weights, so no pivot vanishes.
"""

from collections.abc import Sequence

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from sensorproof.checker.fields import exact
from sensorproof.model.question import Question

Row = dict[int, fmpq_mpoly]


def _matrix(question: Question, weights: Sequence[fmpq_mpoly], s: fmpq_mpoly) -> list[Row]:
    """Column `~i` is the right-hand side for the input `i`."""
    rows = [{v: s * exact(question.mass(v))} for v in range(len(question.network.nodes))]
    for (a, b), weight in zip(question.network.edges, weights, strict=True):
        rows[a][b] = rows[b][a] = -weight
        rows[a][a] += weight
        rows[b][b] += weight
    for source in question.inputs:
        rows[source][~source] = s**0
    return rows


def responses(
    question: Question, weights: Sequence[fmpq_mpoly], ring: fmpq_mpoly_ctx
) -> tuple[fmpq_mpoly, dict[tuple[int, int], fmpq_mpoly]]:
    """The determinant, and the numerator for each (input, node). `s` is the last variable."""
    zero, pivot = ring.constant(0), ring.constant(1)
    rows = _matrix(question, weights, ring.gens()[-1])
    divisor, order = dict.fromkeys(range(len(rows)), pivot), []
    while divisor:
        order.append(k := min(divisor, key=lambda node: len(rows[node])))
        stale = divisor.pop(k)
        top = rows[k] = {j: x * pivot / stale for j, x in rows[k].items()}
        pivot = top[k]
        for i in [i for i in top if i in divisor]:
            row, factor = rows[i], rows[i].pop(k)
            rows[i] = {
                j: (pivot * row.get(j, zero) - factor * top.get(j, zero)) / divisor[i]
                for j in (row.keys() | top.keys()) - {k}
            }
            divisor[i] = pivot
    numerators: dict[tuple[int, int], fmpq_mpoly] = {}
    for source in question.inputs:
        for k in reversed(order):
            others = (x * numerators[source, j] for j, x in rows[k].items() if j >= 0 and j != k)
            total = pivot * rows[k].get(~source, zero) - sum(others, zero)
            numerators[source, k] = total / rows[k][k]
    return pivot, numerators


def at_root(polynomial: fmpq_mpoly, top: fmpq_mpoly, bottom: fmpq_mpoly) -> fmpq_mpoly:
    """The value at `s = -top / bottom`, times the power of `bottom` that clears the fractions."""
    total, scale = 0 * top, top**0
    for part in reversed(coefficients(polynomial, polynomial.context().nvars() - 1)):
        total, scale = part * scale - total * top, scale * bottom
    return total


def coefficients(polynomial: fmpq_mpoly, variable: int) -> list[fmpq_mpoly]:
    """The coefficients of the powers of one variable, lowest first; none for zero."""
    x, found = polynomial.context().gen(variable), []
    while not polynomial.is_zero():
        polynomial, remainder = divmod(polynomial, x)
        found.append(remainder)
    return found
