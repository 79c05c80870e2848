"""The methods for trees, and the theorems, against the general solver; that against sympy."""

import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy

from checker.support import replay
from recovery.samples import graph, question, random_tree, solved, vectors
from sensorproof.recovery import stages, zero_forcing
from sensorproof.recovery.algebra.equations import Unknowns, equations
from sensorproof.recovery.algebra.groebner import groebner
from sensorproof.recovery.residues import Rationals
from sensorproof.recovery.responses import expand, simulate, summed


def random_case(chance, nodes, largest):
    sensors = ["1", *(str(v) for v in range(2, nodes + 1) if chance.random() < 0.15)]
    masses = {v: chance.choice([1, 1, 2]) for v in range(1, nodes + 1) if chance.random() < 0.3}
    weights = tuple(Fraction(chance.randint(1, largest)) for _ in range(nodes - 1))
    return random_tree(chance, nodes), sensors, masses, weights


@pytest.mark.parametrize("seed", range(60))
def test_the_methods_for_trees_agree_with_the_general_solver(seed):
    chance = random.Random(seed)
    tree, sensors, masses, weights = random_case(chance, chance.randint(3, 6), 4)
    asked = question(tree, sensors, masses=masses)
    data = simulate(asked, weights, 2 * len(weights))
    first = stages.read_off(asked, data)
    fits = first.fits or stages.search(asked, data, first.forced).fits
    reference = solved(asked, weights)
    assert fits.complete and reference.complete
    assert weights in vectors(fits) and vectors(fits) == vectors(reference)


def symmetric_images(asked, weights):
    """The weights moved by each automorphism that keeps the masses and fixes the sensors."""
    network = nx.Graph(asked.network.edges)
    for node in network:
        network.nodes[node]["kind"] = asked.mass(node), node if node in asked.sensors else None
    weight = dict(zip(map(frozenset, asked.network.edges), weights, strict=True))
    return {
        tuple(weight[frozenset((image[a], image[b]))] for a, b in asked.network.edges)
        for image in nx.vf2pp_all_isomorphisms(network, network, node_label="kind")
    }


@pytest.mark.parametrize("seed", range(60))
def test_the_tree_theorem_at_random_weights(seed):
    chance = random.Random(seed)
    tree, sensors, masses, weights = random_case(chance, chance.randint(3, 6), 10**4)
    asked = question(tree, sensors, masses=masses, scope="almost-all")
    fits = solved(asked, weights)
    assert fits.complete and vectors(fits) == symmetric_images(asked, weights)
    constant = {
        e for e, weight in enumerate(weights) if all(x[e] == weight for x in fits.solutions)
    }
    assert replay(asked, [{"rule": "tree", "input": 0}]).known.keys() == constant


@pytest.mark.parametrize(
    ("edges", "sensor"),
    [("1-2 2-3 3-4", "4"), ("1-2 2-3 2-4", "3"), ("1-2 2-3 3-4 1-4", "2"), ("1-2 1-3 3-4", "3")],
)
def test_the_basis_is_that_of_sympy(edges, sensor):
    asked = question(edges, [sensor])
    unknowns = Unknowns.of(asked)
    weights = list(map(Fraction, [2, 3, 7, 5][: unknowns.count]))
    system = equations(asked, unknowns, simulate(asked, weights, None))
    symbols = sympy.symbols(unknowns.ring.names()[:-2])
    ours = [sympy.Poly(str(p), symbols) for p in groebner(unknowns.ring, system).polynomials]
    theirs = sympy.groebner([str(p) for p in system], symbols, order="grevlex", domain="QQ")
    assert {p.to_field().monic() for p in ours} == {p.monic() for p in theirs.polys}


@pytest.mark.parametrize("edges", ["1-2 1-3 3-4 3-5", "1-2 2-3 1-3 3-4 4-5"])
@pytest.mark.parametrize("weights", [(1, 1, 1, 1, 1), (3, 1, 4, 5, 9)])
def test_series_and_transfer_functions_are_those_of_the_matrices(edges, weights):
    asked = question(edges, "125", masses="2=3", inputs=["1", "4"])
    weights = list(map(Fraction, weights[: len(asked.network.edges)]))
    inverse, laplacian = sympy.diag(*(1 / m for m in asked.masses)), sympy.zeros(5)
    for (a, b), weight in zip(asked.network.edges, weights, strict=True):
        drop = sympy.eye(5)[:, a] - sympy.eye(5)[:, b]
        laplacian += weight * drop * drop.T
    matrices = [(-inverse * laplacian) ** k * inverse for k in range(8)]
    whole = simulate(asked, weights, None)
    for (source, sensor), series in simulate(asked, weights, 8).items():
        assert list(map(str, series.parameters)) == [str(m[sensor, source]) for m in matrices]
        assert expand(whole[source, sensor], 8) == series
        assert summed(series, asked) == whole[source, sensor]


@pytest.mark.parametrize("seed", range(20))
def test_zero_forcing_agrees_with_the_general_solver(seed):
    chance = random.Random(seed)
    network = graph("1-2 2-3 3-4 4-5 1-5" + chance.choice(["", " 2-4", " 1-3"]))
    masses = {chance.randint(1, 5): 2}
    asked = question(network, ["1", "2", *chance.sample("345", seed % 2)], masses=masses)
    weights = tuple(Fraction(chance.randint(1, 5)) for _ in network.edges)
    fits, reference = stages.search(asked, weights, {}).fits, solved(asked, weights)
    assert fits.complete == reference.complete and vectors(fits) == vectors(reference)
    seen = {sensor: h for (_, sensor), h in simulate(asked, weights, None).items()}
    forced = zero_forcing.forced_weights(asked, 0, seen, Rationals())
    assert all(x[edge] == weight for edge, weight in forced.items() for x in reference.solutions)
