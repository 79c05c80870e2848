"""Twins that cancel several poles, and the lines that follow a root, against real twins."""

import json
import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import product

import jsonschema
import numpy as np
import pytest
from flint import fmpq, fmpq_poly

import sensorproof
from checker.support import (
    GONE,
    ROOT,
    certificate,
    findings,
    observed,
    put,
    question,
    random_graph,
    replayed,
    resolvent,
)
from sensorproof.checker import Pieces, Premises, Rejected
from sensorproof.checker.arithmetic.calculus import assume
from sensorproof.checker.arithmetic.facts import NONZERO, ZERO
from sensorproof.checker.arithmetic.responses import at_root, coefficients
from sensorproof.checker.arithmetic.roots import positive_roots
from sensorproof.checker.loading import read_question
from sensorproof.decide.systems import system_of
from sensorproof.decide.twins import cancelling
from sensorproof.decide.twins.numerical import Landscape

SCHEMA = json.loads((ROOT / "docs/reference/certificate.schema.json").read_text())
TREES = [
    ([(0, 1), (1, 2), (1, 3), (2, 4), (3, 5), (5, 6)], [4, 6]),
    ([(0, 1), (1, 2), (1, 3), (2, 4), (3, 5), (5, 6)], [2, 6]),
    ([(0, 1), (0, 2), (2, 3), (3, 4), (3, 5), (5, 6)], [4, 5, 6]),
    ([(0, 1), (0, 2), (0, 3), (2, 4), (2, 5), (3, 6)], [0, 4]),
]


@cache
def enclosed(number):
    asked = read_question(question(*TREES[number]))
    system, every = system_of(asked), set(range(6))
    landscape = Landscape(system, every)
    points = landscape.descend(np.random.default_rng(5), 300, 5)
    boxes = (cancelling.enclose(asked, system, landscape.polished(x), every) for x in points)
    return json.dumps({"rule": "box", **next(filter(None, boxes)).to_json()})


def certified(number):
    return certificate(question(*TREES[number]), json.loads(enclosed(number)))


@pytest.mark.parametrize("number", range(len(TREES)))
def test_the_centre_of_a_box_has_equal_responses(number):
    data = certified(number)
    jsonschema.validate(data, SCHEMA)
    step, asked = data["proof"]["steps"][0], data["question"]
    centre = iter(map(Fraction, step["centre"]))
    first = [next(centre) for _ in range(6)]
    second = [first[e] if e in step["shared"] else next(centre) for e in range(6)]
    assert max(abs(a - b) for a, b in zip(first, second, strict=True)) > 1e-4
    for s, sensor in product((1, 2, 7), asked["sensors"]):
        a, b = (resolvent(asked, weights, s)[sensor, 0] for weights in (first, second))
        assert abs(float(a - b)) < 1e-50


S = "proof/steps/0/"


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("question/sensors", [0, 4, 5], "not named|different poles"),
        ("question/masses", list("1111101"), "positive masses"),
        ("question/masses", list("1111121"), "Krawczyk|not named"),
        ("question/for", "almost-all", "not arbitrary"),
        (S + "pieces/0", GONE, "not named|not square"),
        (S + "pieces/0/0", 2, "no vector 2"),
        (S + "pieces/0/1", 99, "no pole 99"),
        (S + "pieces/0/2", [0, 6], "not connected"),
        (S + "poles/0", "0", "not positive and distinct"),
        (S + "poles/0", "1000", "Krawczyk"),
        (S + "poles", GONE, "no pole"),
    ],
)
def test_a_near_miss(path, value, cause):
    with pytest.raises(Rejected, match=cause):
        replayed(put(certified(0), path, value))


def test_one_pole_cannot_have_two_names():
    data = certified(0)
    poles = data["proof"]["steps"][0]["poles"]
    poles[1] = poles[0]
    with pytest.raises(Rejected, match="distinct"):
        replayed(data)


