"""The checker's rule for given weights, and the algebra under it."""

import random
from contextlib import suppress
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq, fmpq_poly

import sensorproof
from checker.support import replay
from recovery.samples import question, random_tree, solved, vectors
from sensorproof.checker.arithmetic.admittance import Ratio, S, Tree, total
from sensorproof.checker.arithmetic.galois import act_differently, doubly_transitive
from sensorproof.checker.arithmetic.poles import Undecided, admittance_of, pieces_of, shares
from sensorproof.checker.fields import Rejected
from sensorproof.questions.build import ask

STEP = {"rule": "splitting", "input": 0}
UNEVEN_LEGS, TWO_LEGS = "1-2 1-3 3-4", "1-2 2-3 1-4 4-5"


def settled(edges, weights, sensors="1", **more):
    with suppress(Rejected):
        asked = question(edges, sensors, scope="given", weights=weights, **more)
        return set(replay(asked, [STEP]).known)
    return set()


def unique(edges, weights, sensors="1", **more):
    fits = solved(question(edges, sensors, **more), weights)
    assert fits.complete
    return {e for e, weight in enumerate(weights) if all(x[e] == weight for x in fits.solutions)}


def test_one_sensor_identifies_the_33_bus_feeder():
    result = sensorproof.check("baran-wu-33", sensors=[1], scope="given", jobs=1, timeout=300)
    assert (result.verdict, result.evidence) == ("identifiable", "checked")
    assert len(replay(result.question, result.certificate.proof["steps"]).known) == 32


@pytest.mark.parametrize("seed", range(80))
def test_what_the_rule_settles_is_unique(seed):
    chance = random.Random(seed)
    nodes = chance.randint(4, 6)
    edges, weights = random_tree(chance, nodes), [chance.randint(1, 6) for _ in range(nodes - 1)]
    sensors = ["1", *(str(v) for v in range(2, nodes + 1) if chance.random() < 0.15)]
    masses = {v: chance.randint(1, 3) for v in range(1, nodes + 1) if chance.random() < 0.25}
    asked = edges, weights, sensors
    assert settled(*asked, masses=masses) <= unique(*asked, masses=masses)


def test_uneven_legs_at_small_weights():
    """A leg of `(3, 2)` has the rational poles 1 and 6, which the leaf may share."""
    for weights in product(range(1, 7), (2, 3), (1, 2)):
        shared = weights[1:] == (3, 2) and weights[0] in (1, 6)
        assert settled(UNEVEN_LEGS, weights) == (set() if shared else {0, 1, 2})


def test_legs_of_one_shape_need_a_sensor_or_a_prior():
    weights = [1, 2, 3, 5]  # Edges 1-2, 1-4, 2-3, 4-5.
    assert settled(TWO_LEGS, weights) == unique(TWO_LEGS, weights) == set()
    assert settled(TWO_LEGS, weights, "13") == {0, 1, 2, 3}
    assert settled(TWO_LEGS, weights, known="4-5") == {0, 1, 2, 3}
    assert settled(TWO_LEGS, weights, bounds="4-5=4:6") == {0, 1, 2, 3}
    assert settled(TWO_LEGS, weights, bounds="4-5=3:6") == set()
    assert settled(TWO_LEGS, weights, masses="3=2") == {0, 1, 2, 3}


def test_two_sensed_legs_with_the_same_poles_are_left_open():
    weights = [2, 4, 2, 1]
    assert (4, 2, 1, 2) in vectors(solved(question(TWO_LEGS, "135"), weights))
    assert settled(TWO_LEGS, weights, "135") == set()


def test_a_leaf_can_take_a_pole_of_a_leg():
    """The leg's poles 1 and 6 hold the masses 9/5 and 1/5; a light leaf fits the second."""
    more = {"masses": "2=1/5"}
    asked = question(UNEVEN_LEGS, **more)
    tree = Tree(asked, 0)
    admittances = tree.admittances([Fraction(2), Fraction(3), Fraction(2)])
    pieces = pieces_of(admittances[1] + admittances[2])
    options = shares(pieces, 1, fmpq(1, 5), fmpq(1, 5))
    assert sorted(piece.factor[0] for (piece,) in options) == [6, 10]
    assert settled(UNEVEN_LEGS, [2, 3, 2], **more) == unique(UNEVEN_LEGS, [2, 3, 2], **more)


