"""The obstructions found so far, the cheapest set that meets them, and the bound that they prove.

Obstructions that share no node are met separately, so they fall into blocks. A block of one
obstruction needs no solver, and blocks of one shape are solved once.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from sensorproof.checker import Block, BranchTree, Leaf, Obstruction, Split, whole
from sensorproof.model.effort import Effort
from sensorproof.model.placement import INFEASIBLE, Cost, Infeasible, Sites
from sensorproof.placement.programs import Program, branch_tree


@dataclass(frozen=True)
class Solved:
    """`choice` meets the obstructions, and `tree` shows that nothing below `bound` does."""

    obstructions: tuple[Obstruction, ...]
    choice: list[int]
    tree: BranchTree
    bound: Cost


@dataclass(frozen=True)
class Lower:
    """A lower bound with its proof; infeasible if an obstruction rules out every allowed set."""

    bound: Cost | Infeasible
    blocks: list[Solved]


class KnownObstructions:
    """`lower` is the best bound that the obstructions have been shown to give."""

    def __init__(self, sites: Sites, depth: list[int]) -> None:
        self.sites, self.depth = sites, depth
        self.obstructions: list[Obstruction] = []
        self.at: dict[int, list[Obstruction]] = defaultdict(list)
        self.lower = Lower(whole(sites.cost(sites.required)), [])
        self._choice: frozenset[int] | None = sites.required
        self._solved: dict[tuple[Obstruction, ...], Solved] = {}
        self._shapes: dict[object, tuple[Solved, dict[int, int]]] = {}

    def add(self, found: Obstruction) -> None:
        """Keep an obstruction, unless the required nodes meet it or an earlier one implies it."""
        nodes = [node for group in found.groups for node in group]
        if found.is_met(self.sites.required) or (not found.spare and self._implied(set(nodes))):
            return
        if found.lies_in(self.sites.forbidden):
            self.lower = Lower(INFEASIBLE, [Solved((found,), [], (Leaf(()),), 0)])
        if found.spare == 1:
            self._drop_implied_by(found)
        self.obstructions.append(found)
        for node in nodes:
            self.at[node].append(found)
        self._choice = None

    def _implied(self, nodes: set[int]) -> bool:
        near = {found for node in nodes for found in self.at.get(node, ())}
        return any(found.lies_in(nodes) for found in near)

    def _drop_implied_by(self, new: Obstruction) -> None:
        """Earlier obstructions on some of its groups would only make its block harder to solve."""
        groups = set(map(frozenset, new.groups))
        near = {old for group in groups for node in group for old in self.at.get(node, ())}
        for old in near:
            nodes = {node for group in old.groups for node in group}
            within = old.spare == 1 and groups.issuperset(map(frozenset, old.groups))
            if within or (not old.spare and new.lies_in(nodes)):
                self.obstructions.remove(old)
                for node in nodes:
                    self.at[node].remove(old)

    @property
    def stale(self) -> bool:
        """Whether `lower` has yet to take the latest obstructions into account."""
        return self._choice is None

    def needs(self, node: int, others: frozenset[int]) -> bool:
        """Whether `others` fail an obstruction at this node."""
        return not all(found.is_met(others) for found in self.at.get(node, ()))

    def cheapest(self, effort: Effort) -> frozenset[int]:
        """A cheapest allowed set that meets every obstruction. This brings `lower` up to date."""
        if self._choice is None and self.lower.bound is not INFEASIBLE:
            blocks = [self._solve(block, effort) for block in self._blocks()]
            bound = whole(self.sites.cost(self.sites.required) + sum(b.bound for b in blocks))
            if bound > self.lower.bound:
                self.lower = Lower(bound, [_charged(block) for block in blocks if block.bound])
            self._choice = self.sites.required.union(*(block.choice for block in blocks))
        return self._choice or frozenset()

    def _blocks(self) -> Iterator[tuple[Obstruction, ...]]:
        seen, visited = set[Obstruction](), set(self.sites.forbidden)
        for first in self.obstructions:
            block = [] if first in seen else [first]
            seen.add(first)
            for found in block:
                for node in (v for group in found.groups for v in group if v not in visited):
                    visited.add(node)
                    block += [other for other in self.at[node] if other not in seen]
                    seen.update(self.at[node])
            if block:
                yield tuple(block)

    def _solve(self, obstructions: tuple[Obstruction, ...], effort: Effort) -> Solved:
        if obstructions not in self._solved:
            block = Block(obstructions, self.sites)
            alone = len(obstructions) == 1
            solved = self._single(block) if alone else self._by_shape(block, effort)
            self._solved[obstructions] = solved
        return self._solved[obstructions]

    def _single(self, block: Block) -> Solved:
        """Take the cheapest node of each group, and spare the dearest of those."""
        (found,), prices = block.obstructions, block.prices
        allowed = ([node for node in group if node in prices] for group in found.groups)
        best = [min(g, key=lambda v: (prices[v], self.depth[v]), default=None) for g in allowed]
        choice = sorted((node for node in best if node is not None), key=prices.__getitem__)
        choice = choice[: len(best) - found.spare]
        dearest = prices[choice[-1]]
        amounts = (dearest if node is None else min(prices[node], dearest) for node in best)
        charges = tuple((0, group, Fraction(amount)) for group, amount in enumerate(amounts))
        return Solved((found,), choice, (Leaf(charges),), sum(prices[v] for v in choice))

    def _by_shape(self, block: Block, effort: Effort) -> Solved:
        nodes = sorted(block.prices, key=lambda node: (self.depth[node], node))
        at, prices = {v: i for i, v in enumerate(nodes)}, {v: block.prices[v] for v in nodes}
        rows = (
            (found.spare, *(frozenset(at[v] for v in group if v in at) for group in found.groups))
            for found in block.obstructions
        )
        shape = tuple(rows), tuple(prices.values())
        if shape not in self._shapes:
            choice = Program(block.obstructions, prices).cheapest(effort)
            choice = nodes if choice is INFEASIBLE else choice
            tree = branch_tree(block, sum(prices[node] for node in choice), effort)
            bound = block.bound(tree)
            self._shapes[shape] = Solved((), choice, tree, 0 if bound is INFEASIBLE else bound), at
        known, place = self._shapes[shape]
        tree = tuple(
            Split(nodes[place[x.split]]) if isinstance(x, Split) else x for x in known.tree
        )
        choice = [nodes[place[node]] for node in known.choice]
        return Solved(tuple(block.obstructions), choice, tree, known.bound)


def _charged(solved: Solved) -> Solved:
    """Leave out the obstructions that a bound without splits does not use."""
    if isinstance(root := solved.tree[0], Split) or len(solved.obstructions) == 1:
        return solved
    used = {which: i for i, which in enumerate(dict.fromkeys(row[0] for row in root.charges))}
    kept = tuple(solved.obstructions[which] for which in used)
    leaf = Leaf(tuple((used[which], group, amount) for which, group, amount in root.charges))
    return replace(solved, obstructions=kept, tree=(leaf,))
