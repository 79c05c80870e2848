"""A pair of weight vectors in one real number field, and its `twins` step."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_poly

from markov_smt.system import System, exact
from sensorproof.checker.arithmetic.facts import variables
from sensorproof.checker.arithmetic.roots import Root
from sensorproof.checker.fields import Rejected
from sensorproof.checker.findings import Findings
from sensorproof.checker.replay import apply
from sensorproof.model.certificate import Step
from sensorproof.model.question import Question

Element: TypeAlias = fmpq_poly


@dataclass(frozen=True)
class Field:
    """The numbers `p(t)` for a real root `t`; `None` stands for the rationals."""

    root: Root | None = None

    def reduce(self, value: Element) -> Element:
        return value % self.root.polynomial if self.root else value

    def inverse(self, value: Element) -> Element:
        if self.root is None or value.is_constant():
            return fmpq_poly([1 / value[0]])
        return value.xgcd(self.root.polynomial)[1]

    def sign(self, value: Element) -> int:
        if self.root is None or value.is_constant():
            return int(value[0] > 0) - int(value[0] < 0)
        return self.root.sign_of(value)

    def evaluate(self, poly: fmpq_mpoly, values: Mapping[int, Element]) -> Element:
        rational = {x: values[x][0] for x in variables(poly) if values[x].is_constant()}
        poly = poly.subs(rational) if rational else poly
        if not (rest := variables(poly)):
            return fmpq_poly([poly.leading_coefficient()])
        gen, parts, total = poly.context().gen(rest[0]), [], fmpq_poly([])
        while not poly.is_zero():
            poly, part = divmod(poly, gen)
            parts.append(part)
        for part in reversed(parts):
            total = self.reduce(total * values[rest[0]]) + self.evaluate(part, values)
        return total


def twins_step(system: System, field: Field, values: Mapping[str, Element]) -> Step:
    """Rational twins of a question without a scale are written as coprime integers."""
    first, second = (
        [values[x] if isinstance(x, str) else fmpq_poly([exact(x)]) for x in vector]
        for vector in (system.first, system.second)
    )
    step: Step = {"rule": "twins"}
    scale = fmpq(1)
    if not all(x.is_constant() for x in first + second):
        assert field.root
        interval = [str(field.root.low), str(field.root.high)]
        step["field"] = {"polynomial": _written(field.root.polynomial), "interval": interval}
    elif not system.bounds and all(isinstance(x, str) for x in system.first):
        numbers = [x[0] for x in first + second]
        scale = fmpq(math.lcm(*(int(x.q) for x in numbers)), math.gcd(*(int(x.p) for x in numbers)))
    vectors = {"first": first, "second": second}
    return step | {key: [_written(x * scale) for x in vector] for key, vector in vectors.items()}


def _written(value: Element) -> Any:
    return str(value[0]) if value.is_constant() else list(map(str, value.coeffs()))


def complexity(step: Step) -> tuple[int, int]:
    """Small integers before fractions before roots."""
    degree = len(step["field"]["polynomial"]) if "field" in step else 0
    return degree, len(str(step["first"] + step["second"]))


def confirmed(question: Question, step: Step, wanted: set[int]) -> bool:
    """Whether a guess passes the checker, and differs on one of the wanted edges."""
    trial = Findings(question)
    try:
        apply(trial, step)
    except Rejected:
        return False
    return not trial.refutations[0].edges.isdisjoint(wanted)
