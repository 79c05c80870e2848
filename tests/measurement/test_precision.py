import json
import math
from functools import partial

import networkx as nx
import numpy as np
import pytest
from flint import acb, acb_mat, arb_mat, ctx
from scipy.optimize import least_squares

from sensorproof.cli import main
from sensorproof.measurement import precision
from sensorproof.measurement.analysis import analyses
from sensorproof.measurement.settings import Settings
from sensorproof.model.effort import Effort
from sensorproof.model.errors import InputError
from sensorproof.questions.build import ask

TREE = [1, 2, 3, 1.5, 0.8]
RECORD = {"noise": 1e-3, "rate": 8, "duration": 50}


def errors(edges):
    return np.array([edge.worst_case for edge in edges])


def recorder(result):
    """The stated experiment as a function from log weights to samples in time."""
    question, experiment = result.question, result.experiment
    unit = np.eye(len(question.network.nodes))
    incidence = np.array([unit[a] - unit[b] for a, b in question.network.edges])
    masses = np.diag([float(question.mass(node)) for node in range(len(unit))])
    s = 2j * np.pi * np.array(experiment.frequencies)
    times = np.arange(experiment.samples) / experiment.rate
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, len(s))
    tones = np.exp(np.outer(times, s) + 1j * phases) * experiment.amplitude * math.sqrt(2 / len(s))

    def record(logs):
        laplacian = incidence.T * np.exp(logs) @ incidence
        states = np.linalg.solve(
            s[:, None, None] * masses + laplacian, unit[None, :, question.inputs]
        )
        return np.einsum("tf,fji->tji", tones, states[:, question.sensors]).real.ravel()

    return record


def nominal(result):
    return np.log([edge.weight for edge in result.edges])


def by_differences(result, directions):
    record, logs = recorder(result), nominal(result)
    slopes = (
        np.array([record(logs + 1e-5 * d) - record(logs - 1e-5 * d) for d in directions]) / 2e-5
    )
    return result.experiment.noise * np.sqrt(np.diag(np.linalg.inv(slopes @ slopes.T)))


def test_errors_match_the_spread_of_fits():
    result = precision(
        "example-tree", sensors=[1, 3, 4], weights=TREE, noise=2e-4, rate=4, duration=25
    )
    record, logs = recorder(result), nominal(result)
    rng, clean = np.random.default_rng(1), record(logs)

    def fit():
        data = clean + rng.normal(0, result.experiment.noise, clean.shape)
        return least_squares(lambda x: record(x) - data, logs, method="lm", xtol=1e-5).x

    spread = np.std([fit() for _ in range(150)], axis=0)
    assert errors(result.edges) == pytest.approx(spread, rel=0.2)


@pytest.mark.parametrize(
    ("network", "given"),
    [
        ("example-tree", {"sensors": [1, 3, 4]}),
        ("cycle:5", {"sensors": [2, 5], "inputs": [1, 3], "amplitude": 3}),
        ("example-tree", {"sensors": [1, 3, 6], "masses": {1: 0, 5: 0, 3: "5/2"}}),
    ],
)
def test_errors_match_differences_in_time(network, given):
    result = precision(network, weights=TREE, **RECORD, **given)
    assert errors(result.edges) == pytest.approx(by_differences(result, np.eye(5)), rel=1e-4)


def test_known_weights_drop_out_and_ties_are_one_unknown():
    priors = {"known": ["1-2"], "equal": ["1-3,1-4"]}
    result = precision("star:5", sensors=[1], weights=[1, 2, 2, 5], **priors, **RECORD)
    tied, last = by_differences(result, np.array([[0, 1, 1, 0], [0, 0, 0, 1]]))
    assert result.edges[0].status == "known"
    assert errors(result.edges) == pytest.approx([0, tied, tied, last], rel=1e-4)


def test_a_known_value_replaces_the_files():
    result = precision("baran-wu-33", sensors=[1], known={"1-2": 7})
    assert result.edges[0].weight == 7


