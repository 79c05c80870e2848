"""GraphML, as networkx, igraph, Gephi, Cytoscape and yEd write it."""

import re
from xml.etree.ElementTree import Element

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.labels import apply_labels, check_declared
from sensorproof.readers.common.source import Source
from sensorproof.readers.graphs.xml_tree import parse, required


class _Keys:
    """The names and defaults of the `<data>` of one kind of element."""

    def __init__(self, root: Element, kind: str) -> None:
        keys = list(root.iter("key"))
        own = [key for key in keys if key.get("for", "all") in (kind, "all")]
        self.names = {key.get("id"): _title(key) for key in (*keys, *own)}
        self.defaults = {_title(key): text for key in own if (text := key.findtext("default"))}

    def of(self, element: Element) -> dict[str, str]:
        found = dict(self.defaults)
        for data in element.iterfind("data"):
            key = data.get("key", "")
            found[self.names.get(key, key.lower())] = (data.text or "").strip()
        return found


def _title(key: Element) -> str:
    return key.get("attr.name", key.get("id", "")).lower()


def read(source: Source) -> Draft:
    root = parse(source.text)
    graphs = [root] if root.tag == "graph" else root.findall("graph")
    if not graphs:
        raise InputError("there is no <graph> in it")
    graph, draft = graphs[0], Draft()
    if graph.find(".//hyperedge") is not None:
        raise InputError("the graph has hyperedges, which a consensus network cannot have")
    draft.left_out(len(graphs) - 1, "graph", "only the first is read")
    _add_edges(draft, graph, _Keys(root, "edge"))
    _add_nodes(draft, graph, _Keys(root, "node"))
    draft.set_inputs(_Keys(root, "graph").of(graph))
    return draft


def _add_edges(draft: Draft, graph: Element, keys: _Keys) -> None:
    default = str(graph.get("edgedefault") == "directed").lower()
    for edge in graph.iter("edge"):
        if edge.get("directed", default) == "true":
            draft.direction = Direction.DECLARED
        attributes = {"weight": edge.get("weight")} if "weight" in edge.attrib else {}
        draft.add_edge(
            required(edge, "source"), required(edge, "target"), attributes | keys.of(edge)
        )


def _add_nodes(draft: Draft, graph: Element, keys: _Keys) -> None:
    ends = {*draft.tails, *draft.heads}
    labels, groups, generated = {}, 0, True
    for node in graph.iter("node"):
        name, attributes = required(node, "id"), keys.of(node)
        if name not in ends and node.find("graph") is not None:
            groups += 1
            continue
        draft.add_node(name, attributes)
        labels[name] = _drawn_label(node) or attributes.get("label") or attributes.get("name", "")
        generated &= "suid" in attributes or bool(re.fullmatch(r"n\d+(::n\d+)*", name))
    draft.left_out(groups, "group box", "the nodes in it are kept")
    check_declared(draft, required=False)
    apply_labels(draft, labels, as_names=generated)


def _drawn_label(node: Element) -> str:
    """yEd keeps a node's name among its graphics."""
    texts = (label.text or "" for label in node.iterfind("data//NodeLabel"))
    return next(filter(str.strip, texts), "")
