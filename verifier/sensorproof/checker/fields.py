"""Read the fields of a certificate, which is outside data, within stated limits."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, cast

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

MAX_DIGITS = 200_000
MAX_DEGREE = 5_000
MAX_BITS = 20_000

_RATIONAL = re.compile(r"(-?\d+)(?:/([1-9]\d*))?", re.ASCII)
_POWER = re.compile(r"([a-z]\d*)(?:\^(\d{1,9}))?", re.ASCII)


class Rejected(Exception):
    """The proof does not hold. The message names the step and the cause."""


class TooLarge(Exception):
    """The certificate passes a stated limit, so it is refused unread."""


@contextmanager
def at(place: str) -> Iterator[None]:
    """Say where a proof was rejected."""
    try:
        yield
    except Rejected as cause:
        raise Rejected(f"{place}: {cause}") from None


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Rejected(cause)


def entry(table: Any, key: str) -> Any:
    require(isinstance(table, dict) and key in table, f"'{key}' is missing")
    return table[key]


def sequence(value: Any, what: str, length: int | None = None) -> Sequence[Any]:
    if type(value) not in (list, tuple) or length not in (None, len(value)):
        raise Rejected(f"{what} must be a list" + (f" of {length}" if length else ""))
    return cast(Sequence[Any], value)


def index(value: Any, count: int, what: str) -> int:
    if type(value) is not int or not 0 <= value < count:
        raise Rejected(f"there is no {what} {str(value)[:20]}")
    return value


def indices(values: Any, count: int, what: str) -> list[int]:
    found = [index(value, count, what) for value in sequence(values, f"the {what}s")]
    require(len(set(found)) == len(found), f"a {what} is listed twice")
    return found


def bounded(value: Any, what: str) -> int:
    """A precision in bits, or a power."""
    if type(value) is int and value > MAX_BITS:
        raise TooLarge(f"a {what} is above {MAX_BITS}")
    return index(value, MAX_BITS + 1, what)


def require_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise TooLarge(f"a polynomial has a degree above {MAX_DEGREE}")


def rational(text: Any) -> fmpq:
    """Read `-3` or `3/2`."""
    if isinstance(text, str) and len(text) > MAX_DIGITS:
        raise TooLarge(f"a number has more than {MAX_DIGITS} digits")
    found = _RATIONAL.fullmatch(text) if isinstance(text, str) else None
    if not found:
        raise Rejected(f'{str(text)[:20]!r} is no number of the form "3/2"')
    return fmpq(fmpz(found[1]), fmpz(found[2] or 1))


def fraction(text: Any) -> Fraction:
    value = rational(text)
    return Fraction(int(value.p), int(value.q))


def exact(value: Fraction | fmpq) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def polynomial(text: Any, ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """Read a sum such as `w0^2*v1 - 3/2*w1 + 1`, whose signs have a space on both sides."""
    require(isinstance(text, str), "a polynomial must be a text")
    position = {name: i for i, name in enumerate(ring.names())}
    terms: dict[tuple[int, ...], fmpq] = {}
    for term in text.replace(" - ", " + -").split(" + "):
        coefficient, powers = fmpq(-1 if term.startswith("-") else 1), [0] * len(position)
        for factor in term.removeprefix("-").split("*"):
            if not (power := _POWER.fullmatch(factor)):
                coefficient *= rational(factor)
                continue
            require(power[1] in position, f"there is no variable {power[1][:20]}")
            powers[position[power[1]]] += int(power[2] or 1)
        require_degree(max(powers))
        terms[tuple(powers)] = terms.get(tuple(powers), 0) + coefficient
    return ring.from_dict(terms)
