"""The lines of an `algebra` step: near misses, and each rule against the values at real points."""

import random
from collections import Counter
from contextlib import suppress
from itertools import product

import pytest
from flint import fmpq, fmpq_mpoly_ctx

from checker.support import findings, frozen, observed, put, question, replayed
from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.facts import ANY, NEGATIVE, POSITIVE, RELATIONS, ZERO
from sensorproof.checker.fields import Rejected, polynomial
from sensorproof.checker.rules.algebra import LINES, PREMISES, Line
from sensorproof.checker.rules.premises import Premises

OWN = [0, 0]
WV = ["w0", "v0"]
NEXT = len(frozen("algebra-lines")["proof"]["steps"][0]["lines"])
"""The lines of a near miss are appended to those of this fixture, which they refer to."""

ABSURD = 10
ROOT = [["assume", "t0^2 - 3*t0 + 1", "="], ["assume", "2*t0 - 3", ">"]]
MISSES = [
    ([["evident", "w0 + s"]], "there is no variable s"),
    ([["evident", "w7"]], "there is no variable w7"),
    ([["evident", "__import__('os')"]], "is no number"),
    ([["assume", "w0", "=="]], "the relation is unknown"),
    ([["negate", 0, ABSURD]], "only an assumption can be closed"),
    ([["negate", 9, 8]], "no contradiction has been reached"),
    ([["name", 21, 23, "t0", 4]], "the quantity is not known to be positive"),
    ([["name", 21, 23, "t0", 9]], "the quantity is not known to be positive"),
    ([["name", 15, ABSURD, "w0", 4]], "the variable is not a spare one"),
    ([["assume", "t0 - w0", "="], ["name", NEXT, 23, "t0", 4]], "the variable is in use"),
    ([["assume", "t0^2 - w0", "="], ["name", NEXT, ABSURD, "t0", 4]], "it is no linear equation"),
    ([["assume", "t0 - w0", ">"], ["name", NEXT, ABSURD, "t0", 4]], "it is no linear equation"),
    ([["meet", 0, 2]], "the facts are about different polynomials"),
    ([["meet", 0, NEXT]], f"there is no line {NEXT}"),
    ([["times", 0, -1]], "there is no line -1"),
    ([["times", 0]], "it takes 2 arguments"),
    ([["divide", 5, 0]], "the factor may be zero"),
    ([["divide", 5, 4]], "it is no factor"),
    ([["common", 0, 2]], "a fact is no equation"),
    ([["common", 0, 15]], "the equations have too many variables"),
    ([["combine", [0, 2], ["1"]]], "each fact needs one multiplier"),
    ([["span", [0, 1], "w0 - 2*v0"]], "it is no combination of the equations"),
    ([["span", [2], "w0 - 2"]], "a fact is no equation"),
    ([["reduce", 0, 2, "w0", None]], "a fact is no equation"),
    ([["reduce", 0, 12, "w0", None]], "the fact has a lower degree than the equation"),
    ([["resultant", 0, 12, "t0"]], "an equation lacks the variable"),
    ([["resultant", 0, 2, "w0"]], "a fact is no equation"),
    ([["subresultant", 0, 12, "t0", 0]], "an equation lacks the variable"),
    ([["cells", [15, 22], WV]], "a sample satisfies them all"),
    ([["cells", [3, 18], WV]], "an inequality is not strict"),
    ([["cells", [0, 15], WV]], "there is more than one equation"),
    ([["cells", [15, 18], ["v0"]]], "the order lacks a variable"),
    ([["cells", [18], ["w0", "v0", "w0"]]], "a list is amiss"),
    ([["points", [16, 0], WV, 64]], "a solution may remain"),
    ([["points", [15, 18], WV, 64]], "no equation can be solved for variable 0"),
    ([["evident", "w0 - 1"], ["solver", [NEXT], ""]], "a fact says nothing"),
    ([["equal", [0, 1], None, 0]], "a response is unknown"),
    ([["equal", [1, 0], None, 0]], "node 1 is no input"),
    ([["matched", OWN, None, 2, 0]], "there is no side 2"),
    ([["generic", "w0 - v0"]], "not in the first vector alone"),
    ([["generic", "w0 - t0"]], "not in the first vector alone"),
    ([["generic", "0"]], "it is zero"),
    ([["bound", "t0", 0]], "the variable has no bounds"),
    ([["zero", OWN, None, 0, "w0", "3", None]], "it is not shown to be a root"),
    ([["zero", OWN, None, 0, "w0", "3", 2]], "it is not shown to be a root"),
    ([["pole", OWN, None, 0, 1, "w0", "w0 - 1", None]], "the denominator may be zero"),
    ([["pole", OWN, None, 0, 0, "w0", "1", None]], "no leg ends there"),
    ([["pole", OWN, OWN, 0, 1, "w0", "1", None]], "the signals are not next to each other"),
    ([["pole", OWN, None, 0, 1, "v0", "1", None]], "it is not shown to be a root"),
    ([["moved", OWN, None, 0, 1, 0, 2]], "the two legs may share a root"),
    ([*ROOT, ["root", NEXT, NEXT, ABSURD, "t0"]], "gives the slope no sign"),
    ([*ROOT, ["root", NEXT, NEXT + 1, ABSURD, "w0"]], "the variable is not a spare one"),
    ([*ROOT, ["root", NEXT, NEXT + 1, 23, "t0"]], "the variable is in use"),
    ([["assume", "t0^2 - 3*t0 + w0", "="], ["root", NEXT, NEXT, ABSURD, "t0"]], "it may lack two"),
    ([["hope"]], "the rule is unknown"),
]


