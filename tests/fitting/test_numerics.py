"""The condensed sum of squares and its derivatives, against plain integration."""

import networkx as nx
import numpy as np
import pytest

from fitting.support import integrate, record, weighted
from sensorproof.fitting import filters
from sensorproof.fitting.condensing import Condenser, RateGrid
from sensorproof.fitting.likelihood import Likelihood
from sensorproof.fitting.records import Record
from sensorproof.fitting.unknowns import Unknowns
from sensorproof.questions.build import ask

GRAPH = nx.Graph([(1, 2), (1, 3), (1, 4), (1, 5), (2, 5)])
SENSORS, DRIVEN = [1, 2, 4], [1, 5]


def likelihood(data, masses, weights):
    question = ask(GRAPH, SENSORS, inputs=DRIVEN, masses=masses)
    inputs, values = ([data[f"{x}{v}"] for v in vs] for x, vs in (("u_", DRIVEN), ("", SENSORS)))
    whole = Record(data["time"], np.column_stack(inputs), np.column_stack(values))
    condenser = Condenser(whole, grid := RateGrid([whole]), False)
    assert sum(condenser.advance()) == len(whole.times)
    return Likelihood(question, Unknowns(question, weights), grid, [condenser.result()], 10, False)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_condensing_keeps_the_sum_of_squares_of_any_weights(scale, monkeypatch):
    monkeypatch.setattr(filters, "_CHUNK", 170)
    rng, masses = np.random.default_rng(0), {1: 0, 3: 2}
    times = np.cumsum(rng.choice([0.01, 0.1, 0.13, 2], 500))
    data = record(weighted(GRAPH, [1, 2, 3, 4, 5]), SENSORS, times=times, driven=DRIVEN)
    data["2"][rng.random(500) < 0.3] = np.nan
    weights = scale * rng.uniform(0.5, 3, 5)
    trial = likelihood(data, masses, weights).at(np.log(weights), np.full(3, 1e-5))

    def sensed(start, gain):
        inputs = {node: gain * data[f"u_{node}"] for node in DRIVEN}
        return integrate(weighted(GRAPH, weights), times, inputs, start, masses)[:, [0, 1, 3]]

    rest = (np.column_stack([data[str(node)] for node in SENSORS]) - sensed([0] * 5, 1)).ravel()
    seen = np.isfinite(rest)
    free = np.column_stack([sensed(start, 0).ravel() for start in np.eye(5)[1:]])[seen]
    left = rest[seen] - free @ np.linalg.lstsq(free, rest[seen], rcond=1e-9)[0]
    assert trial.squares.sum() == pytest.approx(left @ left, rel=1e-6)


@pytest.mark.parametrize(
    ("weights", "masses"),
    [([1, 2, 3, 4, 5], {}), ([2, 2, 2, 2, 1], {}), ([1, 2, 2 + 1e-5, 4, 5], {1: 0, 5: 0, 2: 3})],
)
def test_derivatives_agree_with_differences_also_at_equal_rates(weights, masses):
    data = record(weighted(GRAPH, weights), SENSORS, noise=0, driven=DRIVEN, masses=masses)
    problem, logs, noise = likelihood(data, masses, weights), np.log(weights), np.full(3, 1e-3)
    step = 1e-5 * np.array([1, 0.5, 0.5, -2, 0.7])
    change = (problem.at(logs - step, noise).residual - problem.at(logs + step, noise).residual) / 2
    rows = problem.records[0].values.size
    slope = problem.at(logs, noise).jacobian[:rows] @ step
    assert slope == pytest.approx(change[:rows], abs=1e-5)
    assert np.abs(change).max() > 1e-2
