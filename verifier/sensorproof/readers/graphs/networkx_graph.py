"""A networkx graph, through its public attributes alone."""

from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.readers.common.draft import Direction, Draft


def convert(graph: Any) -> Network:
    if not all(hasattr(graph, each) for each in ("nodes", "edges", "graph", "is_directed")):
        raise InputError(f"expected a networkx graph, not a {type(graph).__name__}")
    draft = Draft(Direction.DECLARED if graph.is_directed() else Direction.NONE)
    owners: dict[str, object] = {}
    for node, attributes in graph.nodes(data=True):
        name = str(node)
        if name in owners:
            raise InputError(f"the nodes {owners[name]!r} and {node!r} have the same name, {name}")
        owners[name] = node
        draft.add_node(name, attributes)
    if not owners:
        raise InputError("the graph has no nodes")
    names = {node: name for name, node in owners.items()}
    for tail, head, attributes in graph.edges(data=True):
        draft.add_edge(names[tail], names[head], attributes)
    draft.set_inputs(graph.graph)
    if stale := sorted(set(draft.inputs) - owners.keys()):  # Relabelling keeps the attribute.
        draft.notes.append(f"ignored the graph's inputs, as {stale[0]!r} is no node")
        draft.inputs = []
    return draft.finish(str(graph.graph.get("name") or ""))
