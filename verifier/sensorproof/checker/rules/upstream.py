"""What lies between an unsensed input and a deep, known load can be asked about on its own."""

from sensorproof.checker.fields import index, indices, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.records import Positions
from sensorproof.checker.rules.forks import branches
from sensorproof.checker.rules.parts import import_proofs, require_askable
from sensorproof.checker.steps import NestedStep
from sensorproof.model.question import Question
from sensorproof.model.subnetwork import restrict


class UpstreamStep(NestedStep):
    """Replay `steps` for the part of a tree that holds `input`, as if driven at `nodes[0]`.

    That node `k` has a known response, and the rest of the tree hangs from it in branches with
    known flows, so their admittance `T` is known. Let `D` be the part's `det(sM + L)`, `E` the same
    without `k`, and `N / D` its own response between the input and `k`. Then `u / x_k` is
    `(D + T E) / N`, so for twins `T (E N' - E' N)` is a polynomial.

    The part has `n` nodes, `r` of them off the path from the input to `k`. Then `E N' - E' N` has a
    degree below `n + r - 1`, since the known lead of `x_k` cancels its top term, and a root at 0,
    where `E = N`. If `T` has more than `n + r - 3` poles, it vanishes. So twins share `E / D` and
    `N / D`: the responses at `k` and, by reciprocity, at the input, when the part alone is driven
    at `k`. A branch has at least as many poles as it is deep, in nodes.

    Proofs about that question therefore hold here. Its twins are not used.
    """

    rule = "upstream"

    input: int
    shared: Positions = ()

    def inner_question(self, question: Question) -> Question:
        network = question.network
        nodes = indices(self.nodes, len(network.nodes), "node")
        edges = indices(self.edges, len(network.edges), "edge")
        require(network.is_tree, "the network is no tree")
        require(not question.has_zero_mass, "the rule needs positive masses")
        require(set(nodes) == {v for e in edges for v in network.edges[e]}, "nodes are amiss")
        require(self.input in nodes[1:], "the input is not in the part, away from its first node")
        inside = set(edges)
        closed = all(edge in inside for node in nodes[1:] for _, edge in network.adjacent[node])
        require(closed, "the part meets the rest at a second node")
        sensors, shared = (
            [0, nodes.index(self.input)],
            indices(self.shared, len(edges), "core edge"),
        )
        return require_askable(restrict(question, nodes, edges, (0,), sensors, shared, None))

    def conclude(self, found: Findings, inner: Findings) -> None:
        network, node = found.question.network, self.nodes[0]
        known = found.experiment(index(self.input, len(network.nodes), "node"))
        require(node in known.responses, "the response above the load is unknown")
        load = {other: edge for other, edge in network.adjacent[node] if edge not in self.edges}
        require(known.flows.issuperset(load.values()), "a flow into the load is unknown")
        depth = max((branches(found, known)[top].height + 1 for top in load), default=0)
        require(self.is_deep(depth, len(self.nodes), known.depth[node]), "the load is too shallow")
        require(
            all(self.edges[i] in found.known for i in self.shared), "a shared weight is unknown"
        )
        import_proofs(found, inner, self.edges)

    @staticmethod
    def is_deep(depth: int, size: int, distance: int) -> bool:
        """For a part of `size` nodes, in which `k` lies at this distance from the input."""
        return depth > max(0, size + (size - distance - 1) - 3)
