from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

from sensorproof.questions.build import ask
from sensorproof.render import scene
from sensorproof.render.drawing import WIDTH, draw
from sensorproof.render.layout import corners, layout
from sensorproof.render.scene import INPUT, PLAIN, SENSOR, Panel, Scene

MATPOWER = Path(__file__).resolve().parents[3] / "shared" / "networks" / "matpower"


def picture_of(network, sensors=(), **options):
    question = ask(network, sensors, **options)
    return draw(
        Panel(question, [Scene("", question.sensors, [PLAIN] * len(question.network.edges))])
    )


def closest(points):
    return min(abs(a - b) for a, b in combinations(points, 2))


def overlapping(words):
    return [
        (a.text, b.text)
        for a, b in combinations(sorted(words, key=lambda each: each.at.real), 2)
        if b.at.real < a.at.real + a.width and abs(a.at.imag - b.at.imag) < 0.8 * a.size
    ]


def real(name):
    if not MATPOWER.is_dir():
        pytest.skip("the real networks in ../shared are absent")
    return MATPOWER / name


def test_a_feeder_is_a_one_line_diagram():
    network = ask("baran-wu-33").network
    place = dict(zip(network.nodes, layout(network, [0]), strict=True))
    assert [place[str(k)] - place["1"] for k in range(1, 19)] == list(range(18))
    assert [abs(place[str(k)] - place["6"]) for k in range(26, 34)] == list(range(1, 9))


@pytest.mark.parametrize("seed", range(20))
def test_nodes_of_trees_and_forests_keep_apart(seed):
    graph = nx.random_labeled_tree(10 + 7 * seed, seed=seed)
    graph.remove_edges_from(list(graph.edges)[: seed % 4])
    assert closest(layout(ask(graph, inputs=[0]).network, [0])) >= 0.5


@pytest.mark.parametrize("name", ["path:300", "star:60", "cycle:40", "spider:30,30,30,30"])
def test_awkward_shapes_fill_the_page(name):
    places = layout(ask(name).network, [0])
    low, high = corners(places)
    assert 0.4 < (high - low).real / (high - low).imag < 4
    assert closest(places) > 0.7


@pytest.mark.parametrize(
    ("name", "count"), [("baran-wu-33", 33), ("pglib_opf_case118_ieee.m", 118)]
)
def test_every_bus_is_named_and_no_names_overlap(name, count):
    picture = picture_of(real(name) if name.endswith(".m") else name, [12, 18])
    assert {str(k) for k in range(1, count + 1)} <= {words.text for words in picture.words}
    assert overlapping(picture.words) == []
    assert picture.size.real <= WIDTH + 20


def test_a_large_feeder_is_whole_and_names_its_input_and_sensors():
    picture = picture_of(real("case1197.m"), [30, 700])
    assert {words.text for words in picture.words} == {"1", "30", "700", "input", "sensor"}
    assert sum(bool(line.hint) for line in picture.lines) == 1196


@pytest.mark.parametrize(
    ("graph", "note"),
    [(nx.path_graph(20_000), "2,000 of 20,000"), (nx.complete_graph(120), "110 of 120")],
)
def test_a_far_larger_network_is_drawn_in_part(graph, note):
    picture = picture_of(graph, inputs=[0])
    assert picture.words[-1].text == f"Only a part is drawn: {note} nodes."


def test_a_sensed_input_shows_both_roles():
    marks = [mark for mark in picture_of("path:2", [1]).marks if mark.hint.startswith("node 1")]
    assert [mark.symbol for mark in marks] == [INPUT, SENSOR]
    assert marks[0].hint == "node 1, input, sensor"


def test_verdicts_differ_in_more_than_colour():
    pens = scene.IDENTIFIABLE, scene.NOT_IDENTIFIABLE, scene.UNKNOWN
    assert len({pen.dashes for pen in pens}) == 3
    assert scene.DIFFERS.width > 2 * scene.SAME.width


def test_a_mark_has_one_meaning():
    symbols = [x for x in vars(scene).values() if isinstance(x, scene.Symbol) and x.meaning]
    assert len({symbol.outline for symbol in symbols}) == len(symbols) >= 5
