"""The moves `leaf` and `window`: near misses, and both lemmas against independent arithmetic."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest
import sympy

import sensorproof
from checker.support import findings, question
from sensorproof.checker import Findings, Rejected, forks
from sensorproof.checker.arithmetic.admittance import Ratio, S
from sensorproof.checker.loading import read_question
from sensorproof.decide import attempts, edges
from sensorproof.decide.elimination.search import Strategy
from sensorproof.decide.proof import Proof
from sensorproof.model.effort import UNHURRIED


def hung(*legs):
    """The edges of legs `(node, length)`, each hung from a node that is numbered already."""
    found = []
    for node, length in legs:
        found += pairwise([node, *range(len(found) + 1, len(found) + 1 + length)])
    return found


def moved(asked, *moves):
    return findings(asked, {"rule": "propagate", "input": 0, "moves": list(map(list, moves))})


UNEVEN = hung((0, 1), (0, 2))
TWO_FORKS = hung((0, 9), (0, 2), (1, 2))
"""Legs of 2 at the nodes 0 and 1, and 7 nodes below node 2."""


@pytest.mark.parametrize(
    ("asked", "move", "cause"),
    [
        (question(UNEVEN, [1]), ("leaf", 0), "the response at the fork is unknown"),
        (question(hung((0, 1), (0, 1)), [0]), ("leaf", 0), "no leaf is beside"),
        (question(hung((0, 2), (0, 3)), [0]), ("leaf", 0), "no leaf is beside"),
        (question(UNEVEN, [0], masses=list("1121")), ("leaf", 0), "no heavier"),
        (question([*UNEVEN, (0, 4)], [0]), ("leaf", 0), "exactly two unknown flows"),
        (question([*UNEVEN, (0, 3)], [0]), ("leaf", 0), "leads into no branch"),
        (question(hung((0, 2), (1, 2)), [1]), ("leaf", 1), "leads into no branch"),
        (question(UNEVEN, [0], order=3), ("leaf", 0), "a truncated order"),
        (question(UNEVEN, [0], masses=list("1101")), ("leaf", 0), "positive masses"),
        (question(TWO_FORKS, [0]), ("window", 2), "its response is unknown"),
        (question(TWO_FORKS, [0, 1, 2]), ("window", 2), "not two or three edges up"),
        (question(hung((0, 20)), [0, 4]), ("window", 4), "not two or three edges up"),
        (question(hung((0, 8), (0, 2), (1, 2)), [0, 2]), ("window", 2), "too little hangs"),
        (question([*TWO_FORKS, (13, 14)], [0, 2]), ("window", 2), "too little hangs"),
        (question([*TWO_FORKS, (11, 0)], [0, 2]), ("window", 2), "leads into no branch"),
        (question([*TWO_FORKS, (9, 7)], [0, 2]), ("window", 2), "not two or three edges up"),
        (question(hung((0, 12), (1, 1)), [1, 3]), ("window", 3), "leads into no branch"),
    ],
)
def test_near_misses(asked, move, cause):
    with pytest.raises(Rejected, match=cause):
        moved(asked, move)


def test_a_window_with_two_inner_forks_gives_only_weights():
    found = moved(question(hung((0, 9), (1, 1), (2, 1)), [0, 3]), ("window", 3))
    assert set(found.known) == {0, 1, 2}
    assert found.experiment(0).responses == {0, 3}


def test_a_heavier_top_does_allow_twins():
    """The leaf rule's condition on the masses cannot be dropped."""
    result = sensorproof.check("spider:1,2", sensors=[1], masses="3=4", timeout=120)
    assert result.verdict == "not-identifiable"


@pytest.mark.parametrize(
    ("legs", "sensors", "masses"),
    [
        (((0, 1), (0, 2)), [0], "1111"),
        (((0, 1), (0, 2)), [0], "1213"),
        (((0, 1), (0, 1)), [0], "132"),
        (((0, 1), (0, 3)), [0], "31121"),
        (((0, 1), (0, 2), (2, 1)), [0, 3], "11111"),
        (((0, 3), (0, 1)), [0, 2], "11213"),
        (((0, 3), (0, 1)), [0, 2], "12111"),
        (((0, 4), (0, 1)), [0, 3], "121111"),
    ],
)
def test_elimination_agrees_without_the_moves(monkeypatch, legs, sensors, masses):
    asked = read_question(question(hung(*legs), sensors, masses=list(masses)))
    attempts.linear_steps(quick := Proof.start(asked), UNHURRIED, False)
    assert {"leaf", "window"} & {name for step in quick.steps for name, _ in step.moves}
    monkeypatch.setattr(forks, "branches", lambda *_: {})
    slow = edges.eliminate(Proof(Findings(asked)), 0, 3e6, Strategy())
    assert quick.found.verdict()[0] == slow.found.verdict()[0] == "identifiable"


