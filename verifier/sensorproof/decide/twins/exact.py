"""A pair of weight vectors in one real number field, and its `twins` step."""

import math
from collections.abc import Mapping
from typing import Any

from flint import fmpq, fmpq_poly

from markov_smt.system import System, exact
from sensorproof.checker import Findings, NumberField, Rejected, Step, TwinsStep
from sensorproof.maths.number_fields import Element, Field
from sensorproof.model.question import Question


def twins_step(system: System, field: Field, values: Mapping[str, Element]) -> TwinsStep:
    """Rational twins of a question without a scale are written as coprime integers."""
    first, second = (
        [values[x] if isinstance(x, str) else fmpq_poly([exact(x)]) for x in vector]
        for vector in (system.first, system.second)
    )
    scale, stated = fmpq(1), None
    if not all(x.is_constant() for x in first + second):
        assert field.root
        stated = NumberField(_written(field.root.polynomial), (field.root.low, field.root.high))
    elif not system.bounds and all(isinstance(x, str) for x in system.first):
        numbers = [x[0] for x in first + second]
        scale = fmpq(math.lcm(*(int(x.q) for x in numbers)), math.gcd(*(int(x.p) for x in numbers)))
    ours, theirs = (tuple(_written(x * scale) for x in vector) for vector in (first, second))
    return TwinsStep(ours, theirs, stated)


def _written(value: Element) -> Any:
    return value[0] if value.is_constant() else tuple(value.coeffs())


def complexity(step: TwinsStep) -> tuple[int, int]:
    """Orders twins by how hard they are to read: small integers, then fractions, then roots."""
    degree = len(step.field.polynomial) if step.field else 0
    return degree, len(str(step.first + step.second))


def confirmed(question: Question, step: Step, wanted: set[int]) -> bool:
    """Whether a guess passes the checker, and differs on one of the wanted edges."""
    trial = Findings(question)
    try:
        step.check(trial)
    except Rejected:
        return False
    return not trial.refutations[0].edges.isdisjoint(wanted)
