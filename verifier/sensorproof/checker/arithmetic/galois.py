"""What the factors of a polynomial modulo primes prove about its Galois group.

Modulo a prime that keeps the degree and leaves no repeated factor, the degrees of the factors are
the cycle lengths of one permutation in the group (Dedekind). For several polynomials at once, it is
one element of their common group.
"""

from collections.abc import Iterator

from flint import fmpq_poly, fmpz, nmod_poly

_PRIMES = range(1009, 2500)


def _cycles(*polynomials: fmpq_poly) -> Iterator[list[list[int]]]:
    """For some elements of the group, the cycle lengths on the roots of each polynomial."""
    integers = [polynomial.numer() for polynomial in polynomials]
    for prime in (p for p in _PRIMES if fmpz(p).is_prime()):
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
