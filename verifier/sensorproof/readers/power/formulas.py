"""Exact values of the small formulas that power-system files have in place of numbers.

Only `+ - * /`, whole powers and brackets are known. Anything else has the value `None`.
"""

import re
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from math import pi

from sensorproof.readers.common.values import exact, number

_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|\S")
_PRECEDENCE = {"(": 0, "+": 1, "-": 1, "*": 2, "/": 2, "negate": 3, "^": 4}
_MAX_LENGTH = 400
_DIGITS = Context(prec=15)


def infix(text: str) -> Fraction | None:
    """The value of a formula in the usual notation.

    >>> infix("-(1 + 2)^2 / 6"), infix("sqrt(3)")
    (Fraction(-3, 2), None)
    """
    if len(text) > _MAX_LENGTH:
        return None
    output: list[str] = []
    waiting: list[str] = []
    operand_next = True
    for token in _TOKEN.findall(text):
        if operand_next and token in ("(", "-", "+"):
            waiting += {"(": ["("], "-": ["negate"], "+": []}[token]
        elif operand_next:
            output.append(token)
            operand_next = False
        elif token in (")", "+", "-", "*", "/", "^"):
            while waiting and _PRECEDENCE[waiting[-1]] >= _PRECEDENCE.get(token, 1):
                output.append(waiting.pop())
            if token != ")":
                waiting.append(token)
                operand_next = True
            elif not waiting or waiting.pop() != "(":
                return None
        else:
            return None
    return postfix(output + waiting[::-1])


def postfix(tokens: Iterable[str], *, rounding: bool = False) -> Fraction | None:
    """The value of a formula in reverse Polish notation. `rounding` admits `sqrt` and `pi`.

    >>> postfix("8 1000 /".split())
    Fraction(1, 125)
    """
    stack: list[Fraction] = []
    for token in tokens:
        if token in ("negate", "sqr", "inv") and stack:
            top = stack.pop()
            value = -top if token == "negate" else _apply("^", top, 2 if token == "sqr" else -1)
        elif token in ("+", "-", "*", "/", "^") and len(stack) > 1:
            value = _apply(token, stack.pop(-2), stack.pop())
        elif token == "swap" and len(stack) > 1:
            value = stack.pop(-2)
        elif rounding and token == "sqrt" and stack:
            value = square_root(stack.pop())
        else:
            value = rounded(pi) if rounding and token == "pi" else number(token)
        if value is None or exact(value) is None:
            return None
        stack.append(value)
    return stack[0] if len(stack) == 1 else None


def square_root(value: Fraction) -> Fraction | None:
    """Rounded to 15 digits."""
    if value < 0:
        return None
    return Fraction(_DIGITS.sqrt(_DIGITS.divide(Decimal(value.numerator), value.denominator)))


def rounded(value: float) -> Fraction | None:
    return number(f"{value:.{_DIGITS.prec}g}")


def _apply(operator: str, left: Fraction, right: Fraction | int) -> Fraction | None:
    if operator == "^":
        defined = (
            right.denominator == 1
            and abs(right.numerator) <= 64
            and (left != 0 or right.numerator >= 0)
        )
        return left ** int(right) if defined else None
    if operator == "/":
        return left / right if right else None
    return left * right if operator == "*" else left + right if operator == "+" else left - right
