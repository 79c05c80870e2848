"""Exact impedance matrices of coupled conductors, and the one reactance that stands for them."""

from fractions import Fraction
from functools import lru_cache
from math import isqrt
from typing import NamedTuple

from sensorproof.readers.common.values import exact
from sensorproof.readers.power.dss.elements import items, value_of
from sensorproof.readers.power.reactances import Value

Matrix = tuple[tuple[Fraction, ...], ...]


class Impedance(NamedTuple):
    """A part is `None` if some entry of it is no number."""

    r: Matrix | None
    x: Matrix | None


@lru_cache(1024)
def balanced(size: int, positive: Value, zero: Value) -> Matrix | None:
    """From sequence values. A single conductor has the positive one."""
    zero = positive if size == 1 else zero
    if positive is None or zero is None:
        return None
    mutual = (zero - positive) / 3
    return tuple(tuple(mutual + positive * (i == j) for j in range(size)) for i in range(size))


@lru_cache(1024)
def parse(text: str, size: int) -> Matrix | None:
    """Rows end in `|`, and only their lower triangle counts; one that is missing is zero."""
    rows = [items(row) for row in text.split("|")]
    if len(rows) == 1 < size:
        rows = _as_rows(rows[0])
    lower = {(i, j): value_of(c) for i, row in enumerate(rows[:size]) for j, c in enumerate(row)}
    if None in lower.values():
        return None
    places = range(size)
    return tuple(
        tuple(lower.get((max(i, j), min(i, j))) or Fraction(0) for j in places) for i in places
    )


def _as_rows(cells: list[str]) -> list[list[str]]:
    size = isqrt(len(cells))
    if size * size == len(cells):
        return [cells[i * size : (i + 1) * size] for i in range(size)]
    return [cells[i * (i + 1) // 2 :][: i + 1] for i in range(isqrt(2 * len(cells)))]


def grounded(z: Impedance, k: int) -> Impedance:
    """Kron's reduction by conductor `k`, from 0, which stays as a row and a column of zeros."""
    r, x = z
    if r is None or x is None or not (size := r[k][k] ** 2 + x[k][k] ** 2) or not exact(size):
        return Impedance(None, None)

    def reduced(i: int, j: int) -> tuple[Fraction, Fraction]:
        real = r[i][k] * r[k][j] - x[i][k] * x[k][j]
        imaginary = r[i][k] * x[k][j] + x[i][k] * r[k][j]
        return (
            r[i][j] - (real * r[k][k] + imaginary * x[k][k]) / size,
            x[i][j] - (imaginary * r[k][k] - real * x[k][k]) / size,
        )

    cells = [[reduced(i, j) for j in range(len(r))] for i in range(len(r))]
    return Impedance(*(tuple(tuple(c[part] for c in row) for row in cells) for part in (0, 1)))


def rescaled(matrix: Matrix | None, less: Value, times: Value) -> Matrix | None:
    if matrix is None or less is None or times is None:
        return None
    return tuple(tuple((cell - less) * times for cell in row) for row in matrix)


def without(matrix: Matrix | None, k: int) -> Matrix | None:
    return matrix and tuple(row[:k] + row[k + 1 :] for row in matrix[:k] + matrix[k + 1 :])


def positive_sequence(x: Matrix | None, conductors: list[int]) -> Value:
    """The mean self reactance of these conductors, from 1, less their mean mutual one."""
    if x is None or max(conductors) > len(x):
        return None
    own = [x[k - 1][k - 1] for k in conductors]
    mutual = [x[i - 1][j - 1] for i in conductors for j in conductors if i < j] or [Fraction(0)]
    return sum(own, Fraction(0)) / len(own) - sum(mutual, Fraction(0)) / len(mutual)
