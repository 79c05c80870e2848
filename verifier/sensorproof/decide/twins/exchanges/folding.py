"""Whole-number twins of a leg of two nodes and a longer leg, in closed form.

The leg of two has the same poles with the weights `(4, 6)` as with `(12, 2)`. A longer leg makes
the same shift if it begins alike and goes on in blocks of four or five edges, each of which hands
the relation of `shooting` on unchanged. A block's first weight is free. So these twins are not
isolated, and no box encloses them.
"""

from flint import fmpq

from sensorproof.checker import TwinsStep
from sensorproof.decide.twins.exchanges.forks import Fork
from sensorproof.model.question import Question

_HEAD = [(4, 12), (6, 2)]
_FOUR = [(1, 1), (2, 6), (3, 3), (6, 2)]
_FIVE = [(1, 1), (2, 6), (12, 4), (4, 12), (6, 2)]
"""Each edge's weight before and after the shift."""

_LARGEST_NETWORK = 200


def folded(question: Question, fork: Fork) -> TwinsStep | None:
    """A guess for the checker, if the legs have `2` and `2 + 4 i + 5 j` nodes of one mass."""
    short, long = sorted(fork.branches, key=lambda branch: len(branch.edges))
    groups, rest = short.edges + long.edges, len(long.edges) - 2
    fives = rest % 4
    fours = (rest - 5 * fives) // 4
    legs = all(b.shape.parents == tuple(range(-1, len(b.edges) - 1)) for b in (short, long))
    alike = len({*short.shape.masses, *long.shape.masses}) == 1
    count = len(question.network.edges)
    if not (legs and alike) or len(short.edges) != 2 or fours < 0 or count > _LARGEST_NETWORK:
        return None
    first, second = [fmpq(1)] * count, [fmpq(1)] * count
    weights = [pair[::-1] for pair in _HEAD] + _HEAD + _FOUR * fours + _FIVE * fives
    for group, (before, after) in zip(groups, weights, strict=True):
        for edge in group:
            first[edge], second[edge] = fmpq(before, len(group)), fmpq(after, len(group))
    return TwinsStep(tuple(first), tuple(second))
