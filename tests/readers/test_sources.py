"""Families, bundled cases, standard input, networkx graphs, and names that are none of these."""

import io
import pickle
import random
import subprocess
import sys
import tomllib
from fractions import Fraction

import networkx
import numpy
import pytest

from readers.networks import TREE, graph, weights
from sensorproof.model.errors import InputError
from sensorproof.readers import bundled_cases, from_networkx, read
from sensorproof.readers.common import numbering


@pytest.mark.parametrize(
    ("name", "edges"),
    [
        ("path:1", ""),
        ("path:4", "1-2 2-3 3-4"),
        ("star:4", "1-2 1-3 1-4"),
        ("Cycle:3", "1-2 2-3 3-1"),
        ("spider:2,2,2", "1-2 1-3 1-4 2-5 3-6 4-7"),
        ("spider:1,3,2", "1-2 1-3 1-4 3-5 4-6 5-7"),
    ],
)
def test_families(name, edges):
    network = read(name)
    assert [network.edge_label(edge) for edge in range(len(network.edges))] == edges.split()
    assert (network.nodes[0], network.inputs) == ("1", (0,))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("path:x", "as in path:5"),
        ("star:2,2", "as in star:4"),
        ("cycle:2", "at least 3 nodes"),
        ("spider:2,0", "at least 1 node"),
        ("path:99999999999999999999999", "too many nodes"),
        ("paht:7", "did you mean 'path:7'"),
        ("baran-wu", "did you mean 'baran-wu-33'"),
        ("qqq", "try path:5"),
        ("nowhere/net.csv", "there is no file 'nowhere/net.csv'"),
        ("a\0b", "no file"),
        (".", "is a directory"),
    ],
)
def test_bad_names(name, message):
    with pytest.raises(InputError, match=message):
        read(name)


def test_a_misspelt_file_and_format(tmp_path):
    (tmp_path / "feeder.csv").write_text("1,2")
    with pytest.raises(InputError, match=r"did you mean .*feeder\.csv"):
        read(tmp_path / "Feder.csv")
    with pytest.raises(InputError, match="choose from edgelist"):
        read(tmp_path / "feeder.csv", format="cvs")


def test_a_file_wins_over_a_case_but_a_directory_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fork").write_text("a b")
    (tmp_path / "two-legs").mkdir()
    assert read("fork").nodes == ("a", "b")
    assert len(read("two-legs").nodes) == 5


@pytest.mark.parametrize("name", bundled_cases())
def test_a_case_is_a_tree_whose_answers_fit_it(name):
    network, case = read(name), tomllib.loads(bundled_cases()[name].read_text())
    assert network.is_tree and network.inputs == (0,) and case["credit"]
    for answer in case.get("answers", []):
        assert set(answer["sensors"]) <= set(network.nodes)
        assert all(len(twin) == len(network.edges) for twin in answer.get("twins", []))


def test_the_checkout_supplies_the_cases():
    assert {path.parent.name for path in bundled_cases().values()} == {"cases"}
    assert read("baran-wu-33").weight(0) == Fraction(1000, 47)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("é b 2\n".encode("utf-16"))))
    assert weights(read("-")) == {"b-é": 2}
    monkeypatch.setattr(sys, "stdin", io.StringIO(""))
    with pytest.raises(InputError, match="standard input: the input is empty"):
        read("-")


def test_a_family_loads_no_heavy_module():
    program = "import sys, sensorproof.readers as r; r.read('star:4'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"networkx", "numpy", "scipy", "sensorproof.readers.common.source"} & set(loaded)


def test_networkx_attributes():
    tree = graph()
    tree.graph.update(inputs=[2, 4], name="tree")
    tree.nodes[3]["Mass"] = 0
    tree.edges[1, 2].update(Known=True, target=True, lower=numpy.float64(0.1), equal="cable")
    tree.edges[2, 3].update(known=Fraction(5, 4), identify=False)
    network = from_networkx(tree)
    assert (weights(network), network.name, network.inputs) == (TREE, "tree", (1, 3))
    assert network.masses == (None, None, "0", None, None, None)
    assert {key: column[:2] for key, column in network.columns.items()} == {
        "known": ("yes", "5/4"),
        "lower": ("0.1", None),
        "equal": ("cable", None),
        "identify": ("yes", None),
    }


def test_networkx_merging():
    arcs = [(1, 2, 0.1), (1, 2, 0.2), (2, 1, 0.3), (2, 3, 1), (3, 2, 2), (3, 3, 1)]
    multi, directed = networkx.MultiGraph(), networkx.MultiDiGraph()
    multi.add_weighted_edges_from(arcs)
    directed.add_weighted_edges_from(arcs)
    assert weights(from_networkx(multi)) == {"1-2": Fraction(3, 5), "2-3": 3}
    assert weights(from_networkx(directed)) == {"1-2": Fraction(3, 10), "2-3": None}
    assert "the two directions differ (2-3)" in from_networkx(directed).notes[-1]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (networkx.Graph([(1, "1")]), "same name"),
        (networkx.Graph(), "no nodes"),
        ([(1, 2)], "not a list"),
    ],
)
def test_bad_graphs(value, message):
    with pytest.raises(InputError, match=message):
        from_networkx(value)


def test_aliases_survive_the_way_to_a_worker(load):
    network = load('graph [ node [ id 7 label "a" ] ]', "one.gml")
    assert pickle.loads(pickle.dumps(network)).position == {"a": 0, "7": 0}


class Clashing(str):
    def __hash__(self):
        return len(self)


@pytest.mark.parametrize("name", [str, Clashing])
def test_long_lists_are_numbered_like_short_ones(name, monkeypatch):
    rng = random.Random(1)
    columns = [[name(rng.randrange(150)) for _ in range(size)] for size in (20, 900, 900)]
    expected = numbering.number(*columns)
    monkeypatch.setattr(numbering, "MANY_EDGES", 1)
    assert expected.irregular and numbering.number(*columns) == expected


def test_inputs_that_relabelling_left_behind_are_ignored_with_a_note():
    network = from_networkx(networkx.relabel_nodes(networkx.Graph([(1, 2)], inputs=[1]), {1: 3}))
    assert (network.inputs, network.notes) == (
        (),
        ("ignored the graph's inputs, as '1' is no node",),
    )
