"""Moves of `propagate` that get past a fork without a sensor at the top of each branch.

A *branch* is a tree without the input that hangs from a node by its top edge, of weight `t`. Its
admittance, the flow into it over that node's response, is

    T(s) = sum of c p s / (s + p),   c > 0,

over the eigenvalues `p` of the grounded branch that its top node sees. There are at least as many
as the branch is deep, in nodes. The `c` add up to the branch's mass, the `c p` to `t`, and the
`c p^2` to `t^2 / m`, with `m` the mass of the top node. A prime marks the twin's quantities.
docs/reference/feeders.md gives both proofs at length.
"""

from fractions import Fraction
from typing import NamedTuple

from sensorproof.checker.fields import require
from sensorproof.checker.findings import Branch, Experiment, Findings

LONGEST_WINDOW = 3


def branches(found: Findings, known: Experiment) -> dict[int, Branch]:
    """Each branch, by its top node. They are listed once an experiment."""
    if known.branches is None:
        depth, adjacent = known.depth, found.question.network.adjacent
        known.branches = listed = dict[int, Branch]()
        for node in sorted(range(len(depth)), key=depth.__getitem__, reverse=True):
            size, height, others = 1, 0, []
            for other, edge in adjacent[node]:
                if (below := listed.get(other)) is None:
                    others.append((other, edge))
                else:
                    size, height = size + below.size, max(height, below.height + 1)
            if depth[node] > 0 and len(others) == 1:
                listed[node] = Branch(*others[0], size, height)
    return known.branches


def _open_branches(found: Findings, known: Experiment, node: int) -> list[int]:
    """The branches with an unknown flow, if twins must share the sum of their admittances."""
    require(node in known.responses, "the response at the fork is unknown")
    listed, adjacent = branches(found, known), found.question.network.adjacent[node]
    tops = [other for other, edge in adjacent if edge not in known.flows]
    hanging = all(top in listed and listed[top].parent == node for top in tops)
    require(hanging, "an unknown flow at the fork leads into no branch")
    return tops


def leaf(found: Findings, known: Experiment, node: int) -> None:
    """The sum of the admittances of a leaf and another branch `B` gives both.

    The top of `B` must be no heavier than the leaf, and lighter if `B` is a leaf too. Suppose the
    leaf's weight is `t' != t`. The twin's leaf has a pole that this one lacks, so `B` holds that
    whole term: `T_B = T' + R` and `T_B' = T + R`, with `R` a sum of positive terms. Let `r` be its
    sum of `c p`. Subtracting the two sums of `c p^2` leaves `m_B / m = 1 + 2 r / (t + t')`. So `R`
    is zero and `m_B = m`, which makes `B` a leaf of the same mass.
    """
    tops, listed = _open_branches(found, known, node), branches(found, known)
    require(len(tops) == 2, "it does not have exactly two unknown flows")
    require(leaf_applies(found, listed, tops), "no leaf is beside a different branch, no heavier")
    known.flows.update(listed[top].edge for top in tops)


def leaf_applies(found: Findings, listed: dict[int, Branch], tops: list[int]) -> bool:
    mass = found.question.mass
    return any(
        listed[a].size == 1 and is_told_from_leaf(mass(b), listed[b].size, mass(a))
        for a, b in (tops, tops[::-1])
    )


def is_told_from_leaf(top_mass: Fraction, size: int, leaf_mass: Fraction) -> bool:
    return top_mass < leaf_mass or (top_mass == leaf_mass and size > 1)


class Window(NamedTuple):
    """`path` leads up from a node to the last one before `fork`, its nearest known ancestor."""

    fork: int
    path: list[int]


def window_above(listed: dict[int, Branch], responses: set[int], node: int) -> Window | None:
    path = [node]
    while path[-1] in listed and len(path) <= LONGEST_WINDOW:
        if (above := listed[path[-1]].parent) in responses:
            return Window(above, path) if len(path) > 1 else None
        path.append(above)
    return None


def deep_enough(height: int, sides: int) -> bool:
    """Whether a load of this height has more poles than so many side nodes can cancel."""
    return height > 2 * sides - 2


def window(found: Findings, known: Experiment, node: int) -> None:
    """A known node `k` above a deep load settles the `d <= 3` edges up to a known fork `v`.

    Take the path with all that hangs from it, and the other open branches at `v`, as a two-port
    with admittances `Y11`, `Y12`, `Y22`. Let `n` count its nodes off the path, and let `A` be the
    load at `k`. Twins share `g = x_k / x_v = Y12 / (Y22 + A)` and `Y11 - Y12 g`. So with `D` for
    the difference between them, `DY11 = g DY12` and `DY11 (Y22 + A) = Y12 DY12`.

    *Counting poles.* Clear the denominators of both two-ports. Each pole of `A` is then a root of
    the numerator of `DY11`. Both `g` and, as its lead is known, `DY12` are `O(s^-d)`, so that
    numerator has a degree of at most `2 n - 2`. If `A` has more poles, `Y11` and `Y12` are known.

    *The window at s = 0.* Hold `v` at 1 and `k` at 0, and let the inner nodes settle at
    `1 > f_1 > f_2 > 0`, each with the mass `m` of all that hangs there. The slopes of `Y11` and
    `Y12` give the sums of `m f^2` and of `m f (1 - f)`: the mean and the variance of at most two
    ordered values, and so the values. With the current `Y12(0)` they give the weights. The slope
    of `Y11` also holds the mass of the other open branches at `v`, which twins share.

    If just one inner node has branches, `Y12` now gives their admittance, and so each inner
    response.
    """
    listed, network = branches(found, known), found.question.network
    require(node in known.responses, "its response is unknown")
    above = window_above(listed, known.responses, node)
    require(above, "its nearest known ancestor is not two or three edges up a branch")
    assert above
    tops, path = _open_branches(found, known, above.fork), above.path
    require(path[-1] in tops, "the flow from the fork is known already")
    sides = sum(listed[top].size for top in tops) - listed[node].size - (len(path) - 1)
    require(deep_enough(listed[node].height, sides), "too little hangs below it")
    found.settle(listed[step].edge for step in path)
    if sum(len(network.adjacent[inner]) > 2 for inner in path[1:]) <= 1:
        known.responses.update(path)