def test_singular_information_spoils_only_the_weights_in_its_kernel():
    result = precision("star:4", sensors=[1, 2], weights=[1, 2, 2], **RECORD)
    first, _ = by_differences(result, np.array([[1, 0, 0], [0, 1, 1]]))
    assert errors(result.edges) == pytest.approx([first, np.inf, np.inf], rel=0.01)
    assert [each.changes for each in result.invisible] == [((("1", "3"), 1), (("1", "4"), -1))]
    assert result.condition is None
    assert "rounding" in result.notes[-1]


def test_edges_in_series_through_a_massless_node():
    result = precision("path:3", sensors=[1], weights=[1, 2], masses={2: 0})
    assert [each.changes for each in result.invisible] == [((("2", "3"), 1), (("1", "2"), -0.5))]


def test_edges_that_no_input_reaches():
    graph = nx.Graph([(1, 2), (3, 4)])
    seen, unseen = precision(graph, inputs=[1], sensors=[1, 3], weights=[1, 1]).edges
    assert (seen.status, unseen.status) == ("estimated", "unresolved")
    blind = precision(graph, inputs=[1], sensors=[3], weights=[1, 1], goal="5%")
    assert [edge.status for edge in blind.edges] == ["unresolved"] * 2
    assert [edge.label for edge in blind.goal.out_of_reach] == ["3-4"]


def exact_errors(result):
    """The errors for one sensed input, from the Fisher information in 600-bit arithmetic."""
    experiment, size = result.experiment, len(result.question.network.nodes)
    edges = list(zip(result.question.network.edges, result.edges, strict=True))
    rows = []
    with ctx.workprec(600):
        for frequency in experiment.frequencies:
            matrix = acb_mat(size, size, acb(0, 2 * math.pi * frequency))
            for (a, b), edge in edges:
                for i, j, sign in ((a, a, 1), (b, b, 1), (a, b, -1), (b, a, -1)):
                    matrix[i, j] += sign * edge.weight
            state = matrix.solve(acb_mat(size, 1, [1] + [0] * (size - 1)))
            slopes = [edge.weight * (state[a, 0] - state[b, 0]) ** 2 for (a, b), edge in edges]
            rows += [[x.real for x in slopes], [x.imag for x in slopes]]
        covariance = (arb_mat(rows).transpose() * arb_mat(rows)).inv()
    scale = experiment.noise * math.sqrt(len(experiment.frequencies) / experiment.samples)
    return scale * np.sqrt([float(covariance[k, k]) for k in range(len(edges))])


def test_figures_that_survive_rounding_are_right():
    statuses = set()
    for size in (6, 11, 16):
        result = precision(
            f"path:{size}", sensors=[1], weights=[1 + k % 3 for k in range(size - 1)]
        )
        for edge, exact in zip(result.edges, exact_errors(result), strict=True):
            statuses.add(edge.status)
            assert edge.error is None or edge.error == pytest.approx(exact, rel=0.02)
    assert statuses == {"estimated", "unresolved"}


def test_defaults_do_not_depend_on_the_unit_of_the_weights():
    slow, fast = (precision("path:3", sensors=[1], weights=[w, 2 * w]) for w in (1e-6, 1e6))
    assert errors(slow.edges) == pytest.approx(errors(fast.edges), rel=1e-6)


def test_a_well_measured_weight_does_not_suffer_from_the_others():
    result = precision("baran-wu-33", sensors=[1], timeout=1e6)
    assert result.edges[0].error == pytest.approx(0.00054, rel=0.01)
    assert result.edges[0].error == pytest.approx(exact_errors(result)[0], rel=1e-6)


def test_a_goal_is_met_and_each_added_sensor_is_needed():
    ask = partial(precision, "path:12", weights=[1 + k % 3 for k in range(11)], timeout=1e6)
    goal = ask(sensors=[1], goal="1%").goal
    assert (goal.outcome, goal.fewest) == ("reached", len(goal.added))
    again = ask(sensors=["1", *goal.added])
    assert errors(goal.edges) == pytest.approx(errors(again.edges), rel=1e-3)
    assert errors(again.edges).max() <= 0.01
    for sensor in goal.added:
        assert errors(ask(sensors={"1", *goal.added} - {sensor}).edges).max() > 0.01


