"""The cheapest sensors of a forest that the rules are known to prove, by recursion over its forks.

Suppose that a node's response and the flow from above are known. A sensor at a child gives the flow
into that branch, and the balance at the node gives the sum of the other flows. Algorithm 1 leaves
one branch for that sum. More can be left, if the sum can be taken apart again:

- a leaf and one other branch, by the leaf rule;
- the branches of a core for which identifying sensors have been found;
- either of these or one branch, *and* a deep branch with a sensor just past its own first fork.
  That one sensor serves both forks, by the window rule.

Each node compares a few such choices, from the leaves up, so the time is linear.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from sensorproof.checker import forks
from sensorproof.model.placement import Cost, Sites
from sensorproof.placement.forest import Core, Forest

_NEVER = float("inf")

Solved = Sequence[tuple[Core, list[int]]]
"""Cores, each with sensors that identify it."""


class _Choice(NamedTuple):
    """The nodes to sense, and the nodes below that go on with a choice of their own."""

    sensed: list[int]
    entered: list[int]


class _Remainder(NamedTuple):
    """Branches that the sum of their flows settles, with these sensors if they form a core."""

    tops: Sequence[int]
    core_sensors: list[int] | None = None


class Plan:
    """`cost[v]` identifies the targets below `v`, given its response and the flow from above.

    A branch whose weights are all known needs nothing: its flow follows from the parent's response.
    The others are *loose*, and those that hold an unknown target are *wanted*.
    """

    def __init__(self, forest: Forest, sites: Sites, solved: Solved = ()) -> None:
        question, self.forest, self.sites = forest.question, forest, sites
        self.regular = question.truncation is None and not question.has_zero_mass
        self.cost: list[Cost | float] = [0] * len(forest.parent)
        self.height = [0] * len(forest.parent)
        self.choice: dict[int, _Choice] = {}
        self.cores = defaultdict(list)
        for core, sensors in solved:
            self.cores[core.nodes[0]].append(_Remainder(core.children, sensors))
        self.loose, self.wanted, known = set[int](), set[int](), question.priors.known
        for node in reversed(forest.order):
            if below := forest.children[node]:
                self.height[node] = 1 + max(self.height[child] for child in below)
            children, edge = self._loose_children(node), forest.edge[node]
            if not self.wanted.isdisjoint(children):
                choices = [*self._choices(node, children), *self._windows(node, children)]
                self.choice[node] = min(choices, key=self._total)
                self.cost[node] = self._total(self.choice[node])
            if children or edge not in known:
                self.loose.add(node)
            if node in self.choice or (edge in forest.targets and edge not in known):
                self.wanted.add(node)

    def sensors(self) -> frozenset[int] | None:
        """`None` if every plan needs a forbidden node."""
        choices = [min(self._starts(root), key=self._total) for root in self.forest.roots]
        if any(self._total(start) == _NEVER for start in choices):
            return None
        for choice in choices:
            choices += [self.choice[node] for node in choice.entered if node in self.choice]
        return self.sites.required.union(node for choice in choices for node in choice.sensed)

    def cost_of(self, core: Core) -> Cost | float:
        """What the plan would spend on the core's branches, were they the only ones at its port."""
        children = [child for child in core.children if child in self.loose]
        return min(map(self._total, self._choices(core.nodes[0], children)))

    def _total(self, choice: _Choice) -> Cost | float:
        return sum(map(self._price, choice.sensed)) + sum(self.cost[v] for v in choice.entered)

    def _starts(self, root: int) -> Iterator[_Choice]:
        """The input's response comes from a sensor there, at a leaf of it, or at each child."""
        yield _Choice([root], [root])
        if self.regular and (children := self.forest.children[root]):
            yield _Choice(children, children)
            if leaves := [child for child in children if self.forest.size[child] == 1]:
                leaf = min(leaves, key=self._price)
                others = [child for child in self._loose_children(root) if child != leaf]
                for rest in chain(self._choices(root, others), self._windows(root, others)):
                    yield _Choice([leaf, *rest.sensed], rest.entered)

    def _price(self, node: int) -> Cost | float:
        return _NEVER if node in self.sites.forbidden else self.sites.price(node)

    def _loose_children(self, node: int) -> list[int]:
        return [child for child in self.forest.children[node] if child in self.loose]

    def _choices(self, node: int, children: list[int]) -> Iterator[_Choice]:
        for remainder in self._remainders(node, children):
            yield self._leaving(remainder, children)
        if len(children) > 1:
            aims = [child for child in children if child in self.wanted]
            yield _Choice(aims, aims)

    def _leaving(self, remainder: _Remainder, children: list[int]) -> _Choice:
        others = [child for child in children if child not in remainder.tops]
        if remainder.core_sensors is None:
            return _Choice(others, children)
        return _Choice(others + remainder.core_sensors, others)

    def _remainders(self, node: int, children: list[int]) -> Iterator[_Remainder]:
        """Dear sensors are worth sparing, and a window needs what is left to be small."""
        if len(children) < 2:
            yield _Remainder(children)
            return
        size, mass = self.forest.size, self.forest.question.mass
        dearest_first = sorted(children, key=self._price)[::-1]
        leaves = [child for child in dearest_first if size[child] == 1]
        larger = [child for child in dearest_first if size[child] > 1]
        few = [*dearest_first[:2], *larger[:1], *sorted(larger, key=size.__getitem__)[:1]]
        few = list(dict.fromkeys(few + leaves[:1] + sorted(leaves, key=mass)[-1:]))
        yield from (_Remainder([child]) for child in few)
        for leaf in (child for child in few if size[child] == 1 and self.regular):
            for other in few:
                if forks.is_told_from_leaf(mass(other), size[other], mass(leaf)):
                    yield _Remainder([leaf, other])
        present = set(children)
        yield from (core for core in self.cores.get(node, ()) if present.issuperset(core.tops))

    def _windows(self, node: int, children: list[int]) -> Iterator[_Choice]:
        """Follow the deepest way down, to a sensor with exactly one fork between it and `node`."""
        if len(children) < 2 or not self.regular:
            return
        below, size, deepest = self.forest.children, self.forest.size, self.height.__getitem__
        path = [max(children, key=deepest)]
        others = [child for child in children if child != path[0]]
        while below[path[-1]] and len(path) < forks.LONGEST_WINDOW:
            path.append(sensor := max(below[path[-1]], key=deepest))
            forked = [inner for inner in path[:-1] if len(below[inner]) > 1]
            inside = size[path[0]] - size[sensor] - len(path) + 1
            if len(forked) > 1 or not forks.deep_enough(self.height[sensor], inside + 1):
                return
            fork = forked[0] if forked else path[0]
            sides = [child for child in self._loose_children(fork) if child not in path]
            lower = min(self._choices(fork, sides), key=self._total)
            for remainder in self._remainders(node, others):
                outside = sum(size[top] for top in remainder.tops)
                if forks.deep_enough(self.height[sensor], inside + outside):
                    upper = self._leaving(remainder, others)
                    yield _Choice(*([*a, *b, sensor] for a, b in zip(upper, lower, strict=True)))
