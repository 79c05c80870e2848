"""What pandapower and OpenDSS networks share: from reactances to weights."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod

Value = Fraction | None


def product(*factors: Value, over: Sequence[Value] = ()) -> Value:
    """A product of values over another; `None` if any is missing or a divisor is zero."""
    if None in factors or not all(over):
        return None
    above = prod((factor for factor in factors if factor is not None), start=Fraction(1))
    return above / prod(filter(None, over))


def triangle(buses: Sequence[str], pairs: Sequence[Value]) -> Iterator[tuple[str, str, Value]]:
    """The three branches equivalent to a three-winding transformer, by the star-delta rule.

    `pairs` are the reactances measured between windings 1-2, 1-3 and 2-3.
    """
    star: list[Fraction] = []
    if None not in pairs:
        ab, ac, bc = (value for value in pairs if value is not None)
        star = [(ab + ac - bc) / 2, (ab + bc - ac) / 2, (ac + bc - ab) / 2]
    for i, j, k in ((0, 1, 2), (0, 2, 1), (1, 2, 0)):
        x = star[i] + star[j] + star[i] * star[j] / star[k] if star and star[k] else None
        yield buses[i], buses[j], x
