"""Twins that one node of a tree cannot tell apart, because they have the same poles and zeros."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb, arb_poly, ctx

from sensorproof.checker.arithmetic.krawczyk import require_zero
from sensorproof.checker.arithmetic.shifts import Shape, admittance
from sensorproof.checker.fields import TooLarge, bounded, exact, index, indices, require, sequence
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Enclosed, Pair, require_priors
from sensorproof.checker.records import Positions
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope

MOST_NODES = 200

Edges = list[list[int]]
"""For each node of a view, the edges that it hangs by; their weights add up to its own."""


@dataclass(frozen=True)
class View:
    """A tree as its node `seen` responds. It hangs from a port if `grounded`, or else is driven.

    The unknowns are the weight above each node in the first vector, and then in the second. With
    `shared`, the weights below `seen` are the same in both, and are listed once.
    """

    shape: Shape
    grounded: bool
    seen: int
    shared: bool

    @cached_property
    def below(self) -> set[int]:
        """`seen` and its descendants."""
        found = {self.seen}
        found.update(v for v, above in enumerate(self.shape.parents) if above in found)
        return found

    @cached_property
    def slots(self) -> tuple[dict[int, int], dict[int, int]]:
        """For each vector, the unknown that is the weight above each node."""
        nodes = range(not self.grounded, len(self.shape.parents))
        first = {node: i for i, node in enumerate(nodes)}
        own = (v for v in nodes if not self.shared or v not in self.below or v == self.seen)
        return first, first | {node: i for i, node in enumerate(own, len(first))}

    @property
    def count(self) -> int:
        return 1 + max(self.slots[1].values())

    @cached_property
    def sides(self) -> list[list[int]]:
        """The branches off the path to `seen`, whose poles are its zeros; not the shared ones."""
        parents, path, top = self.shape.parents, [self.seen], dict[int, int]()
        while path[-1]:
            path.append(parents[path[-1]])
        for node, above in enumerate(parents):
            if node not in path and not (self.shared and node in self.below):
                top[node] = top.get(above, node)
        return [[v for v in top if top[v] == first] for first in dict.fromkeys(top.values())]

    def equations(self, point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        """The differences of the coefficients, less those that the masses alone decide."""
        values, rows, size = list[arb](), list[list[arb]](), len(self.shape.parents)
        wholes = ([list(range(size))], range(not self.grounded, size))
        for parts, powers in (wholes, (self.sides, range(sum(map(len, self.sides))))):
            (one, ones), (other, others) = (self._product(parts, s, point) for s in self.slots)
            slopes = [ones.get(i, _ZERO) - others.get(i, _ZERO) for i in range(self.count)]
            values += [one[k] - other[k] for k in powers]
            rows += [[slope[k] for slope in slopes] for k in powers]
        return values, rows

    def _product(
        self, parts: list[list[int]], slots: dict[int, int], point: list[arb]
    ) -> tuple[arb_poly, dict[int, arb_poly]]:
        """The product of the parts' `det(sM + L)`, and its derivative by each unknown."""
        product, slopes, (parents, masses) = arb_poly([1]), dict[int, arb_poly](), self.shape
        for nodes in parts:
            at = {node: i for i, node in enumerate(nodes)}
            part = Shape(
                tuple(at.get(parents[v], -1) for v in nodes), tuple(masses[v] for v in nodes)
            )
            (_, own), rows = admittance(
                part, [point[slots[v]] if v in slots else arb(0) for v in nodes]
            )
            slopes = {i: slope * own for i, slope in slopes.items()}
            slopes |= {slots[v]: product * rows[at[v]][1] for v in nodes if v in slots}
            product *= own
        return product, slopes


_ZERO = arb_poly()


class IsospectralStep(Step):
    """Two weight vectors give a tree, and the branches off one path in it, the same eigenvalues.

    The response at the end `seen` of that path is a constant times the product of those branches'
    `det(sM + L)`, over that of the tree. So the two responses are proportional, and they are equal
    because their behaviour at `s = 0` does not depend on the weights. If the `load` below `seen` is
    "shared", its factor is the same anyway, and every node in it responds alike as well.

    Without `copy`, `nodes` is the whole network, and starts with its only input. With it, `nodes`
    and `copy` are like branches at one port. One vector gives them the two sets of weights, and the
    other does so the other way round. That leaves the sum of their admittances, and so all that is
    outside them, as it was. In both, `seen` follows the port by the same factor.

    Krawczyk's test shows a solution within `radius` of `centre`, in which only the `free` unknowns
    vary. That is one pair, so it says nothing about almost all weights, or about given ones.
    """

    rule = "isospectral"
    refutes = True

    nodes: Positions
    seen: int
    load: str
    centre: tuple[Fraction, ...]
    free: Positions
    radius: Fraction
    bits: int
    copy: Positions = ()

    def check(self, found: Findings) -> None:
        question = found.question
        require(question.scope is Scope.ALL, "one pair refutes only 'all'")
        require(self.load in ("shared", "own"), "the load must be shared or own")
        view, edges = view_of(question, self.nodes, self.copy, self.seen, self.load == "shared")
        centre = sequence(self.centre, "the centre", view.count)
        free = indices(self.free, view.count, "unknown")
        require(free and self.radius > 0, "the box is empty")
        values = [Enclosed(x, self.radius * (i in free)) for i, x in enumerate(centre)]
        first, second = (_vector(edges, order, values) for order in (view.slots, view.slots[::-1]))
        for side in (-1, 1):
            corner = (
                {e: x.centre + side * x.radius for e, x in v.items()} for v in (first, second)
            )
            require_priors(question, *corner)
        different = [e for e in first if abs(first[e].centre - second[e].centre) > 2 * self.radius]
        require(different, "the box does not exclude equal vectors")
        with ctx.workprec(max(64, bounded(self.bits, "precision"))):
            point = [arb(exact(x)) for x in centre]
            require_zero(view.equations, point, free, arb(exact(self.radius)))
        stated = ({e: x if x.radius else x.centre for e, x in v.items()} for v in (first, second))
        found.refute(different, Pair(next(stated), next(stated)))


