"""Twins that are proved to exist in a small box, by Krawczyk's test in ball arithmetic."""

from fractions import Fraction

from flint import arb, arb_mat, ctx

from sensorproof.checker.data import entry, exact, fraction, index, indices, require, sequence
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Enclosed, Pair, Value
from sensorproof.model.certificate import Step
from sensorproof.model.question import Question, Scope

MAX_BITS = 20_000


def box(found: Findings, step: Step) -> None:
    """Some coordinates of the pair are fixed; the `free` ones lie within `radius` of their values.

    The equations `F` are those of `gaps`, as many as there are free coordinates. Let `Y` be any
    matrix and `J` enclose the Jacobian on the box. If `-Y F(centre) + (I - Y J) [-r, r]` lies
    strictly inside `[-r, r]`, then `Y` is invertible and `x - Y F(x)` maps the box into itself,
    so `F` has a zero there (Krawczyk 1969, Moore 1977).
    """
    question, count = found.question, len(found.question.network.edges)
    require(question.scope is Scope.ALL, "a box refutes only 'all'")
    require(not question.priors.constrains, "a box does not respect priors")
    require(not question.has_zero_mass, "a box needs positive masses")
    require(question.network.component_count == 1, "the network is not connected")
    centre = [fraction(x) for x in sequence(entry(step, "centre"), "the centre", 2 * count)]
    free, radius = (
        indices(entry(step, "free"), 2 * count, "coordinate"),
        fraction(entry(step, "radius")),
    )
    require(free and len(free) == len(sample_points(question)), "the system is not square")
    require(0 < radius < min(centre), "the box is not positive")
    different = [e for e in range(count) if abs(centre[e] - centre[count + e]) > 2 * radius]
    require(different, "the box does not exclude equal vectors")
    with ctx.workprec(max(64, index(entry(step, "bits"), MAX_BITS, "precision"))):
        require(_contracts(question, centre, free, radius), "Krawczyk's test fails")
    values: list[Value] = [Enclosed(x, radius) if i in free else x for i, x in enumerate(centre)]
    found.refute(different, Pair(dict(enumerate(values[:count])), dict(enumerate(values[count:]))))


def _contracts(question: Question, centre: list[Fraction], free: list[int], r: Fraction) -> bool:
    radius, point = arb(exact(r)), [arb(exact(x)) for x in centre]
    spread = radius.union(-radius)
    try:
        residual, _ = gaps(question, point)
        _, rows = gaps(question, [x + spread if i in free else x for i, x in enumerate(point)])
        jacobian = arb_mat([[row[i] for i in free] for row in rows])
        inverse = jacobian.mid().inv().mid()
    except ZeroDivisionError:
        return False
    spreads = arb_mat([[spread]] * len(free))
    identity = arb_mat([[int(i == j) for j in free] for i in free])
    image = (identity - inverse * jacobian) * spreads - inverse * arb_mat([[x] for x in residual])
    return all(abs(x) < radius for x in image.entries())


def sample_points(question: Question) -> list[tuple[int, int, int]]:
    """Triples (input, sensor, k): responses that agree at each `s = 2^k` are equal.

    Both have the pole `1 / (s sum m)`, so the denominator of their difference has degree
    `2n - 2`. At distance `d` the orders below `max(d, 1)` agree, so its numerator has a degree
    below `2n - 2 - max(d, 1)`, and that many zeros make it vanish.
    """
    n, found = len(question.network.nodes), []
    for source in question.inputs:
        distance = question.network.distances([source])
        for sensor in question.sensors:
            count = 2 * n - 2 - max(distance[sensor], 1)
            found += [(source, sensor, k - count // 2) for k in range(count)]
    return found


def gaps(question: Question, pair: list[arb]) -> tuple[list[arb], list[list[arb]]]:
    """The differences of the responses at the sample points, and their derivatives.

    With `x` and `z` the responses to the input and to the sensor, the derivative of the sensor's
    response by the weight of `a-b` is `-(x_a - x_b)(z_a - z_b)`.
    """
    edges, values, rows = question.network.edges, [], []
    for source, sensor, k in sample_points(question):
        x, y = (
            _solve(question, half, arb(2) ** k, (source, sensor))
            for half in (pair[: len(edges)], pair[len(edges) :])
        )
        values.append(x[sensor, 0] - y[sensor, 0])
        rows.append(
            [
                side * (z[a, 0] - z[b, 0]) * (z[a, 1] - z[b, 1])
                for side, z in ((-1, x), (1, y))
                for a, b in edges
            ]
        )
    return values, rows


def _solve(question: Question, weights: list[arb], s: arb, sources: tuple[int, int]) -> arb_mat:
    n = len(question.network.nodes)
    matrix = arb_mat(n, n)
    for node in range(n):
        matrix[node, node] = s * arb(exact(question.mass(node)))
    for (a, b), weight in zip(question.network.edges, weights, strict=True):
        matrix[a, b] = matrix[b, a] = -weight
        matrix[a, a] += weight
        matrix[b, b] += weight
    return matrix.solve(arb_mat([[int(node == source) for source in sources] for node in range(n)]))
