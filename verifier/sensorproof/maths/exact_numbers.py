"""Exact numbers for people: an expression that sympy can read, and 40 significant digits."""

from decimal import Context, Decimal
from fractions import Fraction

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz

from markov_smt.system import exact
from sensorproof.checker import Enclosed, Value
from sensorproof.checker.arithmetic.cells import univariate
from sensorproof.checker.arithmetic.roots import Root, positive_roots
from sensorproof.maths.number_fields import dyadic
from sensorproof.model.numbers import DECIMAL_DIGITS, Number

_BITS = 4 * DECIMAL_DIGITS


def number(value: Value, root: Root | None = None) -> Number:
    """A positive value of a `Pair`.

    >>> number(Fraction(3, 2)).exact, number(Fraction(3, 2)).decimal[:6]
    ('3/2', '1.5000')
    """
    if isinstance(value, Enclosed):
        low, high = (exact(value.centre + side * value.radius) for side in (-1, 1))
        return Number(f"Interval({low}, {high})", _decimal(exact(value.centre)))
    if isinstance(value, Fraction) or value.is_constant():
        rational = exact(value) if isinstance(value, Fraction) else value[0]
        return Number(str(rational), _decimal(rational))
    assert root
    own = _own_root(value, root)
    with ctx.workprec(2 * _BITS):
        digits = _decimal(dyadic(own.ball(_BITS)))
    return Number(_expression(own), digits)


def _decimal(value: fmpq) -> str:
    context = Context(prec=DECIMAL_DIGITS)
    rounded = context.divide(Decimal(str(value.p)), Decimal(str(value.q)))
    last_place = Decimal(1).scaleb(rounded.adjusted() + 1 - DECIMAL_DIGITS)
    return format(context.quantize(rounded, last_place), "f")


def _own_root(value: fmpq_poly, root: Root) -> Root:
    """The value as a root of its own minimal polynomial."""
    x, t = fmpq_mpoly_ctx.get(("x", "t"), "lex").gens()
    minimal, image = (
        sum((c * t**k for k, c in enumerate(p.coeffs())), 0 * t) for p in (root.polynomial, value)
    )
    candidates, bits = positive_roots(univariate(minimal.resultant(x - image, 1), 0)), 64
    while len(candidates) > 1:
        with ctx.workprec(2 * bits):
            ball = arb_poly([arb(c) for c in value.coeffs()])(root.ball(bits))
            candidates = [c for c in candidates if arb(c.low).union(arb(c.high)).overlaps(ball)]
        bits *= 2
    return candidates[0]


def _expression(root: Root) -> str:
    polynomial = root.polynomial.numer()
    mirrored = root.polynomial(fmpq_poly([0, -1]))
    smaller = sum(
        other.high < root.high
        for other in positive_roots(root.polynomial)
        if not (other.low <= root.low <= other.high)
    )
    place = len(positive_roots(mirrored)) + smaller
    if polynomial.degree() > 2:
        terms = [f"{c}*x**{k}" for k, c in enumerate(polynomial.coeffs()) if c][::-1]
        text = " + ".join(terms).replace("+ -", "- ").replace("*x**0", "")
        return f"CRootOf({text}, {place})".replace("x**1 ", "x ")
    c, b, a = polynomial.coeffs()
    outside, inside = fmpz(1), b * b - 4 * a * c
    for prime in range(2, 1000):
        while inside % prime**2 == 0:
            outside, inside = outside * prime, inside // prime**2
    common = outside.gcd(b).gcd(2 * a)
    surd = ("" if outside == common else f"{outside // common}*") + f"sqrt({inside})"
    top = f"{-b // common} {'+' if place else '-'} {surd}" if b else surd
    return (
        top
        if 2 * a == common
        else f"({top})/{2 * a // common}"
        if b
        else f"{top}/{2 * a // common}"
    )
