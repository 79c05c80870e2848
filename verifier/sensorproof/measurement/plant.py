"""The network in floating point, and how its frequency response depends on the weights.

With `G = (i omega M + L)^-1` and `L = sum w_e b_e b_e^T`, where `b_e` is +1 and -1 at the ends of
edge `e`, the response from input `i` to sensor `j` is `G_ji`, and

    d G_ji / d log w_e = -w_e (b_e^T G_j) (b_e^T G_i):

the weight, times the drop across the edge when the sensor is driven, times the drop when the input
is. `G` is symmetric, so that takes one sparse solve a node. Zero masses need no special care.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from sensorproof.maths.modes import Array, Modes, incidence
from sensorproof.measurement.circuit import Circuit
from sensorproof.measurement.settings import as_float
from sensorproof.model.errors import InputError
from sensorproof.model.question import Question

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
        self.circuit = Circuit(network)
        places = [(k, edge) for k, group in enumerate(self.unknowns) for edge in group]
        self._grouping = sparse.csr_array(
            (np.ones(len(places)), tuple(np.array(places, dtype=int).reshape(-1, 2).T)),
            shape=(len(self.unknowns), len(weights)),
        )

    def by_unknown(self, values: Array) -> Array:
        """Add up the rows of the edges of each unknown."""
        if len(self.unknowns) == len(values):
            return values
        sums: Array = self._grouping @ values.reshape(len(values), -1)
        return sums.reshape(len(self.unknowns), *values.shape[1:])

    def by_edge(self, changes: Array) -> Array:
        """Give each edge the change of its unknown, and a known edge none."""
        return np.asarray(changes @ self._grouping)

    def targets(self) -> Array:
        """Marks the unknowns that hold a target edge."""
        targets = set(self.question.targets)
        return np.array([not targets.isdisjoint(group) for group in self.unknowns])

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
    """The plant at some frequencies, and at its nominal weights unless others are given.

    `scale` changes the units, and with them only the rounding. `states` holds the responses by
    node, input and frequency. Other `weights` may have a column for each frequency.
    """

    def __init__(
        self,
        plant: Plant,
        frequencies: Sequence[float] | Array,
        scale: float = 1.0,
        weights: Array | None = None,
    ) -> None:
        self._plant, self._scale = plant, scale
        weights = (plant.weights if weights is None else weights).reshape(len(plant.weights), -1)
        grounds = np.outer(scale * plant.masses, 2j * np.pi * np.asarray(frequencies))
        self._factors = plant.circuit.factor(scale * weights, grounds)
        inputs = list(plant.question.inputs)
        self.states = self.solve(self._units(inputs))
        self.driving_point = np.abs(self.states[inputs, range(len(inputs))])
        self._flows = -weights[:, None] * self._drops(self.states)

    def slopes(self, sensors: Sequence[int]) -> Array:
        """Derivatives by unknown, sensor, and place in `states[sensor].view(float).ravel()`."""
        return self.mixed_slopes(self._units(sensors))

    def mixed_slopes(self, mixtures: Array) -> Array:
        """The same for sums of the nodes' records, with the factors in each column."""
        drops = self._drops(self.solve(mixtures))[:, :, None]
        flows = self._flows[:, None]
        slopes = np.multiply(drops, flows, out=drops if flows.shape[2] == 1 else None).view(float)
        return self._plant.by_unknown(slopes.reshape(*slopes.shape[:2], -1))

    def _units(self, nodes: Sequence[int]) -> Array:
        units = np.zeros((len(self._plant.masses), len(nodes)))
        units[list(nodes), range(len(nodes))] = 1
        return units

    def solve(self, inflows: Array) -> Array:
        """The states by node, case and frequency, from inflows by node and case."""
        return self._factors.solve(self._scale * inflows)

    def _drops(self, states: Array) -> Array:
        drops: Array = self._plant.incidence @ states.view(float).reshape(len(states), -1)
        return drops.view(complex).reshape(len(drops), *states.shape[1:])
