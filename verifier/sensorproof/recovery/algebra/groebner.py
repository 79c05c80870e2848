"""Groebner bases by Buchberger's algorithm, for equations in positive variables.

Only the positive solutions matter. So a monomial factor is cancelled, and an equation whose
coefficients share one sign ends the search. The ideal may grow by this, but its positive solutions
stay the same. The last variable of the ring, `s`, must occur in no equation.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec

Monomial = tuple[int, ...]


def divides(a: Monomial, b: Monomial) -> bool:
    return all(map(int.__le__, a, b))


def _lcm(a: Monomial, b: Monomial) -> Monomial:
    return tuple(map(max, a, b))


def _lead(poly: fmpz_mpoly) -> Monomial:
    return tuple(map(int, poly.monomial(0)))


def _integers(ring: fmpq_mpoly_ctx) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(ring.names(), "degrevlex")


def _cleared(poly: fmpq_mpoly) -> fmpz_mpoly:
    scale = math.lcm(*(int(c.q) for c in poly.coeffs()))
    return _integers(poly.context()).from_dict({m: (c * scale).p for m, c in poly.terms()})


def _reduced(poly: fmpz_mpoly, divisors: Sequence[fmpz_mpoly]) -> fmpz_mpoly:
    """The remainder, up to a constant factor."""
    if not divisors or poly.is_zero():
        return poly
    return poly.reduction_primitive_part(fmpz_mpoly_vec(list(divisors), poly.context()))


class Basis:
    """A reduced Groebner basis, lowest degree first."""

    def __init__(self, ring: fmpq_mpoly_ctx, members: list[fmpz_mpoly]) -> None:
        self.ring, self._members = ring, members
        self.leads = list(map(_lead, members))

    @cached_property
    def polynomials(self) -> list[fmpq_mpoly]:
        return [self.ring.from_dict(member.to_dict()) for member in self._members]

    def normal_form(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        """The remainder. No member reduces `s`, so its coefficient records the scaling."""
        s = self.ring.gens()[-1]
        scaled = self.ring.from_dict(_reduced(_cleared(poly + s), self._members).to_dict())
        return scaled / (scaled // s) - s

    def is_finite(self, count: int) -> bool:
        """Whether the first `count` variables have finitely many complex solutions."""
        return all(any(0 < lead[x] == sum(lead) for lead in self.leads) for x in range(count))

    def extended(self, *polynomials: fmpq_mpoly) -> "Basis | None":
        return groebner(self.ring, [*self.polynomials, *polynomials])


def groebner(ring: fmpq_mpoly_ctx, polynomials: Iterable[fmpq_mpoly]) -> Basis | None:
    """`None` means that no positive solution exists."""
    search = _Search()
    waiting = sorted(map(_cleared, polynomials), key=lambda poly: -poly.total_degree())
    while waiting or search.pairs:
        poly = _reduced(waiting.pop() if waiting else search.next_pair(), search.members)
        if poly.is_zero():
            continue
        if (content := poly.term_content()).total_degree():
            waiting.append(poly / content)
        elif len({c > 0 for c in poly.coeffs()}) == 1:
            return None
        else:
            search.add(poly)
    members = sorted(search.members, key=lambda poly: _rank(_lead(poly)))
    for i, member in enumerate(members):
        members[i] = _reduced(member, members[:i])
    return Basis(ring, members)


def _rank(monomial: Monomial) -> tuple[int, list[int]]:
    return sum(monomial), [-power for power in reversed(monomial)]


class _Search:
    """The basis so far, and the pairs that Gebauer and Moeller's criteria leave to reduce."""

    def __init__(self) -> None:
        self.found: list[fmpz_mpoly] = []
        self.leads: list[Monomial] = []
        self.active: list[int] = []
        self.pairs: dict[tuple[int, int], Monomial] = {}

    @property
    def members(self) -> list[fmpz_mpoly]:
        return [self.found[i] for i in self.active]

    def next_pair(self) -> fmpz_mpoly:
        i, j = min(self.pairs, key=lambda pair: _rank(self.pairs[pair]))
        del self.pairs[i, j]
        return self.found[i].spoly(self.found[j])

    def add(self, poly: fmpz_mpoly) -> None:
        new, lead, leads = len(self.found), _lead(poly), self.leads
        self.pairs = {
            (i, j): lcm
            for (i, j), lcm in self.pairs.items()
            if not divides(lead, lcm) or lcm in (_lcm(leads[i], lead), _lcm(leads[j], lead))
        }
        partners = {_lcm(leads[i], lead): i for i in self.active}
        coprime = {_lcm(leads[i], lead) for i in self.active if not any(map(min, leads[i], lead))}
        for lcm, i in partners.items():
            if lcm not in coprime and not any(divides(x, lcm) for x in partners if x != lcm):
                self.pairs[i, new] = lcm
        self.active = [i for i in self.active if not divides(lead, leads[i])] + [new]
        self.found.append(poly)
        leads.append(lead)
        for i in self.active[:-1]:  # Reduced tails keep the coefficients small.
            if self.found[i].total_degree() == poly.total_degree() and self.found[i][lead]:
                self.found[i] = _reduced(self.found[i], [poly])
