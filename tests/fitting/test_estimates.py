"""Weights, errors and the verdict on the model, on records from another integrator."""

import networkx as nx
import numpy as np
import pytest

from fitting.support import SENSORS, TREE, deviations, fit, random_case, record, recovers, weighted
from sensorproof import InputError
from sensorproof.fitting import analysis

pytestmark = pytest.mark.usefixtures("first_descent")

DATA = record(TREE, SENSORS, samples=1200)
RANDOM = np.random.default_rng(0).random((3, 1200))


def notes(result):
    return " ".join(result.notes)


def test_intervals_cover_the_truth():
    """A sample of `benchmarks/fitting.py`."""
    cases = [random_case(seed) for seed in range(24)]
    results = [fit(nominal, data) for _, nominal, data in cases]
    found = np.concatenate([deviations(x, case[0]) for x, case in zip(results, cases, strict=True)])
    assert 0.9 < np.mean(np.abs(found) < 1.96) < 0.985
    assert all(result.adequate for result in results)


def test_noise_state_and_offsets_are_estimated():
    start, noise = [5, 4, 3, 2, 1, 0], [1e-4, 1e-3, 1e-2]
    data = record(TREE, SENSORS, noise=noise, start=start)
    result = fit(TREE, data)
    assert [sensor.noise for sensor in result.sensors] == pytest.approx(noise, rel=0.1)
    assert result.initial_state == pytest.approx(start, abs=0.05)
    shifted = data | {"3": data["3"] + 0.2, "4": data["4"] - 0.5}
    assert "Add --offsets" in str(fit(TREE, shifted))
    assert recovers(result := fit(TREE, shifted, offsets=True))
    assert [x.offset for x in result.sensors] == pytest.approx([0.1, 0.3, -0.4], abs=0.01)


def test_offsets_cover_an_inflow_that_is_not_logged():
    inflows = {1: DATA["u_1"] + 0.02, 6: np.full(1200, -0.08)}
    data = record(TREE, SENSORS, samples=1200, inputs=inflows) | {"u_1": DATA["u_1"]}
    del data["u_6"]
    assert "Add --offsets" in str(fit(TREE, data))
    assert recovers(result := fit(TREE, data, offsets=True))
    assert result.drift == pytest.approx(-0.06 / 6, rel=1e-3)


def test_each_record_is_weighted_by_its_own_noise():
    loud = record(TREE, SENSORS, seed=1, noise=3e-2, samples=300)
    assert recovers(result := fit(TREE, [loud, DATA]))
    assert "noise differs between the records" in notes(result)
    alone = [edge.error for edge in fit(TREE, DATA).edges]
    assert [edge.error for edge in result.edges] == pytest.approx(alone, rel=0.05)


def test_a_copy_of_a_record_does_not_shrink_the_errors():
    result = fit(TREE, [DATA, dict(DATA)])
    assert result.edges == fit(TREE, DATA).edges and "only repeated another" in notes(result)


def test_noise_that_sensors_share_is_named():
    common = np.random.default_rng(1).normal(0, 2e-3, 1200)
    result = fit(TREE, DATA | {x: DATA[x] + common for x in "34"})
    assert "Sensors 3 and 4 share noise" in notes(result)


def test_a_record_too_short_to_show_a_missing_edge_is_not_called_adequate():
    (truth := TREE.copy()).add_edge(3, 4, weight=0.5)
    result = fit(TREE, record(truth, SENSORS, noise=1e-5, samples=20))
    assert result.to_dict()["adequate"] is None and "too short" in str(result)


def test_a_descent_that_was_cut_short_does_not_blame_the_model(monkeypatch):
    monkeypatch.setattr(analysis, "_SHARE_TO_SEARCH", 0)
    result = fit(weighted(TREE, [1.3, 2, 2, 1.5, 1]), DATA)
    assert result.adequate is None and "time ran out" in str(result)


def test_a_wrong_nominal_weight_stands_out():
    result = fit(weighted(TREE, [1, 2, 3, 1.5, 0.88]), DATA)
    assert [edge.nodes for edge in result.edges if abs(edge.change) > 4] == [("5", "6")]
    assert "Changed   More than 4 errors from the nominal value: 5-6 (-9" in str(result)


def test_nominal_weights_in_another_unit_do_no_harm():
    assert recovers(fit(weighted(TREE, [1e5, 2e5, 3e5, 1.5e5, 0.8e5]), DATA))


@pytest.mark.parametrize("edge", [(1, 6), (3, 4), (4, 6), (2, 6)])
def test_a_missing_edge_is_not_adequate(edge):
    (truth := TREE.copy()).add_edge(*edge, weight=0.5)
    result = fit(TREE, record(truth, SENSORS, noise=1e-5))
    assert not result.to_dict()["adequate"] and str(result).startswith("Not adequate")


def test_hum_and_spikes_are_named():
    hum = fit(TREE, DATA | {"3": DATA["3"] + 2e-3 * np.sin(np.arange(1200) * 2.0)})
    assert hum.to_dict()["misfits"] == {"3": "correlated"}
    spiked = np.where(np.arange(1200) == 770, -9.0, DATA["4"])
    assert "as at 4, 77 s into the record" in notes(fit(TREE, DATA | {"4": spiked}))


