"""The anytime search: rounds that lower the upper bound and raise the lower one in turn.

Each round does twice the work of the last. Work is counted in steps and not in seconds, so a search
that ends by itself gives the same answer on any machine.
"""

from collections.abc import Generator, Iterator
from fractions import Fraction

import numpy as np
from flint import fmpq

from sensorproof.checker import Bound, exact
from sensorproof.maths.modes import Array
from sensorproof.measurement.selection.branching import Tree
from sensorproof.measurement.selection.covering import Walk, completed
from sensorproof.measurement.selection.judge import Accepted, Judge
from sensorproof.measurement.selection.pool import Row
from sensorproof.model.effort import Effort
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question

_RELAXATIONS = 4
_WALK, _REGIONS, _ONE_REGION, _TREE = 400, 300, 40, 60
_SEPARATION = 10
"""What a separation counts for, in steps of the walk."""
_SMALLEST_REGION = 6
_EXACT_SECONDS = 1.5


class Search:
    """`best` is the cheapest set so far, and `proof` shows `lower`. Required nodes are free."""

    def __init__(self, judge: Judge, sites: Sites) -> None:
        self.judge, self.sites, self.pool = judge, sites, judge.pool
        self.priced = [node for node in judge.blocks.nodes.tolist() if sites.price(node)]
        everything = np.zeros(len(judge.prices))
        everything[judge.blocks.nodes] = 1
        self.best = self._everything = Accepted(everything, judge.reaching.best)
        self.lower, self._amounts = fmpq(0), everything * (judge.prices == 0)
        self.proof: Bound | None = None
        self._regions: dict[tuple[int, ...], tuple[Tree | None, fmpq]] = {}
        self._ambition, self.offered = 0.25, False

    def cost(self, sensed: Array, nodes: list[int] | None = None) -> fmpq:
        held = (node for node in nodes or self.priced if sensed[node])
        return exact(Fraction(self.sites.cost(held)))

    @property
    def upper(self) -> fmpq:
        return self.cost(self.best.sensed)

    def run(self) -> Iterator[None]:
        """Yields whenever there may be news, and ends when nothing is left to try."""
        for _ in self._rounds():
            self._reconsider()
            yield

    def _rounds(self) -> Iterator[None]:
        yield
        self.judge.separate_widely(None)
        if not self.judge.reaching.small:
            yield from self._relax(1)
        self.offer(self.best.sensed)
        yield
        scale, hope = 1, True
        while hope:
            if self.lower < self.upper:
                yield from self._relax(_RELAXATIONS)
                self.offer(self._rounded())
                yield
                yield from self._walk(_WALK * scale)
                self._bound_regions(scale)
                hope = yield from self._branch(_TREE * scale)
                scale *= 2
            if not (hope := hope and self.lower < self.upper):
                before = self.upper
                self.confirm(self.judge.effort)
                hope = self.upper > before and scale < 2**12
                scale *= 2
            yield

    def offer(self, sensed: Array) -> None:
        """Repair and trim a set, and take it if it is cheaper and shows no near twin."""
        judge = self.judge
        while self.lower < self.upper or not self.offered:
            found = judge.trimmed(judge.repaired(sensed), self._amounts)
            if self.offered and self.cost(found.sensed) >= self.upper:
                return
            if passed := judge.without_twins(found):
                self.best, self.offered = passed, True
                return
            sensed = found.sensed

    def confirm(self, effort: Effort) -> None:
        """Put the best set to the exact methods, and repair it for as long as they refute it."""
        self._reconsider()
        while self.best.unique is None and not effort.expired:
            found = self.judge.without_exact_twins(self.best, effort.within(_EXACT_SECONDS))
            if isinstance(found, Accepted):
                self.best = found
                return
            self._start_again(found)

    def _reconsider(self) -> None:
        """A twin that was found for a later set may fool the best one too."""
        if self.judge.refuted(self.best.sensed):
            self._start_again(self.best.sensed)

    def _start_again(self, sensed: Array) -> None:
        """Replace a refuted best set. Whenever time runs out, the new one has no known twin."""
        passed = None
        while passed is None:
            self.best = self._everything
            whole = self.judge.repaired(sensed)
            if not self.judge.refuted(sensed := whole.sensed):
                self.best = whole
                passed = self.judge.without_twins(whole)
        self.best = passed

    def _rounded(self) -> Array:
        """Cover the pool, with a liking for the relaxation's nodes."""
        return completed(np.floor(self._amounts), self.pool, self.judge.prices, self._amounts + 0.1)

    def _tree(self, nodes: list[int]) -> Tree:
        return Tree(nodes, self.sites, self.pool, self.cost(self.best.sensed, nodes))

    def _take(self, tree: Tree) -> None:
        if tree.bound > self.lower:
            self.lower, self.proof = tree.bound, tree.record(tree.bound)

    def _relax(self, rounds: int) -> Iterator[None]:
        if self.lower >= self.upper:
            return
        tree = self._tree(self.priced)
        for left in reversed(range(rounds + 1)):
            self._amounts = tree.relaxed()
            self._take(tree)
            yield
            judge, small = self.judge, self.judge.reaching.small
            widely = (
                left > 1 and left % 2 == 0 and not small and judge.separate_widely(self._amounts)
            )
            if not (left and (judge.separate(self._amounts, small) or widely)):
                return

    def _walk(self, steps: int) -> Iterator[None]:
        """Aim a share of the gap below the best set, and a smaller share after a failure."""
        judge, lead = self.judge, None
        walk = Walk(
            np.maximum(self.best.sensed, self._amounts * (judge.prices == 0)),
            self.pool,
            judge.prices,
            judge.rng,
        )
        least = cost = self.upper
        while steps > 0 and self.lower < cost:
            aim = (
                float(cost) * (1 - 1e-9)
                - self._ambition * float(cost - self.lower) // self._step * self._step
            )
            for _ in walk.steps(aim):
                judge.tick()
                if (steps := steps - 1) <= 0:
                    break
            else:
                steps -= _SEPARATION
                if not judge.separate(walk.sensed, judge.reaching.small):
                    lead, cost = walk.sensed.copy(), self.cost(walk.sensed)
        if lead is not None:
            self.offer(lead)
        if self.upper == least:
            self._ambition /= 2
        yield

    @property
    def _step(self) -> float:
        return float(self.judge.prices[self.priced].min())

    def _bound_regions(self, scale: int) -> None:
        """Bound the branches of the network, the small ones first, and what lies outside each."""
        if not self._regions:
            found = _regions(self.judge.study.question, self.priced, self.judge.reaching.small)
            self._regions = dict.fromkeys(found, (None, fmpq(0)))
        steps = _REGIONS * scale
        for nodes, (tree, shown) in self._regions.items():
            spent = self.cost(self.best.sensed, list(nodes))
            if steps > 0 and shown < spent and self.lower < self.upper:
                tree = tree or self._tree(list(nodes))
                steps -= self._refine_region(tree, spent, _ONE_REGION * scale)
                if tree.bound > shown:
                    self.pool.rows.append(
                        Row(dict(tree.region.row(tree.bound)), tree.record(tree.bound))
                    )
                done = not tree.below(spent) or tree.solved
                self._regions[nodes] = (None, self.upper) if done else (tree, tree.bound)

    def _refine_region(self, tree: Tree, spent: fmpq, steps: int) -> int:
        for step in range(steps):
            if tree.solved or not tree.below(spent):
                return step
            self.judge.tick()
            tree.refine(lambda sensed: self.judge.separate(sensed, self.judge.reaching.small))
        return steps

    def _branch(self, steps: int) -> Generator[None, None, bool]:
        """A fresh tree, which profits from the new rows. Say whether it has cases left."""
        if self.lower >= self.upper:
            return False
        tree = self._tree(self.priced)
        for _ in range(steps):
            if not tree.below(self.upper):
                break
            self.judge.tick()
            tree.refine(self._objects)
            if tree.bound > self.lower + (self.upper - self.lower) / 8:
                self._take(tree)
                yield
        self._take(tree)
        return tree.below(self.upper)

    def _objects(self, sensed: Array) -> bool:
        judge, before = self.judge, len(self.pool.rows)
        if self.cost(sensed) < self.upper and not judge.separate(sensed):
            found = judge.reached(sensed)
            if found and (passed := judge.without_twins(judge.trimmed(found, self._amounts))):
                self.best = passed
        return len(self.pool.rows) > before


def _regions(question: Question, nodes: list[int], outsides: bool) -> list[tuple[int, ...]]:
    """The subtrees of a breadth-first forest from the inputs, and their complements, by size."""
    network, among = question.network, set(nodes)
    depth = network.distances(question.inputs)
    below = {node: {node} & among for node in range(len(depth))}
    for node in sorted(below, key=lambda node: -depth[node]):
        if depth[node] > 0:
            parent = next(v for v, _ in network.adjacent[node] if depth[v] < depth[node])
            below[parent] |= below[node]
    found = [*below.values(), *(among - part for part in below.values() if outsides)]
    kept = {
        tuple(sorted(part)) for part in found if _SMALLEST_REGION <= len(part) < 0.9 * len(nodes)
    }
    return sorted(kept, key=lambda part: (len(part), part))
