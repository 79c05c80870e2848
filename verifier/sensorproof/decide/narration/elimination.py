"""Tell the lines of an algebraic proof: each with its reason, and the fact that it derives."""

import re
from collections.abc import Sequence
from typing import Any, Protocol

from sensorproof.checker import AlgebraStep, Findings, Line, Premises
from sensorproof.checker.arithmetic.facts import ANY, RELATION_OF, ZERO, Fact
from sensorproof.render.content import Item
from sensorproof.render.text import listing

# The numbers are the places of a line's arguments.
REASONS = {
    "equal": "Twins share the ratio of {0} to {1}, so",
    "matched": "No pole cancels in the ratio of {0} to {1}, so its coefficients match:",
    "zero": "A root of the ratio of {0} to {1} cancels, or is a root for the twin as well:",
    "pole": "A leg's pole never cancels in the ratio of {0} to {1}, so the twin has it as well:",
    "moved": "By {5} a leg keeps none of its poles, so the twin's other branches have them all:",
    "generic": "For almost all weights,",
    "bound": "By the bounds on {0},",
    "evident": "All variables are positive, so",
    "assume": "Suppose that",
    "negate": "The supposition {0} led to the contradiction {1}, so",
    "name": "The supposition {0} only named the positive quantity {2}, so {1} stands without it:",
    "root": "The suppositions {0} and {1} only named the root {3}, so {2} stands without them:",
    "meet": "By {0} and {1} together,",
    "times": "Multiplying {0} by {1},",
    "divide": "Dividing {0} by {1}, which is not zero,",
    "common": "By the common factor of {0} and {1},",
    "combine": "Adding multiples of {0},",
    "span": "By a linear combination of {0},",
    "reduce": "Using {1} to reduce the power of {2} in {0},",
    "resultant": "Eliminating {2} from {0} and {1} by their resultant,",
    "subresultant": "By a subresultant of {0} and {1} in {2},",
    "cells": "Testing {0} at a point of every cell on which their signs are constant,",
    "points": "Enclosing every solution of {0} in interval arithmetic,",
    "solver": "A solver finds that {0} cannot hold together:",
}

_MOST_TERMS = 12
_SIGNS = {"<=": "≤", ">=": "≥", "distinct": "≠"}
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Names(Protocol):
    names: Sequence[str]

    def edge(self, edge: int) -> str: ...


def tell_lines(found: Findings, step: AlgebraStep, count: int, names: Names) -> list[Item]:
    """The first `count` lines, which refer to each other by their places in the list."""
    if not count:
        return []
    premises, facts, items = Premises(found), list[Fact](), []
    for line in step.lines[:count]:
        facts.append(line.derive(premises, facts))
        items.append(Item(_reason(line, names), formula=_fact(facts[-1], names)))
    if rest := len(step.lines) - count:
        return [*items, Item(f"The certificate holds {rest:,} more lines.")]
    for edge, last in step.proves:
        both_ways = "" if facts[last].signs == ZERO else ", and the same with w and v swapped"
        equality = _formula(f"w{edge} = v{edge}", names)
        items.append(Item(f"By ({last + 1}){both_ways},", formula=equality))
    return items


def _reason(line: Line, names: Names) -> str:
    pairs = zip(line.kinds, line.arguments, strict=True)
    return REASONS[line.name].format(*(_argument(kind, x, names) for kind, x in pairs))


def _argument(kind: str, value: Any, names: Names) -> str:
    match kind:
        case "f":
            return f"({value + 1})"
        case "F":
            return listing([f"({line + 1})" for line in value])
        case "x":
            return _formula(value, names)
        case "s" if value is None:
            return "the input signal"
        case "s":
            return f"the response of node {names.names[value[1]]}"
    return ""


def _fact(fact: Fact, names: Names) -> str:
    if fact.absurd:
        return "a contradiction"
    if len(fact.poly) > _MOST_TERMS:
        left = f"[{len(fact.poly):,} terms of degree {fact.poly.total_degree()}]"
    else:
        left = _formula(str(fact.poly), names)
    if fact.signs == ANY:
        return f"{left} has some sign"
    relation = RELATION_OF[fact.signs]
    return f"{left} {_SIGNS.get(relation, relation)} 0"


def _formula(text: str, names: Names) -> str:
    """`w0^2*v1` becomes `w(1-2)² v(2-3)`."""
    text = re.sub(r"\^(\d+)", lambda found: found[1].translate(_SUPERSCRIPTS), text)
    text = text.replace("*", " ").replace("-", "−")
    return re.sub(r"([wv])([0-9]+)", lambda found: f"{found[1]}({names.edge(int(found[2]))})", text)