@pytest.mark.parametrize("jitter", [0.0003, 0.003])
def test_jitter_is_told_to_be_of_the_stamps_or_of_the_samples(jitter):
    times = DATA["time"] + np.random.default_rng(1).normal(0, jitter, 1200)
    stamps, samples = (
        fit(TREE, DATA | {"time": times}),
        fit(TREE, record(TREE, SENSORS, times=times)),
    )
    assert stamps.weights == pytest.approx(fit(TREE, DATA).weights, rel=1e-3)
    assert recovers(stamps)
    assert recovers(samples)
    assert ["jitter" in notes(x) for x in (stamps, samples)] == [True, False]


def test_plain_causes_of_a_misfit_are_named():
    assert "Sensor 4 never changes" in notes(fit(TREE, DATA | {"4": np.zeros(1200)}))
    assert "Widen the bounds on 1-2" in str(fit(TREE, DATA, bounds={(1, 2): (2, 3)}))
    broken = record(weighted(TREE, [1, 2, 3, 1.5, 1e-5]), SENSORS, samples=1200)
    assert "broken line" in " ".join(str(fit(TREE, broken)).split())


def test_data_without_noise_fit():
    result = fit(TREE, record(TREE, SENSORS, noise=0))
    assert result.adequate and result.weights == pytest.approx([1, 2, 3, 1.5, 0.8], rel=1e-7)


def kept(rows):
    return {title: column[rows] for title, column in DATA.items()}


@pytest.mark.parametrize(
    ("data", "note"),
    [
        (DATA | {x: np.where(RANDOM[k] < 0.3, np.nan, DATA[x]) for k, x in enumerate("134")}, ""),
        (kept(np.r_[:300, 450:800, 801:1200]), "anew after 2 gaps"),
        (DATA | {"u_1": np.where(RANDOM[0] < 0.005, np.nan, DATA["u_1"])}, "anew after"),
        (kept(RANDOM[0] > 0.05), "Rows are missing"),
        (record(TREE, SENSORS, times=np.cumsum(RANDOM[1, :400] / 5)), ""),
        (record(TREE, SENSORS, driven=[1, 6]), ""),
        ([record(TREE, [1, 3]), record(TREE, [3, 4], seed=1)], ""),
        (DATA | {x: DATA[x] + 230 for x in "134"}, ""),
    ],
)
def test_gaps_uneven_steps_and_several_records(data, note):
    assert recovers(result := fit(TREE, data))
    assert note in notes(result) and bool(note) == bool(result.notes)


def test_priors_and_masses_are_honoured():
    masses, truth = {1: 0, 2: 2, 5: 0}, weighted(TREE, [1, 2, 3, 1.5, 1.5])
    data = record(truth, SENSORS, masses=masses)
    result = fit(TREE, data, masses=masses, known=["1-2"], equal=[["5-4", "5-6"]])
    assert result.adequate and result.weights == pytest.approx([1, 2, 3, 1.5, 1.5], rel=0.01)
    assert (result.weights[0], result.edges[0].status) == (1, "known")
    assert result.weights[3] == result.weights[4]
    edge = fit(TREE, DATA, bounds={"2-3": ("2.1", 3)}).edges[1]
    assert (edge.weight, edge.status) == (pytest.approx(2.1), "at-bound")
    with pytest.raises(InputError, match="needs a value"):
        fit(nx.Graph(list(TREE.edges)), DATA, known=["1-2"])


def test_an_edge_that_no_sensor_sees_is_unresolved():
    (network := TREE.copy()).add_edge(7, 8, weight=1)
    result = fit(network, DATA)
    assert [edge.status for edge in result.edges] == ["estimated"] * 5 + ["unresolved"]
    assert "leave 1 of 6 weights unsettled" in str(result)


@pytest.mark.parametrize(
    ("signal", "step", "note"),
    [
        (np.zeros_like, 0.1, "input is zero"),
        (np.ones_like, 0.1, "input is constant"),
        (np.sin, 0.1, "no richer than 1 sine"),
        (lambda t: np.sin(t**2), 50, "sample faster"),
    ],
)
def test_a_poor_experiment_is_named(signal, step, note):
    times = step * np.arange(400)
    assert note in notes(fit(TREE, record(TREE, [1], times=times, inputs={1: signal(times)})))


def test_short_of_time_the_first_rows_are_fitted(monkeypatch):
    monkeypatch.setattr(analysis, "_SHARE_TO_CONDENSE", 0)
    result = fit(TREE, record(TREE, SENSORS, samples=5000))
    assert recovers(result) and not result.finished
    assert "only the first 4,096 of 5,000 samples" in notes(result)


def test_a_closed_switch_joins_its_ends(tmp_path):
    (tmp_path / "a.csv").write_text("from,to,weight\n1,2,2\n2,3,1/0\n3,4,3\n")
    truth = weighted(nx.Graph([(1, 2), (2, 4)]), [2.2, 2.7])
    data = record(truth, [1, 2], masses={2: 2})
    data["3"] = data.pop("2")
    assert recovers(result := fit(tmp_path / "a.csv", data), truth)
    assert result.to_dict()["joined"] == {"3": "2"}
