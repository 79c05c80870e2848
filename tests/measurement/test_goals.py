"""`minimize --goal` and `check --goal`, against brute force and as users meet them."""

import json
import math

import networkx as nx
import numpy as np
import pytest

import sensorproof
from measurement.oracle import PATIENT, Oracle, distant_twin, faults, random_case
from reports.pages import Page
from sensorproof.cli import main
from sensorproof.measurement import planning, verb
from sensorproof.measurement.selection import blocks, judge, reaching
from sensorproof.measurement.settings import Settings
from sensorproof.measurement.twins import search
from sensorproof.model.effort import UNHURRIED, Effort
from sensorproof.model.placement import Sites
from sensorproof.questions.build import ask

STAR = {"weights": [1, 2, 3], "goal": "5%", **PATIENT}
COMB = nx.Graph([(v, v + 1) for v in range(13)] + [(v, 20 + v) for v in range(1, 13, 3)])
COMB_WEIGHTS = [1 + (7 * k % 10) / 4 for k in range(len(COMB.edges))]


@pytest.mark.parametrize("seed", range(0, 200, 25))
def test_the_minimum_is_that_of_brute_force(seed):
    graph, asked = random_case(seed)
    result, found, _ = faults(graph, asked)
    assert not found
    assert not distant_twin(graph, result.sensors, asked["goal"], inputs=asked["inputs"], jobs=1)


def test_sites_are_obeyed():
    given = {"weights": [1, 2, 3, 1, 2], "goal": "1%", "noise": "1%", **PATIENT}
    result = sensorproof.minimize(
        "path:6", require=[2], forbid=[5, 6], costs={1: 0, 3: "1/2"}, **given
    )
    served = result.certificate.claim["served"]
    assert result.sites.allows(result.question.sensors)
    assert result.closed
    assert result.upper == Oracle(result).minimum(result.sites, served, 0.01)


def test_the_methods_for_large_networks_keep_the_bounds_true(monkeypatch):
    question = ask(COMB, inputs=[0], weights=COMB_WEIGHTS, scope="given")
    settings = Settings.read(1, "1%", None, None, "5%")
    *_, fine = planning.plans(question, settings, Sites(), UNHURRIED)
    for module, name in (
        (blocks, "SMALL"),
        (judge, "SMALL"),
        (reaching, "SMALL"),
        (search, "_WHOLE"),
    ):
        monkeypatch.setattr(module, name, 5)
    monkeypatch.setattr(judge, "_WINDOWS", (6, 10))
    *_, rough = planning.plans(question, settings, Sites(), UNHURRIED)
    assert fine.checked and rough.checked
    assert rough.lower == fine.lower == len(fine.certificate.question.sensors)
    assert len(rough.certificate.question.sensors) == fine.lower


def test_a_large_network_may_have_several_components(monkeypatch):
    monkeypatch.setattr(search, "_WHOLE", 2)
    graph = nx.Graph([(1, 2), (2, 3), (4, 5), (5, 6)])
    question = ask(graph, inputs=[1, 4], weights=[1, 2, 3, 4], scope="given")
    *_, plan = planning.plans(
        question, Settings.read(1, "1%", None, None, "5%"), Sites(), UNHURRIED
    )
    assert (plan.lower, len(plan.certificate.question.sensors), plan.checked) == (2, 2, True)


def test_a_set_that_reaches_the_goal_but_has_a_twin_is_refuted_and_not_proposed():
    result = sensorproof.check("star:4", sensors=[1, 2], **STAR)
    assert max(edge.error for edge in result.edges) < 0.05
    assert (result.verdict, result.evidence) == ("missed", "checked")
    assert [x.exact for x in result.twins[1]] == ["1", "3", "2"]
    assert (result.pair.apart, set(result.pair.separating)) == (0.5, {"3", "4"})
    assert len({"2", "3", "4"} & set(sensorproof.precision("star:4", **STAR).goal.added)) == 2
    why = "errors are small enough"
    assert why in str(sensorproof.precision("star:4", sensors=[1, 2], **STAR))
    assert why not in str(sensorproof.precision("star:4", **STAR))


