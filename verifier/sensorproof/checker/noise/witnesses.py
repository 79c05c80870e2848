"""Changes of the weights that a working set must see, and the cuts that follow.

Each witness gives every node a *share*, such that the shares of a working set add up to 1 or more.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from flint import arb, ctx, fmpq

from sensorproof.checker.fields import Rejected, exact, index, indices, require
from sensorproof.checker.noise.bench import Bench
from sensorproof.checker.records import Record
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question

WHOLE = 10**6


@dataclass(frozen=True)
class Demand:
    """The error `goal` is asked of the `served` edges."""

    bench: Bench
    goal: Fraction
    served: Collection[int]


class Witness(Record):
    """`edge` is one whose weight changes enough."""

    RULES: ClassVar[dict[str, Any]] = {}
    noun = "witness"

    edge: int

    def shares(self, demand: Demand) -> list[arb]:
        """At the working precision."""
        raise NotImplementedError


class Direction(Witness):
    """A change `z` of the log weights, up to scale. One edge stands for its whole tie.

    A set reaches the goal `d` on `e` exactly when `sum |J_i z|^2 >= 1` for every `z` with
    `z_e = d`, by the first formula in `reach`. The shares are the terms.
    """

    rule = "direction"

    changes: tuple[tuple[int, fmpq], ...]

    def shares(self, demand: Demand) -> list[arb]:
        bench = demand.bench
        require(self.edge in demand.served, "the goal is not asked of its edge")
        changes = _by_edge(bench.question, self.changes)
        require(changes.get(self.edge), "it does not change its edge")
        scale = exact(demand.goal) / changes[self.edge]
        balls = {edge: arb(change * scale) for edge, change in changes.items()}
        return bench.distances([row for tone in bench.nominal() for row in tone.moved(balls)])


class NearTwin(Witness):
    """Other allowed weights, twice the goal away on a served edge. Only changed ones are listed.

    A working set's records differ between the two by `D > 1`. The shares are the terms of `D^2`.
    """

    rule = "near-twin"

    weights: tuple[tuple[int, Fraction], ...]

    def shares(self, demand: Demand) -> list[arb]:
        bench = demand.bench
        require(self.edge in demand.served, "the goal is not asked of its edge")
        twin = _vetted(demand, _by_edge(bench.question, self.weights), self.edge)
        rows = [
            [x - y for x, y in zip(own, other, strict=True)]
            for first, second in zip(bench.nominal(), bench.at(twin), strict=True)
            for own, other in zip(first.states, second.states, strict=True)
        ]
        return bench.distances(rows)


class Swap(Witness):
    """A symmetry of the network that keeps the inputs and masses, as pairs of a node and its image.

    Moving the weights along it changes no response at a node that stays. If that takes a target's
    weight twice the goal away, a working set has a node that moves.
    """

    rule = "swap"

    images: tuple[tuple[int, int], ...]

    def shares(self, demand: Demand) -> list[arb]:
        question = demand.bench.question
        network, weights, count = question.network, question.weights, len(question.network.nodes)
        moved, images = (indices([pair[k] for pair in self.images], count, "node") for k in (0, 1))
        require(set(moved) == set(images), "it is no permutation")
        require(set(moved).isdisjoint(question.inputs), "it moves an input")
        require(self.edge in question.targets, "its edge is no target")
        image, twin = dict(self.images), {}
        for node in moved:
            require(question.mass(node) == question.mass(image[node]), "it changes a mass")
            there = dict(network.adjacent[image[node]])
            for other, edge in network.adjacent[node]:
                require(image.get(other, other) in there, "it takes an edge to no edge")
                twin[edge] = (weights or ())[there[image.get(other, other)]]
        _vetted(demand, twin, self.edge)
        return [arb.pos_inf() if node in image else arb(0) for node in range(count)]


def _by_edge(question: Question, pairs: Sequence[tuple[int, Any]]) -> dict[int, Any]:
    priors = question.priors
    for edge in indices([edge for edge, _ in pairs], len(question.network.edges), "edge"):
        require(edge not in priors.known, f"the weight of edge {edge} is known")
    require(len({priors.group(edge) for edge, _ in pairs}) == len(pairs), "a tie is listed twice")
    return {edge: value for first, value in pairs for edge in priors.group(first)}


def _vetted(demand: Demand, changed: Mapping[int, Fraction], edge: int) -> list[Fraction]:
    """The whole vector, if the priors allow it and it is far enough away on `edge`."""
    priors, weights = demand.bench.question.priors, demand.bench.question.weights or ()
    twin = [changed.get(e, weight) for e, weight in enumerate(weights)]
    for e, weight in changed.items():
        kept = weight == weights[e] or e not in priors.known
        tied = all(twin[other] == weight for other in priors.group(e))
        require(priors.allows(e, weight) and kept and tied, f"edge {e} has a weight not allowed")
    low, high = sorted((weights[index(edge, len(twin), "edge")], twin[edge]))
    require(high >= low * (1 + 2 * demand.goal), "its weights differ by less than twice the goal")
    return twin


class Cut(Record):
    """The `parts` of a working set's nodes add up to at least `WHOLE`.

    Say that the allowed nodes that are not listed have shares of `1 - r < 1` in all. The listed
    nodes of a working set then have shares of at least `r`. It is enough that each part is `WHOLE`,
    or at least `WHOLE / r` times its node's share.
    """

    noun = "cut"

    witness: Witness
    parts: tuple[tuple[int, int], ...]

    def check(self, demand: Demand, sites: Sites) -> None:
        count = len(demand.bench.question.network.nodes)
        listed = indices([node for node, _ in self.parts], count, "node")
        require(all(0 < part <= WHOLE for _, part in self.parts), "a part is out of range")
        granted = set(range(count)) - sites.forbidden - set(listed)
        for bits in demand.bench.precisions:
            with ctx.workprec(bits):
                shares = self.witness.shares(demand)
                slack = 1 - sum((shares[node] for node in granted), arb(0))
                spare = [part * slack - WHOLE * shares[v] for v, part in self.parts if part < WHOLE]
            if slack > 0 and all(x >= 0 for x in spare):
                return
            require(not slack <= 0, "the nodes that it leaves out see the change")
            require(not any(x < 0 for x in spare), "a part is less than its node's share")
        raise Rejected("its shares cannot be enclosed tightly enough")


def require_below(witness: Witness, demand: Demand, limit: fmpq) -> None:
    """The shares of the question's sensors add up to less than `limit`."""
    for bits in demand.bench.precisions:
        with ctx.workprec(bits):
            shares = witness.shares(demand)
            total = sum((shares[node] for node in demand.bench.question.sensors), arb(0))
            if total < limit:
                return
            require(not total >= limit, "the sensors see more of the change than is claimed")
    raise Rejected("its shares cannot be enclosed tightly enough")
