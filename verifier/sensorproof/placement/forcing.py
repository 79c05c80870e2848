"""Cheap zero forcing sets, which identify almost all weights when they hold the input.

A known node with just one unknown neighbour makes that one known too. A *move* picks a node and
senses what it lacks to do so: itself, and all its unknown neighbours but the dearest. Greedy runs
take the moves that make the most nodes known for their price, with some noise, and the best wins.
"""

import random
from collections.abc import Iterable
from itertools import islice

from sensorproof.model.effort import Effort
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question

_WORK = 60_000
_MOST_RUNS = 60
_MOVES_COMPARED = 40
_LARGEST_TRIMMED = 400


def forcing_set(question: Question, sites: Sites, effort: Effort) -> frozenset[int] | None:
    """The cheapest that was found, or `None` if each run was stopped by forbidden nodes."""
    search, best = _Greedy(question, sites, effort), None
    for _ in range(min(_MOST_RUNS, len(question.network.nodes))):
        found = search.run()
        if found is not None and (best is None or sites.cost(found) < sites.cost(best)):
            best = found
        if search.work > _WORK or effort.expired:
            break
    return best


class _Greedy:
    def __init__(self, question: Question, sites: Sites, effort: Effort) -> None:
        self.sites, self.effort, self.chance, self.work = (
            sites,
            effort,
            random.Random(effort.seed),
            0,
        )
        self.near = [[other for other, _ in row] for row in question.network.adjacent]
        depth = question.network.distances(question.inputs)
        self.reached = [node for node, steps in enumerate(depth) if steps >= 0]
        self.compared = max(2, min(_MOVES_COMPARED, _WORK // (4 * len(self.reached))))
        inputs = [node for node in question.inputs if node not in sites.forbidden]
        first = {question.network.component[node]: node for node in reversed(inputs)}
        self.start = sites.required.union(first.values())

    def spread(self, known: set[int], sensed: Iterable[int]) -> set[int]:
        """The nodes that become known, given that nothing follows from `known` alone."""
        near, new = self.near, set(sensed) - known
        queue = [v for node in new for v in (node, *near[node])]
        for node in queue:
            if node in known or node in new:
                loose = list(islice((v for v in near[node] if v not in known and v not in new), 2))
                if len(loose) == 1:
                    new.add(loose[0])
                    queue += (loose[0], *near[loose[0]])
        self.work += 1 + len(queue) // 16
        return new

    def run(self) -> frozenset[int] | None:
        chosen, known = list(self.start), self.spread(set(), self.start)
        places = list(self.reached)
        while not self.effort.expired:
            moves = self._moves(known, places)
            if not moves:
                return self._trimmed(chosen) if known.issuperset(self.reached) else None
            outcomes = ((move, self.spread(known, move)) for move in moves)
            move, new = max(outcomes, key=lambda outcome: self._merit(*outcome))
            chosen += move
            known |= new
        return None

    def _moves(self, known: set[int], places: list[int]) -> list[list[int]]:
        """Some possible moves. A place that has nothing left to gain leaves `places`."""
        moves, banned, i = list[list[int]](), self.sites.forbidden, 0
        while i < len(places) and len(moves) < self.compared:
            j = self.chance.randrange(i, len(places))
            places[i], places[j] = places[j], places[i]
            node = places[i]
            loose = [other for other in self.near[node] if other not in known]
            if not loose and node in known:
                places[i] = places[-1]
                places.pop()
                continue
            self.chance.shuffle(loose)
            loose.sort(key=lambda other: (other in banned, self.sites.price(other)))
            move = loose[:-1] + [node] * (node not in known)
            if banned.isdisjoint(move):
                moves.append(move)
            i += 1
        return moves

    def _merit(self, move: list[int], new: set[int]) -> float:
        price = float(self.sites.cost(move)) + 1e-9
        return len(new) / price * self.chance.uniform(1, 1.5)

    def _trimmed(self, chosen: list[int]) -> frozenset[int]:
        kept = frozenset(chosen)
        for node in chosen if len(self.reached) <= _LARGEST_TRIMMED else ():
            if node not in self.start and self.spread(set(), kept - {node}) >= set(self.reached):
                kept -= {node}
        return kept
