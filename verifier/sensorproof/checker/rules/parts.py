"""What the nested rules share: carrying findings from a part to the network."""

from sensorproof.checker.fields import require
from sensorproof.checker.findings import Findings
from sensorproof.checker.records import Positions
from sensorproof.model.question import Question
from sensorproof.model.result import weakest


def require_askable(part: Question) -> Question:
    require(part.network.component_count == 1, "the part is not connected")
    require(part.masses is None or any(part.masses), "the part has no mass")
    return part


def import_proofs(found: Findings, inner: Findings, edges: Positions) -> None:
    found.settle((edges[i] for i in inner.known), inner.basis)
    for i, evidence in inner.finite.items():
        for edge in found.question.priors.group(edges[i]):
            found.finite[edge] = weakest((evidence, found.basis))
    found.obligations += inner.obligations
    found.error_bound += inner.error_bound


def import_twins(found: Findings, inner: Findings, edges: Positions) -> None:
    priors, inside = found.question.priors, set(edges)
    loose = (edge for edge in edges if priors.value(edge) is None)
    require(all(inside.issuperset(priors.group(e)) for e in loose), "a tie leaves the core")
    for twins in inner.refutations:
        pair = twins.pair and twins.pair.moved_to(edges)
        found.refute((edges[i] for i in twins.edges), pair, twins.evidence)
    found.error_bound += inner.error_bound
