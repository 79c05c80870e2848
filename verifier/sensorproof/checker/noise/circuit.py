"""Solve `(s M + L) x = b` in any arithmetic, by Gaussian elimination on the graph.

Row `v` says `(g_v + sum of its links) x_v - sum of link * x_other = b_v`, with `g_v = s m_v` at
first. Solving it for `x_v` and putting that into the other rows leaves rows of the same form.
"""

import heapq
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from sensorproof.model.network import Network


class Circuit:
    """The numbers are balls or rationals. A ball that cannot be divided by becomes infinite."""

    def __init__(self, network: Network, weights: Sequence[Any], grounds: Sequence[Any]) -> None:
        links = [{other: weights[edge] for other, edge in row} for row in network.adjacent]
        ground, left = list(grounds), set(range(len(links)))
        queue = sorted((len(row), node) for node, row in enumerate(links))
        self._zero = 0 * ground[0]
        self._rows: list[tuple[int, Any, list[tuple[int, Any]]]] = []
        while left:
            degree, node = heapq.heappop(queue)
            if node not in left or degree != len(links[node]):
                continue
            left.remove(node)
            inverse = 1 / sum(links[node].values(), ground[node])
            shares = [(other, link * inverse) for other, link in links[node].items()]
            for (a, share), (b, _) in combinations(shares, 2):
                links[a][b] = links[b][a] = share * links[node][b] + links[a].get(b, 0)
            for other, share in shares:
                ground[other] = ground[other] + share * ground[node]
                del links[other][node]
                heapq.heappush(queue, (len(links[other]), other))
            self._rows.append((node, inverse, shares))

    def solve(self, inflows: Mapping[int, Any]) -> list[Any]:
        flows, states = dict(inflows), [self._zero] * len(self._rows)
        for node, inverse, shares in self._rows:
            if node in flows:
                states[node] = flows[node] * inverse
                for other, share in shares:
                    flows[other] = share * flows[node] + flows.get(other, 0)
        for node, _, shares in reversed(self._rows):
            for other, share in shares:
                states[node] = states[node] + share * states[other]
        return states
