from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import expm

from reports.pages import check, report
from sensorproof.maths.modes import Modes
from sensorproof.model.numbers import Number
from sensorproof.questions.build import ask
from sensorproof.render.content import Exhibit
from sensorproof.render.responses import step_responses

TIMES = np.array([0, 0.1, 0.7, 3])


def responses_of(result):
    return step_responses(Exhibit("", result.question, result.twins))


def gaps(responses):
    return [np.abs(trace.first - trace.second).max() for trace in responses.traces]


def test_masses_agree_with_the_matrix_exponential():
    question = ask("path:3", masses={1: 2, 3: "1/2"})
    laplacian = np.array([[3, -3, 0], [-3, 8, -5], [0, -5, 5]])
    system = np.zeros((4, 4))
    system[:3] = np.c_[-laplacian, [0, 0, 1]] / np.array([[2], [1], [0.5]])
    expected = np.array([expm(system * t)[:3, 3] for t in TIMES]).T
    assert Modes(question, range(3), [3, 5]).step(2, TIMES) == pytest.approx(expected)


def test_nodes_without_mass_follow_at_once():
    states = Modes(ask("path:3", masses={1: 0, 2: 0, 3: 2}), range(3), [4, 5]).step(0, TIMES)
    assert states == pytest.approx(TIMES / 2 + np.array([[1 / 4 + 1 / 5], [1 / 5], [0]]))


@pytest.mark.parametrize(
    ("network", "sensors", "options", "parting"),
    [
        ("fork", [3, 4], {}, {"1", "2"}),
        ("star:4", [1, 2], {"masses": {1: 0, 2: 3}}, {"3", "4"}),
        ("star:5", [1], {"inputs": [2, 3]}, {"4", "5"}),
    ],
)
def test_twins_coincide_at_the_sensors_and_part_elsewhere(network, sensors, options, parting):
    result = check(network, sensors, **options)
    responses = responses_of(result)
    *sensed, unsensed = gaps(responses)
    assert len(sensed) == 2
    assert max(sensed) < 1e-12
    assert unsensed > 1e-2
    assert set(result.question.names(responses.parting)) < parting


def test_twins_of_a_truncation_are_not_said_to_coincide(tmp_path):
    result = check("path:4", [1], order=2)
    assert gaps(responses_of(result))[0] > 1e-4
    assert "agree through order 2, and may part later" in report(result, tmp_path).text


def test_twins_that_no_input_reaches_have_no_responses(tmp_path):
    result = check(nx.Graph([(1, 2), (3, 4)]), [1], inputs=[1])
    assert responses_of(result) is None
    assert "No step responses are drawn" in report(result, tmp_path).text


def test_without_a_sensor_or_a_gap_there_are_no_responses():
    assert responses_of(check("path:2", [], masses={2: 0})) is None


def test_weights_beyond_floating_point_have_no_responses():
    result, huge = check("star:4", [1, 2]), Number("1e999", "1e999")
    assert responses_of(replace(result, twins=((huge,) * 3, result.twins[1]))) is None
