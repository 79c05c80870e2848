"""Read solutions off a leaf of the elimination, by substituting back along its trail."""

import random
from collections.abc import Iterator, Mapping
from fractions import Fraction

from flint import fmpq, fmpq_poly

from markov_smt.system import System, exact
from sensorproof.checker.arithmetic.cells import Sample, univariate
from sensorproof.checker.arithmetic.facts import allows, variables
from sensorproof.checker.arithmetic.responses import coefficients
from sensorproof.checker.arithmetic.roots import Root, positive_roots, sign
from sensorproof.decide.elimination.state import Branch, Meter, Stage
from sensorproof.maths.number_fields import Element, Field

Solution = tuple[Field, dict[int, Element]]

_GUESSES = 40
_HIGHEST_DEGREE = 80


def _rooted(root: Root) -> tuple[Field, Element]:
    if root.low == root.high:
        return Field(), fmpq_poly([root.low])
    return Field(root), fmpq_poly([0, 1])


def guesses(
    system: System, branch: Branch, chance: random.Random, meter: Meter
) -> Iterator[Solution]:
    """Give the free variables small values, and solve the leaf's equation, if any, for the last."""
    solved = {stage.variable for stage in branch.trail}
    facts = [*branch.equations, *(fact for stage in branch.trail for fact in stage.equations)]
    used = {x for fact in facts for x in variables(fact.poly)}
    free = sorted(used.union(range(len(system.unknowns))) - solved)
    bounds = {system.unknowns.index(name): ends for name, *ends in system.bounds}
    last = None
    if branch.projections and not branch.equations:
        return
    if branch.equations:
        poly = branch.equations[0].poly
        last = min(variables(poly), key=lambda x: poly.degrees()[x])
        free.remove(last)
    scalable = not bounds and all(isinstance(x, str) for x in system.first)
    seen = []
    tries = 2 if branch.projections else _GUESSES
    for number in range(tries if len(free) > scalable else 1):
        values = {x: _guess(chance, number, bounds.get(x)) for x in free}
        if values in seen:
            continue
        seen.append(values)
        meter.spend(20)
        if last is None:
            yield from complete(system, branch, (values, None), meter)
        elif not (line := poly.subs(values) if values else poly).is_zero():
            meter.spend(10 * len(poly))
            for root in positive_roots(univariate(line, last)):
                yield from complete(system, branch, (values, root), meter)


def _guess(chance: random.Random, number: int, bounds: list[Fraction] | None) -> fmpq:
    if bounds:
        steps = 2 + number
        return exact(bounds[0] + (bounds[1] - bounds[0]) * chance.randint(1, steps) / steps)
    if number < _GUESSES // 2:
        return fmpq(chance.randint(1, 1 + number // 2 + bool(number)))
    return fmpq(round(2 ** (chance.random() * number / 5)))


def complete(system: System, branch: Branch, sample: Sample, meter: Meter) -> Iterator[Solution]:
    """The solutions over a sample of the leaf. Variables that nothing constrains are 1."""
    rational, root = sample
    if root is None and not all(
        allows(fact.signs, sign(rest.leading_coefficient()))
        for fact in branch.conditions
        if (rest := fact.poly.subs(rational)).is_constant()
    ):
        return
    field, values = Field(), {x: fmpq_poly([value]) for x, value in rational.items()}
    if root:
        if root.polynomial.degree() > _HIGHEST_DEGREE:
            return
        (last,) = set(variables(branch.equations[0].poly)) - rational.keys()
        field, values[last] = _rooted(root)
    yield from climb(system, branch, field, values, meter)


def climb(
    system: System, branch: Branch, field: Field, values: Mapping[int, Element], meter: Meter
) -> Iterator[Solution]:
    ones = dict.fromkeys(range(system.ring.nvars()), fmpq_poly([1]))
    leaf = Stage(-1, (), branch.conditions)
    yield from _climb([*branch.trail, leaf], field, ones | dict(values), meter)


def _climb(
    stages: list[Stage], field: Field, values: dict[int, Element], meter: Meter
) -> Iterator[Solution]:
    if not stages:
        yield field, values
        return
    stage = stages[-1]
    degree = field.root.polynomial.degree() if field.root else 1
    meter.spend(
        sum(len(fact.poly) for fact in stage.equations + stage.conditions) * degree**1.5 + degree**3
    )
    for wider, value in _solve(stage, field, values) if stage.equations else [(field, None)]:
        known = values if value is None else values | {stage.variable: value}
        signs = ((f.signs, wider.sign(wider.evaluate(f.poly, known))) for f in stage.conditions)
        if all(allows(*pair) for pair in signs):
            yield from _climb(stages[:-1], wider, known, meter)


def _solve(stage: Stage, field: Field, values: dict[int, Element]) -> list[tuple[Field, Element]]:
    """The positive common roots of a stage's equations, where one field holds them."""
    common: list[Element] = []
    for fact in stage.equations:
        other = [field.evaluate(part, values) for part in coefficients(fact.poly, stage.variable)]
        common = _gcd(field, common, other)
    if not common:
        return [(field, fmpq_poly([guess])) for guess in (1, 2)]
    if len(common) == 2:
        return [(field, -common[0])] if field.sign(common[0]) < 0 else []
    if field.root is None:
        return list(map(_rooted, positive_roots(fmpq_poly([c[0] for c in common]))))
    return []


def _gcd(field: Field, a: list[Element], b: list[Element]) -> list[Element]:
    """Euclid's algorithm on lists of coefficients; `a` is monic or zero, and so is the result."""
    while True:
        while b and b[-1].is_zero():
            b = b[:-1]
        if not b:
            return a
        if a and len(b) >= len(a):
            shift = len(b) - len(a)
            b = b[:shift] + [field.reduce(y - b[-1] * x) for x, y in zip(a, b[shift:], strict=True)]
        else:
            inverse = field.inverse(b[-1])
            a, b = [field.reduce(y * inverse) for y in b], a
