"""The positive points of an ideal with finitely many complex ones.

The monomials that no leading monomial divides are a basis of the quotient algebra. Multiplying by
a variable is a linear map on it, whose eigenvalues are that variable's values (Stickelberger).
Without repeated points, some combination `t` of the variables has distinct eigenvalues. The real
points are then the real roots of its characteristic polynomial `P`. A linear functional `l` on the
algebra is a weighted sum over the points, so `N_x(T) = P(T) sum l(x t^j) / T^(j+1)` is a
polynomial, and at each root `x = N_x / N_1` (a rational univariate representation).
"""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from flint import arb, arb_poly, ctx, fmpq_mat, fmpq_mpoly, fmpq_poly

from sensorproof.checker.arithmetic.roots import Root, positive_roots
from sensorproof.maths.number_fields import Element, Field
from sensorproof.recovery.algebra.groebner import Basis, Monomial, divides


@dataclass(frozen=True)
class Point:
    """Each coordinate twice: as `tops / bottom` in one field, and as a root of its own."""

    field: Field
    tops: list[Element]
    bottom: Element
    roots: list[Root]

    @cached_property
    def values(self) -> dict[int, Element]:
        inverse = self.field.inverse(self.bottom)
        return {x: self.field.reduce(top * inverse) for x, top in enumerate(self.tops)}

    def solves(self, poly: fmpq_mpoly) -> bool:
        """Clear the denominator through the ring's last variable; its inverse may be long."""
        degree, last = poly.total_degree(), poly.context().nvars() - 1
        cleared = poly.context().from_dict({(*m[:-1], degree - sum(m)): c for m, c in poly.terms()})
        values = dict(enumerate(self.tops)) | {last: self.bottom}
        return bool(self.field.evaluate(cleared, values) == 0)


def positive_points(basis: Basis, count: int) -> Iterator[Point]:
    """The points in the first `count` variables, which are all that occur."""
    if not count:
        yield Point(Field(), [], fmpq_poly([1]), [])
        return
    matrices = _multiplications(basis, count)
    roots = [positive_roots(matrix.charpoly()) for matrix in matrices]
    if not all(roots):
        return
    if not (separating := _separating(matrices, range(2, 4))):
        if not (radical := _radical(basis, roots)):
            return
        matrices = _multiplications(radical, count)
        separating = _separating(matrices, itertools.count(2))
    assert separating
    form, characteristic = separating
    bottom, *tops = _numerators(form, characteristic, matrices)
    for root in positive_roots(characteristic):
        own = [_locate(top, bottom, root, among) for top, among in zip(tops, roots, strict=True)]
        if all(own):
            field, found = Field(root), [each for each in own if each]
            yield Point(field, list(map(field.reduce, tops)), field.reduce(bottom), found)


def _multiplications(basis: Basis, count: int) -> list[fmpq_mat]:
    """One matrix a variable. The first basis vector is the monomial 1."""

    def times(monomial: Monomial, x: int) -> Monomial:
        return (*monomial[:x], monomial[x] + 1, *monomial[x + 1 :])

    @cache
    def column(monomial: Monomial) -> list[object]:
        remainder = basis.normal_form(basis.ring.term(exp_vec=monomial))
        return [remainder[each] for each in standard]

    standard: list[Monomial] = [(0,) * basis.ring.nvars()]
    for monomial in standard:
        for new in (times(monomial, x) for x in range(count)):
            if new not in standard and not any(divides(lead, new) for lead in basis.leads):
                standard.append(new)
    return [fmpq_mat([column(times(m, x)) for m in standard]).transpose() for x in range(count)]


def _radical(basis: Basis, roots: list[list[Root]]) -> Basis | None:
    """With a square-free equation for each variable, no point is repeated (Seidenberg)."""
    added = []
    for x, own in zip(basis.ring.gens(), roots, strict=False):
        product = x**0
        for factor in {str(root.polynomial): root.polynomial for root in own}.values():
            product *= sum(c * x**k for k, c in enumerate(factor.coeffs()))
        added.append(product)
    return basis.extended(*added)


def _separating(
    matrices: list[fmpq_mat], bases: range | Iterator[int]
) -> tuple[fmpq_mat, fmpq_poly] | None:
    """A positive combination with distinct eigenvalues, and its characteristic polynomial."""
    for base in bases:
        form = sum((m * base**k for k, m in enumerate(matrices[1:], 1)), matrices[0])
        characteristic = form.charpoly()
        if characteristic.gcd(characteristic.derivative()).is_one():
            return form, characteristic
    return None


def _numerators(
    form: fmpq_mat, characteristic: fmpq_poly, matrices: list[fmpq_mat]
) -> list[fmpq_poly]:
    """`N_1`, then `N_x` for each variable, for a functional that vanishes at no point."""
    size, chance = form.nrows(), random.Random(0)
    one = fmpq_mat([[int(row == 0)] for row in range(size)])
    elements = fmpq_mat([one.entries(), *((m * one).entries() for m in matrices)]).transpose()
    while True:
        functional, rows = fmpq_mat([[chance.randrange(2**16) for _ in range(size)]]), []
        for _ in range(size):
            rows.append((functional * elements).entries())
            functional *= form
        series = (fmpq_poly(list(column)) for column in zip(*reversed(rows), strict=True))
        found = [(each * characteristic).right_shift(size) for each in series]
        if found[0].gcd(characteristic).is_one():
            return found


def _locate(top: fmpq_poly, bottom: fmpq_poly, root: Root, among: list[Root]) -> Root | None:
    """Which of `among` is `top / bottom` at the root; `None` if that is not positive."""
    if (top % root.polynomial).is_zero():
        return None
    bits = 32
    while True:
        with ctx.workprec(2 * bits):
            at = root.ball(bits)
            value = arb_poly(top)(at) / arb_poly(bottom)(at)
            near = [x for x in among if arb(x.low).union(arb(x.high)).overlaps(value)]
        if not near or (value > 0 and len(near) == 1):
            return near[0] if near else None
        bits *= 2