def two_port(links, masses, weights, k):
    """`Y11`, `Y12` and `Y22` between the nodes 0 and `k`, by eliminating the others."""
    size = len(masses)
    rows = [[Ratio.of(0)] * size for _ in masses]
    for node in set(range(size)) - {0, k}:
        rows[node][node] = Ratio.of(S * masses[node])
    for (a, b), weight in zip(links, weights, strict=True):
        for i, j in (a, b), (b, a):
            rows[i][i] += Ratio.of(weight)
            rows[i][j] -= Ratio.of(weight)
    for x in sorted(set(range(size)) - {0, k}, reverse=True):
        rest = [i for i in range(size) if i < x or i == k]
        for i in rest:
            for j in rest:
                rows[i][j] -= rows[i][x] * rows[x][j] / rows[x][x]
    return rows[0][0], -rows[0][k], rows[k][k]


def random_window(chance):
    d, sides = chance.choice((2, 3)), chance.randint(1, 4)
    links = list(pairwise(range(d + 1)))
    for node in range(d + 1, d + 1 + sides):
        links.append((chance.choice([v for v in range(node) if v != d]), node))
    return d, sides, links, [chance.randint(1, 3) for _ in range(d + 1 + sides)]


def test_the_load_that_two_windows_ask_for_is_never_deep_enough():
    chance, tight = random.Random(0), 0
    for _ in range(25):
        d, sides, links, masses = random_window(chance)
        first, second = ([chance.randint(1, 50) for _ in links] for _ in "wv")
        y11, y12, y22 = two_port(links, masses, first, d)
        z11, z12, _ = two_port(links, masses, second, d)
        poles = (y12 * (y12 - z12) / (y11 - z11) - y22).bottom.degree()
        spare = (y11 - z11).excess + 2 * d  # For twins it is O(s^-2d), with so many fewer roots.
        assert not forks.deep_enough(poles - spare, sides)
        tight += forks.deep_enough(poles - spare + 1, sides)
    assert tight


def test_the_slopes_at_zero_leave_a_window_one_set_of_weights():
    chance = random.Random(1)
    for _ in range(6):
        d, _, links, masses = random_window(chance)
        weights = [chance.randint(1, 9) for _ in links]
        y11, y12, _ = two_port(links, masses, weights, d)
        slopes = [
            Fraction(str((y.top.derivative() * y.bottom - y.top * y.bottom.derivative())[0]))
            / Fraction(str(y.bottom[0])) ** 2
            for y in (y11, y12)
        ]
        lumped = list(masses)
        for above, node in reversed(links[d:]):
            lumped[above] += lumped[node]
        levels = sympy.symbols(f"f1:{d}")
        inner = list(zip(lumped[1:d], levels, strict=True))
        equations = [
            lumped[0] - masses[0] + sum(m * f * f for m, f in inner) - slopes[0],
            sum(m * f * (1 - f) for m, f in inner) + slopes[1],
        ]
        current = sympy.Rational(str(y12.top[0] / y12.bottom[0]))
        solutions = [
            [current / (a - b) for a, b in pairwise([1, *root, 0])]
            for root in sympy.solve_poly_system(equations, *levels)
        ]
        assert [found for found in solutions if min(found) > 0] == [weights[:d]]


def test_the_33_bus_feeder_needs_no_sensor_at_node_3():
    result = sensorproof.check("baran-wu-33", sensors=[1, 4, 7])
    assert (result.verdict, result.evidence) == ("identifiable", "checked")
    assert sensorproof.verify(result.certificate).status == "valid"


@pytest.mark.parametrize("legs", [((0, 5),), ((0, 3), (0, 3), (0, 1))])
def test_the_inputs_neighbours_stand_in_for_it(legs):
    sensors = [b for a, b in hung(*legs) if a == 0]
    proof = Proof.start(read_question(question(hung(*legs), sensors)))
    attempts.linear_steps(proof, UNHURRIED, False)
    assert proof.found.verdict()[0] == "identifiable"


def test_a_comb_needs_one_sensor():
    teeth = hung((0, 300), *((node, 1) for node in range(299)))
    attempts.linear_steps(proof := Proof.start(read_question(question(teeth, [0]))), UNHURRIED, 0)
    assert proof.found.verdict()[0] == "identifiable"
