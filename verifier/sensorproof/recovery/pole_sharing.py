"""Recover a tree from its input's transfer function, by sharing out poles among the branches.

The input's response gives the sum of the admittances of its branches (`admittance.py`). One
branch's admittance gives its top weight and the sum below it, so only forks need thought. There:

- a sensor at a child gives that branch's admittance, and so do known weights;
- if the sum has a pole for each node, `poles.py` lists the shares that a branch can take;
- a leaf of mass `m` has the admittance `m p s / (s + p)`, for one of the poles.

Where none of these lists all cases with rational coefficients, the fork goes to the general solver
as a small network of its own. Every step is an identity of rational functions, and nothing may be
left at a leaf, so each solution is exact and no other exists.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial

from sensorproof.checker.arithmetic.admittance import ONE, ZERO, Ratio, S, Tree
from sensorproof.checker.arithmetic.poles import Undecided, admittance_of, pieces_of, shares
from sensorproof.model.question import Question
from sensorproof.model.subnetwork import restrict
from sensorproof.recovery.algebra.solver import solve
from sensorproof.recovery.responses import Data
from sensorproof.recovery.solution_sets import NOTHING, Fits, both, either, only

Gains = Mapping[int, Ratio]
"""Each sensor's response, divided by that of the node at hand."""


def split_poles(
    question: Question, source: int, seen: Mapping[int, Ratio], hint: Sequence[Fraction] | None
) -> Fits:
    """All that fits one input's responses. Ties between different branches are not enforced."""
    if seen[source] == ZERO:
        return NOTHING
    splitter = _Splitter(question, Tree(question, source), hint)
    load = ONE / seen[source] - splitter.tree.inertia(source)
    gains = {node: h / seen[source] for node, h in seen.items() if node != source}
    return splitter.fork(source, splitter.tree.children[source], load, gains)


class _Splitter:
    def __init__(self, question: Question, tree: Tree, hint: Sequence[Fraction] | None) -> None:
        self.question, self.tree, self.hint = question, tree, hint

    @cached_property
    def _nominal(self) -> dict[int, Ratio]:
        edges = range(len(self.question.network.edges))
        return self.tree.admittances(list(map(self.question.nominal, edges)))

    def fork(self, node: int, branches: list[int], load: Ratio, gains: Gains) -> Fits:
        """The weights for which these branches' admittances add up to `load`."""
        if not branches:
            return only({}) if load == ZERO else NOTHING
        if len(branches) == 1:
            return self._branch(branches[0], load, gains)
        try:
            child, options = self._options(branches, load, gains)
        except Undecided:
            return self._general(node, branches, load, gains)
        rest = partial(self.fork, node, [other for other in branches if other != child])
        return either(
            both(self._branch(child, share, gains), partial(rest, load - share, gains))
            for share in options
        )

    def _options(self, branches: list[int], load: Ratio, gains: Gains) -> tuple[int, list[Ratio]]:
        """One branch, and every admittance that it can have. Raises `Undecided`."""
        tree, value = self.tree, self.question.priors.value
        for child in branches:
            if child in gains:
                weight = tree.own[child] * gains[child].top.leading_coefficient()
                return child, [Ratio.of(weight) * (ONE - gains[child])]
            if all(value(tree.edge[node]) for node in tree.below([child])):
                return child, [self._nominal[child]]
        child, pieces = min(branches, key=tree.size.__getitem__), pieces_of(load)
        spare = sum(tree.size[c] for c in branches) - load.bottom.degree()
        if pieces is None or spare < 0:
            return child, []
        if not spare:
            sets = shares(pieces, tree.size[child], tree.mass[child], tree.own[child])
            return child, list(map(admittance_of, sets))
        heavy = [piece.factor for piece in pieces if piece.mass >= tree.own[child]]
        if tree.children[child] or any(factor.degree() > 1 for factor in heavy):
            raise Undecided
        return child, [Ratio.of(S * tree.own[child] * factor[0], factor) for factor in heavy]

    def _branch(self, node: int, admittance: Ratio, gains: Gains) -> Fits:
        tree, chain = self.tree, {}
        gains = {sensor: gains[sensor] for sensor in tree.below([node]) if sensor in gains}
        while below := tree.descend(node, admittance):
            weight, gain, admittance = below
            gains = {sensor: ratio / gain for sensor, ratio in gains.items()}
            allowed = self.question.priors.allows(tree.edge[node], weight)
            if not allowed or gains.pop(node, ONE) != ONE:
                break
            chain[tree.edge[node]] = weight
            if len(children := tree.children[node]) != 1:
                return both(only(chain), partial(self.fork, node, children, admittance, gains))
            (node,) = children
        return NOTHING

    def _general(self, node: int, branches: list[int], load: Ratio, gains: Gains) -> Fits:
        below = self.tree.below(branches)
        edges = [self.tree.edge[each] for each in below]
        if (whole := load + self.tree.inertia(node)) == ZERO:
            return NOTHING
        data: Data = {(0, 0): ONE / whole}
        data |= {(0, i): gains[each] / whole for i, each in enumerate(below, 1) if each in gains}
        sensors = [sensor for _, sensor in data]
        part = restrict(self.question, [node, *below], edges, (0,), sensors, [], None)
        if (targets := self.question.priors.targets) is not None:
            part = part.with_targets(tuple(i for i, edge in enumerate(edges) if edge in targets))
        return solve(part, data, self.hint and [self.hint[e] for e in edges]).moved_to(edges)
