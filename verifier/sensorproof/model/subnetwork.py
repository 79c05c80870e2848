"""Ask a question of a part of its network."""

from collections.abc import Sequence

from sensorproof.model.network import Network
from sensorproof.model.question import Priors, Question, Scope


def restrict(
    question: Question,
    nodes: Sequence[int],
    edges: Sequence[int],
    inputs: Sequence[int],
    sensors: Sequence[int],
    shared: Sequence[int],
    order: int | None,
) -> Question:
    """The question about a subnetwork, numbered by position in `nodes` and `edges`."""
    node_at = {node: i for i, node in enumerate(nodes)}
    ends = (question.network.edges[edge] for edge in edges)
    pairs = tuple((min(node_at[a], node_at[b]), max(node_at[a], node_at[b])) for a, b in ends)
    network = Network(tuple(map(str, range(len(nodes)))), pairs)
    masses = question.masses and tuple(question.masses[node] for node in nodes)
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
    ports = tuple(inputs), tuple(sorted(sensors))
    return Question(network, *ports, question.scope, order, given, masses, inherited)
