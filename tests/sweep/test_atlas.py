import csv
import json
import re
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from types import SimpleNamespace

import pytest

from sensorproof import InputError, atlas
from sensorproof.cli import main
from sensorproof.sweep.enumeration import rooted_trees
from sensorproof.sweep.inference import GraphQuestions, consequence
from sensorproof.sweep.summary import csv_text, summarize
from sweep.support import NO_TIME, known_answers, lines


def built(folder, **options):
    result = atlas(out=folder, timeout=60, **options)
    return SimpleNamespace(result=result, folder=folder, lines=lines(folder / "verdicts.jsonl"))


@pytest.fixture(scope="module")
def trees(tmp_path_factory):
    return built(tmp_path_factory.mktemp("trees"), nodes=5)


@pytest.fixture(scope="module")
def cyclic(tmp_path_factory):
    return built(tmp_path_factory.mktemp("cyclic"), nodes=4, cyclic=True)


def edges_of(line):
    return [tuple(map(int, edge["nodes"])) for edge in line["edges"]]


def shape(edges, sensors):
    """The least of all renumberings that fix node 1."""
    maps = ((0, 1, *rest) for rest in permutations(range(2, max(map(max, edges)) + 1)))
    return repr(
        min(
            (sorted(sorted((m[a], m[b])) for a, b in edges), sorted(m[int(v)] for v in sensors))
            for m in maps
        )
    )


@pytest.mark.parametrize(("kind", "prefix"), [("trees", "tree"), ("cyclic", "cyclic")])
def test_agrees_with_the_known_answers(request, kind, prefix):
    known = known_answers(f"{kind}.jsonl")
    ours = [x for x in request.getfixturevalue(kind).lines if x["graph"].startswith(prefix)]
    assert sorted((shape(edges_of(x), x["sensors"]), x["verdict"]) for x in ours) == sorted(
        (shape(x["edges"], x["sensors"]), x["verdict"]) for x in known
    )


def test_an_inferred_line_names_a_decided_line_that_implies_it(trees, cyclic):
    for found in (trees.lines, cyclic.lines):
        by_id = {line["id"]: line for line in found}
        inferred = [line for line in found if "follows_from" in line]
        assert len(by_id) == len(found) < 4 * len(inferred)
        for line in inferred:
            source, moved = by_id[line["follows_from"]], line["symmetry"]
            image, sensors = {moved.get(v, v) for v in source["sensors"]}, set(line["sensors"])
            assert "follows_from" not in source and "1" not in moved
            assert all(source[key] == line[key] for key in ("graph", "verdict", "evidence"))
            assert image < sensors if line["verdict"] == "identifiable" else image > sensors


def responses(line, vector):
    state = {node: Fraction(node == 1) for edge in edges_of(line) for node in edge}
    for _ in range(2 * len(state)):
        yield [state[int(sensor)] for sensor in line["sensors"]]
        old, state = state, dict.fromkeys(state, 0)
        for (a, b), number in zip(edges_of(line), vector, strict=True):
            flow = Fraction(number["exact"]) * (old[a] - old[b])
            state[a] -= flow
            state[b] += flow


def test_twins_are_carried_to_every_subset_of_every_image(trees):
    by_id, moved = {line["id"]: line for line in trees.lines}, 0
    for questions in (GraphQuestions(tree, 1, {}) for tree in rooted_trees(5)):
        for first, orbit in questions.orbits.items():
            source = by_id[questions.name(first)]
            numbers = [x["exact"] for vector in source["twins"] or [] for x in vector]
            if numbers and all(re.fullmatch(r"[\d/]+", number) for number in numbers):
                for image, move in orbit.items():
                    line = consequence(questions.network, source, move, image[:2])
                    one, other = line["twins"]
                    assert list(responses(line, one)) == list(responses(line, other))
                    assert one != other
                    assert "identifiable" not in [edge["verdict"] for edge in line["edges"]]
                    moved += bool(line["symmetry"])
    assert moved > 20


def test_findings(trees, cyclic):
    found = json.loads(json.dumps(trees.result.to_dict()))
    assert [size["necessary"] for size in found["sizes"]] == [1, 1, 2, 4]
    assert (found["largest_saving"], found["largest_saving_on"]) == (2, ["tree5-8"])
    assert (found["smallest_not_necessary"], found["open"]) == (["tree3-2"], [])
    assert found["smallest_rigid_failures"] == ["tree4-1:3", "tree4-2:3,4", "tree4-3:4"]
    assert found["smallest_rigid_failures_input_sensed"] == ["tree5-7:1,4", "tree5-7:1,4,5"]
    triangle = next(row for row in cyclic.result.to_dict()["graphs"] if row["graph"] == "cyclic3-1")
    assert [triangle[key] for key in ("algorithm1", "lower", "upper")] == [None] * 3