@pytest.mark.parametrize(("lines", "cause"), MISSES)
def test_a_near_miss_names_its_line_and_cause(lines, cause):
    data = frozen("algebra-lines")
    data["proof"]["steps"][0]["lines"] += lines
    with pytest.raises(Rejected) as caught:
        replayed(data)
    place = f"step 0 (algebra): line {NEXT + len(lines) - 1} ({lines[-1][0]}): "
    assert str(caught.value).startswith(place)
    assert cause in str(caught.value)


def test_each_kind_of_line_has_a_near_miss():
    assert {lines[-1][0] for lines, _ in MISSES} >= {*LINES, *PREMISES}


PROVES = "proof/steps/0/proves/0/1"
TRIANGLE = {"nodes": list("123"), "edges": [[0, 1], [0, 2], [1, 2]], "inputs": [0], "sensors": [0]}


@pytest.mark.parametrize(
    ("name", "path", "value", "cause"),
    [
        ("algebra-lines", PROVES, ABSURD, "line 10 rests on an open assumption"),
        ("algebra-lines", PROVES, 2, "line 2 is not about the two weights of edge 0"),
        ("algebra-lines", PROVES, 25, "line 25 lets the weights differ"),
        ("algebra-lines", "question/for", "all", "line 1 (matched): special weights may cancel"),
        ("algebra-lines", "proof/steps/0/lines/0/1", [0], "line 0 (equal): a signal must be a"),
        ("algebra", "question/order", 0, "line 0 (equal): it lies beyond the order"),
        ("algebra", "question/nodes", list("123"), "line 0 (equal): the network is not connected"),
    ],
)
def test_a_conclusion_or_premise_that_does_not_follow(name, path, value, cause):
    with pytest.raises(Rejected) as caught:
        replayed(put(frozen(name), path, value))
    assert str(caught.value).startswith(f"step 0 (algebra): {cause}")


@pytest.mark.parametrize(
    ("more", "line", "cause"),
    [
        ({"for": "all"}, ["generic", "w0 - w1"], "weights may be special"),
        ({"for": "all", "order": 2}, ["equal", None, OWN, 5], "a truncated order gives no ratios"),
        ({"for": "local", "order": 2}, ["matched", OWN, None, 0, 0], "gives no ratios"),
        ({"for": "given", "weights": list("112")}, ["matched", OWN, None, 0, 0], "a pole cancels"),
    ],
)
def test_a_premise_lapses_when_the_question_changes(more, line, cause):
    data = put(frozen("algebra"), "question", TRIANGLE | more)
    with pytest.raises(Rejected, match=rf"line 0 \({line[0]}\): .*{cause}"):
        replayed(put(data, "proof/steps/0/lines", [line]))


RING = fmpq_mpoly_ctx.get(("w0", "w1", "t0", "s"), "lex")


def random_polynomial(chance, count=3):
    every = [(*p, *[0] * (4 - count)) for p in product(range(3), repeat=count)]
    terms = chance.sample(every, chance.randint(1, 3))
    return RING.from_dict({powers: chance.choice([-3, -2, -1, 1, 2]) for powers in terms})


def sign_at(poly, point):
    value = poly(*point)
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else ZERO


