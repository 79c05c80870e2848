"""GEXF of any version. Time is ignored: a dynamic graph is the union of its states."""

from xml.etree.ElementTree import Element

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.labels import apply_labels, check_declared
from sensorproof.readers.common.source import Source
from sensorproof.readers.graphs.xml_tree import parse, required


class _Attributes:
    """The titles and defaults of the attributes of one class of element."""

    def __init__(self, graph: Element, kind: str) -> None:
        declared = graph.findall(f"attributes[@class='{kind}']/attribute")
        self.titles = {each.get("id", ""): each.get("title", "").lower() for each in declared}
        self.defaults = {
            each.get("title", "").lower(): text
            for each in declared
            if (text := each.findtext("default"))
        }

    def of(self, element: Element) -> dict[str, str]:
        found = dict(self.defaults)
        for value in element.iterfind("attvalues/attvalue"):
            key = value.get("for", value.get("id", ""))
            found[self.titles.get(key) or key] = value.get("value", "")
        if "weight" in element.attrib:
            found["weight"] = element.attrib["weight"]
        return found


def read(source: Source) -> Draft:
    graph = parse(source.text).find("graph")
    if graph is None:
        raise InputError("there is no <graph> in it")
    draft, labels = Draft(), {}
    attributes = _Attributes(graph, "node")
    for node in graph.iter("node"):
        draft.add_node(required(node, "id"), attributes.of(node))
        labels[required(node, "id")] = node.get("label", "")
    _add_edges(draft, graph)
    if graph.get("mode") == "dynamic":
        draft.notes.append("the graph changes with time; every node and edge was kept")
    check_declared(draft, required=False)
    apply_labels(draft, labels, as_names=False)
    return draft


def _add_edges(draft: Draft, graph: Element) -> None:
    attributes = _Attributes(graph, "edge")
    edges = [(edge, attributes.of(edge)) for edge in graph.iter("edge")]
    # Gephi leaves out a weight that has the format's default value.
    default = {"weight": "1"} if any("weight" in values for _, values in edges) else {}
    for edge, values in edges:
        if edge.get("type", graph.get("defaultedgetype")) == "directed":
            draft.direction = Direction.DECLARED
        draft.add_edge(required(edge, "source"), required(edge, "target"), default | values)
