"""Few equations that imply that two vectors are twins, with their derivatives in ball arithmetic.

Krawczyk's test needs independent equations. Values at `samples` of `s` are independent for one
input and one sensor. With more sensors, the coefficients of the `blocks` usually are, once a
pole that is `cancelled` has been divided out.
"""

from collections.abc import Sequence
from itertools import combinations

from flint import acb_poly, arb, arb_mat, fmpq_mpoly

from sensorproof.checker.arithmetic.calculus import independent
from sensorproof.checker.arithmetic.facts import normal_form
from sensorproof.checker.arithmetic.krawczyk import Equations
from sensorproof.checker.arithmetic.points import Balls, evaluate
from sensorproof.checker.arithmetic.responses import coefficients
from sensorproof.checker.fields import Rejected, exact, require
from sensorproof.checker.rules.premises import Premises
from sensorproof.model.question import Question

_NEGLIGIBLE = 1e-30
_ROOT_ERROR = 1e-75


def samples(premises: Premises) -> Equations:
    """The differences of the responses at `s = 2^k`, for enough `k`.

    Both responses have the pole `1 / (s sum m)`, so the denominator of their difference has degree
    `2n - 2`. With positive masses, the orders below `max(d, 1)` agree at distance `d`. So the
    numerator has a degree below `2n - 2 - max(d, 1)`, and that many zeros make it vanish.
    """
    question, m = premises.question, len(premises.first)
    slots, gens = premises.first + premises.second, premises.ring.gens()
    columns = [
        [i for i, x in enumerate(slots) if x == gen] for gen in gens[: len(premises.unknowns)]
    ]
    places = []
    for source in question.inputs:
        distance = question.network.distances([source])
        for sensor in question.sensors:
            agreeing = 0 if question.has_zero_mass else max(distance[sensor], 1)
            count = 2 * len(distance) - 2 - agreeing
            places += [(source, sensor, k - count // 2) for k in range(count)]

    def equations(point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        pair = [evaluate(slot, dict(enumerate(point))) for slot in slots]
        values, rows = [], []
        for source, sensor, k in places:
            (a, left), (b, right) = (
                _response(question, half, arb(2) ** k, source, sensor)
                for half in (pair[:m], pair[m:])
            )
            row = left + [-x for x in right]
            values.append(a - b)
            rows.append([sum(row[i] for i in column) for column in columns])
        return values, rows

    return equations


def _response(
    question: Question, weights: list[arb], s: arb, source: int, sensor: int
) -> tuple[arb, list[arb]]:
    """If `x` and `z` answer the input and the sensor, the slope is `-(x_a - x_b)(z_a - z_b)`."""
    n, edges = len(question.network.nodes), question.network.edges
    matrix = arb_mat(n, n)
    for node in range(n):
        matrix[node, node] = s * arb(exact(question.mass(node)))
    for (a, b), weight in zip(edges, weights, strict=True):
        matrix[a, b] = matrix[b, a] = -weight
        matrix[a, a] += weight
        matrix[b, b] += weight
    x = matrix.solve(arb_mat([[int(node == source), int(node == sensor)] for node in range(n)]))
    return x[sensor, 0], [(x[b, 0] - x[a, 0]) * (x[a, 1] - x[b, 1]) for a, b in edges]


def blocks(premises: Premises, centre: list[arb]) -> Equations:
    """Equations that make the determinant and the sensors' numerators proportional.

    A *block* is the product of the irreducible factors that occur in the same ones of these
    polynomials, equally often. Any blocks may be required to agree, up to factors free of `s`; we
    take those that agree at `centre`. What is left of the polynomials is tied together by ratios in
    lowest terms. Then each response agrees up to a constant, which the residue at zero makes 1.
    """
    question, (determinant, numerators) = premises.question, premises.responses
    wholes = [determinant, *(numerators[i, j] for i in question.inputs for j in question.sensors)]
    polys, rests = [], [determinant**0] * len(wholes)
    for uses, block in _blocks(wholes, premises.s).items():
        agreeing = _monic_cross(premises, block, block**0)
        if all(abs(evaluate(p, dict(enumerate(centre)))) < _NEGLIGIBLE for p in agreeing):
            polys += agreeing
        else:
            rests = [rest * block**power for rest, power in zip(rests, uses, strict=True)]
    linked = [rests.pop()]
    while rests:
        ratios = [(a / a.gcd(b), b / a.gcd(b), a) for a in rests for b in linked]
        top, bottom, rest = min(ratios, key=lambda r: (r[0] * r[1]).degrees()[premises.s])
        polys += _monic_cross(premises, top, bottom)
        linked.append(rests.pop(rests.index(rest)))
    return _evaluated(polys, len(premises.unknowns))


def cancelled(premises: Premises, centre: list[arb]) -> tuple[Equations, list[arb]]:
    """Equations for twins that each cancel one pole, and those poles: two more unknowns.

    Two factors of any nodes' numerators are required to share a root at the first vector, and two
    at the second. A block that is a sum of multiples of the two has that root as well, and what is
    left of it must agree. Other blocks must agree as they are. If the determinant and each sensor's
    numerator lose the root exactly once, the responses are proportional, and so equal.
    """
    question, (determinant, numerators) = premises.question, premises.responses
    s, count, gens = premises.s, len(premises.unknowns), premises.ring.gens()
    sensed = [numerators[i, j] for i in question.inputs for j in question.sensors]
    wholes, at = [determinant / gens[s], *sensed], dict(enumerate(centre))
    every = [p for top in numerators.values() for p, _ in top.factor()[1] if p.degrees()[s]]
    factors = sorted((p for i, p in enumerate(every) if p not in every[:i]), key=len)
    sides = [
        _common_root(list(map(side, factors)), side(determinant), s, at)
        for side in (premises.at_first, lambda p: p)
    ]
    polys, lost = [], [0] * len(wholes)
    for (pair, _), pole in zip(sides, gens[count : count + 2], strict=True):
        polys += [normal_form(_deflated(p, s, pole)[1])[0] for p in pair]
    for uses, block in _blocks(wholes, s).items():
        both = [premises.at_first(block), block]
        if all(_generated(p, pair) for p, (pair, _) in zip(both, sides, strict=True)):
            both = [_deflated(p, s, gens[count + side])[0] for side, p in enumerate(both)]
            lost = [a + b for a, b in zip(lost, uses, strict=True)]
        first, second = (p * coefficients(q, s)[-1] for p, q in (both, both[::-1]))
        polys += [normal_form(p)[0] for p in coefficients(first - second, s) if not p.is_zero()]
    require(set(lost) == {1}, "the pole does not cancel exactly once in every response")
    return _evaluated(polys, count + 2), [pole for _, pole in sides]


def _generated(poly: fmpq_mpoly, pair: Sequence[fmpq_mpoly]) -> bool:
    """Whether division shows that `poly` is a sum of multiples of the two."""
    return bool((poly % pair[0] % pair[1]).is_zero())


def _common_root(
    factors: list[fmpq_mpoly], determinant: fmpq_mpoly, s: int, at: Balls
) -> tuple[Sequence[fmpq_mpoly], arb]:
    """Two factors that nearly share a root, and minus that root. Any choice would be sound."""
    for pair in (pair for pair in combinations(factors, 2) if _generated(determinant, pair)):
        smaller = acb_poly([evaluate(c, at).mid() for c in coefficients(pair[0], s)])
        try:
            roots = [z.real.mid() for z in smaller.roots(tol=_ROOT_ERROR, maxprec=4000)]
        except ValueError:
            continue
        for root in roots:
            if abs(evaluate(pair[1], at | {s: root})) < _NEGLIGIBLE:
                return pair, -root
    raise Rejected("no two factors share a root")


def _deflated(poly: fmpq_mpoly, s: int, pole: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The quotient and the remainder on division by `s + pole`, by Horner's rule."""
    quotient = remainder = 0 * poly
    for coefficient in reversed(coefficients(poly, s)):
        quotient, remainder = (
            quotient * poly.context().gen(s) + remainder,
            coefficient - pole * remainder,
        )
    return quotient, remainder


def _evaluated(polys: list[fmpq_mpoly], count: int) -> Equations:
    table = [[p, *map(p.derivative, range(count))] for p in _irredundant(polys)]

    def equations(point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        values = [[evaluate(p, dict(enumerate(point))) for p in row] for row in table]
        return [row[0] for row in values], [row[1:] for row in values]

    return equations


def _blocks(wholes: list[fmpq_mpoly], s: int) -> dict[tuple[int, ...], fmpq_mpoly]:
    """Each block, under the powers with which it occurs in the polynomials."""
    factored = [[(p, int(k)) for p, k in whole.factor()[1] if p.degrees()[s]] for whole in wholes]
    every = [p for factors in factored for p, _ in factors]
    found: dict[tuple[int, ...], fmpq_mpoly] = {}
    for factor in (p for i, p in enumerate(every) if p not in every[:i]):
        uses = tuple(sum(k for p, k in factors if p == factor) for factors in factored)
        found[uses] = found.get(uses, factor**0) * factor
    return found


def _monic_cross(premises: Premises, top: fmpq_mpoly, bottom: fmpq_mpoly) -> list[fmpq_mpoly]:
    """Equations that make the ratio of the monic multiples agree."""
    lead, base = (coefficients(p, premises.s)[-1] for p in (top, bottom))
    cross = premises.cross(top * base, bottom * lead)
    return [normal_form(p)[0] for p in coefficients(cross, premises.s) if not p.is_zero()]


def _irredundant(polys: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Drop linear combinations of the others; equalities of monomials are linear in logarithms."""
    products = [p for p in polys if p.coeffs() == [1, -1]]
    exponents = [
        {i: a - b for i, (a, b) in enumerate(zip(*p.monoms(), strict=True))} for p in products
    ]
    kept = [products[i] for i in independent(exponents)] + [p for p in polys if p not in products]
    return [kept[i] for i in independent([p.to_dict() for p in kept])]
