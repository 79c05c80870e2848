"""Linear programs in rational arithmetic, for prices that floating point cannot tell apart.

The problem is to minimise `c x` for `A x >= b` and `0 <= x <= 1`, with `c >= 0`. Its dual is to
maximise `b y - sum(u)` for `A' y - u <= c` and `y, u >= 0`. The origin is feasible there, so the
simplex method needs no first phase. Bland's rule keeps it from cycling.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sensorproof.model.placement import INFEASIBLE, Infeasible

Row = Mapping[int, int]

_VALUE = -1


@dataclass(frozen=True)
class Optimum:
    """`x` has an entry for each variable, and `duals` one for each row."""

    value: Fraction
    x: list[Fraction]
    duals: list[Fraction]


def minimise(c: Sequence[int], rows: Sequence[Row], b: Sequence[int]) -> Optimum | Infeasible:
    count, slack = len(rows), len(rows) + len(c)
    one, zero = Fraction(1), Fraction(0)
    table = [{count + i: -one, slack + i: one, _VALUE: Fraction(x)} for i, x in enumerate(c)]
    for j, row in enumerate(rows):
        for i, a in row.items():
            table[i][j] = Fraction(a)
    gains = {j: Fraction(x) for j, x in enumerate([*b, *[-1] * len(c)])}
    basis = [slack + i for i in range(len(c))]
    while improving := [j for j, gain in gains.items() if gain > 0 and j != _VALUE]:
        j = min(improving)
        limits = [
            (line.get(_VALUE, zero) / line[j], basis[i], i)
            for i, line in enumerate(table)
            if line.get(j, 0) > 0
        ]
        if not limits:
            return INFEASIBLE  # The dual is unbounded.
        *_, i = min(limits)
        basis[i] = j
        _pivot(table[i], j, [*table[:i], *table[i + 1 :], gains])
    y = {j: line.get(_VALUE, zero) for j, line in zip(basis, table, strict=True)}
    x = [-gains.get(slack + i, zero) for i in range(len(c))]
    return Optimum(-gains.get(_VALUE, zero), x, [y.get(j, zero) for j in range(count)])


def _pivot(pivot: dict[int, Fraction], column: int, others: list[dict[int, Fraction]]) -> None:
    scale = pivot[column]
    pivot.update({j: a / scale for j, a in pivot.items()})
    for line in others:
        if factor := line.get(column):
            for j, a in pivot.items():
                line[j] = line.get(j, 0) - factor * a
                if not line[j]:
                    del line[j]
