"""Few equations that imply that two vectors are twins, with their derivatives in ball arithmetic.

Krawczyk's test needs independent equations. Values at `samples` of `s` are independent for one
input and one sensor. With more sensors, the coefficients of the `blocks` usually are.
"""

from collections.abc import Callable

from flint import arb, arb_mat, fmpq_mpoly

from sensorproof.checker.calculus import independent
from sensorproof.checker.data import exact
from sensorproof.checker.facts import normal_form
from sensorproof.checker.points import evaluate
from sensorproof.checker.premises import Premises
from sensorproof.checker.responses import coefficients
from sensorproof.model.question import Question

Equations = Callable[[list[arb]], tuple[list[arb], list[list[arb]]]]
"""From the values of the unknowns to the equations' values, and a row of derivatives for each."""


_NEGLIGIBLE = 1e-30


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
    count = len(premises.unknowns)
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
