"""Krawczyk's test, in ball arithmetic: a square system of equations has a zero in a small box."""

from collections.abc import Callable

from flint import arb, arb_mat

from sensorproof.checker.fields import Rejected, require

Equations = Callable[[list[arb]], tuple[list[arb], list[list[arb]]]]
"""From the values of the unknowns to the equations' values, and a row of derivatives for each."""


def require_zero(equations: Equations, point: list[arb], free: list[int], radius: arb) -> None:
    """The `free` unknowns range within `radius` of `point`, and the others are fixed.

    Let `Y` be any matrix and `J` enclose the Jacobian on the box. If `-Y F(point) + (I - Y J)
    [-r, r]` lies strictly inside `[-r, r]`, then `Y` is invertible and `x - Y F(x)` maps the box
    into itself, so `F` has a zero there (Krawczyk 1969, Moore 1977).
    """
    spread = radius.union(-radius)
    try:
        residual, _ = equations(point)
        require(len(residual) == len(free), "the system is not square")
        _, rows = equations([x + spread if i in free else x for i, x in enumerate(point)])
        jacobian = arb_mat([[row[i] for i in free] for row in rows])
        inverse = jacobian.mid().inv().mid()
    except ZeroDivisionError:
        raise Rejected("a matrix is singular at this precision") from None
    identity = arb_mat([[int(i == j) for j in free] for i in free])
    image = (identity - inverse * jacobian) * arb_mat([[spread]] * len(free))
    image -= inverse * arb_mat([[x] for x in residual])
    require(all(abs(x) < radius for x in image.entries()), "Krawczyk's test fails")
