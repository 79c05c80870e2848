"""A connected component, asked about on its own."""

from sensorproof.checker.fields import indices, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.records import Positions
from sensorproof.checker.rules.parts import import_proofs, import_twins, require_askable
from sensorproof.checker.steps import NestedStep
from sensorproof.model.question import Question
from sensorproof.model.subnetwork import restrict


class ComponentStep(NestedStep):
    """Replay `steps` for one connected component, renumbered. Components do not interact."""

    rule = "component"

    shared: Positions = ()

    def inner_question(self, question: Question) -> Question:
        network = question.network
        nodes = indices(self.nodes, len(network.nodes), "node")
        edges = indices(self.edges, len(network.edges), "edge")
        whole = set(edges) == {edge for node in nodes for _, edge in network.adjacent[node]}
        whole = whole and set(nodes) == {node for edge in edges for node in network.edges[edge]}
        require(edges and whole, "the nodes and edges are not those of a component")
        shared = indices(self.shared, len(edges), "core edge")
        inputs, sensors = (
            [i for i, node in enumerate(nodes) if node in ports]
            for ports in (set(question.inputs), set(question.sensors))
        )
        part = restrict(question, nodes, edges, inputs, sensors, shared, question.order)
        return require_askable(part)

    def conclude(self, found: Findings, inner: Findings) -> None:
        known = all(self.edges[i] in found.known for i in self.shared)
        require(known, "a shared weight is unknown")
        import_proofs(found, inner, self.edges)
        if inner.refutations:
            import_twins(found, inner, self.edges)