def test_weights_closer_than_twice_the_goal_are_no_twin():
    given = {"sensors": [1, 2], "weights": [1, 2, 2.5], "noise": "0.01%", **PATIENT}
    assert sensorproof.check("star:4", goal="12.5%", **given).verdict == "missed"
    assert sensorproof.check("star:4", goal="13%", **given).verdict == "reached"


def test_a_near_twin_without_symmetry_is_found():
    """One leaf is a little heavier, so the exchange is no symmetry."""
    result = sensorproof.check(
        "star:3", sensors=[1], weights=[1, 2], masses={2: "1.00001"}, goal="5%", **PATIENT
    )
    other = [float(x) for x in result.twins[1]]
    assert result.pair.near and other == pytest.approx([2, 1], rel=0.01)
    assert Oracle(result).distance([0], other) <= result.pair.distance


def test_a_narrow_miss_shows_the_closest_pair():
    given = {"sensors": [1], "weights": [1, 2], "noise": "1%", **PATIENT}
    error = max(edge.error for edge in sensorproof.precision("path:3", **given).edges)
    assert sensorproof.check("path:3", goal=1.001 * error, **given).verdict == "reached"
    result = sensorproof.check("path:3", goal=0.8 * error, **given)
    distance = Oracle(result).distance([0], [float(x) for x in result.twins[1]])
    assert (result.verdict, result.pair.near) == ("missed", False)
    assert distance == pytest.approx(1.6, rel=0.03)
    assert distance <= result.pair.distance <= 1.01 * distance
    assert result.pair.confusion == pytest.approx(math.erfc(0.8 / math.sqrt(2)) / 2, rel=0.05)


@pytest.mark.parametrize(
    "priors",
    [{"known": ["1-3"]}, {"bounds": {"1-3": (1.5, 2.5)}}, {"target": "1-2"}, {"masses": {3: 2}}],
)
def test_priors_can_rule_the_twin_out(priors):
    assert sensorproof.check("star:4", sensors=[1, 2], **STAR, **priors).verdict == "reached"


def test_a_tie_is_one_weight():
    given = {"weights": [1, 2, 2], "goal": "5%", **PATIENT}
    assert sensorproof.check("star:4", sensors=[1, 2], **given).verdict == "missed"
    tied = sensorproof.minimize("star:4", equal=["1-3,1-4"], target="1-4", **given)
    assert (tied.closed, tied.upper) == (True, 1)


def test_weights_out_of_reach_are_named_and_the_rest_served():
    """In this triangle the input never drives the third edge, so the information is singular."""
    given = {"inputs": [0], "weights": [1, 1, 2], "bounds": {"1-2": (1, 3)}, **PATIENT}
    result = sensorproof.minimize(nx.complete_graph(3), goal="5%", **given)
    assert [edge.label for edge in result.out_of_reach] == ["1-2"]
    assert result.closed and "2 of 3 weights" in str(result)
    assert "2 of the 3" in sensorproof.verify(result.certificate, **PATIENT).claim


def test_a_twin_that_no_allowed_node_sees_puts_its_weights_out_of_reach():
    result = sensorproof.minimize("star:4", forbid=[3, 4], **STAR)
    assert [edge.label for edge in result.out_of_reach] == ["1-3", "1-4"]
    assert result.closed and "near twin still differs on 1-3 and 1-4" in " ".join(
        str(result).split()
    )


def test_nothing_within_reach():
    result = sensorproof.minimize("star:4", noise=1e6, **STAR)
    assert str(result).startswith("No allowed set measures any")