def test_a_goal_on_a_network_with_a_closed_switch(tmp_path):
    (path := tmp_path / "net.csv").write_text("from,to,weight\na,b,1\nb,c,1/0\nc,d,2\n")
    result = precision(path, inputs=["a"], goal="5%", timeout=1e6)
    assert (result.goal.outcome, len(result.edges)) == ("reached", 2)


def test_the_first_lines_name_the_sensors_and_what_was_assumed():
    result = precision("star:4", weights=[1, 2, 3], goal="5%", rate=50, timeout=1e6)
    answer, assumed, *_ = str(result).splitlines()
    assert f"({', '.join(result.goal.added)})" in answer
    assert assumed.startswith("Assumed") and "--noise" in assumed and "--rate" not in assumed


def test_a_goal_serves_only_the_targets():
    given = {"sensors": [1, 2], "weights": [1, 2, 2], "goal": 0.05}
    assert precision("star:4", **given).goal.added == ("3",)
    result = precision("star:4", target="1-2", **given)
    assert (result.goal.added, result.invisible) == ((), ())


def test_a_goal_out_of_reach_is_named():
    result = precision("path:4", weights=[1, 1e4, 1], goal="5%", **RECORD)
    (missed,) = result.goal.out_of_reach
    everywhere = precision("path:4", sensors=[1, 2, 3, 4], weights=[1, 1e4, 1], **RECORD)
    assert (result.goal.outcome, missed.label) == ("out-of-reach", "2-3")
    assert missed.error == pytest.approx(everywhere.edges[1].error)
    assert "2 of 3 weights reach 5%" in str(result)


def test_an_unfinished_search_says_so():
    settings = Settings.read(1, "1%", None, None, "5%")
    question = ask("star:4", [1], weights=[1, 2, 2], scope="given")
    *_, result = analyses(question, settings, Effort(deadline=0))
    assert result.goal.outcome == "timeout"
    assert "--timeout" in str(result)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"noise": 0}, "noise must be positive"),
        ({"noise": float("nan")}, "noise must be a decimal"),
        ({"rate": "1e999"}, "rate must be positive"),
        ({"rate": 1, "duration": 2}, "2 samples"),
        ({"goal": 5}, "below 100%"),
        ({"order": 3}, "no order"),
        ({"sensors": []}, "--sensors"),
        ({"weights": None}, "--weights"),
        ({"weights": [1, "1e-99"]}, "edge 2-3"),
        ({"known": ["1-2", "2-3"]}, "no unknown weight"),
        ({"equal": ["1-2,2-3"]}, "said to be equal"),
        ({"timeout": 1e-9}, "--timeout"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(InputError, match=message):
        precision("path:3", **{"sensors": [1], "weights": [1, 2]} | given)


def test_command_line_and_plots(tmp_path, capsys):
    arguments = [
        "precision",
        "star:4",
        "--sensors",
        "1,2",
        "--weights",
        "1,2,2",
        "--timeout",
        "1e6",
    ]
    assert main([*arguments, "--goal", "5%", "--plot", str(tmp_path / "errors.svg")]) == 0
    assert "not a proof" in capsys.readouterr().out
    assert "not a proof" in (tmp_path / "errors.svg").read_text()
    assert main([*arguments, "--json", "--rate", "10", "--duration", "30", "--noise", "0.01"]) == 0
    data = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert (data["format"], data["experiment"]["samples"]) == (1, 300)
    assert [edge["error"] is None for edge in data["edges"]] == [False, True, True]
    assert main([*arguments, "--plot", str(tmp_path / "errors.gif")]) == 2


def test_names_are_not_read_as_mathematics_in_a_plot(tmp_path):
    graph = nx.Graph([(r"$\bad", "b$")])
    precision(graph, inputs=["b$"], sensors=["b$"], weights=[1]).plot(tmp_path / "errors.pdf")
    assert (tmp_path / "errors.pdf").read_bytes().startswith(b"%PDF")
