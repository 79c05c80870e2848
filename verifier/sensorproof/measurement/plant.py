"""The network in floating point, and how its frequency response depends on the weights.

With `G = (i omega M + L)^-1` and `L = sum w_e b_e b_e^T`, where `b_e` is +1 and -1 at the ends of
edge `e`, the response from input `i` to sensor `j` is `G_ji`, and

    d G_ji / d log w_e = -w_e (b_e^T G_j) (b_e^T G_i):

the weight, times the drop across the edge when the sensor is driven, times the drop when the input
is. `G` is symmetric, so that takes one sparse solve a node. Zero masses need no special care.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from sensorproof.maths.modes import Modes, incidence, laplacian
from sensorproof.measurement.settings import as_float
from sensorproof.model.errors import InputError
from sensorproof.model.question import Question

Array = NDArray[Any]

_WIDEST_BAND = 1e12
_TOO_STIFF = "the weights and masses span too many orders of magnitude for floating point"


class Plant:
    """`unknowns` lists the edges of each weight to be estimated; tied edges share one."""

    def __init__(self, question: Question, weights: Sequence[float]) -> None:
        network, priors = question.network, question.priors
        self.question = question
        self.weights = np.array(weights)
        self.masses = np.array([_mass(question, node) for node in range(len(network.nodes))])
        self.incidence = incidence(network.edges, len(network.nodes))
        free = (edge for edge in range(len(weights)) if edge not in priors.known)
        self.unknowns = sorted(set(map(priors.group, free)))

    def laplacian(self, scale: float = 1.0) -> Any:
        return laplacian(self.incidence, scale * self.weights)

    def band(self) -> tuple[float, float]:
        """The corner frequencies in Hz of the slowest and the fastest mode that is driven."""
        component = np.array(self.question.network.component)
        driven = np.flatnonzero(np.isin(component, component[list(self.question.inputs)]))
        try:
            rates = Modes(self.question, driven.tolist(), self.weights).decays
        except np.linalg.LinAlgError:
            raise InputError(_TOO_STIFF) from None
        if not (rates > 0).any():
            rates = self.weights / self.masses[driven].sum()
        fastest = rates.max() / (2 * np.pi)
        return float(max(rates.min() / (2 * np.pi), fastest / _WIDEST_BAND)), float(fastest)


def _mass(question: Question, node: int) -> float:
    mass = question.mass(node)
    return as_float(mass, f"the mass of node {question.network.nodes[node]}") if mass else 0.0


class Sweep:
    """The plant at some frequencies. `scale` changes the units, and with them only the rounding."""

    def __init__(self, plant: Plant, frequencies: Sequence[float], scale: float = 1.0) -> None:
        self._plant, self._scale = plant, scale
        laplacian, inertia = plant.laplacian(scale), sparse.diags_array(scale * plant.masses)
        try:
            self._factors = [
                splu((laplacian + 2j * np.pi * f * inertia).tocsc()) for f in frequencies
            ]
        except RuntimeError:
            raise InputError(_TOO_STIFF) from None
        inputs = list(plant.question.inputs)
        states = self._states(inputs)
        self.driving_point = np.abs(states[:, inputs, range(len(inputs))])
        self._flows = self._drops(states) * plant.weights
        places = [(edge, k) for k, group in enumerate(plant.unknowns) for edge in group]
        self._grouping = sparse.csr_array(
            (np.ones(len(places)), tuple(np.array(places, dtype=int).reshape(-1, 2).T)),
            shape=(len(plant.weights), len(plant.unknowns)),
        )

    def sensitivities(self, sensors: Sequence[int]) -> list[Array]:
        """A matrix a sensor: a row a real or imaginary part of a response, a column an unknown."""
        blocks = []
        for drops in self._drops(self._states(sensors)):
            rows = -(self._flows * drops).reshape(-1, drops.shape[-1])
            blocks.append(np.vstack([rows.real, rows.imag]) @ self._grouping)
        return blocks

    def _states(self, nodes: Sequence[int]) -> Array:
        """Columns of `G`, indexed by frequency, node and driven node."""
        drives = np.zeros((len(self._plant.masses), len(nodes)), complex)
        drives[list(nodes), range(len(nodes))] = self._scale
        return np.array([factor.solve(drives) for factor in self._factors])

    def _drops(self, states: Array) -> Array:
        """Differences across the edges, indexed by driven node, frequency and edge."""
        return np.array([self._plant.incidence @ state for state in states]).transpose(2, 0, 1)
