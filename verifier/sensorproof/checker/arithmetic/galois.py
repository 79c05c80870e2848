"""What the factors of a polynomial modulo primes prove about its Galois group.

Modulo a prime that keeps the degree and leaves no repeated factor, the degrees of the factors are
the cycle lengths of one permutation in the group (Dedekind). For several polynomials at once, it is
one element of their common group.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq_poly, fmpz, nmod_poly

_PRIMES = range(1009, 2500)
MANY_PRIMES = range(1009, 40_000)


def _cycles(*polynomials: fmpq_poly, primes: range = _PRIMES) -> Iterator[list[list[int]]]:
    """For some elements of the group, the cycle lengths on the roots of each polynomial."""
    integers = [polynomial.numer() for polynomial in polynomials]
    for prime in (p for p in primes if fmpz(p).is_prime()):
        if all(f.leading_coefficient() % prime for f in integers):
            factors = [nmod_poly(f, prime).factor()[1] for f in integers]
            if all(power == 1 for row in factors for _, power in row):
                yield [[factor.degree() for factor, _ in row] for row in factors]


def doubly_transitive(irreducible: fmpq_poly) -> bool:
    """Whether the group is shown to move any ordered pair of the `d >= 2` roots to any other.

    It is transitive, so a cycle of length `d - 1` suffices. So does a cycle of prime length between
    `d / 2` and `d - 2`: a power of that element is the cycle alone, which makes the group
    primitive, and then it holds the alternating group (Jordan).
    """
    d = irreducible.degree()
    longest = (max(lengths) for (lengths,) in _cycles(irreducible))
    return any(k == d - 1 or (d < 2 * k < 2 * d - 4 and fmpz(k).is_prime()) for k in longest)


def act_differently(first: fmpq_poly, second: fmpq_poly) -> bool:
    """Whether some element is shown to fix more roots of one than of the other."""
    if first.degree() != second.degree():
        return True
    return any(a.count(1) != b.count(1) for a, b in _cycles(first, second))


def shuffles_freely(irreducibles: Sequence[fmpq_poly]) -> bool:
    """Whether one element is shown to move any sets of roots, one of each, to any of equal sizes.

    Let an element have one cycle of prime length `q`, and no other whose length `q` divides. A
    power of it is that cycle alone. If the group is doubly transitive on the `d` roots there, and
    `q <= 3` or `q <= d - 3`, it holds their alternating group (Jordan). The cycle's conjugates
    generate that or more, and move no root of the other polynomials.
    """
    left = {i for i, polynomial in enumerate(irreducibles) if polynomial.degree() > 1}
    if not all(doubly_transitive(irreducibles[i]) for i in left):
        return False
    for rows in _cycles(*irreducibles, primes=MANY_PRIMES):
        lengths = [k for row in rows for k in row if k > 1]
        alone = {q for q in lengths if fmpz(q).is_prime() and sum(k % q == 0 for k in lengths) == 1}
        left = {i for i in left if all(q > max(3, sum(rows[i]) - 3) for q in alone & set(rows[i]))}
        if not left:
            return True
    return False
