"""Replay an algebraic proof: a list of lines, each of which derives one fact from earlier ones."""

from collections.abc import Callable
from typing import Any, Self

from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.cells import cells, scaled
from sensorproof.checker.arithmetic.facts import (
    ANY,
    NONZERO,
    RELATION_OF,
    RELATIONS,
    Fact,
    normal_form,
    state,
    variables,
)
from sensorproof.checker.arithmetic.points import points
from sensorproof.checker.fields import (
    at,
    bounded,
    index,
    polynomial,
    require,
    require_degree,
    sequence,
)
from sensorproof.checker.findings import Findings
from sensorproof.checker.queries import Obligation
from sensorproof.checker.records import Record, written
from sensorproof.checker.rules.premises import Premises
from sensorproof.checker.steps import Step
from sensorproof.model.question import Scope
from sensorproof.model.result import Evidence


def solver(facts: list[Fact], query: str) -> Fact:
    """A solver says that the facts are contradictory. This is not checked here, only recorded."""
    require(all(0 < fact.signs < ANY for fact in facts), "a fact says nothing")
    return state(facts[0].poly ** 0, 0, facts, "solver", facts, query)


def obligation(facts: list[Fact], query: str) -> Obligation:
    conditions, free = scaled(facts, sorted({x for fact in facts for x in variables(fact.poly)}))
    names = facts[0].poly.context().names()
    constraints = [(poly, RELATION_OF[signs]) for poly, signs in conditions]
    return Obligation(tuple(names[x] for x in free), constraints, None, query)


# A letter an argument: fact, optional fact, polynomial, variable, integer, relation, signal, text.
# A capital is a list of these.
LINES: dict[str, tuple[Callable[..., Fact], str]] = {
    "evident": (calculus.evident, "p"),
    "assume": (calculus.assume, "pr"),
    "negate": (calculus.negate, "ff"),
    "name": (calculus.name, "ffxf"),
    "root": (calculus.root, "fffx"),
    "meet": (calculus.meet, "ff"),
    "times": (calculus.times, "ff"),
    "divide": (calculus.divide, "ff"),
    "common": (calculus.common, "ff"),
    "combine": (calculus.combine, "FP"),
    "span": (calculus.span, "Fp"),
    "reduce": (calculus.reduce, "ffxo"),
    "resultant": (calculus.resultant, "ffx"),
    "subresultant": (calculus.subresultant, "ffxi"),
    "cells": (cells, "FX"),
    "points": (points, "FXi"),
    "solver": (solver, "Ft"),
}
PREMISES: dict[str, tuple[Callable[..., Fact], str]] = {
    "equal": (Premises.equal, "ssk"),
    "matched": (Premises.matched, "ssii"),
    "zero": (Premises.zero, "ssippo"),
    "pole": (Premises.pole, "ssiippo"),
    "moved": (Premises.moved, "ssiiif"),
    "generic": (Premises.generic, "p"),
    "bound": (Premises.bound, "xi"),
}


def _argument(kind: str, value: Any, premises: Premises, facts: list[Fact]) -> Any:
    if kind.isupper():
        items = [
            _argument(kind.lower(), x, premises, facts) for x in sequence(value, "an argument")
        ]
        require(items and (kind != "X" or len(set(items)) == len(items)), "a list is amiss")
        return items
    match kind:
        case "f" | "o":
            return None if (kind, value) == ("o", None) else facts[index(value, len(facts), "line")]
        case "p":
            poly = polynomial(value, premises.ring)
            require(poly.degrees()[premises.s] <= 0, "there is no variable s")
            return poly
        case "x":
            require(value in premises.ring.names()[:-1], f"there is no variable {str(value)[:20]}")
            return premises.ring.names().index(value)
        case "i" | "k":
            return -1 if (kind, value) == ("k", -1) else bounded(value, "number")
        case "r":
            require(isinstance(value, str) and value in RELATIONS, "the relation is unknown")
            return RELATIONS[value]
        case "s":
            return premises.signal(value)
    require(isinstance(value, str), "the query must be a text")
    return value


class Line(Record):
    """`["meet", 3, 5]` in JSON. Texts become polynomials only once the variables are known."""

    noun = "line"

    name: str
    arguments: tuple[int | str | tuple[int | str, ...] | None, ...]

    @classmethod
    def from_json(cls, data: Any) -> Self:
        require(sequence(data, "a line") and type(data[0]) is str, "it names no rule")
        return super().from_json({"name": data[0], "arguments": data[1:]})

    def to_json(self) -> Any:
        return [self.name, *written(self.arguments)]

    @property
    def kinds(self) -> str:
        require(self.name in LINES or self.name in PREMISES, "the rule is unknown")
        return (LINES.get(self.name) or PREMISES[self.name])[1]

    def derive(self, premises: Premises, facts: list[Fact]) -> Fact:
        kinds, name = self.kinds, self.name
        require(len(self.arguments) == len(kinds), f"it takes {len(kinds)} arguments")
        pairs = zip(kinds, self.arguments, strict=True)
        values = [_argument(kind, value, premises, facts) for kind, value in pairs]
        fact = PREMISES[name][0](premises, *values) if name in PREMISES else LINES[name][0](*values)
        require_degree(max(fact.poly.degrees()))
        return fact


class AlgebraStep(Step):
    """An edge is known once a line without assumptions says that its two weights are equal.

    Under `all` the two vectors can be swapped, so it suffices that one weight never exceeds the
    other.
    """

    rule = "algebra"

    lines: tuple[Line, ...]
    proves: tuple[tuple[int, int], ...]

    def check(self, found: Findings) -> None:
        premises, facts = Premises(found), list[Fact]()
        for number, line in enumerate(self.lines):
            with at(f"line {number} ({line.name[:20]})"):
                facts.append(line.derive(premises, facts))
        owed = [obligation(*fact.origin[1:]) for fact in facts if fact.origin[0] == "solver"]
        found.obligations += owed
        for edge, last in self.proves:
            index(edge, len(premises.first), "edge")
            fact = facts[index(last, len(facts), "line")]
            gap, _ = normal_form(premises.first[edge] - premises.second[edge])
            require(not fact.assumptions, f"line {last} rests on an open assumption")
            require(fact.poly == gap, f"line {last} is not about the two weights of edge {edge}")
            one_sided = found.question.scope is Scope.ALL and fact.signs & NONZERO != NONZERO
            require(one_sided or not fact.signs & NONZERO, f"line {last} lets the weights differ")
            found.settle((edge,), Evidence.SOLVER if owed else Evidence.CHECKED)