def test_true_facts_give_only_true_facts():
    """Each assumption holds at one point, and is often an equation. So must all that follows."""
    chance, informative = random.Random(0), Counter()
    for _ in range(400):
        point = [fmpq(chance.randint(1, 3), chance.randint(1, 2)) for _ in range(4)]
        count = chance.randint(1, 3)

        def true(poly, point=point):
            return calculus.assume(poly, sign_at(poly, point) | chance.choice([0, 0, 1, 2, 4]))

        polys = [random_polynomial(chance, count) for _ in range(4)]
        f, g = (calculus.assume(p - p(*point), ZERO) for p in polys[:2])
        a, b = (true(p - chance.choice([0, 0, p(*point)])) for p in polys[2:])
        x = chance.randrange(count)
        lead = true(f.poly // RING.gen(x) ** max(0, f.poly.degrees()[x]))
        for rule, *arguments in [
            (calculus.evident, polys[0]),
            (calculus.meet, a, true(a.poly)),
            (calculus.times, a, chance.choice([a, b, f])),
            (calculus.divide, true(a.poly * b.poly), b),
            (calculus.common, f, g),
            (calculus.combine, [a, b, f], polys[:3]),
            (calculus.span, [f, g], 2 * f.poly - g.poly + chance.choice([0, polys[2]])),
            (calculus.reduce, a, f, x, chance.choice([None, lead, lead, b])),
            (calculus.resultant, f, g, x),
            (calculus.subresultant, calculus.times(f, a), g, x, chance.randrange(2)),
        ]:
            with suppress(Rejected):
                fact = rule(*arguments)
                assert fact.signs & sign_at(fact.poly, point), (rule.__name__, arguments, point)
                informative[rule.__name__] += fact.signs != ANY and not fact.poly.is_constant()
    assert len(informative) == 10
    assert min(informative.values()) >= 10


def random_argument(kind, chance, count):
    if kind.isupper():
        return [random_argument(kind.lower(), chance, count) for _ in range(chance.randint(1, 3))]
    names = ["w0", "w1", "v0", "v1", "t0"]
    terms = ["*".join(chance.choices([*names, "1", "2"], k=chance.randint(1, 2))) for _ in "ab"]
    options = {
        "f": range(count),
        "o": [None, chance.randrange(count)],
        "p": [" - ".join(terms), " - ".join(terms), terms[0], "0"],
        "x": names,
        "i": range(2),
        "k": range(-1, 7),
        "r": list(RELATIONS),
        "s": [None, None, [0, 2], [0, 2], OWN],
    }
    return chance.choice(options[kind])


@pytest.mark.parametrize(
    ("more", "second"),
    [
        ({}, [2, 1]),
        ({"order": 2}, [4, "1/2"]),
        ({"masses": list("101")}, [2, 1]),
        ({"for": "given", "weights": list("12"), "bounds": [[0, "1", "2"]]}, [2, 1]),
    ],
)
def test_random_lines_never_exclude_real_twins(more, second):
    asked, first = question([(0, 1), (1, 2)], [2], **more), [1, 2]
    assert observed(asked, first) == observed(asked, second)
    chance, premises, closed = random.Random(2), Premises(findings(asked)), 0
    values = dict(zip(["w0", "w1", "v0", "v1"], map(fmpq, first + second), strict=True))
    rules = [(name, kinds) for name, (_, kinds) in (LINES | PREMISES).items() if name != "solver"]
    for _ in range(25):
        values["t0"] = fmpq(chance.randint(1, 2))
        point = [values.get(name, fmpq(1)) for name in premises.ring.names()]
        facts = [Line("evident", ("0",)).derive(premises, [])]
        for name, kinds in chance.choices(rules, k=150):
            with suppress(Rejected):
                line = [name, *(random_argument(kind, chance, len(facts)) for kind in kinds)]
                if name in ("negate", "name"):
                    assumed = [i for i, x in enumerate(facts) if x.origin[0] == "assume"]
                    absurd = [i for i, x in enumerate(facts) if x.absurd]
                    line[1:3] = chance.choice(assumed or [0]), chance.choice(absurd or [0])
                fact = Line.from_json(line).derive(premises, facts)
                if all(x.signs & sign_at(x.poly, point) for x in fact.assumptions):
                    assert fact.signs & sign_at(fact.poly, point), line
                if len(fact.poly) < 7 and fact.poly.total_degree() < 4:
                    facts.append(fact)
                closed += name in ("negate", "name", "cells", "points")
    assert closed >= 10


def test_a_polynomial_is_read_as_it_is_printed():
    chance = random.Random(1)
    for _ in range(100):
        poly = random_polynomial(chance) / chance.randint(1, 4)
        assert polynomial(str(poly), RING) == poly
