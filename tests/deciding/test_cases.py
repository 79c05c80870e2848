"""The bundled cases' known answers, through the API and the command line."""

import json
import tomllib
from fractions import Fraction

import pytest
import sympy

import sensorproof
from sensorproof.cli import main
from sensorproof.readers import bundled_cases

ANSWERS = [
    pytest.param(name, answer, id=f"{name}-{'+'.join(answer['sensors'])}")
    for name, path in bundled_cases().items()
    for answer in tomllib.loads(path.read_text()).get("answers", [])
]


def markov_parameters(network, weights, sensors):
    """By plain matrix powers, which shares nothing with the product."""
    size = len(network.nodes)
    laplacian = sympy.zeros(size)
    for (a, b), weight in zip(network.edges, map(sympy.sympify, weights), strict=True):
        drop = sympy.eye(size)[:, a] - sympy.eye(size)[:, b]
        laplacian += weight * drop * drop.T
    state, found = sympy.eye(size)[:, network.inputs[0]], []
    for _ in range(2 * size):
        found += [state[network.position[sensor]] for sensor in sensors]
        state = (-laplacian * state).expand()
    return found


@pytest.mark.parametrize(("name", "answer"), ANSWERS)
def test_the_known_answer(name, answer, capsys):
    network, sensors = sensorproof.read(name), answer["sensors"]
    result = sensorproof.check(network, sensors=sensors, lowest_order="lowest_order" in answer)
    assert (result.verdict, result.evidence) == (answer["verdict"], "checked")
    if "lowest_order" in answer:
        assert result.lowest_order == (answer["lowest_order"],) * 2
    ours = [[x.exact for x in vector] for vector in result.twins or ()]
    for first, *others in filter(None, (ours, answer.get("twins"))):
        for other in others:
            assert other != first
            expected = markov_parameters(network, first, sensors)
            assert markov_parameters(network, other, sensors) == expected
    code = main(["check", name, "--sensors", ",".join(sensors), "--json"])
    assert code == int(answer["verdict"] == "not-identifiable")
    assert json.loads(capsys.readouterr().out)["verdict"] == answer["verdict"]


@pytest.mark.parametrize(
    ("name", "sensors", "expected"),
    [("fork", "3,4", {(6, 2, 2), (3, 4, 4)}), ("two-legs", "1,3,5", {(2, 2, 4, 1), (4, 1, 2, 2)})],
)
def test_the_twins_are_the_simplest(name, sensors, expected):
    twins = sensorproof.check(name, sensors=sensors).twins
    assert {tuple(Fraction(x.exact) for x in vector) for vector in twins} == expected


def test_equal_weights_leave_the_star_uncontrollable_yet_identified():
    asked = {"sensors": [1], "scope": "given"}
    assert sensorproof.check("star:4", weights="1,1,1", **asked).verdict == "identifiable"
    assert sensorproof.check("star:4", weights="1,1,2", **asked).verdict == "not-identifiable"


def test_a_truncated_refutation_names_the_order_that_separates():
    network = sensorproof.read("path:4")
    result = sensorproof.check(network, sensors=[1], order=4)
    assert (result.verdict, result.separating_order) == ("not-identifiable", 5)
    first, second = (markov_parameters(network, [x.exact for x in v], ["1"]) for v in result.twins)
    assert first[:5] == second[:5]
    assert first[5] != second[5]
    assert sensorproof.check(network, sensors=[1], order=5).verdict == "identifiable"


def test_z3_alone_finds_the_stars_twins_and_proves_its_uniqueness():
    refuted = sensorproof.check("star:4", sensors=[1, 2], method="smt")
    a, b = ([Fraction(x.exact) for x in vector] for vector in refuted.twins)
    assert (refuted.evidence, a[1] != a[2], b) == ("checked", True, [a[0], a[2], a[1]])
    proved = sensorproof.check("star:4", sensors=[1, 2, 3], method="smt")
    assert (proved.verdict, proved.evidence) == ("identifiable", "solver")
    assert [step["rule"] for step in proved.certificate.proof["steps"]] == ["plain"]


def test_z3s_algebraic_numbers_stay_exact():
    known = {"1-2": "1", "2-3": "1", "3-4": "5"}
    network = sensorproof.read("path:4")
    asked = {"sensors": [4], "scope": "given", "weights": known, "target": "2-3"}
    result = sensorproof.check(network, method="smt", **asked)
    first, second = ([x.exact for x in vector] for vector in result.twins)
    assert any("sqrt" in x or "CRootOf" in x for x in second)
    for number in result.twins[1]:
        assert (
            abs(sympy.N(sympy.sympify(number.exact), 50) - sympy.Float(number.decimal, 50)) < 1e-38
        )
    expected = markov_parameters(network, first, ["4"])
    found = markov_parameters(network, [sympy.N(sympy.sympify(x), 60) for x in second], ["4"])
    assert all(abs(a - b) < 1e-40 for a, b in zip(found, expected, strict=True))
