"""Write the facts that a conclusion rests on as the lines of an `algebra` step."""

from collections.abc import Iterator
from typing import Any

from sensorproof.checker import AlgebraStep, Line, Step
from sensorproof.checker.arithmetic.facts import RELATION_OF, Fact


def _parents(fact: Fact) -> Iterator[Fact]:
    for argument in fact.origin[1:]:
        for item in argument if isinstance(argument, list) else (argument,):
            if isinstance(item, Fact):
                yield item


def _written(kind: str, value: Any, number: dict[Fact, int], names: tuple[str, ...]) -> Any:
    if kind.isupper():
        return tuple(_written(kind.lower(), item, number, names) for item in value)
    match kind:
        case "f" | "o":
            return value and number[value]
        case "p":
            return str(value)
        case "x":
            return names[value]
        case "r":
            return RELATION_OF[value]
    return value


def algebra_step(conclusions: dict[int, Fact]) -> Step:
    """`conclusions` maps an edge to the fact that its two weights are equal."""
    number: dict[Fact, int] = {}
    lines, stack = [], list(conclusions.values())
    names = stack[0].poly.context().names()
    while stack:
        if waiting := [parent for parent in _parents(stack[-1]) if parent not in number]:
            stack += reversed(waiting)
        elif (fact := stack.pop()) not in number:
            rule, *arguments = fact.origin
            pairs = zip(Line(rule, ()).kinds, arguments, strict=True)
            lines.append(Line(rule, tuple(_written(kind, x, number, names) for kind, x in pairs)))
            number[fact] = len(number)
    proves = tuple((edge, number[fact]) for edge, fact in conclusions.items())
    return AlgebraStep(tuple(lines), proves)