def test_a_target_among_weights_beyond_floating_point():
    given = {"weights": [1 + k % 3 for k in range(15)], "target": "1-2", "goal": "5%", **PATIENT}
    result = sensorproof.minimize("path:16", forbid=range(2, 17), **given)
    assert (result.closed, result.sensors) == (True, ("1",))
    assert result.edges[-1].status == "unresolved"


def test_bounds_that_were_not_replayed_are_not_called_proved(monkeypatch):
    def without_replay(deadline, work, *arguments):
        yield from (plan for plan in work(*arguments) if not plan.checked)

    monkeypatch.setattr(verb, "stream", without_replay)
    result = sensorproof.minimize("star:4", **STAR)
    assert (result.evidence, result.closed, result.to_dict()["status"]) == (None, False, "bounds")
    assert "Neither is proved yet" in " ".join(str(result).split())
    assert sensorproof.verify(result.certificate, **PATIENT).status == "valid"


def test_ctrl_c_gives_the_best_so_far():
    def interrupt(message):
        raise KeyboardInterrupt

    result = sensorproof.minimize("star:4", progress=interrupt, **STAR)
    assert (result.interrupted, result.evidence, result.upper) == (True, None, 4)


def test_a_search_without_time_senses_every_node():
    question = ask("star:4", weights=[1, 2, 3], scope="given")
    *_, plan = planning.plans(
        question, Settings.read(1, None, None, None, "5%"), Sites(), Effort(0)
    )
    assert (plan.lower, plan.certificate.claim["upper"], plan.checked) == (0, "4", True)


def test_the_trade_off_is_proved_and_marks_algorithm_1():
    result = sensorproof.minimize("example-tree", weights=[1, 2, 3, 1.5, 0.8], goal="5%", **PATIENT)
    points, oracle = verb.trade_off(result, 1e6), Oracle(result)
    curve = [point for point in points if point.label != "Algorithm 1"]
    assert len(points) == len(curve) + 1 and len(curve[-1].sensors) == 6
    assert np.all(np.diff([point.error for point in curve]) < 0)
    for point in points:
        nodes = [result.question.network.position[name] for name in point.sensors]
        assert point.proved and point.error == pytest.approx(oracle.errors(nodes).max(), rel=1e-6)


def test_command_line(tmp_path, capsys):
    def run(*words):
        code = main([*words, "star:4", "--weights", "1,2,3", "--goal", "5%", "--timeout", "1e6"])
        return code, capsys.readouterr()

    page, picture = tmp_path / "page.html", tmp_path / "twin.svg"
    code, shown = run("minimize", "--json", "--rate", "40", "--report", str(page))
    data = json.loads(shown.out, parse_constant=pytest.fail)
    assert (code, shown.err, data["lower"], data["upper"], data["goal"]) == (0, "", 2, 2, 0.05)
    assert (data["experiment"]["rate"], data["experiment"]["assumed"]) == (
        40,
        ["noise", "duration"],
    )
    assert data.keys() >= sensorproof.minimize("star:3", jobs=1).to_dict().keys()
    assert all(edge["error"] <= 0.05 for edge in data["edges"])
    assert "What more sensors buy" in Page(page.read_text("utf-8")).texts["h2"]
    code, shown = run("check", "--sensors", ",".join(data["sensors"]))
    assert code == 0 and "proves nothing" in " ".join(shown.out.split())
    code, shown = run("check", "--sensors", "1,2", "--json", "--plot", str(picture))
    assert code == 1 and json.loads(shown.out)["pair"]["least_error"] > 0.49
    assert "noise" in picture.read_text("utf-8")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"goal": None, "noise": "1%"}, "only with a goal"),
        ({"goal": "100%"}, "below 100%"),
        ({"scope": "all"}, "leave out --for"),
        ({"order": 3}, "leave out --order"),
        ({"all_sets": True}, "--all does not go"),
        ({"weights": None}, "--weights"),
        ({"require": [1], "forbid": [1]}, "both required and forbidden"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(sensorproof.InputError, match=message):
        sensorproof.minimize("star:4", **STAR | given)
