"""A pair of weight vectors in one real number field, and its `twins` step."""

import math
from collections.abc import Mapping
from typing import Any

from flint import fmpq, fmpq_poly

from markov_smt.system import System, exact
from sensorproof.checker.fields import Rejected
from sensorproof.checker.findings import Findings
from sensorproof.checker.replay import apply
from sensorproof.maths.number_fields import Element, Field
from sensorproof.model.certificate import Step
from sensorproof.model.question import Question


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