def test_true_statements_about_pieces_name_only_real_twins():
    """Small whole weights share many poles. Some statements are withheld, to call on the laws."""
    chance, seen = random.Random(1), Counter()
    for _ in range(1500):
        count = chance.randint(3, 5)
        masses = [chance.choice("1112") for _ in range(count)]
        sensors = chance.sample(range(count), chance.randint(1, 2))
        asked = question(random_graph(chance, count), sorted(sensors), masses=masses)
        first = [chance.randint(1, 2) for _ in range(count - 1)]
        second = chance.sample(first, len(first))
        pieces = Pieces(Premises(findings(asked)))
        poles, statements = cancelling._read_off(pieces, np.array(first + second, float), 1e-9)
        withheld = chance.randrange(3)
        statements = chance.sample(statements, len(statements) - withheld)
        twins = observed(asked, first) == observed(asked, second)
        accepted = cancelling._suffice(pieces, statements, len(poles))
        assert accepted == twins if not withheld else twins or not accepted
        seen[accepted, bool(withheld)] += 1
    assert min(seen[key] for key in product((False, True), repeat=2)) >= 20


@pytest.mark.parametrize("below", [False, True], ids=["at the input", "below it"])
def test_roots_go_where_the_premises_say(below):
    """On exact twins, each rational root of a ratio or a leg gives facts that hold."""
    chance, seen = random.Random(3), Counter()
    for _ in range(40):
        count = chance.randint(3, 5)
        edges, sensor = random_graph(chance, count), chance.choice([0, 0, 1])
        masses, sensors, signals = chance.choices("1112", k=count), [sensor], ((0, sensor), None)
        if below:
            edges, masses = [(0, 1), *((a + 1, b + 1) for a, b in edges)], ["1", *masses]
            sensors, signals, count = [0, 1], ((0, 1), (0, 0)), count + 1
        asked = question(edges, sensors, masses=masses)
        classes = {}
        for weights in product(*[(1,)] * below, *[(1, 2, 3)] * (count - 1 - below)):
            classes.setdefault(str(observed(asked, weights)), []).append(weights)
        pairs = [group[:2] for group in classes.values() if len(group) > 1][:3]
        premises = Premises(findings(asked))
        for (first, second), vector in product(pairs, (0, 1)):
            point = [*map(fmpq, first + second), *[fmpq(1)] * 9]
            top = coefficients(premises.sides(*signals, vector)[0], premises.s)
            roots = positive_roots(fmpq_poly([c(*point) for c in top])(fmpq_poly([0, -1])))
            for root, tip in product((r for r in roots if r.low == r.high), range(count)):
                for name, fact in lines_at(premises, signals, vector, tip, root.low, point):
                    assert fact.poly(*point) == 0, (name, asked, first, second)
                    seen[name] += 1
    assert min(seen[name] for name in ("zero", "pole", "moved")) >= 10


def lines_at(premises, signals, vector, tip, root, point):
    """The facts that the checker grants from assumptions that are true at `point`."""
    place = premises.ring.constant(root), premises.ring.constant(1)
    given = assume(at_root(premises.sides(*signals, vector)[0], *place), ZERO)
    yield "zero", premises.zero(*signals, vector, *place, given)
    with suppress(Rejected):
        if (value := at_root(premises.leg(*signals, vector, tip), *place))(*point) == 0:
            yield "pole", premises.pole(*signals, vector, tip, *place, assume(value, ZERO))
        if (apart := premises.apart(*signals, tip))(*point) != 0:
            yield "moved", premises.moved(*signals, vector, tip, 0, assume(apart, NONZERO))


def test_legs_of_two_and_three_are_told_apart(tmp_path):
    result = sensorproof.check("spider:2,3", sensors=[1], timeout=120, jobs=1)
    assert (result.verdict, result.evidence) == ("identifiable", "checked")
    text = result.certificate.to_json()
    jsonschema.validate(json.loads(text), SCHEMA)
    assert '"pole"' in text
    result.save(page := tmp_path / "proof.html")
    assert "Step by step" in page.read_text("utf-8")


def test_a_ball_holds_its_root_tightly():
    (root,) = positive_roots(fmpq_poly([-2, 0, 0, 0, 0, 0, 0, 1]))
    root.ball(2000)
    assert root.low**7 < 2 < root.high**7
    assert (root.high - root.low) * 2**1999 < 1