def _vector(
    edges: list[Edges], slots: tuple[dict[int, int], ...], values: list[Enclosed]
) -> dict[int, Enclosed]:
    """The tree has the weights of the first slots, and its copy those of the second."""
    return {
        edge: Enclosed(values[i].centre / len(above[node]), values[i].radius)
        for above, own in zip(edges, slots, strict=False)
        for node, i in own.items()
        for edge in above[node]
    }


def view_of(
    question: Question, nodes: Positions, copy: Positions, seen: int, shared: bool
) -> tuple[View, list[Edges]]:
    """The view from position `seen` of `nodes`, and each tree's edges. Raises `Rejected`."""
    priors, trees = question.priors, [nodes, copy] if copy else [nodes]
    indices(nodes + copy, len(question.network.nodes), "node")
    if len(nodes) > MOST_NODES:
        raise TooLarge(f"a tree has more than {MOST_NODES} nodes")
    seen = index(seen, len(nodes), "position")
    shapes, ports, edges = zip(*(_hung(question, tree) for tree in trees), strict=True)
    if copy:
        require(shapes[0] == shapes[1], "the branches differ in shape or in mass")
        require(ports[0] == ports[1] and len(ports[0]) == 1, "they do not hang at one port")
        require({*question.inputs, *ports[0]}.isdisjoint(nodes + copy), "a branch holds an input")
    else:
        require(question.inputs == nodes[:1], "the tree does not start with the only input")
        require(len(nodes) == len(question.network.nodes) > 1, "the tree is not the whole network")
    require(all(shapes[0].masses), "the rule needs positive masses")
    fooled = View(shapes[0], bool(copy), seen, shared).below if shared else {seen}
    exposed = {node for tree in trees for i, node in enumerate(tree) if i not in fooled}
    require(exposed.isdisjoint(question.sensors), "a sensor may tell the vectors apart")
    every = [edge for above in edges for edge in above.values()]
    loose = priors.known.isdisjoint(every) and all(len(priors.group(e)) == 1 for e in every)
    require(loose, "a weight is known or tied")
    shape, lumps = _lumped(shapes[0], seen)
    grouped = [[[above[i] for i in lump if i in above] for lump in lumps] for above in edges]
    return View(shape, bool(copy), lumps.index([seen]), shared), grouped


def _lumped(shape: Shape, seen: int) -> tuple[Shape, list[list[int]]]:
    """Like leaves at one node get equal weights, and move as one node of their summed mass."""
    (parents, masses), groups = shape, dict[object, list[int]]()
    apart = {seen, *parents}
    for node, above in enumerate(parents):
        groups.setdefault(node if node in apart else (above, masses[node]), []).append(node)
    lumps = list(groups.values())
    at = {lump[0]: i for i, lump in enumerate(lumps)}
    above_each = tuple(at.get(parents[lump[0]], -1) for lump in lumps)
    return Shape(above_each, tuple(masses[lump[0]] * len(lump) for lump in lumps)), lumps


def _hung(question: Question, nodes: Positions) -> tuple[Shape, list[int], dict[int, int]]:
    """The shape of a tree whose nodes follow their parents, what its top hangs from, its edges."""
    place, parents, ports, edges = {v: i for i, v in enumerate(nodes)}, [], [], dict[int, int]()
    for i, node in enumerate(nodes):
        above = [pair for pair in question.network.adjacent[node] if place.get(pair[0], -1) < i]
        hangs = len(above) == 1 and above[0][0] in place if i else len(above) <= 1
        require(hangs, f"node {node} does not hang by one edge in its tree")
        parents.append(place[above[0][0]] if i else -1)
        edges.update((i, edge) for _, edge in above)
        ports += [other for other, _ in above if not i]
    return Shape(tuple(parents), tuple(map(question.mass, nodes))), ports, edges
