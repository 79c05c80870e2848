"""Solve `(s M + L) x = b` at many frequencies at once, by star-mesh elimination.

Read the network as a circuit: an edge is a conductance, and a node has the admittance `s m` to
ground. Removing a node joins each two of its neighbours, and each neighbour and the ground, by the
product of their admittances to it over its total. Totals are sums, never differences, so stiff
weights lose no digits. Nodes go in the order of least degree, which takes linear time on a tree.
"""

import heapq
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from sensorproof.maths.modes import Array
from sensorproof.model.network import Network


@dataclass(frozen=True)
class _Star:
    """A node as it is removed. `mesh` has, for each two of `others`, their places and link."""

    node: int
    others: list[int]
    links: list[int]
    mesh: Array


class Circuit:
    """The order of elimination, which depends on the graph alone."""

    def __init__(self, network: Network) -> None:
        around = [dict(row) for row in network.adjacent]
        queue = sorted((len(row), node) for node, row in enumerate(around))
        self.stars: list[_Star] = []
        self.link_count = len(network.edges)
        left = set(range(len(around)))
        while left:
            degree, node = heapq.heappop(queue)
            if node in left and degree == len(around[node]):
                left.remove(node)
                self.stars.append(self._remove(node, around))
                for other in around[node]:
                    heapq.heappush(queue, (len(around[other]), other))

    def _remove(self, node: int, around: list[dict[int, int]]) -> _Star:
        others, mesh = list(around[node]), []
        for other in others:
            del around[other][node]
        for (i, a), (j, b) in combinations(enumerate(others), 2):
            if b not in around[a]:
                around[a][b] = around[b][a] = self.link_count
                self.link_count += 1
            mesh.append((i, j, around[a][b]))
        return _Star(node, others, list(around[node].values()), np.array(mesh, dtype=np.int32).T)

    def factor(self, weights: Array, grounds: Array) -> "Factors":
        """`weights` go by edge and `grounds`, which are `s m`, by node; both then by frequency."""
        grounds = grounds.astype(complex)
        links = np.zeros((self.link_count, grounds.shape[1]), complex)
        links[: len(weights)] = weights
        totals, shares = grounds.copy(), np.empty_like(links)
        for star in self.stars:
            node = star.node
            if len(star.links) == 1:
                (link,) = star.links
                totals[node] = total = grounds[node] + links[link]
                shares[link] = share = links[link] / total
                grounds[star.others[0]] += share * grounds[node]
            elif star.links:
                arms = links[star.links]
                totals[node] = total = grounds[node] + arms.sum(axis=0)
                shares[star.links] = share = arms / total
                grounds[star.others] += share * grounds[node]
                links[star.mesh[2]] += share[star.mesh[0]] * arms[star.mesh[1]]
            else:
                totals[node] = grounds[node]
        return Factors(self.stars, 1 / totals, shares)


@dataclass(frozen=True)
class Factors:
    stars: list[_Star]
    impedances: Array
    shares: Array

    def solve(self, inflows: Array) -> Array:
        """The states by node, case and frequency, from real inflows by node and case."""
        shares, fed = self.shares, set(np.flatnonzero(inflows.any(axis=1)).tolist())
        states = np.empty((*inflows.shape, self.impedances.shape[1]), complex)
        states[list(fed)] = inflows[list(fed), :, None]
        for star in self.stars:
            if star.node in fed:
                _spread(states, fed, star, shares)
        for star in reversed(self.stars):
            here, arms = states[star.node], list(zip(star.others, star.links, strict=True))
            if star.node in fed:
                here *= self.impedances[star.node]
            elif arms:
                other, link = arms.pop()
                np.multiply(shares[link], states[other], out=here)
            else:
                here[:] = 0
            for other, link in arms:
                here += shares[link] * states[other]
        return states


def _spread(flows: Array, fed: set[int], star: _Star, shares: Array) -> None:
    """Pass a node's inflow on to its neighbours. Rows outside `fed` stand for zero."""
    for other, link in zip(star.others, star.links, strict=True):
        if other in fed:
            flows[other] += shares[link] * flows[star.node]
        else:
            fed.add(other)
            np.multiply(shares[link], flows[star.node], out=flows[other])
