"""The ways to share the poles of a sum of admittances among the branches at a node.

A branch of `k` nodes has the admittance `Y = sum c_j p_j s / (s + p_j)` with at most `k` poles,
where each `c_j > 0`, and the `c_j` add up to the branch's mass. Suppose that a sum of admittances
has as many poles as its branches have nodes. Then no pole is shared, so each branch takes exactly
`k` of the terms, whole, and their `c_j` add up to a known rational number.

Group the terms into *pieces*, one for each irreducible factor of the denominator. Two exact tests
show that a branch cannot take a proper part of a piece.

**Galois.** The rational vectors `x` for which `sum x_j c_j` is rational form a module `R` over the
Galois group. Let `V` hold the vectors on one piece that add up to zero. If the group is doubly
transitive on that piece, `V` is irreducible. If `V` also occurs in no other piece, the projection
onto `V` is in the group algebra, and so maps `R` into `R`. The image is 0, or else all of `V`.
In that case each `c_a - c_b` is rational; an element that swaps `a` and `b` then makes it zero.
So unless the piece's `c_j` are all equal, every `x` in `R` is constant on it: the piece is *solid*.

**Subset sums.** The terms of the other pieces are enclosed in balls, and all subsets are searched.
`Y = w - w^2 / (m s) + ...`, with `m` the mass of the top node, is a second test of each.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from flint import arb, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly

from sensorproof.checker.arithmetic.admittance import Ratio, S, total
from sensorproof.checker.arithmetic.galois import act_differently, doubly_transitive

MOST_SUBSETS = 300_000
_MOST_LOOSE = 64
_LARGEST_INVERTED = 8
_BITS = 512


class Undecided(Exception):
    """A branch might take part of a piece, or the search is too long."""


@dataclass(frozen=True, eq=False)
class Piece:
    """The terms `s top / factor`, with `factor` monic and irreducible."""

    top: fmpq_poly
    factor: fmpq_poly

    @property
    def degree(self) -> int:
        return int(self.factor.degree())

    @property
    def mass(self) -> fmpq:
        return self.top[0] / self.factor[0]

    @cached_property
    def transitive(self) -> bool:
        return doubly_transitive(self.factor)

    @cached_property
    def uniform(self) -> bool:
        """Whether all `c_j`, the values of `-top / (s factor')` at the roots, are equal."""
        gap = self.top + S * self.factor.derivative() * (self.mass / self.degree)
        return bool((gap % self.factor).is_zero())

    @cached_property
    def whole(self) -> "_Term":
        d = self.degree
        weight = self.top[d - 1]
        moment = weight * self.factor[d - 1] - (self.top[d - 2] if d > 1 else 0)
        with ctx.workprec(2 * _BITS):
            return _Term.of(self, d, arb(self.mass), arb(weight), arb(moment))

    @cached_property
    def terms(self) -> list["_Term"]:
        """An admittance has real poles, so the real parts enclose them."""
        found = []
        with ctx.workprec(2 * _BITS):
            top, slope = arb_poly(self.top), arb_poly(self.factor.derivative())
            for root, _ in self.factor.complex_roots():
                pole, residue = -root.real, top(root.real) / slope(root.real)
                found.append(_Term.of(self, 1, residue / pole, residue, residue * pole))
        return found


@dataclass(frozen=True)
class _Term:
    """`size` terms: their `c_j` add up to `low..high` over `2^_BITS`; then `c p` and `c p^2`."""

    piece: Piece
    size: int
    low: int
    high: int
    weight: arb
    moment: arb

    @classmethod
    def of(cls, piece: Piece, size: int, mass: arb, weight: arb, moment: arb) -> "_Term":
        scaled = mass * 2**_BITS
        if not scaled.is_finite():
            raise Undecided
        low, high = scaled.lower().floor().unique_fmpz(), scaled.upper().ceil().unique_fmpz()
        if low is None or high is None:
            raise Undecided
        return cls(piece, size, max(0, int(low)), int(high), weight, moment)


def pieces_of(admittance: Ratio) -> list[Piece] | None:
    """The partial fractions; `None` if no sum of branches has this admittance."""
    bottom = admittance.bottom
    factors = bottom.factor()[1]
    if admittance.excess or admittance.top[0] or not factors or any(k > 1 for _, k in factors):
        return None
    *small, last = sorted((f / f.leading_coefficient() for f, _ in factors), key=len)
    top, found = admittance.top // S, []
    for factor in small:
        bottom //= factor
        part, top = _separate(top, factor, bottom)
        found.append(Piece(part, factor))
    return [*found, Piece(top, last)]


def _separate(top: fmpq_poly, f: fmpq_poly, g: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly]:
    """`a` and `b` with `top / (f g) = a / f + b / g`, for coprime `f` and `g`.

    The inverse of `g` modulo `f` can be far longer than `a`, which Dixon's method finds directly.
    """
    if f.degree() <= _LARGEST_INVERTED:
        a = (top % f) * (g % f).xgcd(f)[1] % f
        return a, (top - a * g) // f
    shifts = [*map(g.left_shift, range(f.degree())), *map(f.left_shift, range(g.degree()))]
    matrix = fmpq_mat([[shift[k] for shift in shifts] for k in range(len(shifts))])
    column = fmpq_mat([[top[k]] for k in range(len(shifts))])
    both = matrix.solve(column, algorithm="dixon").entries()
    return fmpq_poly(both[: f.degree()]), fmpq_poly(both[f.degree() :])


def admittance_of(pieces: Iterable[Piece]) -> Ratio:
    return total(Ratio(S * piece.top, piece.factor) for piece in pieces)


def _solid(piece: Piece, pieces: Sequence[Piece]) -> bool:
    """`V` is too large to occur in a smaller piece; a doubly transitive one has only its own."""
    if piece.degree == 1:
        return True
    rivals = (other for other in pieces if other is not piece and other.degree >= piece.degree)
    return (
        not piece.uniform
        and piece.transitive
        and all(x.transitive and act_differently(piece.factor, x.factor) for x in rivals)
    )


def shares(pieces: Sequence[Piece], size: int, mass: fmpq, top_mass: fmpq) -> list[set[Piece]]:
    """Every set of pieces that a branch can take. Raises `Undecided`."""
    solid = [piece for piece in pieces if _solid(piece, pieces)]
    loose = [piece for piece in pieces if piece not in solid]
    if sum(piece.degree for piece in loose) > _MOST_LOOSE:
        raise Undecided
    terms = [piece.whole for piece in solid] + [term for piece in loose for term in piece.terms]
    found = []
    for subset in _subsets(sorted(terms, key=lambda term: -term.high), size, mass * 2**_BITS):
        weight = sum((term.weight for term in subset), arb(0))
        if (weight * weight).overlaps(arb(top_mass) * sum(term.moment for term in subset)):
            found.append({term.piece for term in subset})
            if sum(piece.degree for piece in found[-1]) != size:
                raise Undecided
    return found


def _subsets(terms: list[_Term], size: int, mass: fmpq) -> Iterator[tuple[_Term, ...]]:
    """The subsets of this size whose enclosure may hold the mass. `terms` descend by `high`."""
    floor, ceiling = int(mass.floor()), int(mass.ceil())
    highs = [0, *accumulate(term.high for term in terms)]
    sizes = [0, *accumulate(term.size for term in terms)]
    stack: list[tuple[int, int, int, int, tuple[_Term, ...]]] = [(0, size, 0, 0, ())]
    for _ in range(MOST_SUBSETS):
        if not stack:
            return
        i, left, low, high, taken = stack.pop()
        if not 0 <= left <= sizes[-1] - sizes[i] or low > ceiling:
            continue
        if high + highs[min(i + left, len(terms))] - highs[i] < floor:
            continue
        if not left:
            yield taken
            continue
        term = terms[i]
        stack.append((i + 1, left, low, high, taken))
        stack.append((i + 1, left - term.size, low + term.low, high + term.high, (*taken, term)))
    raise Undecided
