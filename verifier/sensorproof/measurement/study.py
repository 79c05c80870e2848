"""A question with its experiment and goal, in floating point and as the checker reads them."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from sensorproof.checker import Bench, Multisine
from sensorproof.maths.modes import Array
from sensorproof.measurement.experiment import design
from sensorproof.measurement.plant import Plant
from sensorproof.measurement.result import EdgePrecision, Status
from sensorproof.measurement.settings import Settings
from sensorproof.model.question import Question


class Study:
    """The question has given weights. `edges` has an edge of each unknown, a target if it can."""

    def __init__(self, question: Question, settings: Settings) -> None:
        self.question, self.plant = (
            question,
            Plant(question, list(map(float, question.weights or ()))),
        )
        self.experiment, self.notes = design(self.plant, settings)
        self.goal = Fraction(repr(settings.goal or 0.0))
        targets = set(question.targets)
        self.edges = np.array([min(targets & {*group} or group) for group in self.plant.unknowns])
        if any(low < high for low, high in question.priors.bounds.values()):
            self.notes.append("Bounds on weights carry no local information, and were not used.")

    @cached_property
    def bench(self) -> Bench:
        run = self.experiment
        amplitude, noise, rate = (Fraction(repr(x)) for x in (run.amplitude, run.noise, run.rate))
        harmonics = tuple(round(f * run.samples / run.rate) for f in run.frequencies)
        return Bench(self.question, Multisine(amplitude, noise, rate, run.samples, harmonics))

    def claim(self) -> dict[str, Any]:
        """What every certificate about the goal states."""
        return {"goal": str(self.goal), "experiment": self.bench.experiment.to_json()}

    def target_edges(self, marked: Array) -> list[int]:
        """The targets among the edges of the marked unknowns."""
        edges = {edge for k in np.flatnonzero(marked) for edge in self.plant.unknowns[k]}
        return sorted(edges.intersection(self.question.targets))

    def described(self, errors: Array) -> tuple[EdgePrecision, ...]:
        """Each edge, from an error for each unknown that is infinite where it is unresolved."""
        unknowns, targets = self.plant.unknowns, set(self.question.targets)
        found = {edge: float(errors[k]) for k, group in enumerate(unknowns) for edge in group}

        def describe(edge: int, weight: float) -> EdgePrecision:
            status, error = Status.KNOWN, found.get(edge)
            if error is not None:
                status, error = (
                    (Status.ESTIMATED, error) if error < np.inf else (Status.UNRESOLVED, None)
                )
            nodes = self.question.network.edge_names(edge)
            return EdgePrecision(nodes, weight, edge in targets, status, error)

        return tuple(map(describe, range(len(self.plant.weights)), self.plant.weights.tolist()))
