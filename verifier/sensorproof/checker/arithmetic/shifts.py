"""Equations that say that a change of weights *shifts* one term of a branch's admittance.

A branch is a tree that hangs from a grounded port. With `D = det(sM + L)`, its admittance is
`T = s Q / D`, and `Q(0) / D(0)` is its mass. The shift `(p, q, c)` leads from `T` to

    T' = T + c (q s / (s + q) - p s / (s + p)) = T + c (q - p) s^2 / ((s + p) (s + q)).

For a branch of `n` nodes, each of two systems of `2n + 1` equations implies that:

* The pole moves: `D (s + q) = D' (s + p)` and `Q' (s + p) - Q (s + q) = c s (D' - D)`.
* The poles stay: `D = D'` and `(Q' - Q) (s + p) (s + q) = c (q - p) s D`.

The top coefficient of the first identity holds by itself, as `D` and `D'` lead with the product of
the masses. The constant one of the second follows from the first, as `Q(0) / D(0) = Q'(0) / D'(0)`.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly

from sensorproof.checker.fields import exact

Row = tuple[arb_poly, arb_poly]


class Shape(NamedTuple):
    """Node `i` hangs by edge `i` from an earlier node. Node 0 hangs from the port, called -1."""

    parents: tuple[int, ...]
    masses: tuple[Fraction, ...]


def admittance(shape: Shape, weights: Sequence[arb]) -> tuple[Row, list[Row]]:
    """`(Q, D)`, and its derivative by each weight, in a linear number of products.

    An edge `w` turns what hangs at its lower end into `(w Q, s Q + w D)`, and parallel admittances
    add as fractions. Both maps are linear in each part. So the whole is a matrix, which does not
    involve that part, times the part's own `(Q, D)`. No subtraction occurs, so balls stay narrow.
    """
    s, one, zero = arb_poly([0, 1]), arb_poly([1]), arb_poly()
    below: list[Row] = [(arb_poly([arb(exact(mass))]), one) for mass in shape.masses]
    hung, earlier = list(below), list(below)
    for node, parent in reversed(list(enumerate(shape.parents))):
        (top, bottom), weight = below[node], weights[node]
        hung[node] = weight * top, s * top + weight * bottom
        if node:
            earlier[node] = below[parent]
            below[parent] = _parallel(below[parent], hung[node])
    matrices: dict[int, list[Row]] = {-1: [(one, zero), (zero, one)]}
    slopes = []
    for node, parent in enumerate(shape.parents):
        matrix, (top, bottom), weight = matrices[parent], below[node], weights[node]
        if node:
            matrices[parent] = _beside(matrix, hung[node])
            matrix = _beside(matrix, earlier[node])
        first, second = (a * top + b * bottom for a, b in matrix)
        slopes.append((first, second))
        matrices[node] = [(weight * a + s * b, weight * b) for a, b in matrix]
    return hung[0], slopes


def _parallel(first: Row, second: Row) -> Row:
    return first[0] * second[1] + first[1] * second[0], first[1] * second[1]


def _beside(matrix: list[Row], other: Row) -> list[Row]:
    """The matrix, times the one that puts `other` in parallel."""
    return [(a * other[1], a * other[0] + b * other[1]) for a, b in matrix]


def shift_equations(
    shape: Shape, moves: bool, before: Sequence[arb], after: Sequence[arb], shift: Sequence[arb]
) -> list[list[arb]]:
    """The equations' values; then their derivatives by `before`, `after`, `p`, `q` and `c`."""
    (p, q, c), s, zero = shift, arb_poly([0, 1]), arb_poly()
    (old, old_slopes), (new, new_slopes) = admittance(shape, before), admittance(shape, after)
    if moves:
        growth = s * (new[1] - old[1])
        olds = [(d * (s + q), c * s * d - top * (s + q)) for top, d in [old, *old_slopes]]
        news = [(-d * (s + p), top * (s + p) - c * s * d) for top, d in [new, *new_slopes]]
        rest = [(-new[1], new[0]), (old[1], -old[0]), (zero, -growth)]
    else:
        both, gap, flow = (s + p) * (s + q), new[0] - old[0], s * old[1]
        olds = [(d, c * (p - q) * s * d - top * both) for top, d in [old, *old_slopes]]
        news = [(-d, top * both) for top, d in [new, *new_slopes]]
        by_poles = gap * (s + q) + c * flow, gap * (s + p) - c * flow
        rest = [(zero, slope) for slope in (*by_poles, (p - q) * flow)]
    value = olds[0][0] + news[0][0], olds[0][1] + news[0][1]
    count = len(shape.parents) + moves
    return [
        [first[k] for k in range(count)] + [second[k + 1] for k in range(len(before) + 1 - moves)]
        for first, second in [value, *olds[1:], *news[1:], *rest]
    ]
