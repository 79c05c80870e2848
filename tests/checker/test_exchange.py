"""The `exchange` rule: near misses, and its equations against a dense solve of the network."""

import random
from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

from checker.support import findings, frozen, number, observed, put, question, replayed, resolvent
from sensorproof.checker import Rejected, exchange_equations
from sensorproof.checker.arithmetic.shifts import Shape, admittance
from sensorproof.checker.loading import read_question
from sensorproof.decide.twins.exchanges.search import any_exchange
from sensorproof.maths.number_fields import dyadic

STEP, SIDE = "proof/steps/0/", "proof/steps/0/sides/"
LEGS = frozen("exchange")["question"]["edges"]
NODES = [str(k) for k in range(1, 10)]
MOVING = next(s for s in frozen("exchange")["proof"]["steps"][0]["sides"] if s["poles"] == "move")

MISSES = [
    ({"question/for": "almost-all"}, "refutes only 'all'"),
    ({"question/for": "local"}, "refutes only 'all'"),
    ({"question/for": "given", "question/weights": ["1"] * 7}, "refutes only 'all'"),
    ({"question/sensors": [0, 1]}, "not at the end of a leg"),
    ({"question/sensors": [0, MOVING["nodes"][-1]]}, "sees a pole move"),
    ({"question/inputs": [0, 7]}, "holds an input"),
    ({"question/masses": ["1"] * 7 + ["1001/1000"]}, "Krawczyk's test fails"),
    ({"question/edges": [*LEGS, [3, 7]]}, "does not hang by one edge"),
    ({"question/edges": [*LEGS, [0, 2]]}, "does not hang by one edge"),
    ({"question/edges": [*LEGS, [1, 3]]}, "does not hang by one edge"),
    ({"question/edges": [*LEGS, [2, 8]], "question/nodes": NODES}, "does not hang by one edge"),
    ({"question/shared": [2]}, "known or tied"),
    ({"question/ties": [[0, 3]]}, "known or tied"),
    ({"question/bounds": [[0, "1/2", "1"]]}, "leaves its bounds"),
    ({STEP + "port": 1}, "holds the port"),
    ({STEP + "radius": "0"}, "the box is empty"),
    ({STEP + "radius": "1/10"}, "Krawczyk's test fails"),
    ({STEP + "radius": "1"}, "not positive"),
    ({STEP + "shift/2": "1/2"}, "Krawczyk's test fails"),
    ({SIDE + "0/nodes": []}, "is empty"),
    ({SIDE + "0/nodes": [3, 2, 1]}, "does not hang by one edge"),
    ({SIDE + "1/nodes": [1, 2, 3]}, "listed twice"),
    ({SIDE + "0/poles": "drift"}, "move or stay"),
    ({SIDE + "0/after": ["1"]}, "a list of 3"),
    ({SIDE + "1/before/3": "1/3"}, "Krawczyk's test fails"),
]


@pytest.mark.parametrize(("changes", "cause"), MISSES)
def test_a_near_miss_is_rejected_for_its_cause(changes, cause):
    data = frozen("exchange")
    for path, value in changes.items():
        put(data, path, value)
    with pytest.raises(Rejected, match=cause):
        replayed(data)


def test_equal_vectors_solve_the_equations_but_are_no_twins():
    data = frozen("exchange")
    for side in data["proof"]["steps"][0]["sides"]:
        side["after"] = side["before"]
    with pytest.raises(Rejected, match="does not exclude equal vectors"):
        replayed(data)


def random_shape(chance):
    size = chance.randint(1, 7)
    parents = (-1, *(chance.randrange(node) for node in range(1, size)))
    return Shape(parents, tuple(Fraction(chance.randint(0, 3)) for _ in parents))


