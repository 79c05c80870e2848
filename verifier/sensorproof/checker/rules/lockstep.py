"""Weights at which the two ends of an edge move together, so that no sensor can see its weight."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb, ctx

from sensorproof.checker.arithmetic.krawczyk import Equations, require_zero
from sensorproof.checker.fields import bounded, exact, index, indices, require, sequence
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Enclosed, Pair, Value, require_priors
from sensorproof.checker.records import Positions
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope


class LockstepStep(Step):
    """Near `centre` are weights that give both ends of `edge` the same response to the only input.

    No flow crosses the edge then, so the responses of all nodes still solve `(sM + L) x = u` when
    its weight becomes `other`. That makes twins, wherever the sensors are.

    Let the nearer end lie `d` edges from the input. The difference of the two responses has no pole
    at 0, so its denominator has degree `n - 1`, and it falls like `s^-(d+1)`. So its numerator has
    degree `n - 2 - d` at most, and is zero if it vanishes at the `n - 1 - d` distinct `samples`.
    Krawczyk's test shows that it does, with the `free` weights within `radius` of `centre`.

    Leaves at one node move together if they have the same fixed weight per mass. They act as a
    single leaf, and count as one node in `n`.
    """

    rule = "lockstep"
    refutes = True

    edge: int
    other: Fraction
    centre: tuple[Fraction, ...]
    free: Positions
    radius: Fraction
    samples: tuple[Fraction, ...]
    bits: int

    def check(self, found: Findings) -> None:
        question, network = found.question, found.question.network
        require(question.scope is Scope.ALL, "special weights refute only 'all'")
        require(network.component_count == 1, "the network is not connected")
        require(len(question.inputs) == 1, "the rule needs exactly one input")
        require(not question.has_zero_mass, "the rule needs positive masses")
        count = len(network.edges)
        edge, free = index(self.edge, count, "edge"), indices(self.free, count, "edge")
        centre = sequence(self.centre, "the centre", count)
        require(free and self.radius > 0, "the box is empty")
        require(edge not in free and self.other != centre[edge], "the edge keeps its weight")
        require(all(len(question.priors.group(e)) == 1 for e in free), "a free weight is tied")
        for side in (-1, 1):
            corner = {e: x + side * self.radius * (e in free) for e, x in enumerate(centre)}
            require_priors(question, corner, corner | {edge: self.other})
        needed = samples_needed(question, edge) - _repeated_leaves(question, centre, set(free))
        distinct = len(set(self.samples)) == len(self.samples) == needed
        require(distinct, f"{needed} distinct samples are needed")
        with ctx.workprec(max(64, bounded(self.bits, "precision"))):
            point = [arb(exact(x)) for x in centre]
            equations = drop_equations(question, edge, self.samples)
            require_zero(equations, point, free, arb(exact(self.radius)))
        first: dict[int, Value] = dict(enumerate(centre))
        first.update({e: Enclosed(centre[e], self.radius) for e in free})
        found.refute((edge,), Pair(first, first | {edge: self.other}))


def samples_needed(question: Question, edge: int) -> int:
    depth = question.network.distances(question.inputs)
    return len(depth) - 1 - min(depth[end] for end in question.network.edges[edge])


def _repeated_leaves(question: Question, weights: Sequence[Fraction], free: set[int]) -> int:
    rates = [
        (neighbour, weights[edge] / question.mass(node))
        for node, row in enumerate(question.network.adjacent)
        for neighbour, edge in row
        if len(row) == 1 and edge not in free and node not in question.inputs
    ]
    return len(rates) - len(set(rates))


def drop_equations(question: Question, edge: int, samples: Sequence[Fraction]) -> Equations:
    """The drop `x_a - x_b` along the edge at each sample, as a function of all the weights.

    Let `z` be the response to a current that enters at `a` and leaves at `b`. By reciprocity, the
    derivative by a weight is minus the product of the drops of `x` and of `z` along its edge.
    """
    ends = question.network.edges
    a, b = ends[edge]

    def equations(weights: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        values, rows = [], []
        for s in samples:
            x, z = _solve(question, weights, s, [{question.inputs[0]: 1}, {a: 1, b: -1}])
            values.append(x[a] - x[b])
            rows.append([(x[p] - x[q]) * (z[q] - z[p]) for p, q in ends])
        return values, rows

    return equations


def _solve(
    question: Question, weights: list[arb], s: Fraction, currents: list[dict[int, int]]
) -> list[list[arb]]:
    """Solve `(sM + L) x = current` for each, by star-mesh elimination of the least linked node.

    No pivot may hold zero, which also shows that the matrix is regular.
    """
    nodes = range(len(question.network.nodes))
    links = [{other: weights[e] for other, e in question.network.adjacent[v]} for v in nodes]
    ground = [arb(exact(s * question.mass(v))) for v in nodes]
    states = [[arb(current.get(v, 0)) for v in nodes] for current in currents]
    left, done = {v: len(links[v]) for v in nodes}, []
    while left:
        del left[node := min(left, key=left.__getitem__)]
        pivot = sum(links[node].values(), ground[node])
        require(pivot > 0 or pivot < 0, "a pivot may vanish")
        shares = [(other, link / pivot) for other, link in links[node].items()]
        for other, share in shares:
            row = links[other]
            del row[node]
            for third, link in links[node].items():
                if third == other:
                    break
                added = share * link
                row[third] = links[third][other] = row[third] + added if third in row else added
            ground[other] += share * ground[node]
            for x in states:
                x[other] += share * x[node]
        left.update({other: len(links[other]) for other in links[node]})
        done.append((node, pivot, shares))
    for node, pivot, shares in reversed(done):
        for x in states:
            x[node] = sum((share * x[other] for other, share in shares), x[node] / pivot)
    return states
