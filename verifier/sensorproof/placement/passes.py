"""The whole search for a minimum: passes over the small cores of a forest, and over the network.

A core is a small network of its own, whose port is sensed for free, and gets a `Search` of its own.
Feeders repeat a few shapes, and each is searched once. A core's obstructions hold in the network,
and its best set replaces Algorithm 1's sensors inside it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from sensorproof.checker import Obstruction
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question
from sensorproof.placement.forest import Core, Forest
from sensorproof.placement.obstructions import accepted, lifted, local_obstruction
from sensorproof.placement.plan import planned_sensors
from sensorproof.placement.search import SMALL, Search, Task


@dataclass(frozen=True)
class Pass:
    """Each decision gets so many `attempts` of the long search, on cores of up to so many nodes."""

    attempts: int | None
    largest_core: int


LARGEST_CORE = 12
"""Elimination is slowest just below this size, and is not tried above it."""

PASSES = (Pass(0, 7), Pass(2, 8), Pass(2, 10), *(Pass(k, LARGEST_CORE) for k in (6, 16, 48, None)))


class Minimizer:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.cores: list[tuple[Core, Search]] = []
        self._searches: dict[tuple[Question, Sites], Search] = {}
        self._started: set[Search] = set()
        self._lifted: dict[int, int] = {}
        self._largest = 0

    def run(self) -> Task:
        yield from self.search.start()
        for this in PASSES:
            yield from self.advance(this)

    def advance(self, this: Pass) -> Task:
        search = self.search
        if search.size > SMALL and not search.finished and search.forest and not self._is_tight():
            yield from self._search_cores(search.forest, this)
        cores_first = search.forest and this.largest_core < LARGEST_CORE < search.size
        if not search.finished and not (cores_first and this.attempts):
            yield from search.advance(this.attempts)

    def _is_tight(self) -> bool:
        """Whether only the inputs' sensors are in doubt, about which no core says anything."""
        search = self.search
        if not search.best:
            return False
        rest = set(search.best.question.sensors).difference(search.question.inputs)
        return search.sites.cost(rest | search.sites.required) == search.known.lower.bound

    def _search_cores(self, forest: Forest, this: Pass) -> Task:
        for core in forest.small_cores(self._largest + 1, this.largest_core):
            if self.search.effort.expired:
                return
            if core.question.priors.targets != ():
                self.cores.append((core, self._search_of(core)))
        self._largest = this.largest_core
        unfinished = (inner for inner in self._searches.values() if not inner.finished)
        for _, alike in groupby(sorted(unfinished, key=_size), key=_size):
            for inner in alike:
                if inner not in self._started:
                    self._started.add(inner)
                    yield from inner.start()
                yield from inner.advance(this.attempts)
            self._gather(forest, this)
            yield
            if self.search.finished:
                return

    def _search_of(self, core: Core) -> Search:
        sites, below = self.search.sites, list(enumerate(core.nodes))[1:]
        inner = Sites(
            frozenset([0, *(i for i, node in below if node in sites.required)]),
            frozenset(i for i, node in below if node in sites.forbidden),
            sites.costs and (0, *(sites.costs[node] for _, node in below)),
        )
        if (key := (core.question, inner)) not in self._searches:
            self._searches[key] = Search(core.question, inner, self.search.effort)
        return self._searches[key]

    def _gather(self, forest: Forest, this: Pass) -> None:
        """Bring what the cores have learnt to the network."""
        search, solved = self.search, []
        for number, (core, inner) in enumerate(self.cores):
            news = inner.known.obstructions[self._lifted.get(number, 0) :]
            self._lifted[number] = len(inner.known.obstructions)
            for found in self._lift(core, news):
                search.known.add(found)
            if inner.best:
                solved.append((core, [core.nodes[i] for i in inner.best.question.sensors if i]))
        search.offer(planned_sensors(forest, search.sites, solved), this.attempts)
        search.known.cheapest(search.effort)

    def _lift(self, core: Core, news: list[Obstruction]) -> Iterator[Obstruction]:
        for found in news:
            if not found.spare and not self.search.effort.expired:
                step = lifted(core.nodes, core.edges, found.groups[0], found.proof.refutation)
                if outer := accepted(self.search.auditor, local_obstruction(step)):
                    yield outer


def _size(search: Search) -> int:
    return search.size