@pytest.mark.parametrize("seed", range(20))
def test_the_admittance_is_what_the_port_sees(seed):
    shape = random_shape(chance := random.Random(seed))
    weights = [chance.randint(1, 9) for _ in shape.parents]
    edges = [(parent + 1, node + 1) for node, parent in enumerate(shape.parents)]
    asked = question(edges, [0], masses=[1, *shape.masses])
    with ctx.workprec(200):
        (top, bottom), _ = admittance(shape, list(map(arb, weights)))
        for s in (1, 5):
            ratio = s * dyadic(top(s)) / dyadic(bottom(s))
            assert ratio + s == 1 / resolvent(asked, weights, s)[0, 0]


@pytest.mark.parametrize("seed", range(12))
def test_the_slopes_are_central_differences(seed):
    """No equation has a degree above 2 in any one unknown, so these are exact."""
    chance = random.Random(seed)
    sides = [(random_shape(chance), chance.random() < 0.5) for _ in range(2)]
    point = [chance.randint(1, 9) for _ in range(3 + 2 * sum(len(s.parents) for s, _ in sides))]
    equations = exchange_equations(sides)
    with ctx.workprec(200):
        values, rows = equations(list(map(arb, point)))
        assert len(values) == len(point) - 1
        for k in range(len(point)):
            up, down = (
                equations([arb(x + step * (i == k)) for i, x in enumerate(point)])[0]
                for step in (1, -1)
            )
            assert [2 * row[k] for row in rows] == [a - b for a, b in zip(up, down, strict=True)]


COMB = [(0, 1), (1, 2), (1, 3), (3, 4)]
CHERRY = [(0, 5), (5, 6), (5, 7)]
FOUND = {
    "legs": question(LEGS, [0]),
    "masses": question(LEGS, [0], masses=["0", "2", "3", "2", "5/2", "2", "2", "1"]),
    "bounds": question(LEGS, [0], bounds=[[0, "500", "90000"], [6, "1", "70000"]]),
    "a sensed end": question([*COMB, (0, 5), (5, 6), (6, 7), (7, 8)], [0, 8]),
    "sensed leaves": question([*COMB, *CHERRY], [0, 6, 7]),
    "a mesh, two inputs": question([*LEGS, (0, 8), (0, 9), (8, 9)], [8, 9], inputs=[0, 9]),
}


def searched(asked):
    return {"rule": "exchange"} | any_exchange(read_question(asked), 0, 2).to_json()


@pytest.mark.parametrize("name", FOUND)
def test_the_centre_of_an_accepted_box_fools_the_sensors(name):
    asked = FOUND[name]
    pair = findings(asked, searched(asked)).refutations[0].pair
    first, second = (
        [vector[e].centre if e in vector else 1 for e in range(len(asked["edges"]))]
        for vector in (pair.first, pair.second)
    )
    gaps = zip(observed(asked, first), observed(asked, second), strict=True)
    assert max(abs(a / b - 1) for a, b in gaps) < fmpq(1, 10**55)
    assert max(abs(number(a) / number(b) - 1) for a, b in zip(first, second, strict=True)) * 100 > 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sensors": [0, 5]}, "not at the end of a leg"),
        ({"sensors": [0, 4, 6]}, "not at the end of a leg"),
        ({"sensors": [0, 2, 6]}, "not at the end of a leg"),
        ({"masses": ["1"] * 6 + ["1/2", "3/2"]}, "differ in mass"),
    ],
)
def test_leaves_move_as_one_only_at_the_end_of_a_leg_and_with_one_mass(changes, cause):
    asked = FOUND["sensed leaves"]
    with pytest.raises(Rejected, match=cause):
        findings(asked | changes, searched(asked))


@pytest.mark.parametrize("length", [6, 7, 10, 11, 12, 14, 15, 16, 17, 29])
def test_a_leg_of_two_has_whole_number_twins_with_most_longer_legs(length):
    edges = [(0, 1), (1, 2), (0, 3), *((v, v + 1) for v in range(3, length + 2))]
    asked = question(edges, [0, 2, length + 2])
    step = any_exchange(read_question(asked), 0, 0)
    assert step.rule == "twins" and step.first != step.second
    assert observed(asked, list(map(int, step.first))) == observed(
        asked, list(map(int, step.second))
    )
