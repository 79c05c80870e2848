"""The encoder against sympy, and its queries against the stock solver."""

import random
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import networkx
import pytest
import sympy

import sensorproof
from markov_smt import markov
from markov_smt.solvers import solve
from markov_smt.system import System
from markov_smt.transfer import Transfer

Z3 = shutil.which("z3", path=Path(sys.executable).parent) or shutil.which("z3")


def random_system(seed, masses=(1, 2, 3)):
    chance = random.Random(seed)
    size = chance.randint(2, 5)
    edges = {(chance.randrange(i), i) for i in range(1, size)}
    edges = tuple(sorted(edges | {tuple(sorted(chance.sample(range(size), 2))) for _ in range(2)}))
    first, second = (tuple(Fraction(chance.randint(1, 9), 2) for _ in edges) for _ in range(2))
    mass = (Fraction(1), *(Fraction(chance.choice(masses)) for _ in range(size - 1)))
    ports = [(chance.randrange(size),) for _ in range(2)]
    return System(mass, edges, *ports, first, second, tuple(range(len(edges))))


def matrices(system):
    size = len(system.masses)
    drops = [sympy.eye(size)[:, a] - sympy.eye(size)[:, b] for a, b in system.edges]
    terms = (w * d * d.T for w, d in zip(system.first, drops, strict=True))
    return sympy.diag(*system.masses), sum(terms, sympy.zeros(size))


@pytest.mark.parametrize("seed", range(15))
def test_markov_parameters_are_matrix_powers(seed):
    system = random_system(seed)
    mass, laplacian = matrices(system)
    powers = ((-mass.inv() * laplacian) ** k * mass.inv() for k in range(2 * mass.rows - 2))
    expected = [str(power[system.sensors[0], system.inputs[0]]) for power in powers]
    assert list(map(str, markov.markov_parameters(system, system.first))) == expected


@pytest.mark.parametrize("seed", range(15))
def test_sums_over_paths_give_the_determinant_and_the_cofactors(seed):
    system = random_system(seed, masses=(0, 1, 2))
    mass, laplacian = matrices(system)
    transfer, signal = Transfer(system, system.first), (*system.inputs, *system.sensors)
    pencil = 7 * mass + laplacian
    assert str(transfer.numerator(None).subs({"s": 7})) == str(pencil.det())
    assert str(transfer.numerator(signal).subs({"s": 7})) == str(pencil.adjugate()[signal])


@pytest.mark.parametrize(
    ("network", "options", "answer"),
    [
        ("star:4", {"sensors": [1, 2]}, "sat"),
        ("star:4", {"sensors": [1, 2, 3]}, "unsat"),
        ("star:4", {"sensors": [2, 3], "order": 1}, "sat"),
        ("star:4", {"sensors": [2, 3], "order": 2}, "unsat"),
        ("cycle:3", {"sensors": [1, 2, 3]}, "sat"),
        ("star:4", {"sensors": [1, 2], "bounds": ["1-3=1:2", "1-4=3:4"], "order": 3}, "unsat"),
        ("star:3", {"sensors": [1], "masses": {3: 2}}, "unsat"),
    ],
)
def test_stock_z3_accepts_the_query_in_both_forms(network, options, answer, monkeypatch):
    if not Z3:
        pytest.skip("the z3 command is not installed")
    expanded = sensorproof.encode(network, **options)
    monkeypatch.setattr(markov, "_MOST_EXPANDED_TERMS", 0)
    monkeypatch.setattr(
        "sensorproof.decide.verb.call", lambda _, function, *given: function(*given)
    )
    recurrent = sensorproof.encode(network, **options)
    assert "define-fun" in recurrent
    assert "define-fun" not in expanded
    for query in (expanded, recurrent):
        run = subprocess.run([Z3, "-in", "-T:60"], input=query, capture_output=True, text=True)
        assert run.stdout == answer + "\n"


def test_a_nodes_name_stays_in_its_comment():
    hostile = "a\n(assert false)\r(assert false) |\u2028"
    graph = networkx.Graph([(0, hostile), (0, "b")])
    query = sensorproof.encode(graph, inputs=[0], sensors=[0])
    assert all(line.startswith(";") for line in query.splitlines() if "false" in line)
    assert solve("z3", query, 60).status == "sat"
