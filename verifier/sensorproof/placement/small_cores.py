"""Search the small cores of a forest by algebra, and bring what they show to the whole.

A core is a small network of its own, whose port is sensed for free, and gets a `Search` of its own.
Feeders repeat a few shapes, and each is searched once. A core's obstructions hold in the network,
and its best set is one more choice for the plan.

Algebra is slow, so a core gets its turn only while it may still spare a sensor, and once the
smaller cores inside it are settled.
"""

from itertools import groupby

from sensorproof.checker import LikeBranches, MovedNodes, Obstruction
from sensorproof.model.placement import INFEASIBLE, Sites
from sensorproof.model.question import Question
from sensorproof.placement.forest import Core, Forest
from sensorproof.placement.obstructions import accepted, lifted, local_obstruction
from sensorproof.placement.plan import Plan
from sensorproof.placement.search import Search, Task

_TINY = 6
_ATTEMPTS_IF_TINY = 12
"""Elimination decides any core this small, and feeders repeat those most. So they need not wait."""


class SmallCores:
    def __init__(self, search: Search, forest: Forest) -> None:
        self.search, self.forest = search, forest
        self.cores: list[tuple[Core, Search]] = []
        self.plan = Plan(forest, search.sites)
        self._searches: dict[tuple[Question, Sites], Search] = {}
        self._started: set[Search] = set()
        self._lifted: set[tuple[int, Obstruction]] = set()
        self._largest = 0

    def advance(self, attempts: int | None, largest: int) -> Task:
        """Give so many attempts to each core of up to so many nodes, the small ones first."""
        for core in self.forest.small_cores(self._largest + 1, largest):
            if self.search.effort.expired:
                return
            if core.question.priors.targets != ():
                self.cores.append((core, self._search_of(core)))
        self._largest = largest
        self.cores.sort(key=_size)
        open_at: dict[int, list[set[int]]] = {}
        for _, alike in groupby(self.cores, key=_size):
            tried = set[Search]()
            for core, inner in alike:
                nodes = set(core.nodes[1:])
                if any(smaller < nodes for v in core.nodes for smaller in open_at.get(v, ())):
                    continue
                if inner not in self._started:
                    self._started.add(inner)
                    yield from inner.start()
                if inner not in tried and self._is_promising(core, inner):
                    tried.add(inner)
                    inner.effort = self.search.effort
                    yield from inner.advance_briefly(_enough(attempts, inner))
                if self._is_promising(core, inner):
                    open_at.setdefault(core.nodes[0], []).append(nodes)
            self._gather(attempts)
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

    def _is_promising(self, core: Core, inner: Search) -> bool:
        """Whether the plan spends more on the core than its symmetries, or large twins, demand."""
        sites, nodes, lower = self.search.sites, set(core.nodes[1:]), inner.known.lower.bound
        if inner.finished or lower is INFEASIBLE:
            return False
        near = {found for node in nodes for found in self.search.known.at.get(node, ())}
        twins = (x for x in near if not isinstance(x.proof, LikeBranches | MovedNodes))
        if not sites.costs and any(x.lies_in(nodes) for x in twins) and not inner.refuted:
            lower += 1
        added = lower - inner.sites.cost(inner.sites.required)
        return added < self.plan.cost_of(core)

    def _gather(self, attempts: int | None) -> None:
        search, solved = self.search, []
        for core, inner in self.cores:
            for found in inner.known.obstructions:
                if not found.spare and (key := (id(core), found)) not in self._lifted:
                    self._lifted.add(key)
                    step = lifted(core.nodes, core.edges, found.groups[0], found.proof.refutation)
                    if outer := accepted(search.auditor, local_obstruction(step)):
                        search.known.add(outer)
                if search.effort.expired:
                    return
            if inner.best and inner.by_algebra:
                solved.append((core, [core.nodes[i] for i in inner.best.question.sensors if i]))
        if solved:
            self.plan = Plan(self.forest, search.sites, solved)
            search.offer(self.plan.sensors(), attempts and max(attempts, _ATTEMPTS_IF_TINY))
        search.known.cheapest(search.effort)


def _enough(attempts: int | None, inner: Search) -> int | None:
    return max(attempts, _ATTEMPTS_IF_TINY) if attempts and inner.size <= _TINY else attempts


def _size(entry: tuple[Core, Search]) -> int:
    return entry[1].size
