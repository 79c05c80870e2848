"""Roots, responses, cells and points, against sympy, matrix inversion and Z3."""

import random
from collections import Counter

import sympy
import z3
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from checker.support import question, random_graph, resolvent
from sensorproof.checker.arithmetic.calculus import assume
from sensorproof.checker.arithmetic.cells import cells
from sensorproof.checker.arithmetic.facts import NEGATIVE, NONZERO, POSITIVE, ZERO
from sensorproof.checker.arithmetic.points import points
from sensorproof.checker.arithmetic.responses import responses
from sensorproof.checker.arithmetic.roots import positive_roots, samples
from sensorproof.checker.fields import Rejected
from sensorproof.checker.loading import read_question

RING = fmpq_mpoly_ctx.get(("x", "y", "z"), "lex")


def test_roots_agree_with_sympy():
    chance, x, total = random.Random(0), sympy.Symbol("x"), 0
    for _ in range(40):
        factors = [
            fmpq_poly([chance.randint(-40, 40) for _ in range(chance.randint(1, 4))] + [lead])
            for lead in (1, 7, 300)
        ]
        poly = factors[0] ** 2 * factors[1] * factors[2]
        theirs = sympy.Poly([int(c) for c in poly.coeffs()[::-1]], x).sqf_part()
        roots, cuts = positive_roots(poly), samples(poly)
        assert len(roots) == theirs.count_roots(0) - (theirs.eval(0) == 0) == len(cuts) - 1
        for root, before, after in zip(roots, cuts, cuts[1:], strict=False):
            assert 0 < before < root.low <= root.high < after
            assert theirs.count_roots(*(sympy.Rational(str(e)) for e in (root.low, root.high))) == 1
            signs = [root.sign_of(fmpq_poly([-cut, 1])) for cut in (before, after)]
            assert (*signs, root.sign_of(poly)) == (1, -1, 0)
        total += len(roots)
    assert total > 50


def test_responses_agree_with_the_inverse_matrix():
    chance, ring = random.Random(1), fmpq_mpoly_ctx.get(("t", "s"), "lex")
    for _ in range(60):
        n = chance.randint(2, 7)
        edges = random_graph(chance, n, chance.randrange(4))
        masses = ["3/2", *(chance.choice("0112") for _ in range(n - 1))]
        asked = question(edges, [], masses=masses, inputs=chance.sample(range(n), 2))
        weights = [ring.gen(0) * chance.randrange(2) + chance.randint(1, 5) for _ in edges]
        determinant, numerators = responses(read_question(asked), weights, ring)
        t, s = chance.randint(1, 9), chance.randint(1, 9)
        inverse = resolvent(asked, [int(weight(t, s)) for weight in weights], s)
        assert determinant(t, s) * inverse.det() == 1
        found = {key: top(t, s) / determinant(t, s) for key, top in numerators.items()}
        assert found == {(i, j): inverse[j, i] for i in asked["inputs"] for j in range(n)}


def curve(chance, count):
    poly = RING.constant(chance.randint(-3, 3))
    for _ in range(3):
        term = RING.constant(chance.choice([-2, -1, 1, 3]))
        for _ in range(chance.randint(1, 2)):
            term *= RING.gen(chance.randrange(count))
        poly += term
    return poly


def solvable(conditions):
    names, solver = z3.Reals("x y z"), z3.SolverFor("QF_NRA")
    solver.add([name > 0 for name in names])
    for poly, signs in conditions:
        value = z3.RealVal(0)
        for powers, coefficient in poly.terms():
            factors = [name for name, k in zip(names, powers, strict=True) for _ in range(k)]
            value += z3.Product(z3.RealVal(str(coefficient)), *factors)
        cases = {NEGATIVE: value < 0, ZERO: value == 0, POSITIVE: value > 0}
        solver.add(z3.Or([case for sign, case in cases.items() if sign & signs]))
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def test_cells_agree_with_z3():
    chance, seen = random.Random(2), Counter()
    for _ in range(90):
        count = chance.randint(1, 3)
        signs = [chance.choice([POSITIVE, NEGATIVE, NONZERO, ZERO]), POSITIVE, NEGATIVE]
        conditions = [(curve(chance, count), sign) for sign in signs]
        try:
            fact = cells([assume(*condition) for condition in conditions], list(range(count)))
        except Rejected as cause:
            if "a sample satisfies" in str(cause):
                assert solvable(conditions)
                seen["solvable"] += 1
        else:
            assert not solvable([*conditions, (fact.poly, 7 ^ fact.signs)])
            seen["refuted"] += 1
    assert min(seen["solvable"], seen["refuted"]) > 20


def test_cells_do_not_refute_an_isolated_solution():
    x, y, _ = RING.gens()
    fact = cells([assume((x - 1) ** 2 + (y - 2) ** 2, ZERO)], [0, 1])
    assert (fact.poly, fact.signs) == (y - 2, ZERO)


def test_points_agree_with_z3():
    chance, seen, (x, y, _) = random.Random(3), Counter(), RING.gens()
    for _ in range(80):
        first = (x**2 - chance.randint(1, 5)) * (x - fmpq(chance.randint(1, 5), 2))
        second = y ** chance.randint(1, 3) + curve(chance, 2)
        conditions = [(first, ZERO), (second, ZERO), (curve(chance, 2), chance.randint(1, 6))]
        try:
            refuted = points([assume(*condition) for condition in conditions], [0, 1], 128).absurd
        except Rejected:
            refuted = False
        seen[refuted, solvable(conditions)] += 1
    assert not seen[True, True]
    assert min(seen[True, False], seen[False, True]) > 15
