"""A part of the network that hangs at one node, and can be asked about on its own."""

from sensorproof.checker.fields import index, indices, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.records import Positions
from sensorproof.checker.rules.parts import import_proofs, import_twins, require_askable
from sensorproof.checker.steps import NestedStep
from sensorproof.model.question import Question
from sensorproof.model.subnetwork import restrict


class CoreStep(NestedStep):
    """Replay `steps` for the subnetwork on `edges`, which meets the rest only at `nodes[0]`.

    That node, the *port*, is the core's input and a sensor; no other node of it is an input. The
    rest of the network sees the core only through the port's response to a current there.

    Twins *lift* if the core's sensors include the network's: that response is the same for both,
    so nothing outside changes, and the sensors inside see the same multiples of the port's state.

    Proofs *compose* if `input` names an experiment in which the core's sensors and the flows from
    the port to the rest are known. Balance then gives the current into the core, which is not
    zero, and dividing by it gives the core's own responses. So twins of the network restrict to
    twins of the core.
    """

    rule = "core"

    sensors: Positions
    shared: Positions = ()
    input: int | None = None

    def inner_question(self, question: Question) -> Question:
        network = question.network
        nodes = indices(self.nodes, len(network.nodes), "node")
        edges = indices(self.edges, len(network.edges), "edge")
        inside = set(edges)
        ends = {node for edge in edges for node in network.edges[edge]}
        require(edges and set(nodes) == ends, "nodes are amiss")
        for node in nodes[1:]:
            require(node not in question.inputs, f"the input {node} lies inside the core")
            closed = all(edge in inside for _, edge in network.adjacent[node])
            require(closed, f"node {node} is a second port")
        sensors = indices(self.sensors, len(nodes), "core node")
        shared = indices(self.shared, len(edges), "core edge")
        require(0 in sensors, "the port must be sensed")
        return require_askable(restrict(question, nodes, edges, (0,), sensors, shared, None))

    def conclude(self, found: Findings, inner: Findings) -> None:
        network, nodes, edges = found.question.network, self.nodes, self.edges
        sensed = {nodes[i] for i in self.sensors}
        if self.input is not None:
            known = found.experiment(index(self.input, len(network.nodes), "node"))
            require(known.responses >= sensed, "a response is unknown")
            outer = {edge for _, edge in network.adjacent[nodes[0]]}.difference(edges)
            require(known.depth[nodes[0]] >= 0, "the input does not reach the port")
            require(known.flows >= outer, "a flow from the port to the rest is unknown")
            require(all(edges[i] in found.known for i in self.shared), "a shared weight is unknown")
            import_proofs(found, inner, edges)
        if inner.refutations:
            unsensed = set(nodes) - sensed
            require(unsensed.isdisjoint(found.question.sensors), "the core's twins ignore a sensor")
            import_twins(found, inner, edges)
