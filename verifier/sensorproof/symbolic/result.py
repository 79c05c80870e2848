"""What `markov` returns: formulas as text, which LaTeX and sympy can both be made from."""

import re
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Any

from sensorproof.model.question import Question
from sensorproof.model.result import FORMAT
from sensorproof.render.answer import Answer


@dataclass(frozen=True, slots=True)
class Formula:
    """A quotient of two polynomials in lowest terms, each written like `-4*a^3 - 1/2*a^2*b`."""

    numerator: str
    denominator: str = "1"

    def __str__(self) -> str:
        if self.denominator == "1":
            return self.numerator
        top = f"({self.numerator})" if re.search(r"[ /]", self.numerator) else self.numerator
        plain = not re.search(r"[ */]", self.denominator)
        return f"{top}/{self.denominator}" if plain else f"{top}/({self.denominator})"

    def to_sympy(self) -> Any:
        """The sympy expression, in plain symbols of the same names."""
        return _expression(self.numerator) / _expression(self.denominator)


def _expression(polynomial: str) -> Any:
    """Parsed term by term, since one long sum overflows the stack of Python's parser."""
    import sympy

    def product(term: str) -> Any:
        sign = -1 if term.startswith("-") else 1
        return sympy.Mul(sign, *map(power, term.lstrip("+- ").split("*")))

    def power(factor: str) -> Any:
        base, _, exponent = factor.partition("^")
        if base.startswith("#"):
            return brackets[int(base[1:])]
        return (sympy.Rational if base[0].isdigit() else sympy.Symbol)(base) ** int(exponent or 1)

    def hide(bracket: re.Match[str]) -> str:
        brackets.append(_expression(bracket[1]))
        return f"#{len(brackets) - 1}"

    brackets: list[Any] = []
    flat = re.sub(r"\(([^()]*)\)", hide, polynomial)
    return sympy.Add(*map(product, re.split(r" (?=[+-] )", flat)))


@dataclass(frozen=True, slots=True)
class Weight:
    """An edge in the legend: its symbol, or else its known value."""

    nodes: tuple[str, str]
    symbol: str | None
    value: Fraction | None

    def __str__(self) -> str:
        return self.symbol or str(self.value)

    def to_dict(self) -> dict[str, Any]:
        value = None if self.value is None else str(self.value)
        return {"nodes": list(self.nodes), "symbol": self.symbol, "value": value}


@dataclass(frozen=True, slots=True)
class Response:
    """From one input to one sensor: `transfer = feedthrough + sum(parameters[k] / s^(k+1))`."""

    input: str
    sensor: str
    feedthrough: Formula
    parameters: tuple[Formula, ...]
    transfer: Formula | None

    def to_dict(self) -> dict[str, Any]:
        transfer = self.transfer
        return {
            "input": self.input,
            "sensor": self.sensor,
            "feedthrough": str(self.feedthrough),
            "markov": list(map(str, self.parameters)),
            "transfer": transfer
            and {"numerator": transfer.numerator, "denominator": transfer.denominator},
        }


class Holds(StrEnum):
    """The weights at which the sensors are shown to determine a combination."""

    ALWAYS = "always"
    ALMOST_ALWAYS = "almost-always"
    CONDITIONALLY = "conditionally"


@dataclass(frozen=True, slots=True)
class Combination:
    """A function of the weights on which twins agree. `kind` is `path-product` or `weight-sum`."""

    kind: str
    formula: Formula
    holds: Holds
    reason: str

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "formula": str(self.formula),
            "holds": self.holds.value,
            "reason": self.reason,
        }


@dataclass(frozen=True, eq=False, repr=False)
class MarkovResult(Answer):
    """The formulas of orders `0..order`. `edges` is the legend; `notes` say what is left out."""

    question: Question
    order: int
    edges: tuple[Weight, ...]
    responses: tuple[Response, ...]
    combinations: tuple[Combination, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<MarkovResult: orders 0..{self.order}, responses: {len(self.responses)}>"

    def to_dict(self) -> dict[str, Any]:
        question = self.question
        return {
            "format": FORMAT,
            "order": self.order,
            "inputs": question.names(question.inputs),
            "sensors": question.names(question.sensors),
            "edges": [edge.to_dict() for edge in self.edges],
            "responses": [response.to_dict() for response in self.responses],
            "combinations": [each.to_dict() for each in self.combinations],
            "notes": list(self.notes),
        }
