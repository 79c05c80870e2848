"""`simulate`: the record that the experiment of `precision` would give, to rehearse a fit."""

import csv
import io
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from sensorproof.fitting.reading.columns import Titles
from sensorproof.maths.modes import Array, Modes
from sensorproof.measurement.result import Experiment
from sensorproof.measurement.settings import DEFAULT_NOISE, Settings, as_float
from sensorproof.model.effort import Effort
from sensorproof.model.errors import InputError
from sensorproof.model.numbers import rational
from sensorproof.model.question import Question
from sensorproof.model.result import FORMAT
from sensorproof.model.switches import joined_names
from sensorproof.questions.build import Assumptions, ask_with_weights
from sensorproof.render.answer import Answer
from sensorproof.runtime.files import write_atomically
from sensorproof.runtime.workers import OutOfResources, call

SIMULATE_TIMEOUT = 60.0
MOST_EDGES = 5000
MOST_VALUES = 40_000_000


@dataclass(frozen=True, eq=False, repr=False)
class SimulateResult(Answer):
    """`columns` holds the table by title: the time, the inputs and the sensors. `fit` takes it.

    Several inputs are driven in turn, and a column `record` counts the turns.
    """

    question: Question
    experiment: Experiment
    columns: Mapping[str, Array]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<SimulateResult: {len(self.columns['time'])} rows of {', '.join(self.columns)}>"

    def to_csv(self, *, sensors: bool = True) -> str:
        """Without the `sensors`, it is the signal to apply."""
        titles = list(self.columns)[: None if sensors else -len(self.question.sensors) or None]
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerow(titles)
        rows = np.column_stack([self.columns[title] for title in titles])
        np.savetxt(text, rows, "%.13g", ",")
        return text.getvalue()

    def save(self, path: str | os.PathLike[str]) -> None:
        """A name that ends in `.csv` gets the record; the others are those of every result."""
        if Path(path).suffix.lower() == ".csv":
            return write_atomically(path, self.to_csv())
        return super().save(path)

    def to_dict(self) -> dict[str, Any]:
        question = self.question
        return {
            "format": FORMAT,
            "inputs": question.names(question.inputs),
            "sensors": question.names(question.sensors),
            "experiment": self.experiment.to_dict(),
            "columns": list(self.columns),
            "notes": list(self.notes),
            **joined_names(question.network),
        }


def simulate(
    network: Any,
    *,
    sensors: Any,
    noise: float | str = DEFAULT_NOISE,
    rate: float | str | None = None,
    duration: float | str | None = None,
    amplitude: float | str = 1,
    seed: int = 0,
    timeout: float = SIMULATE_TIMEOUT,
    **assumptions: Unpack[Assumptions],
) -> SimulateResult:
    """A noisy record of the steady state under a multisine, at the nominal weights.

    The arguments are those of `precision`, and `noise` may be 0. The input is held between the
    samples. `seed` chooses the noise; the input is the same for every seed.
    """
    effort = Effort.start(timeout, seed)
    silent = not rational(str(noise).strip().removesuffix("%"), "the noise")
    settings = Settings.read(amplitude, DEFAULT_NOISE if silent else noise, rate, duration, None)
    for key in ("order", "scope"):
        if assumptions.get(key) is not None:
            raise InputError(f"simulate takes no {key}")
    question, exact = ask_with_weights(network, sensors, **assumptions)
    if not 0 < len(exact) <= MOST_EDGES or len(question.network.nodes) > MOST_EDGES:
        raise InputError(f"simulate handles networks of 1 to {MOST_EDGES:,} edges and nodes")
    label = question.network.edge_label
    weights = [as_float(w, f"the weight of edge {label(edge)}") for edge, w in enumerate(exact)]
    try:
        return call(effort.deadline, _work, question, weights, settings, silent, seed)
    except OutOfResources as cause:
        raise InputError(f"the record could not be made ({cause}); raise --timeout") from None


def _work(
    question: Question, weights: list[float], settings: Settings, silent: bool, seed: int
) -> SimulateResult:
    """Only the worker pays for importing scipy."""
    from sensorproof.fitting.filters import periodic_start, respond
    from sensorproof.measurement.experiment import design
    from sensorproof.measurement.plant import Plant

    experiment, notes = design(Plant(question, weights), settings)
    experiment = replace(experiment, noise=0.0) if silent else experiment
    inputs, sensors, count = question.inputs, question.sensors, experiment.samples
    if count * len(inputs) * (1 + len(inputs) + len(sensors)) > MOST_VALUES:
        raise InputError(
            f"the table would have over {MOST_VALUES:,} values; lower --rate or --duration"
        )
    modes = Modes(question, range(len(question.network.nodes)), weights)
    times, signal = np.arange(count) / experiment.rate, multisine(experiment)
    start = periodic_start(modes.rates, 1 / experiment.rate, signal)
    values = np.vstack(
        [
            respond(modes, [node], sensors, times, signal[:, None], start * modes.shapes[node])
            for node in inputs
        ]
    )
    values += np.random.default_rng(seed).normal(0, experiment.noise, values.shape)
    columns = {"time": np.tile(times, len(inputs))}
    if len(inputs) > 1:
        columns["record"] = np.repeat(np.arange(1, len(inputs) + 1), count)
    driven = np.kron(np.eye(len(inputs)), signal) + 0.0
    plain = inputs == question.network.inputs and len(inputs) == 1
    titles = ["u"] if plain else [f"u_{name}" for name in question.names(inputs)]
    columns |= dict(zip(titles, driven, strict=True))
    columns |= dict(zip(map(Titles(question.network).of_sensor, sensors), values.T, strict=True))
    return SimulateResult(question, experiment, columns, tuple(notes))


def multisine(experiment: Experiment) -> Array:
    """One period of the tones. Their phases are fixed, and scattered so that no peak towers."""
    harmonics = np.rint(np.array(experiment.frequencies) * experiment.duration).astype(int)
    spectrum = np.zeros(experiment.samples // 2 + 1, complex)
    spectrum[harmonics] = np.exp(1j * np.pi * math.sqrt(5) * np.arange(len(harmonics)) ** 2)
    size = experiment.amplitude * experiment.samples / math.sqrt(2 * len(harmonics))
    return np.fft.irfft(size * spectrum, experiment.samples)