def test_a_leaf_and_a_leg_can_trade_a_pole():
    """Three poles of mass 1, at 1/2, 1 and 2. Either outer one may be the leaf's."""
    weights, masses = (Fraction(1, 2), 3, Fraction(6, 25)), "3=9/5,4=1/5"
    twin = (2, Fraction(3, 2), Fraction(3, 25))
    assert vectors(solved(question(UNEVEN_LEGS, masses=masses), weights)) == {weights, twin}
    assert settled(UNEVEN_LEGS, weights, masses=masses) == set()
    assert settled(UNEVEN_LEGS, weights, "12", masses=masses) == {0, 1, 2}


def test_branches_of_one_size_but_two_shapes():
    edges = "1-2 2-3 3-4 1-5 5-6 5-7"
    assert len(settled(edges, [1, 2, 3, 4, 5, 7], "16")) == 6
    assert len(settled(edges, [1, 2, 3, 4, 5, 7])) == 4


def test_conjugate_poles_of_equal_mass_are_not_solid():
    """The weights of `star:3` may be `2 ± sqrt(2)`, though their admittance is irreducible."""
    factor = fmpq_poly([2, 4, 1])
    pieces = pieces_of(Ratio.of(S * fmpq_poly([4, 4]), factor))
    with pytest.raises(Undecided):
        shares(pieces, 1, fmpq(1), fmpq(1))
    transfer = "1/(s + s(4s+4)/(s^2+4s+2))"
    result = sensorproof.recover("star:3", sensors=[1], transfer=transfer)
    assert result.complete
    assert [x.exact for x in result.solutions[0]] == ["2 - sqrt(2)", "2 + sqrt(2)"]


def test_pieces_in_one_field_are_not_solid():
    """Each leg of `(1, 1)` and `(2, 2)` has poles in the field of `sqrt(5)`, with equal masses."""
    tree = Tree(question(TWO_LEGS), 0)
    admittances = tree.admittances(list(map(Fraction, [1, 2, 1, 2])))
    first, second = pieces_of(total(admittances[child] for child in tree.children[0]))
    assert not act_differently(first.factor, second.factor)
    assert settled(TWO_LEGS, [1, 2, 1, 2], "13") <= unique(TWO_LEGS, [1, 2, 1, 2], "13")


def test_partial_fractions_add_up():
    tree = Tree(ask("spider:9,11,1"), 0)
    admittances = tree.admittances([Fraction(e * e % 17 + 1) for e in range(21)])
    load = total(admittances[child] for child in tree.children[0])
    pieces = pieces_of(load)
    assert [(piece.degree, piece.mass) for piece in pieces] == [(1, 1), (9, 9), (11, 11)]
    assert admittance_of(pieces) == load


@pytest.mark.parametrize(
    ("coefficients", "expected"),
    [
        ([-2, 0, 1], True),
        ([-2, 0, 0, 1], True),
        ([1, -3, 0, 1], False),
        ([-2, 0, 0, 0, 1], False),
        ([-2, 0, 0, 0, 0, 1], True),
        ([1] * 11, False),
        ([-1, -1, *[0] * 28, 1], True),
        ([-1, 0, -1, *[0] * 11, 1], False),
    ],
)
def test_double_transitivity(coefficients, expected):
    assert doubly_transitive(fmpq_poly(coefficients)) is expected


@pytest.mark.parametrize(
    ("edges", "more", "cause"),
    [
        (UNEVEN_LEGS, {"scope": "all"}, "only for the given weights"),
        (UNEVEN_LEGS, {"order": 4}, "truncated"),
        (UNEVEN_LEGS, {"masses": "3=0"}, "positive masses"),
        (UNEVEN_LEGS, {"sensors": "4"}, "no branch"),
        (UNEVEN_LEGS, {"inputs": ["2"]}, "no input"),
        ("1-2 1-3 2-3", {}, "no tree"),
        ("1-2 1-3 1-4", {}, "no branch"),
    ],
)
def test_the_rule_is_refused(edges, more, cause):
    with pytest.raises(Rejected, match=cause):
        replay(question(edges, **{"scope": "given", "weights": "1,2,3", **more}), [STEP])
