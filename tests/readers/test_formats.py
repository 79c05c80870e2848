"""Every format gives the same network, and each graph format's own features are read."""

import gzip
import json
import random
import sys

import networkx
import numpy
import pytest
import scipy.io

from readers.networks import SAMPLES, TEXTS, TREE, by_networkx, graph, saved, weights
from sensorproof.readers import FORMATS
from sensorproof.readers.power import powsybl_files


@pytest.mark.parametrize("name", SAMPLES)
def test_by_extension_and_by_content_alone(name, load):
    assert weights(load(SAMPLES[name], name)) == TREE
    if name not in ("script.m", "case.toml", "edges.csv.gz"):
        assert weights(load(gzip.compress(SAMPLES[name]), "download")) == TREE


@pytest.mark.parametrize("name", TEXTS)
def test_as_windows_saves_them(name, load):
    text = SAMPLES[name].decode().replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le"):
        assert weights(load(text.encode(encoding), name.upper())) == TREE


STATED = {
    "edgelist": "edges.xlsx", "edgelist-header": "edges.csv", "edgelist-noheader": "edges.npy",
    "matrix": "matrix.xlsx", "adjacency": "sparse.mtx", "laplacian": "dense.mat",
    "mtx": "dense.mtx", "mat": "sparse.mat", "npy": "matrix.npy", "xlsx": "edges.xlsx",
    "matpower": "case.mat", "opendss": "feeder.dss", "graphml": "tree.graphml",
    "gexf": "tree.gexf", "gml": "tree.gml", "dot": "tree.dot", "pajek": "tree.net",
    "dimacs": "tree.dimacs",
    "case": "case.toml", "pandapower": "pandapower.json", "nodelink": "nodelink.json",
}  # fmt: skip


@pytest.mark.parametrize(
    "format", sorted(set(FORMATS) - {"adjlist", "graph6", *powsybl_files.FORMATS})
)
def test_a_stated_format_overrides_the_extension(format, load):
    assert weights(load(SAMPLES[STATED[format]], "wrong.g6", format)) == TREE


@pytest.mark.parametrize(
    "write",
    [
        lambda tree: by_networkx(networkx.write_graphml_xml, tree),
        lambda tree: by_networkx(networkx.write_gexf, tree),
        lambda tree: by_networkx(networkx.write_gml, tree),
        lambda tree: by_networkx(networkx.write_pajek, tree),
        lambda tree: json.dumps(networkx.node_link_data(tree, edges="edges")),
    ],
)
def test_priors_and_masses(write, load):
    tree = graph()
    tree.nodes[2]["Mass"] = "5/2"
    tree.edges[2, 3].update(Known="yes", lower="0.5", equal="cable", identify="yes")
    network = load(write(tree))
    assert network.masses == (None, "5/2", None, None, None, None)
    found = {key: column[1] for key, column in network.columns.items()}
    assert found == {"known": "yes", "lower": "0.5", "equal": "cable", "identify": "yes"}


@pytest.mark.parametrize(
    "text",
    [
        by_networkx(networkx.write_gml, networkx.Graph([("a", "b")], inputs=["b"])),
        by_networkx(networkx.write_graphml_xml, networkx.Graph([("a", "b")], inputs="b")),
        json.dumps(
            networkx.node_link_data(networkx.Graph([("a", "b")], inputs=["b"]), edges="edges")
        ),
        "graph { input=b; a -- b }",
    ],
)
def test_the_file_may_name_the_input(text, load):
    assert load(text).inputs == (1,)


@pytest.mark.parametrize("size", [1, 2, 4, 8, 16, 31, 70])
@pytest.mark.parametrize("write", [networkx.to_graph6_bytes, networkx.to_sparse6_bytes])
def test_graph6_agrees_with_networkx(size, write, load):
    rng = random.Random(size)
    for header in (True, False) * 4:
        original = networkx.gnp_random_graph(size, rng.random() / 2, seed=rng)
        network = load(write(original, header=header), "download")
        assert len(network.nodes) == size and not network.notes
        assert sorted(network.edges) == sorted(original.edges)


def test_digraph6(load):
    assert load("&DI?AO?", "net.d6").edges == ((0, 2), (0, 4), (3, 1), (3, 4))


def test_dot(load):
    network = load(
        """/* a */ STRICT Graph "my net" { // b
        rankdir=LR; edge [weight=2]; "a" + "1" [mass=3, label=<<b>x</b>>];
        a1:p:n -- b -- c; subgraph cluster { edge [weight=5]; d -- "e \\"f\\"" }
        c -- {d; -1.5} [weight="1/3" known=yes]; b -- a1 [weight=7]; b, c -- z; alone }"""
    )
    found = {edge: str(weight) for edge, weight in weights(network).items()}
    assert found == {
        "a1-b": "7", "b-c": "2", 'd-e "f"': "5", "c-d": "1/3", "-1.5-c": "1/3",
        "b-z": "2", "c-z": "2",
    }  # fmt: skip
    assert (network.nodes[-1], network.masses[0]) == ("alone", "3")


