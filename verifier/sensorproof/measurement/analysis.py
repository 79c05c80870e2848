"""The work of `precision`, which runs in a worker: from nominal weights to a result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sensorproof.measurement.goal_results import Plan
from sensorproof.measurement.information import Information, blocks, rounding_floor
from sensorproof.measurement.plant import Plant
from sensorproof.measurement.raised import final_errors
from sensorproof.measurement.result import (
    Direction,
    EdgePrecision,
    Outcome,
    PrecisionResult,
    Proposal,
    Status,
)
from sensorproof.measurement.settings import Settings
from sensorproof.measurement.study import Study
from sensorproof.model.effort import Effort
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question

SMALLEST_CHANGE = 0.05
LINEAR_RANGE = 0.3


def analyses(question: Question, settings: Settings, effort: Effort) -> Iterator[PrecisionResult]:
    """Ever better results: in double precision, in as many digits as it takes, and for the goal."""
    study = Study(question, settings)
    plant, sensors = study.plant, question.sensors
    given = list(blocks(plant, study.experiment, sensors))
    information = Information.none(len(plant.unknowns), rounding_floor(given)).plus(given)
    invisible, condition = tuple(_directions(plant, information)), information.condition

    def result_of(edges: tuple[EdgePrecision, ...], settled: bool) -> PrecisionResult:
        notes = (*study.notes, *(_cautions(edges, settled) if sensors else ()))
        return PrecisionResult(question, study.experiment, edges, invisible, condition, None, notes)

    settled = condition is not None and bool(np.isfinite(information.errors).all())
    result = result_of(study.described(information.errors), settled)
    if settings.goal is None:
        yield result
    if sensors and not settled:
        share = effort.within(effort.remaining / 4) if settings.goal else effort
        if (errors := final_errors(study, sensors, share)) is not None:
            result = result_of(study.described(errors), True)
    if settings.goal is None:
        yield result
        return
    from sensorproof.measurement.planning import Planner

    for plan in Planner(study, Sites(frozenset(sensors)), effort).run():
        yield replace(result, goal=_proposal(question, settings.goal, plan))


def _directions(plant: Plant, information: Information) -> Iterator[Direction]:
    """The invisible directions that move a target, without their negligible entries."""
    targets, names = plant.targets(), plant.question.network.edge_names
    for vector, error in information.invisible():
        sizes = np.round(np.abs(vector) / np.abs(vector).max(), 3)
        order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes >= SMALLEST_CHANGE)]
        changes = np.copysign(sizes, vector * np.sign(vector[order[0]]))
        if targets[order].any():
            moves = ((names(e), float(changes[k])) for k in order for e in plant.unknowns[k])
            yield Direction(tuple(moves), error)


def _proposal(question: Question, goal: float, plan: Plan) -> Proposal:
    added = sorted(set(plan.certificate.question.sensors).difference(question.sensors))
    outcome = Outcome.OUT_OF_REACH if plan.out_of_reach else Outcome.REACHED
    return Proposal(
        goal,
        outcome if plan.trimmed else Outcome.TIMEOUT,
        tuple(question.names(added)),
        plan.edges,
        plan.out_of_reach,
        int(plan.lower) - len(question.sensors),
    )


def _cautions(edges: Sequence[EdgePrecision], settled: bool) -> Iterator[str]:
    figures = [edge.error for edge in edges if edge.error is not None]
    if not settled:
        yield (
            "The information is singular, or so nearly that rounding makes a figure meaningless "
            "for each weight marked unresolved."
            + (" The other figures are lower bounds." if figures else "")
            + " A longer --timeout leaves time for more digits."
        )
    elif any(edge.status is Status.UNRESOLVED for edge in edges):
        yield "Beyond all rounding, the error of each unresolved weight is infinite or enormous."
    if any(error > LINEAR_RANGE for error in figures):
        yield f"An error above {LINEAR_RANGE:.0%} says only that the weight is poorly measured."
