"""Propagation: the paper's Lemmas 1 and 2 as local rules, replayed in linear time.

One input is driven, and all masses are positive. The quantities are

- the *response* `x_v(s)` of a node and the *flow* `f_e = w_e (x_p - x_c)` of an edge;
- the *lead* of a node at distance `d` from the input, the coefficient of `s^-(d+1)` in `x_v`.
  No higher power occurs, and the lead is positive;
- the *term* `w_e lead(p)` of an edge from `p` to a node `c` that is farther from the input. It is
  the leading coefficient of the flow.

So a known response has a known lead, and a known flow a known term. The input's lead is one over
its mass. Each rule names a relation among these, in which the known ones determine the last.
"""

from collections.abc import Callable

from sensorproof.checker.fields import Rejected, index, require
from sensorproof.checker.findings import Experiment, Findings
from sensorproof.checker.rules import forks
from sensorproof.checker.steps import Step


def balance(found: Findings, known: Experiment, node: int) -> None:
    """`m s x_v` is the input less the flows out of `v`, so all but one of them give the last."""
    edges = [edge for _, edge in found.question.network.adjacent[node] if edge not in known.flows]
    require(len(edges) + (node not in known.responses) <= 1, "two of its signals are unknown")
    known.responses.add(node)
    known.flows.update(edges)


def enclosed(found: Findings, known: Experiment, node: int) -> None:
    """Each edge has a known flow, or a known weight and a known far end.

    Balance then reads `(m s + the sum of those weights) x_v = a known signal`.
    """
    require(known.depth[node] >= 0, "it is out of the input's reach")
    for other, edge in found.question.network.adjacent[node]:
        fixed = edge in known.flows or (edge in found.known and other in known.responses)
        require(fixed, f"edge {edge} has neither a known flow nor a known weight and far end")
    known.responses.add(node)


def ohm(found: Findings, known: Experiment, edge: int) -> None:
    """`f = w (x_a - x_b)`, so with `w` known, two of the three signals give the third."""
    a, b = found.question.network.edges[edge]
    require(edge in found.known, "its weight is unknown")
    count = (a in known.responses) + (b in known.responses) + (edge in known.flows)
    require(count >= 2, "two of its signals are unknown")
    known.responses.update((a, b))
    known.flows.add(edge)


def onset(found: Findings, known: Experiment, edge: int) -> None:
    """`term = w lead(p)` with all three positive, so two give the third."""
    near, _ = _outward(found, known, edge)
    count = (edge in found.known) + _has_lead(known, near) + _has_term(known, edge)
    require(count >= 2, "two of its weight, its term and the lead before it are unknown")
    known.leads.add(near)
    known.terms.add(edge)
    found.settle((edge,))


def arrival(found: Findings, known: Experiment, node: int) -> None:
    """Away from the input, `m lead(v)` is the sum of the terms of the edges from nearer nodes."""
    depth = known.depth
    require(depth[node] > 0, "it is the input, or out of its reach")
    adjacent = found.question.network.adjacent[node]
    edges = [e for other, e in adjacent if depth[other] < depth[node] and not _has_term(known, e)]
    require(len(edges) + (not _has_lead(known, node)) <= 1, "two of its terms are unknown")
    known.leads.add(node)
    known.terms.update(edges)


def departure(found: Findings, known: Experiment, node: int) -> None:
    """The response and the other flows give the sum of the flows to farther nodes, by balance.

    Its leading coefficient is the sum of their terms, so all but one of these give the last.
    """
    depth, adjacent = known.depth, found.question.network.adjacent[node]
    require(depth[node] >= 0 and node in known.responses, "its response is unknown")
    inward = (e for other, e in adjacent if depth[other] <= depth[node])
    require(known.flows.issuperset(inward), "a flow that does not lead away is unknown")
    edges = [e for other, e in adjacent if depth[other] > depth[node] and not _has_term(known, e)]
    require(len(edges) <= 1, "two of its terms are unknown")
    known.terms.update(edges)


def branch(found: Findings, known: Experiment, edge: int) -> None:
    """An edge is *solid* if a tree without the input hangs from it, and all its weights are known.

    Then `f_e` and `x_c` are `x_p` times known, nonzero functions, and one gives all three.
    """
    near, far = _outward(found, known, edge)
    if edge not in known.solid:
        require(edge in found.known, "its weight is unknown")
        for other, beyond in found.question.network.adjacent[far]:
            hangs = beyond in known.solid and known.depth[other] > known.depth[far]
            require(hangs or beyond == edge, f"edge {beyond} beyond it is not solid")
        known.solid.add(edge)
    if near in known.responses or far in known.responses or edge in known.flows:
        known.responses.update((near, far))
        known.flows.add(edge)


def _outward(found: Findings, known: Experiment, edge: int) -> tuple[int, int]:
    a, b = found.question.network.edges[edge]
    require(known.depth[a] != known.depth[b], "it does not lead away from the input")
    return (a, b) if known.depth[a] < known.depth[b] else (b, a)


def _has_lead(known: Experiment, node: int) -> bool:
    return node in known.leads or node in known.responses


def _has_term(known: Experiment, edge: int) -> bool:
    return edge in known.terms or edge in known.flows


Move = tuple[str, int]
"""A name in `MOVES`, and the node or edge where it applies."""

MOVES: dict[str, tuple[Callable[[Findings, Experiment, int], None], str]] = {
    "balance": (balance, "node"),
    "ohm": (ohm, "edge"),
    "onset": (onset, "edge"),
    "arrival": (arrival, "node"),
    "departure": (departure, "node"),
    "branch": (branch, "edge"),
    "enclosed": (enclosed, "node"),
    "leaf": (forks.leaf, "node"),
    "window": (forks.window, "node"),
}


class PropagateStep(Step):
    """Apply the listed moves to the experiment in which `input` is driven."""

    rule = "propagate"

    input: int
    moves: tuple[Move, ...]

    def check(self, found: Findings) -> None:
        network = found.question.network
        require(not found.question.has_zero_mass, "propagation needs positive masses")
        counts = {"node": len(network.nodes), "edge": len(network.edges)}
        known = found.experiment(index(self.input, counts["node"], "node"))
        for number, (name, place) in enumerate(self.moves):
            require(name in MOVES, "a move has an unknown name")
            rule, kind = MOVES[name]
            try:
                rule(found, known, index(place, counts[kind], kind))
            except Rejected as cause:
                raise Rejected(f"move {number} ({name} at {kind} {place}): {cause}") from None
