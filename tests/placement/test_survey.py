"""The plan from above and the survey from below, on trees too large for algebra."""

import random
from itertools import pairwise

import networkx
import pytest

import sensorproof
from sensorproof.model.effort import Effort
from sensorproof.model.placement import Sites
from sensorproof.placement import passes
from sensorproof.placement.search import Search
from sensorproof.placement.twin_survey import Find, Survey
from sensorproof.questions.build import ask


def tree(text):
    """A number is a path of so many nodes, and brackets hold the branches at its end."""
    graph, forks, last = networkx.empty_graph(1), [0], 0
    for word in text.replace("(", " ( ").replace(")", " ) ").split():
        if word == "(":
            forks.append(last)
        elif word == ")":
            forks.pop()
        else:
            graph.add_edges_from(pairwise([forks[-1], *range(len(graph), len(graph) + int(word))]))
            last = len(graph) - 1
    return graph


def started(graph, sites=None, **assumptions):
    search = Search(ask(graph, inputs=[0], **assumptions), sites or Sites(), Effort.start(600))
    list(search.start())
    return search


def surveyed(text, stages, sites=None):
    search = started(tree(text), sites)
    survey = Survey(search.question, search.sites, 0, search.known.obstructions)
    for find in survey.run(range(stages)):
        if isinstance(find, Find):
            search.known.add(find.obstruction)
    search.known.cheapest(search.effort)
    return search.known.lower.bound, search.upper


def test_every_plan_is_proved_and_costs_no_more_than_algorithm_1():
    chance, spared = random.Random(0), 0
    for _ in range(150):
        count = chance.randint(5, 70)
        graph = networkx.Graph(
            (max(0, v - chance.choice((1, 1, 1, 2, 3))), v) for v in range(1, count)
        )
        costs = tuple(chance.choice((1, 1, 1, 3)) for _ in graph)
        masses = {v: chance.choice((1, 1, 1, 2)) for v in graph}
        known = chance.sample(sorted(graph.edges), chance.choice((0, 0, 2)))
        search = started(graph, Sites(costs=costs), masses=masses, known=known)
        assert search.best.question.sensors == tuple(sorted(search._planned))
        usual = search.sites.cost(search.forest.sensors())
        assert search.upper <= usual
        spared += search.upper < usual
    assert spared > 100


@pytest.mark.parametrize(
    ("text", "sensors"),
    [("1(2 1(2 8))", 2), ("1(2 1(2 7))", 3), ("1(2 2(2 8))", 2), ("1(1 2 1(1 2 12))", 2)],
)
def test_one_sensor_serves_two_forks_above_something_deep(text, sensors):
    assert started(tree(text)).upper == sensors


def test_a_forbidden_input_is_replaced_by_its_neighbours():
    search = started(tree("9 9 1(1 7)"), Sites(forbidden=frozenset([0])))
    assert search.best.question.sensors == (1, 10, 19)


def test_of_branches_that_all_have_twins_only_one_can_go_unsensed():
    assert surveyed("3 3 4 1(1 2)", 2) == (3, 4)


def test_a_required_sensor_serves_its_branch():
    assert surveyed("3 4 1(1 2)", 2, Sites(required=frozenset([1])))[0] == 2


def test_like_branches_need_a_sensor_above_their_own():
    assert surveyed("2(1 3(1 1)) 2(1 3(1 1))", 1)[0] == 3


@pytest.mark.parametrize("jobs", [1, 2])
def test_no_single_sensor_is_left_to_meet_the_only_obstruction(monkeypatch, jobs):
    monkeypatch.setattr(passes, "PASSES", (passes.Pass(0, 4, 6),))
    result = sensorproof.minimize(tree("5(3 4)"), inputs=[0], jobs=jobs, timeout=300)
    assert (result.lower, result.upper) == (2, 2)
    assert sensorproof.verify(result.certificate).status == "valid"
    assert "minimum" in str(result).lower() or "smallest" in str(result).lower()


def test_legs_of_two_and_three_are_settled_before_any_larger_core():
    question = ask(tree("9 (2 3)"), inputs=[0])
    search = Search(question, Sites(), Effort.start(100_000, 0, 1))
    minimizer = passes.Minimizer(search)
    list(search.start())
    assert search.upper == 2
    list(minimizer.advance(passes.PASSES[1]))
    assert search.upper == 1