@pytest.mark.parametrize(
    ("body", "edges"),
    [
        ("*Edgeslist\n1 2 3", {"a b-c": None, "3-a b": None}),
        ("*Matrix\n0 2 0\n2 0 1\n0 1 0", {"a b-c": 2, "3-c": 1}),
        (
            "*arcs\n1 2 4\n2 1 4\n*edges\n2 3\n*Partition p\n*Vertices 3\n1\n1\n2",
            {"a b-c": 4, "3-c": 1},
        ),
    ],
)
def test_pajek(body, edges, load):
    assert weights(load(f'*Network n\n*Vertices 3\n1 "a b" 0.1 0.2\n2 c\n{body}')) == edges


def test_yed_labels_groups_and_defaults(load):
    node = (
        '<node id="{}"><data key="g"><y:Shape><y:NodeLabel>{}</y:NodeLabel></y:Shape></data></node>'
    )
    network = load(
        '<graphml xmlns:y="y"><key id="w" for="edge" attr.name="Weight"><default>3</default></key>'
        f'<graph>{node.format("n0", "Plant")}<node id="n1"><graph>{node.format("n1::n0", "Mill")}'
        '</graph></node><edge source="n0" target="n1::n0"/></graph></graphml>'
    )
    assert (weights(network), len(network.nodes)) == ({"Mill-Plant": 3}, 2)
    assert network.position["n1::n0"] == network.position["Mill"]


def test_gml_labels_win_over_ids_unless_they_repeat(load):
    text = 'graph [ node [ id 0 label "{}" ] node [ id 1 label "{}" ] edge [ source 0 target 1 ] ]'
    assert load(text.format(1, 2)).position == {"1": 0, "2": 1, "0": 0}
    assert load(text.format("&#233;", "R&D")).nodes == ("é", "R&D")
    assert load(text.format("x", "x")).nodes == ("0", "1")


@pytest.mark.parametrize(
    "data",
    [
        {
            "nodes": [{"name": "a"}, {"name": "b"}],
            "links": [{"source": 0, "target": 1, "value": 2}],
        },
        {"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"from": "a", "to": "b", "weight": "2"}]},
        {"nodes": ["a", "b"], "edges": [["a", "b", 2]]},
        {
            "graph": {
                "nodes": {"a": {}, "b": {}},
                "edges": [{"source": "a", "target": "b", "metadata": {"weight": 2}}],
            }
        },
        {
            "nodes": [{"key": "a"}, {"key": "b"}],
            "edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}],
        },
        [{"Source": "a", "Target": "b", "Weight": 2}],
    ],
)
def test_json_dialects(data, load):
    assert weights(load(json.dumps(data))) == {"a-b": 2}


def test_a_mat_file_with_several_matrices(load, refusal):
    path = numpy.eye(5, k=1) + numpy.eye(5, k=-1)
    assert "(P, Q)" in refusal(saved(scipy.io.savemat, {"P": path, "Q": path}))
    network = load(saved(scipy.io.savemat, {"P": numpy.ones((5, 5)), "A": path > 0}))
    assert (len(network.edges), network.notes) == (4, ("the file has 2 matrices; read A",))


def test_a_missing_extra_gives_the_install_command(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "pip install openpyxl" in refusal(SAMPLES["edges.xlsx"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph { a -- }", "line 1: expected a name, but found }"),
        ("graph [ node [ id 0 ]", "never closed"),
        ("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "ends at 1, which is no node's id"),
        ("graph [ node [ id 0 ] node [ id 0 ] ]", "two nodes have the id '0'"),
        ("*Vertices 2\n*Edges\n1 3", "line 3: '3' is no vertex number from 1 to 2"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("<graphml><graph>", "not valid XML"),
        ("<!DOCTYPE html><html></html>", "neither GraphML nor GEXF"),
        ('{"name": 1}', 'no "edges" or "links"'),
        (">>graph6<<E?b", "wrong length"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1",
            "announces 2 entries but has 1",
        ),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1", "2 by 3"),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "'-v7'"),
        (b"\xd0\xcf\x11\xe0" + bytes(200), "save it as .xlsx"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(200)), "neither text nor"),
    ],
)
def test_refusals_name_the_cause(text, message, refusal):
    assert message in refusal(text)
