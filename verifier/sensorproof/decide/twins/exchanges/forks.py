"""The pairs of branches that might exchange a term, and what a search of each costs."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from sensorproof.checker import Branch, Rejected
from sensorproof.checker.arithmetic.shifts import Shape
from sensorproof.model.question import Question, Scope

LARGEST_BRANCH = 30

_MOST_BRANCHES_AT_A_NODE = 24

Kind = tuple[Shape, bool]
"""All that the search of a branch depends on: its shape, and whether it is sensed."""


@dataclass(frozen=True)
class Fork:
    """Two branches at `port`. `nodes` lists each in the order in which it is grown."""

    port: int
    nodes: tuple[tuple[int, ...], ...]
    branches: tuple[Branch, ...]

    @property
    def edges(self) -> list[int]:
        return [edge for branch in self.branches for group in branch.edges for edge in group]

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return tuple((branch.shape, branch.sensed) for branch in self.branches)

    @property
    def cost(self) -> float:
        """About the seconds that one round takes on one core, if no shape is remembered."""
        return sum(0.02 + (len(branch.edges) / 17) ** 2 for branch in self.branches)


def forks(question: Question) -> list[Fork]:
    """The pairs that are worth a search, the cheapest first.

    A leaf admits no shift. A zero mass, or a known or tied weight, leaves too few unknowns.
    """
    if question.scope is not Scope.ALL:
        return []
    found = []
    for port, hanging in _hanging(question).items():
        usable = []
        for nodes in hanging if len(hanging) > 1 else ():
            try:
                branch = Branch.at(question, port, nodes)
            except Rejected:
                continue
            if all(branch.shape.masses) and branch.is_free(question.priors):
                usable.append((nodes, branch))
        usable.sort(key=lambda entry: (len(entry[0]), entry[1].shape))
        for one, other in combinations(usable[:_MOST_BRANCHES_AT_A_NODE], 2):
            found.append(Fork(port, (one[0], other[0]), (one[1], other[1])))
    targets = set(question.targets)
    found = [fork for fork in found if not targets.isdisjoint(fork.edges)]
    return sorted(found, key=lambda fork: fork.cost)


def _hanging(question: Question) -> dict[int, list[tuple[int, ...]]]:
    """At each node, the small trees without an input that hang there, apart from leaves."""
    adjacent, inputs = question.network.adjacent, set(question.inputs)
    degree, children = list(map(len, adjacent)), defaultdict[int, list[int]](list)
    peeled = [node for node, count in enumerate(degree) if count == 1 and node not in inputs]
    form: dict[int, tuple[int, Fraction, tuple[object, ...]]] = {}
    for node in peeled:
        children[node].sort(key=form.__getitem__)
        size = 1 + sum(form[child][0] for child in children[node])
        if size <= LARGEST_BRANCH and degree[node] == 1:
            form[node] = size, question.mass(node), tuple(form[c] for c in children[node])
            parent = next(other for other, _ in adjacent[node] if other not in form)
            children[parent].append(node)
            degree[parent] -= 1
            if degree[parent] == 1 and parent not in inputs:
                peeled.append(parent)

    def ordered(top: int) -> tuple[int, ...]:
        """A longest path, and then the other nodes, layer by layer."""
        nodes, paths = [top], dict[int, tuple[int, ...]]({top: (top,)})
        for node in nodes:
            nodes += children[node]
            paths |= {child: (*paths[node], child) for child in children[node]}
        return tuple(dict.fromkeys([*paths[nodes[-1]], *nodes]))

    return {
        port: [ordered(top) for top in tops if children[top]]
        for port, tops in children.items()
        if len(tops) > 1
    }
