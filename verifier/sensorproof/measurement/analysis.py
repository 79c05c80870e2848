"""The work of `precision`, which runs in a worker: from nominal weights to a result."""

import time
from collections.abc import Iterator, Sequence

import numpy as np

from sensorproof.measurement.experiment import design
from sensorproof.measurement.information import Block, Information, blocks, rounding_floor
from sensorproof.measurement.plant import Array, Plant
from sensorproof.measurement.result import (
    Direction,
    EdgePrecision,
    Experiment,
    Outcome,
    PrecisionResult,
    Proposal,
    Status,
)
from sensorproof.measurement.selection import Search
from sensorproof.measurement.settings import Settings
from sensorproof.model.question import Question

SMALLEST_CHANGE = 0.05
LINEAR_RANGE = 0.3

_SEARCH_SHARE = 0.85  # Of the time left; the rest is for the figures of the chosen set.


def analyse(
    question: Question, weights: Sequence[float], settings: Settings, deadline: float
) -> PrecisionResult:
    plant = Plant(question, weights)
    experiment, notes = design(plant, settings)
    given = list(blocks(plant, experiment, question.sensors))
    information = Information.none(len(plant.unknowns), rounding_floor(given)).plus(given)
    edges = _edges(plant, information.errors)
    invisible = tuple(_directions(plant, information))
    proposal = None
    if settings.goal is not None:
        proposal = _propose(plant, experiment, given, settings.goal, deadline)
    notes += _cautions(question, edges, information)
    return PrecisionResult(
        question, experiment, edges, invisible, information.condition, proposal, tuple(notes)
    )


def _targets(plant: Plant) -> Array:
    targets = set(plant.question.targets)
    return np.array([not targets.isdisjoint(group) for group in plant.unknowns])


def _edges(plant: Plant, errors: Array) -> tuple[EdgePrecision, ...]:
    found = {edge: float(errors[k]) for k, group in enumerate(plant.unknowns) for edge in group}
    targets = set(plant.question.targets)

    def describe(edge: int, weight: float) -> EdgePrecision:
        status, error = Status.KNOWN, found.get(edge)
        if error is not None:
            status, error = (
                (Status.ESTIMATED, error) if error < np.inf else (Status.UNRESOLVED, None)
            )
        nodes = plant.question.network.edge_names(edge)
        return EdgePrecision(nodes, weight, edge in targets, status, error)

    return tuple(describe(edge, weight) for edge, weight in enumerate(plant.weights.tolist()))


def _directions(plant: Plant, information: Information) -> Iterator[Direction]:
    """The invisible directions that move a target, without their negligible entries."""
    targets, names = _targets(plant), plant.question.network.edge_names
    for vector, error in information.invisible():
        sizes = np.round(np.abs(vector) / np.abs(vector).max(), 3)
        order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes >= SMALLEST_CHANGE)]
        changes = np.copysign(sizes, vector * np.sign(vector[order[0]]))
        if targets[order].any():
            moves = ((names(e), float(changes[k])) for k in order for e in plant.unknowns[k])
            yield Direction(tuple(moves), error)


def _propose(
    plant: Plant, experiment: Experiment, given: list[Block], goal: float, deadline: float
) -> Proposal:
    question = plant.question
    others = sorted(set(range(len(plant.masses))).difference(question.sensors))
    candidates = dict(zip(others, blocks(plant, experiment, others), strict=True))
    floor = rounding_floor([*given, *candidates.values()])
    start = Information.none(len(plant.unknowns), floor).plus(given)
    best = start.plus(list(candidates.values())).errors
    now = time.monotonic()
    reachable = _targets(plant) & (best <= goal)
    search = Search(candidates, reachable, goal, now + _SEARCH_SHARE * (deadline - now))
    added, finished = search.run(start)
    missed = tuple(edge for edge in _edges(plant, best) if edge.wanted and edge.worst_case > goal)
    outcome = Outcome.OUT_OF_REACH if missed else Outcome.REACHED
    return Proposal(
        goal,
        outcome if finished else Outcome.TIMEOUT,
        tuple(question.names(sorted(added))),
        _edges(plant, search.extend(start, added).errors),
        missed,
    )


def _cautions(
    question: Question, edges: Sequence[EdgePrecision], information: Information
) -> Iterator[str]:
    if any(low < high for low, high in question.priors.bounds.values()):
        yield "Bounds on weights carry no local information, and were not used."
    if not question.sensors:
        return
    figures = [edge.error for edge in edges if edge.error is not None]
    if information.condition is None or any(edge.status is Status.UNRESOLVED for edge in edges):
        yield (
            "The information is singular, or so nearly that rounding makes a figure meaningless "
            "for each weight marked unresolved."
            + (" The other figures are lower bounds." if figures else "")
        )
    if any(error > LINEAR_RANGE for error in figures):
        yield f"An error above {LINEAR_RANGE:.0%} says only that the weight is poorly measured."
