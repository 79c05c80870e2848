"""Guess exact algebraic numbers from many digits, by lattice reduction."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from flint import arb, ctx, fmpq_poly, fmpz_mat

from markov_smt.solvers.answer import Algebraic
from markov_smt.system import exact
from sensorproof.checker.arithmetic.roots import Root, positive_roots
from sensorproof.maths.number_fields import Element, Field

Approximation = Callable[[int], list[arb] | None]
"""Gives the numbers to that many bits, or `None` if it cannot."""

_SPARE_BITS = 48


def recognise(
    approximate: Approximation, degrees: tuple[int, ...]
) -> tuple[Field, list[Element]] | None:
    """One field that holds all the positive numbers, of at most one of these degrees."""
    for degree in degrees:
        bits = (degree + 1) * (40 + 9 * degree) + _SPARE_BITS
        with ctx.workprec(bits + 64):
            if (numbers := approximate(bits + 32)) is None:
                return None
            if found := _in_one_field(numbers, degree, bits):
                return found
    return None


def _relation(numbers: list[arb], bits: int) -> list[int] | None:
    """Small integers that make the weighted sum vanish, far better than chance would."""
    scale = arb(2) ** bits / max(abs(x.mid()) for x in numbers)
    column = [(x * scale).mid().floor().unique_fmpz() for x in numbers]
    rows = [[*(int(i == j) for j in range(len(column))), x] for i, x in enumerate(column)]
    *shortest, error = map(int, fmpz_mat(rows).lll().tolist()[0])
    height = max(abs(c) for c in (*shortest, error)).bit_length()
    return shortest if height * len(numbers) < bits - _SPARE_BITS else None


def _in_one_field(numbers: list[arb], degree: int, bits: int) -> tuple[Field, list[Element]] | None:
    generator, field, elements = arb(1), Field(), list[Element]()
    while len(elements) < len(numbers):
        number = numbers[len(elements)]
        if (element := _express(number, generator, field, bits)) is not None:
            elements.append(element)
            continue
        before = field.root.polynomial.degree() if field.root else 1
        generator = number + 2 * generator if field.root else number
        root = _minimal(generator, degree, bits)
        if root is None or root.polynomial.degree() <= before:
            return None
        field, elements = Field(root), []
    return field, elements


def _minimal(number: arb, degree: int, bits: int) -> Root | None:
    if relation := _relation([number**k for k in range(degree + 1)], bits):
        for root in positive_roots(fmpq_poly(relation)):
            if root.ball(80).overlaps(number + arb(0, 1e-30)):
                return _loosened(root)
    return None


def _loosened(root: Root) -> Root:
    """The same root, in an interval that is short to write."""
    return next(r for r in positive_roots(root.polynomial) if r.low <= root.low <= r.high)


def _express(number: arb, generator: arb, field: Field, bits: int) -> Element | None:
    """Times the derivative of the minimal polynomial, a number has far smaller coordinates."""
    slope = field.root.polynomial.derivative() if field.root else fmpq_poly([1])
    powers = [generator**k for k in range(slope.degree() + 1)]
    factor = sum((arb(c) * power for c, power in zip(slope.coeffs(), powers, strict=True)), arb(0))
    relation = _relation([-number * factor, *powers], bits)
    if not relation or not relation[0]:
        return None
    return field.reduce(fmpq_poly(relation[1:]) / relation[0] * field.inverse(slope))


def from_model(
    model: Mapping[str, Fraction | Algebraic],
) -> tuple[Field, dict[str, Element]] | None:
    """Bring a solver's positive values, each with a polynomial of its own, into one field."""
    if all(isinstance(x, Fraction) for x in model.values()):
        return Field(), {
            n: fmpq_poly([exact(x)]) for n, x in model.items() if isinstance(x, Fraction)
        }
    roots = {name: _root(value) for name, value in model.items()}
    names = [name for name, root in roots.items() if root.low < root.high]
    found = recognise(lambda bits: [roots[name].ball(bits) for name in names], (2, 4, 8, 16, 24))
    rational = {name: fmpq_poly([root.low]) for name, root in roots.items()}
    return found and (found[0], rational | dict(zip(names, found[1], strict=True)))


def _root(value: Fraction | Algebraic) -> Root:
    if isinstance(value, Fraction):
        return Root(fmpq_poly([-exact(value), 1]), exact(value), exact(value))
    low, high = (fmpq_poly([-exact(end), 1]) for end in (value.low, value.high))
    roots = positive_roots(fmpq_poly(list(value.coefficients)))
    return next(root for root in roots if root.sign_of(low) >= 0 >= root.sign_of(high))
