"""The conditions that the theorems about almost all weights share."""

from sensorproof.checker.fields import index, require
from sensorproof.checker.findings import Experiment, Findings
from sensorproof.model.question import Question


def require_regular(question: Question) -> None:
    require(question.network.component_count == 1, "the network is not connected")
    require(question.truncation is None, "the theorem needs every order")
    require(not question.has_zero_mass, "the theorem needs positive masses")


def require_generic_tree(question: Question) -> None:
    require_regular(question)
    require(question.network.is_tree, "the network is no tree")
    require(question.priors.full_dimensional, "tied or known weights are not generic")


def sensed_input(found: Findings, source: int) -> Experiment:
    """By reciprocity, a sensed input also learns its effect on every other input."""
    known = found.experiment(index(source, len(found.question.network.nodes), "node"))
    require(source in known.responses, "the input's own response is unknown")
    if source in found.question.sensors:
        known.responses.update(found.question.inputs)
    return known
