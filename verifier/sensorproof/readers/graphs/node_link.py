"""Graphs in JSON: node-link (networkx, D3, vis.js), adjacency, Cytoscape, graphology and JGF."""

from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.labels import apply_labels, check_declared
from sensorproof.readers.common.values import some

Record = dict[str, Any]

_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"), ("v", "w"))
_IDS = ("id", "key", "name", "label", "v")
_WRAPPED = ("data", "attributes", "metadata", "properties")


def from_json(data: Any) -> Draft:
    graph = _graph(data)
    nodes = _nodes(graph.get("nodes", graph.get("vertices", [])))
    ids = [_id(node, place) for place, node in enumerate(nodes)]
    edges = _edges(graph, ids)
    draft = Draft(Direction.DECLARED if _is_directed(graph) else Direction.NONE)
    if "adjacency" in graph or not graph.keys() & {"directed", "multigraph", "options"}:
        draft.direction = Direction.DECLARED if _is_directed(graph) else Direction.UNSTATED
    for name, node in zip(ids, nodes, strict=True):
        draft.add_node(name, node)
    by_position = _are_positions(edges, nodes, ids, draft)
    for tail, head, attributes in edges:
        ends = (ids[tail], ids[head]) if by_position else (_name(tail), _name(head))
        draft.add_edge(ends[0], ends[1], attributes)
    check_declared(draft, required=False)
    labels = (node.get("label", node.get("name")) for node in nodes)
    pairs = zip(ids, labels, strict=True)
    apply_labels(draft, {name: str(label) for name, label in pairs if label}, as_names=False)
    _set_inputs(draft, graph)
    draft.notes += [f"the edges in the list {some([key])} were not read" for key in _unread(graph)]
    return draft


def _unread(graph: Record) -> list[str]:
    """The other keys that list edges, such as `links` beside `edges`, or `switches`."""
    read = "nodes", "vertices", "elements", "edges" if graph.get("edges") else "links"
    firsts = {key: items[0] for key, items in graph.items() if isinstance(items, list) and items}
    return [
        key
        for key, first in firsts.items()
        if key not in read
        and (key == "links" or (isinstance(first, dict) and _end_keys(_record(first))))
    ]


def _graph(data: Any) -> Record:
    """The object that has the nodes and the edges, out of whatever wraps it."""
    if isinstance(data, list):
        data = {"elements": data}
    if not isinstance(data, dict):
        raise InputError("this JSON holds no graph")
    graph = _record(data)
    if isinstance(graph.get("graphs"), list) and len(graph["graphs"]) == 1:
        graph["graph"] = graph["graphs"][0]
    for key in ("graph", "elements", "network"):
        inner = graph.get(key)
        if "nodes" in graph:
            break
        if isinstance(inner, dict) and ("nodes" in inner or "edges" in inner):
            graph |= _record(inner)
        elif isinstance(inner, list) and key == "elements":
            items = [_record(item) for item in inner if isinstance(item, dict)]
            graph["nodes"] = [item for item in items if not _end_keys(item)]
            graph["edges"] = [item for item in items if _end_keys(item)] or None
    if all(graph.get(key) is None for key in ("edges", "links", "adjacency")):
        raise InputError('this JSON is no pandapower network, and has no "edges" or "links"')
    return graph


def _record(item: Record) -> Record:
    """An object with lower-case keys, and with its wrapped attributes beside its own."""
    own = {key.lower(): value for key, value in item.items()}
    for key in _WRAPPED:
        if isinstance(own.get(key), dict):
            own = {inner.lower(): value for inner, value in own[key].items()} | own
    return own


def _nodes(nodes: Any) -> list[Record]:
    if isinstance(nodes, dict):
        return [(_record(v) if isinstance(v, dict) else {}) | {"id": k} for k, v in nodes.items()]
    if not isinstance(nodes, list):
        raise InputError('"nodes" must be a list')
    return [_record(node) if isinstance(node, dict) else {"id": node} for node in nodes]


def _id(node: Record, place: int) -> str:
    return next((_name(node[key]) for key in _IDS if node.get(key) is not None), str(place))


def _name(value: Any) -> str:
    """A tuple was saved as a list, and D3 replaces an edge's ends by the nodes themselves."""
    if isinstance(value, dict):
        value = next((value[key] for key in _IDS if key in value), None)
    if value is None or isinstance(value, dict):
        raise InputError("an edge has an end with no id")
    if isinstance(value, list):
        return str(tuple(value))
    text = str(value).encode(errors="replace").decode()  # JSON can hold half a character
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


def _end_keys(edge: Record) -> tuple[str, str] | None:
    return next((pair for pair in _ENDS if pair[0] in edge and pair[1] in edge), None)


def _edges(graph: Record, ids: list[str]) -> list[tuple[Any, Any, Record]]:
    edges = graph.get("edges") or graph.get("links") or []
    if "adjacency" in graph and not edges:
        edges = _from_adjacency(graph["adjacency"], ids)
    if isinstance(edges, dict):
        edges = list(edges.values())
    if not isinstance(edges, list):
        raise InputError('"edges" must be a list')
    return [_edge(edge, place) for place, edge in enumerate(edges, 1)]


def _from_adjacency(rows: Any, ids: list[str]) -> list[Record]:
    fits = isinstance(rows, list) and len(rows) == len(ids)
    if not fits or not all(
        isinstance(r, list) and all(isinstance(e, dict) for e in r) for r in rows
    ):
        raise InputError('"adjacency" must have a list of objects for each node')
    pairs = zip(ids, rows, strict=True)
    return [edge | {"from": name, "to": edge.get("id")} for name, row in pairs for edge in row]


def _edge(edge: Any, place: int) -> tuple[Any, Any, Record]:
    if isinstance(edge, list) and len(edge) in (2, 3):
        extra = edge[2] if edge[2:] else {}
        return edge[0], edge[1], extra if isinstance(extra, dict) else {"weight": extra}
    record = _record(edge) if isinstance(edge, dict) else {}
    if (keys := _end_keys(record)) is None:
        raise InputError(f'edge {place} has no "source" and "target"')
    return record.pop(keys[0]), record.pop(keys[1]), record


def _are_positions(
    edges: list[tuple[Any, Any, Record]], nodes: list[Record], ids: list[str], draft: Draft
) -> bool:
    """Older writers give an edge's ends as places in the list of nodes."""
    ends = [end for tail, head, _ in edges for end in (tail, head)]
    if not ends or not all(type(end) is int and 0 <= end < len(ids) for end in ends):
        return False
    if any("id" in node for node in nodes) and set(map(str, ends)) <= set(ids):
        return False
    draft.notes.append("the ends of the edges were read as places in the list of nodes")
    return True


def _is_directed(graph: Record) -> bool:
    options = graph.get("options")
    declared = isinstance(options, dict) and options.get("type") == "directed"
    return declared or graph.get("directed") is True


def _set_inputs(draft: Draft, graph: Record) -> None:
    for attributes in (graph, graph.get("graph"), graph.get("data")):
        if isinstance(attributes, list):
            attributes = {
                str(p[0]): p[1] for p in attributes if isinstance(p, list) and len(p) == 2
            }
        if isinstance(attributes, dict):
            draft.set_inputs(attributes)
