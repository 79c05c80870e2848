"""The Laplacian and the modes of `M x' = -L x + B u`, in floating point.

Nodes without mass follow the others at once, so they are eliminated (Kron reduction). What is left
is symmetric in the coordinates `sqrt(M) x`, and its eigenvectors give the response

    (sM + L)^-1 = instant + shapes diag(1 / (s + rates)) shapes^T.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sensorproof.model.question import Question

Array = NDArray[Any]

_LARGEST_DENSE = 100_000


def incidence(edges: Sequence[tuple[int, int]], nodes: int, dense: bool = False) -> Any:
    """A row an edge, with +1 and -1 at its ends. A dense one spares the import of scipy."""
    places = np.repeat(np.arange(len(edges)), 2), np.array(edges, int).ravel()
    signs, shape = np.tile([1.0, -1.0], len(edges)), (len(edges), nodes)
    if dense:
        (matrix := np.zeros(shape))[places] = signs
        return matrix
    from scipy import sparse

    return sparse.csr_array((signs, places), shape=shape)


def laplacian(drops: Any, weights: Array) -> Any:
    """Sparse if the incidence matrix `drops` is. A dense one takes a stack of weight vectors."""
    return (drops.T * weights[..., None, :]) @ drops


class Modes:
    """The components made of `nodes`, each with some mass, at one weight vector.

    Rows follow `nodes`. `rates` ascend, from one exact zero a component; `decays` are the others.
    """

    def __init__(self, question: Question, nodes: Sequence[int], weights: Any) -> None:
        network, self.nodes = question.network, list(nodes)
        dense = len(network.edges) * len(network.nodes) <= _LARGEST_DENSE
        drops = incidence(network.edges, len(network.nodes), dense)[:, self.nodes]
        full = laplacian(drops, np.asarray(weights, float))
        full = full if dense else full.toarray()
        masses = np.array([float(question.mass(node)) for node in nodes])
        heavy, light = masses > 0, masses == 0
        self.instant = np.zeros_like(full)
        self.instant[np.ix_(light, light)] = np.linalg.inv(full[np.ix_(light, light)])
        link, root = full[np.ix_(light, heavy)], np.sqrt(masses[heavy])
        follow = -self.instant[np.ix_(light, light)] @ link
        reduced = full[np.ix_(heavy, heavy)] + link.T @ follow
        rates, vectors = np.linalg.eigh(reduced / np.outer(root, root))
        components = len({network.component[node] for node in nodes})
        self.decays = np.maximum(rates[components:], 1e-16 * rates[-1])
        self.rates = np.r_[np.zeros(components), self.decays]
        self.shapes = np.zeros((len(nodes), len(rates)))
        self.shapes[heavy] = vectors / root[:, None]
        self.shapes[light] = follow @ self.shapes[heavy]

    def step(self, source: int, times: Array) -> Array:
        """A row a node and a column a time, after a unit step at `source`."""
        k, decays = self.nodes.index(source), self.decays[:, None]
        ramps = [times] * (len(self.rates) - len(decays))
        modal = np.vstack([*ramps, -np.expm1(-decays * times) / decays])
        states: Array = (self.shapes * self.shapes[k]) @ modal + self.instant[:, [k]]
        return states