def test_summary_has_the_stars_of_proposition_2(trees):
    rows = {r["graph"]: r for r in csv.DictReader((trees.folder / "summary.csv").open())}
    keys = "format", "algorithm1", "lower", "upper", "minimum_set", "conclusion"
    assert [rows["tree5-9"][k] for k in keys] == ["1", "4", "3", "3", "{2,3,4}", "sufficient-only"]
    assert [rows["tree5-1"][k] for k in keys] == ["1", "1", "1", "1", "{1}", "necessary"]


def test_an_unknown_set_holds_the_lower_bound_down(trees):
    questions = GraphQuestions(list(rooted_trees(4))[1], 1, {})
    by_id = {line["id"]: line for line in trees.lines}
    found = {sensors: by_id[questions.name(sensors)] for sensors in questions.tasks}
    assert summarize(questions, found).conclusion == "necessary"
    found[(2,)] = found[(2,)] | {"verdict": "unknown", "evidence": None}
    fork = summarize(questions, found)
    assert (fork.lower, len(fork.minimum), fork.conclusion) == (1, 2, "undecided")


def test_forecast_grows_as_the_last_size_did_but_not_past_the_timeout(trees):
    cost = {4: 48 / 4 * 0.1, 5: 205 / 9 * 0.4}
    graphs = [replace(g, seconds=cost.get(len(g.network.nodes), 0)) for g in trees.result.graphs]
    first, second, _ = replace(trees.result, nodes=6, timeout=3, graphs=graphs).forecast
    assert (first["low"], first["high"]) == pytest.approx((4068 * 0.4 / 3600, 4068 * 1.6 / 3600))
    assert second["high"] == pytest.approx(18881 * 3 / 3600)


def test_page_is_self_contained_and_keeps_text_as_text(trees, tmp_path):
    html = (trees.folder / "index.html").read_text()
    assert html.count("<article") == 16 and html.count("<svg") == 16
    assert not re.search(r"https?:|<script| src=|url\(", html)
    assert set() < set(re.findall(r'href="#(.*?)"', html)) <= set(re.findall(r'id="(.*?)"', html))
    graphs = [
        replace(g, network=replace(g.network, name='"><i>', nodes=("<i>",) * len(g.network.nodes)))
        for g in trees.result.graphs
    ]
    replace(trees.result, graphs=graphs).save(tmp_path / "a.html")
    assert "<i>" not in (tmp_path / "a.html").read_text()


def test_cells_never_become_formulas():
    texts = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "plain"]
    _, cells = csv.reader(csv_text([dict(enumerate(texts))]).splitlines())
    assert cells == [f"'{text}" for text in texts[:-1]] + ["plain"]


def test_more_time_and_more_nodes_extend_an_atlas(tmp_path, trees, capsys):
    assert main(["atlas", "--nodes", "3", "--out", str(tmp_path), "--timeout", str(NO_TIME)]) == 0
    assert "A longer --timeout" in " ".join(capsys.readouterr().out.split())
    again = built(tmp_path, nodes=4)
    assert [(x["id"], x["verdict"]) for x in again.lines] == [
        (x["id"], x["verdict"]) for x in trees.lines[:63]
    ]
    assert (again.result.tally.done, again.result.tally.unknown) == (63, 0)
    for other in ({"nodes": 3}, {"nodes": 4, "cyclic": True}, {"nodes": 4, "scope": "local"}):
        with pytest.raises(InputError, match="other questions"):
            atlas(out=tmp_path, **other)


def test_too_few_orders_make_algorithm_1_insufficient(tmp_path):
    graphs = atlas(nodes=3, out=tmp_path, order=1).graphs
    assert [graph.conclusion for graph in graphs] == ["necessary", "insufficient", "necessary"]


def test_refusals(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    for options, cause in [
        ({"nodes": 1}, "from 2 to 12"),
        ({"nodes": 9, "cyclic": True}, "from 2 to 8"),
        ({"nodes": 3, "scope": "given"}, "no given weights"),
        ({"nodes": 3}, "belongs to no atlas"),
    ]:
        with pytest.raises(InputError, match=cause):
            atlas(out=tmp_path, **options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
