"""Cores: a part of the network that can be asked about on its own."""

from sensorproof.checker.fields import entry, index, indices, require
from sensorproof.checker.findings import Findings, Replay
from sensorproof.model.certificate import Step
from sensorproof.model.network import Network
from sensorproof.model.question import Priors, Question, Scope
from sensorproof.model.result import weakest


def core(found: Findings, step: Step, replay: Replay) -> None:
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
    question, network = found.question, found.question.network
    nodes = indices(entry(step, "nodes"), len(network.nodes), "node")
    edges = indices(entry(step, "edges"), len(network.edges), "edge")
    require(edges and set(nodes) == {v for e in edges for v in network.edges[e]}, "nodes are amiss")
    inside = set(edges)
    for node in nodes[1:]:
        require(node not in question.inputs, f"the input {node} lies inside the core")
        require(
            all(e in inside for _, e in network.adjacent[node]), f"node {node} is a second port"
        )
    sensors = indices(entry(step, "sensors"), len(nodes), "core node")
    shared = indices(step.get("shared", []), len(edges), "core edge")
    require(0 in sensors, "the port must be sensed")
    asked = restrict(question, nodes, edges, (0,), sensors, shared, None)
    inner = replay(asked, entry(step, "steps"))
    if "input" in step:
        known = found.experiment(index(step["input"], len(network.nodes), "node"))
        require(known.responses.issuperset(nodes[i] for i in sensors), "a response is unknown")
        outer = (edge for _, edge in network.adjacent[nodes[0]] if edge not in inside)
        require(known.depth[nodes[0]] >= 0, "the input does not reach the port")
        require(known.flows.issuperset(outer), "a flow from the port to the rest is unknown")
        require(all(edges[i] in found.known for i in shared), "a shared weight is unknown")
        _import_proofs(found, inner, edges)
    if inner.refutations:
        unsensed = set(nodes) - {nodes[i] for i in sensors}
        require(unsensed.isdisjoint(question.sensors), "the core's twins ignore a sensor")
        _import_twins(found, inner, edges)


def component(found: Findings, step: Step, replay: Replay) -> None:
    """Replay `steps` for one connected component, renumbered. Components do not interact."""
    question, network = found.question, found.question.network
    nodes = indices(entry(step, "nodes"), len(network.nodes), "node")
    edges = indices(entry(step, "edges"), len(network.edges), "edge")
    whole = set(edges) == {edge for node in nodes for _, edge in network.adjacent[node]}
    whole = whole and set(nodes) == {node for edge in edges for node in network.edges[edge]}
    require(edges and whole, "the nodes and edges are not those of a component")
    shared = indices(step.get("shared", []), len(edges), "core edge")
    require(all(edges[i] in found.known for i in shared), "a shared weight is unknown")
    inputs, sensors = (
        [i for i, node in enumerate(nodes) if node in ports]
        for ports in (set(question.inputs), set(question.sensors))
    )
    asked = restrict(question, nodes, edges, tuple(inputs), sensors, shared, question.order)
    inner = replay(asked, entry(step, "steps"))
    _import_proofs(found, inner, edges)
    if inner.refutations:
        _import_twins(found, inner, edges)


def _import_proofs(found: Findings, inner: Findings, edges: list[int]) -> None:
    found.settle((edges[i] for i in inner.known), inner.basis)
    for i, evidence in inner.finite.items():
        for edge in found.question.priors.group(edges[i]):
            found.finite[edge] = weakest((evidence, found.basis))
    found.obligations += inner.obligations
    found.error_bound += inner.error_bound


def _import_twins(found: Findings, inner: Findings, edges: list[int]) -> None:
    priors, inside = found.question.priors, set(edges)
    loose = (edge for edge in edges if priors.value(edge) is None)
    require(all(inside.issuperset(priors.group(e)) for e in loose), "a tie leaves the core")
    for twins in inner.refutations:
        pair = twins.pair and twins.pair.moved_to(edges)
        found.refute((edges[i] for i in twins.edges), pair, twins.evidence)
    found.error_bound += inner.error_bound


def restrict(
    question: Question,
    nodes: list[int],
    edges: list[int],
    inputs: tuple[int, ...],
    sensors: list[int],
    shared: list[int],
    order: int | None,
) -> Question:
    """The question about a connected subnetwork, numbered by position in `nodes` and `edges`."""
    node_at = {node: i for i, node in enumerate(nodes)}
    ends = (question.network.edges[edge] for edge in edges)
    pairs = tuple((min(node_at[a], node_at[b]), max(node_at[a], node_at[b])) for a, b in ends)
    network = Network(tuple(map(str, range(len(nodes)))), pairs)
    masses = question.masses and tuple(question.masses[node] for node in nodes)
    require(network.component_count == 1, "the part is not connected")
    require(masses is None or any(masses), "the part has no mass")
    priors, groups = question.priors, dict[int, list[int]]()
    for i, edge in enumerate(edges):
        groups.setdefault(priors.group(edge)[0], []).append(i)
    agreed = {priors.group(edges[i])[0] for i in shared}
    inherited = Priors(
        frozenset(i for e, g in groups.items() if e in agreed or e in priors.shared for i in g),
        {i: priors.bounds[edge] for i, edge in enumerate(edges) if edge in priors.bounds},
        tuple(tuple(group) for group in groups.values() if len(group) > 1),
    )
    given = tuple(map(question.nominal, edges)) if question.scope is Scope.GIVEN else None
    scope = question.scope
    return Question(network, inputs, tuple(sorted(sensors)), scope, order, given, masses, inherited)
