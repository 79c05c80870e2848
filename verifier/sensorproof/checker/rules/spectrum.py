"""The poles of a tree determine its weights locally."""

from sensorproof.checker.fields import require
from sensorproof.checker.findings import Findings
from sensorproof.checker.rules.generic import require_generic_tree
from sensorproof.checker.steps import Step
from sensorproof.model.question import Scope
from sensorproof.model.result import Evidence


class SpectrumStep(Step):
    """On a tree, any input and any sensor leave almost every `w` finitely many twins.

    A generic response shows all `n - 1` nonzero eigenvalues, and these depend on the `n - 1`
    weights with a Jacobian that is not identically zero.
    """

    rule = "spectrum"

    def check(self, found: Findings) -> None:
        question = found.question
        require(question.scope is Scope.LOCAL, "it holds only for 'local'")
        require_generic_tree(question)
        require(question.inputs and question.sensors, "an input and a sensor are needed")
        found.finite.update(dict.fromkeys(range(len(question.network.edges)), Evidence.CHECKED))
