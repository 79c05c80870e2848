"""At a tree's given weights, only one choice of roots fits the short stem below the input."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, product
from math import prod

from flint import fmpq, fmpq_poly, fmpz, nmod, nmod_poly

from sensorproof.checker.arithmetic.galois import MANY_PRIMES, shuffles_freely
from sensorproof.checker.fields import Rejected, exact, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.rules.products import KnownProducts, Product, branch_polynomials, tops
from sensorproof.checker.steps import Step

_LONGEST_STEM = 2
_MOST_NODES = 200
_MOST_CHOICES = 3_000
_MOST_MISSES = 6

Choice = tuple[int, ...]
"""How many roots are taken from each irreducible factor."""


class StemStep(Step):
    """Settle the path from `input` to the first node `p` that forks or has a known response.

    That path, the stem, has at most two edges. In the terms of `RatiosStep`, let `P` be known, and
    each factor of `N_p` lie in an atom. A twin's `N_p` then takes a known number of roots from each
    atom. Any such choice gives the product `W` of the stem's weights, by the residue of `x_p` at 0.
    It must also satisfy an equation. With no edge, `W = 1`. Otherwise let `V` be the polynomial of
    the stem grounded at `p`, `U` that without its last node `q`, and `t` the last weight. Expanding
    the determinant along that edge shows that `V` divides `P + t^2 U N_p / (m_q m_p)`.

    These equations have rational coefficients. So if the Galois group shuffles the roots of each
    irreducible factor freely, all choices with the same counts have a solution, or none has. One
    of them is ruled out modulo a prime, where it is a product of divisors of those factors. If only
    the given choice is left, and it has one solution, twins share `x_p` and the stem's weights.
    These give the responses along the stem.
    """

    rule = "stem"

    input: int

    def check(self, found: Findings) -> None:
        require(len(found.question.network.nodes) <= _MOST_NODES, "the tree is too large")
        products = KnownProducts(found, self.input)
        tree, known, stem = products.tree, found.experiment(self.input).responses, [self.input]
        while stem[-1] not in known and len(tree.children[stem[-1]]) == 1:
            stem += tree.children[stem[-1]]
        require(len(stem) <= _LONGEST_STEM + 1, "the stem is too long")
        wanted = products.numerators[stem[-1]]
        covered = 1 << self.input in products.atoms and not wanted & ~sum(products.atoms)
        require(covered, "a polynomial at the stem's end is in no known product")
        scaled = branch_polynomials(found.question, tree, _monomial)
        monic = {node: f / f.leading_coefficient() for node, f in scaled.items()}
        loose = products.remainder(wanted)
        factors, solutions = _choices([x for x in products.atoms if x & loose], loose, monic)
        fixed = prod((monic[v] for v in tops(wanted - loose)), start=fmpq_poly(1))
        numbers = [*(tree.own[node] for node in stem), tree.mass[self.input]]
        _require_solutions(solutions, numbers, [monic[self.input], fixed, *factors])
        found.settle(tree.edge[node] for node in stem[1:])
        known.update(stem)


def _monomial(value: Fraction, power: int) -> fmpq_poly:
    return fmpq_poly([exact(value)]).left_shift(power)


def _choices(
    atoms: list[Product], taken: Product, monic: dict[int, fmpq_poly]
) -> tuple[list[fmpq_poly], dict[Choice, int]]:
    """The atoms' irreducible factors, and for each choice 1 if it is the given one, else 0."""
    factors, given, ways = list[fmpq_poly](), list[int](), []
    for atom in atoms:
        parts = [(f, v) for v in tops(atom) for f, k in monic[v].factor()[1] for _ in range(k)]
        factors += [f / f.leading_coefficient() for f, _ in parts]
        given += (counts := [f.degree() * (taken >> v & 1) for f, v in parts])
        shares = _counts([f.degree() for f, _ in parts], sum(counts))
        ways.append(list(islice(shares, _MOST_CHOICES + 1)))
    require(prod(map(len, ways)) <= _MOST_CHOICES, "there are too many choices of roots")
    require(all(f != g for f, g in combinations(factors, 2)), "a root is repeated")
    require(shuffles_freely(factors), "the Galois group is not shown to shuffle the roots")
    return factors, dict.fromkeys((sum(way, ()) for way in product(*ways)), 0) | {tuple(given): 1}


