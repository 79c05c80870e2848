"""What the sensors saw: whole transfer functions, or their first Markov parameters.

The two are linked by `H(s) = d + h[0]/s + h[1]/s^2 + ...`. The feedthrough `d` is zero unless some
mass is.
"""

import copyreg
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from markov_smt.recurrence import markov_states
from markov_smt.system import exact
from sensorproof.checker.arithmetic.admittance import ONE, Ratio, S, Tree, total
from sensorproof.checker.arithmetic.cells import univariate
from sensorproof.checker.arithmetic.responses import responses
from sensorproof.model.question import Question
from sensorproof.recovery.residues import Rationals

copyreg.pickle(fmpq_poly, lambda polynomial: (fmpq_poly, (polynomial.coeffs(),)))


@dataclass(frozen=True)
class Series:
    """The Markov parameters from order 0. `feedthrough` is `None` where it was not measured."""

    parameters: tuple[fmpq, ...]
    feedthrough: fmpq | None = None


Channel = tuple[int, int]
"""An input and a sensor."""
Data = dict[Channel, Ratio | Series]


def channels(question: Question) -> list[Channel]:
    return [(source, sensor) for source in question.inputs for sensor in question.sensors]


def expand(response: Ratio | Series, count: int) -> Series:
    """The first `count` parameters of a proper response, or as many as a series has."""
    if isinstance(response, Series):
        return Series(response.parameters[:count], response.feedthrough)
    shifted = response.top.left_shift(count) // response.bottom
    return Series(tuple(shifted[count - 1 - k] for k in range(count)), shifted[count])


def summed(series: Series, question: Question) -> Ratio | None:
    """The only response of a connected network that has orders `0..2n-3`, or `None`.

    Less its pole at zero, a response has a degree below `n`, so it is the Pade approximant of
    these `2n - 2` terms. Euclid's algorithm finds that. All masses must be positive.
    """
    nodes = range(len(question.network.nodes))
    residue, count = 1 / exact(sum(map(question.mass, nodes), Fraction(0))), 2 * len(nodes) - 2
    terms = fmpq_poly(list(series.parameters[:count])) - residue
    a, b, u, v = S**count, terms, fmpq_poly([]), fmpq_poly([1])
    while 2 * b.degree() >= count:
        quotient, remainder = divmod(a, b)
        scale = remainder.leading_coefficient() or 1
        a, b, u, v = b, remainder / scale, v, (u - quotient * v) / scale
    degree = max(v.degree(), b.degree() + 1)
    top = fmpq_poly([b[degree - 1 - k] for k in range(degree)])
    bottom = fmpq_poly([v[degree - k] for k in range(degree + 1)])
    response = Ratio.of(top, bottom) + Ratio.of(residue, S)
    return response if response.excess <= 0 and agree(response, series) else None


def agree(response: Ratio | Series, seen: Ratio | Series) -> bool:
    if isinstance(seen, Ratio):
        return response == seen
    own = expand(response, len(seen.parameters))
    return own.parameters == seen.parameters and seen.feedthrough in (None, own.feedthrough)


def simulate(question: Question, weights: Sequence[Fraction], count: int | None) -> Data:
    """The responses of these weights: `count` parameters of each, or for `None` the whole."""
    if count is not None and not question.has_zero_mass:
        return {
            (source, sensor): Series(tuple(column), fmpq(0))
            for source in question.inputs
            for sensor, column in parameters(question, weights, source, count, Rationals()).items()
        }
    on_tree = question.network.is_tree and not question.has_zero_mass
    whole = (_tree_transfers if on_tree else _transfers)(question, weights)
    return {key: h if count is None else expand(h, count) for key, h in whole.items()}


def explains(question: Question, weights: Sequence[Fraction], data: Data) -> bool:
    lengths = [len(seen.parameters) for seen in data.values() if isinstance(seen, Series)]
    own = simulate(question, weights, max(lengths) if len(lengths) == len(data) else None)
    return all(agree(own[channel], seen) for channel, seen in data.items())


def parameters(
    question: Question, weights: Sequence[Fraction], source: int, count: int, numbers: Rationals
) -> dict[int, list[Any]]:
    """Each sensor's first `count` Markov parameters. All masses must be positive."""
    nodes = range(len(question.network.nodes))
    inverses = [numbers.element(1 / question.mass(node)) for node in nodes]
    inflow, values = [int(node == source) for node in nodes], list(map(numbers.element, weights))
    states = markov_states(question.network.edges, values, inverses, inflow)
    rows = [[state[sensor] for sensor in question.sensors] for state in islice(states, count)]
    return {sensor: [row[k] for row in rows] for k, sensor in enumerate(question.sensors)}


def _tree_transfers(question: Question, weights: Sequence[Fraction]) -> dict[Channel, Ratio]:
    """By admittances, which stay in lowest terms and so outrun elimination on large trees."""
    found: dict[Channel, Ratio] = {}
    for source in question.inputs:
        tree = Tree(question, source)
        admittance, watched = tree.admittances(weights), set(question.sensors)
        for node in reversed(tree.order):
            if not watched.isdisjoint(tree.children[node]):
                watched.add(node)
        load = tree.inertia(source) + total(admittance[child] for child in tree.children[source])
        state = {source: ONE / load}
        for node in tree.order:
            for child in watched.intersection(tree.children[node]):
                weight = Ratio.of(exact(weights[tree.edge[child]]))
                state[child] = state[node] * (ONE - admittance[child] / weight)
        found |= {(source, sensor): state[sensor] for sensor in question.sensors}
    return found


def _transfers(question: Question, weights: Sequence[Fraction]) -> dict[Channel, Ratio]:
    ring = fmpq_mpoly_ctx.get(("s",), "lex")
    bottom, tops = responses(question, [ring.constant(exact(w)) for w in weights], ring)
    return {
        key: Ratio.of(univariate(tops[key], 0), univariate(bottom, 0)) for key in channels(question)
    }
