"""Enclose the Cramer-Rao errors of a sensor set.

With `J` the derivative of the records by the unknown log weights, in units of the noise, the least
of `|J z|^2` over the `z` with `z_e = 1` is one over the squared error of `e`. If `F = J^T J` is
invertible, that squared error is `(F^-1)_ee`, and a ball inverse shows both.

An unknown that is not asked about may be left out if its column is a combination of the columns of
other such unknowns, since no `J z` is lost. A column is zero if its edges lie in components without
an input or without a sensor. Other relations are found exactly: each entry of `J z` is a polynomial
of degree at most `2n - 2` in `s`, over `det(s M + L)^2`, so it is zero if it vanishes at `2n - 1`
positive integers.
"""

from collections.abc import Collection, Iterator, Sequence

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from sensorproof.checker.fields import Rejected, exact, require
from sensorproof.checker.noise.bench import PRECISIONS, Bench, Response
from sensorproof.checker.records import Positions
from sensorproof.model.question import Question

LARGEST_EXACT = 40
"""Nodes up to which relations between columns are looked for."""

_SHARP_BITS = 30
_ROWS_AT_ONCE = 1000


def seen_unknowns(question: Question, sensors: Collection[int]) -> list[Positions]:
    """The groups of tied edges whose weight is not known, but for those with a zero column."""
    network, priors = question.network, question.priors
    part = network.component
    live = {part[node] for node in question.inputs} & {part[node] for node in sensors}
    seen = (edge for edge, (a, _) in enumerate(network.edges) if part[a] in live)
    return sorted({priors.group(edge) for edge in seen if edge not in priors.known})


def information(bench: Bench, sensors: Collection[int], unknowns: Sequence[Positions]) -> arb_mat:
    """`F`, at the working precision."""
    total, rows = arb_mat(len(unknowns), len(unknowns)), []
    for left, sensor in enumerate(sensors, 1 - len(sensors)):
        for tone in bench.nominal():
            for slopes in tone.slopes(sensor, unknowns):
                rows += [[x.real for x in slopes], [x.imag for x in slopes]]
        if len(rows) >= _ROWS_AT_ONCE or not left:
            block, rows = arb_mat(rows), []
            total += block.transpose() * block
    return total * arb(bench.experiment.gain)


def variances(
    bench: Bench, sensors: Collection[int], edges: Collection[int], most_bits: int = PRECISIONS[-1]
) -> list[arb] | None:
    """The squared errors of the edges, to about nine digits, or `None` if none could be shown."""
    question = bench.question
    unknowns, asked = seen_unknowns(question, sensors), list(map(question.priors.group, edges))
    if not set(asked) <= set(unknowns):
        return None
    for attempt, bits in enumerate(bits for bits in bench.precisions if bits <= most_bits):
        if attempt == 2 and len(question.network.nodes) <= LARGEST_EXACT:
            others = sorted(set(unknowns) - set(asked))
            unknowns = [*_spanning(question, sensors, others), *sorted(set(asked))]
        with ctx.workprec(bits):
            covariance = information(bench, sensors, unknowns).inv(nonstop=True)
        place = {group: k for k, group in enumerate(unknowns)}
        found = [covariance[place[group], place[group]] for group in asked]
        if all(x.is_finite() and x.rel_accuracy_bits() >= _SHARP_BITS for x in found):
            return found
    return None


def _spanning(
    question: Question, sensors: Collection[int], unknowns: Sequence[Positions]
) -> Iterator[Positions]:
    """Some of the unknowns, whose columns span those of all."""
    weights, points = list(map(exact, question.weights or ())), 2 * len(question.network.nodes) - 1
    tones = [Response(question, weights, fmpq(s + 1)) for s in range(points if unknowns else 0)]
    rows = [row for tone in tones for sensor in sensors for row in tone.slopes(sensor, unknowns)]
    echelon, rank = fmpq_mat(rows).rref()
    for row in range(rank):
        yield next(group for k, group in enumerate(unknowns) if echelon[row, k])


def require_reach(bench: Bench, edges: Sequence[int], goal: fmpq) -> None:
    """The question's sensors measure each of the edges to `goal`."""
    found = variances(bench, bench.question.sensors, edges) if edges else []
    if found is None:
        raise Rejected("the sensors' information is not shown to be invertible")
    for edge, variance in zip(edges, found, strict=True):
        require(variance <= goal**2, f"the error of edge {edge} is not shown to reach the goal")
