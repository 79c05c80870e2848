import json
from fractions import Fraction

import pytest
import sympy

import sensorproof
from placement.oracle import known, numbers
from sensorproof.cli import main
from sensorproof.placement import passes
from sensorproof.placement import verb as verbs

PATIENT = {"jobs": 1, "timeout": 300}


def markov(graph, weights, sensors):
    nodes = list(graph)
    laplacian = sympy.zeros(len(nodes))
    for a, b in graph.edges:
        ends = sympy.Matrix([(v == a) - (v == b) for v in nodes])
        laplacian += weights.get(frozenset((a, b)), 1) * ends * ends.T
    state, found = sympy.Matrix([int(v == 1) for v in nodes]), []
    for _ in range(2 * len(nodes)):
        state = (laplacian * state).expand()
        found += [state[nodes.index(v)] for v in sensors]
    return sympy.Matrix(found)


def test_removals_and_conclusion_agree_with_brute_force():
    for graph, good in known("trees"):
        result = sensorproof.compare(graph, inputs=[1], scope="all", **PATIENT)
        placed = numbers(result.algorithm1.sensors)
        least = min(map(len, good))
        assert result.conclusion == ("necessary" if least == len(placed) else "sufficient-only")
        assert numbers(removal.sensor for removal in result.removals) == placed
        for removal in result.removals:
            rest = placed - {int(removal.sensor)}
            assert removal.verdict == ("identifiable" if rest in good else "not-identifiable")
            if rest not in good:
                edges = list(map(numbers, removal.edges))
                first, second = (
                    {e: sympy.Rational(Fraction(x.decimal)) for e, x in zip(edges, v, strict=True)}
                    for v in removal.twins
                )
                assert first != second
                a, b = markov(graph, first, rest), markov(graph, second, rest)
                assert all(abs(x - y) <= abs(x) / 10**30 for x, y in zip(a, b, strict=True))


@pytest.mark.parametrize("size", range(3, 9))
def test_proposition_two(size):
    result = sensorproof.compare(f"star:{size}", scope="all", **PATIENT)
    assert len(result.algorithm1.sensors) == size - 1
    assert (result.minimum.lower, result.minimum.upper) == (size - 2, size - 2)
    assert result.conclusion == "sufficient-only"
    verdicts = [removal.verdict for removal in result.removals]
    assert verdicts == ["identifiable"] + ["not-identifiable"] * (size - 2)


def test_the_33_bus_feeder_in_four_meanings(monkeypatch):
    for module in (passes, verbs):
        monkeypatch.setattr(module, "PASSES", (passes.Pass(0, 4), passes.Pass(0, 4)))
    result = sensorproof.compare("baran-wu-33", **PATIENT)
    assert (result.algorithm1.verdict, len(result.removals)) == ("identifiable", 4)
    uppers = {scope: found.upper for scope, found in result.meanings.items()}
    assert uppers == {"all": 3, "almost-all": 1, "local": 1, "given": 1}
    assert sensorproof.verify(result.certificate).status == "valid"


@pytest.mark.parametrize(
    "assumptions",
    [{"target": "5-4"}, {"known": "5-6"}, {"inputs": [1, 4]}, {"scope": "local"}],
    ids=str,
)
def test_removals_under_assumptions_agree_with_check(assumptions):
    options = {"scope": "all"} | PATIENT | assumptions
    result = sensorproof.compare("example-tree", **options)
    for removal in result.removals:
        rest = set(result.algorithm1.sensors) - {removal.sensor}
        checked = sensorproof.check("example-tree", sensors=rest, detail="none", **options)
        assert removal.verdict == checked.verdict


def test_an_insufficient_set_leads_to_no_conclusion():
    result = sensorproof.compare("path:3", masses={2: 0}, scope="all", **PATIENT)
    assert (result.algorithm1.verdict, result.conclusion) == ("not-identifiable", "undecided")


def run(capsys, *arguments):
    assert main([*arguments, "--jobs", "1", "--timeout", "3000"]) == 0
    return capsys.readouterr().out


def test_the_json_has_the_promised_keys(capsys):
    data = json.loads(run(capsys, "compare", "star:4", "--json"))
    assert (data["format"], data["conclusion"]) == (1, "sufficient-only")
    assert data["algorithm1"].items() >= {"sensors": ["1", "2", "3"], "evidence": "checked"}.items()
    assert data["removals"][0].items() >= {"sensor": "1", "verdict": "identifiable"}.items()
    assert data["minimum"].items() >= {"for": "all", "lower": 2, "upper": 2}.items()
    assert list(data["meanings"]) == ["all", "almost-all", "local"]


def test_on_a_cycle_algorithm_one_does_not_apply(capsys):
    text = run(capsys, "compare", "cycle:3", "--for", "all")
    assert "Algorithm 1 does not apply" in text and "No sensor set determines" in text


def test_the_text_points_to_precision_only_when_there_are_weights(capsys):
    assert "precision" in run(capsys, "minimize", "baran-wu-33", "--for", "local")
    assert "precision" not in run(capsys, "minimize", "path:3")


@pytest.mark.parametrize("verb", ["place", "minimize", "compare"])
def test_each_command_writes_a_certificate_that_verifies(verb, capsys, tmp_path):
    path = str(tmp_path / "proof.json")
    run(capsys, verb, "fork", "--certificate", path)
    assert main(["verify", path, "--network", "fork"]) == 0