def _counts(degrees: Sequence[int], total: int) -> Iterator[Choice]:
    if not degrees:
        yield ()
        return
    for count in range(max(0, total - sum(degrees[1:])), min(degrees[0], total) + 1):
        yield from ((count, *rest) for rest in _counts(degrees[1:], total - count))


def _require_solutions(
    expected: dict[Choice, int], numbers: list[fmpq], polynomials: list[fmpq_poly]
) -> None:
    """Each choice needs one prime at which it has just the `expected` number of solutions.

    `numbers` are the stem's masses and the total; `polynomials` are `P`, the part of `N_p` that is
    known, and the factors.
    """
    units = prod([*(x.p * x.q for x in numbers), *(f.denom() for f in polynomials)])
    misses = Counter[Choice]()
    for prime in (p for p in MANY_PRIMES if fmpz(p).is_prime() and units % p):
        whole, fixed, *factors = (
            nmod_poly(f.numer(), prime) * (1 / nmod(f.denom(), prime)) for f in polynomials
        )
        *masses, total = (nmod(x.p, prime) / nmod(x.q, prime) for x in numbers)
        divisors = list(map(_divisors, factors))
        for choice in list(expected):
            if all(count in row for count, row in zip(choice, divisors, strict=True)):
                top = prod((row[k] for k, row in zip(choice, divisors, strict=True)), start=fixed)
                if _solutions(whole, top, masses, total) == expected[choice]:
                    del expected[choice]
                misses[choice] += 1
                require(misses[choice] <= _MOST_MISSES, "other roots or other weights may fit")
        if not expected:
            return
    raise Rejected("no prime is found for some choice of roots")


def _divisors(polynomial: nmod_poly) -> dict[int, nmod_poly]:
    """One monic divisor of each degree that has one. Each is the image of a set of true roots."""
    found = {0: polynomial**0}
    for factor, power in polynomial.factor()[1]:
        for _ in range(power):
            found |= {k + factor.degree(): f * factor for k, f in found.items()}
    return found


def _solutions(whole: nmod_poly, top: nmod_poly, m: list[nmod], total: nmod) -> int | None:
    """A bound on the stems that fit `P` and `N_p` before their reduction, if this prime gives one.

    For two weights `a` and `W / a`, put `s = x / a`, and divide by `a^2 V = x^2 + linear x + last`.
    The remainder's two coefficients are polynomials in `a`. Counting `x` as `a^2` shows that the
    first has degree `2n - 2` at most. If it keeps that, their gcd is no smaller modulo the prime.
    """
    if top[0] == 0:
        return None
    weights = whole[1] * prod(m) / (total * top[0])
    if len(m) == 1:
        return int(weights == 1)
    if len(m) == 2:
        root = -weights / m[0]
        return int(whole(root) + weights**2 / (m[0] * m[1]) * top(root) == 0)
    n, a = whole.degree(), nmod_poly([0, 1], whole.modulus())
    linear = a**2 * (1 / m[0] + 1 / m[1]) + weights / m[1]
    last, scale = a**2 * (weights / (m[0] * m[1])), weights**2 / (m[1] * m[2])
    high = low = a * 0
    for k in range(n, -1, -1):
        coefficient = a ** (n - k) * whole[k]
        if 1 <= k <= n - 2:
            coefficient += a ** (n - 2 - k) * (scale * top[k - 1])
        if k <= n - 3:
            coefficient += a ** (n - 1 - k) * (scale * top[k] / m[0])
        high, low = low - high * linear, coefficient - high * last
    return int(high.gcd(low).degree()) if high.degree() == 2 * n - 2 else None
