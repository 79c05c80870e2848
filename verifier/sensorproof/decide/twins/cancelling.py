"""Enclose approximate twins on a tree by naming their poles.

Where poles cancel, the differences of the responses have a singular Jacobian, and more equations
than can be independent. Stating instead which pieces of the tree have which pole gives a regular
system. The statements are read off the approximate pair, and the checker decides if they suffice.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np
from flint import ctx

from markov_smt.system import System
from sensorproof.checker import BoxStep, Piece, Pieces, Rejected, Statement, Step, premises_sharing
from sensorproof.checker.arithmetic.krawczyk import Equations
from sensorproof.decide.twins.exact import confirmed
from sensorproof.decide.twins.numerical import Array
from sensorproof.decide.twins.refinement import Isolated, fraction_near, shared_edges
from sensorproof.maths.modes import incidence, laplacian
from sensorproof.maths.number_fields import dyadic
from sensorproof.model.question import Question

_TOLERANCES = (1e-7, 1e-6, 1e-5, 1e-4, 3e-4)
"""Poles that differ by less, relatively, count as one. At a singular solution errors are large."""
_RANK_GAP = 1e-9
_BITS = 200


def enclose(question: Question, system: System, point: Array, wanted: set[int]) -> Step | None:
    """A box near `point`, the logarithms of the system's unknowns, or `None`."""
    values, declared = dict(zip(system.unknowns, point, strict=True)), shared_edges(system)
    pairs = enumerate(zip(system.first, system.second, strict=True))
    logs = {
        edge: [values[x] if isinstance(x, str) else np.log(float(x)) for x in pair]
        for edge, pair in pairs
    }
    agreeing = [edge for edge, (a, b) in logs.items() if abs(a - b) < _TOLERANCES[-1]]
    for shared in dict.fromkeys(map(tuple, (declared, agreeing))):
        try:
            pieces = Pieces(premises_sharing(question, list(shared)))
        except Rejected:
            return None
        start = np.array([values[name] for name in pieces.premises.unknowns])
        for step in _boxes(pieces, shared, start) if len(start) else ():
            if confirmed(question, step, wanted):
                return step
    return None


def _boxes(pieces: Pieces, shared: tuple[int, ...], point: Array) -> Iterator[BoxStep]:
    for tolerance in _TOLERANCES:
        poles, statements = _read_off(pieces, np.exp(point), tolerance)
        if not _suffice(pieces, statements, len(poles)):
            continue
        start = np.concatenate([point, np.log(poles)])
        if (settled := _settle(pieces.equations(statements), start)) is None:
            continue
        statements = _independent(pieces, statements, len(poles), settled)
        if solution := _isolate(pieces.equations(statements), settled, len(point)):
            with ctx.workprec(_BITS + 40):
                exactly = [dyadic(+x) for x in solution.whole(_BITS + 40)]
            exactly = [solution.fixed.get(i, x) for i, x in enumerate(exactly)]
            centre = tuple(Fraction(int(x.p), int(x.q)) for x in exactly)
            free = tuple(i for i in solution.free if i < len(point))
            box = shared, centre[: len(point)], free, Fraction(1, 2**_BITS), 3 * _BITS
            yield BoxStep(*box, "pieces", centre[len(point) :], tuple(statements))


def _read_off(
    pieces: Pieces, values: Array, tolerance: float
) -> tuple[list[float], list[Statement]]:
    """The factors' distinct poles, and the smallest pieces that account for them."""
    links = incidence(pieces.network.edges, len(pieces.whole), dense=True)
    scale = np.array(list(map(float, pieces.masses))) ** -0.5
    matrices = [
        scale * laplacian(links, np.array(list(map(float, vector.values())))) * scale[:, None]
        for vector in pieces.premises.vectors(list(values))
    ]

    @cache
    def spectrum(vector: int, piece: Piece) -> Array:
        found = np.linalg.eigvalsh(matrices[vector][np.ix_(sorted(piece), sorted(piece))])
        return np.asarray(found[1:] if piece == pieces.whole else found)

    def times(vector: int, piece: Piece, pole: float) -> int:
        return int(np.count_nonzero(abs(spectrum(vector, piece) / pole - 1) < tolerance))

    def smallest(vector: int, piece: Piece, pole: float) -> Iterator[Piece]:
        """If a mode of the piece is at rest at a node, two or more parts there have its pole."""
        if not (count := times(vector, piece, pole)):
            return
        for node in sorted(piece):
            parts = pieces.split(piece - {node})
            if sum(times(vector, part, pole) for part in parts) > count:
                yield from (x for part in parts for x in smallest(vector, part, pole))
                return
        yield piece

    keys = [(vector, factor) for vector in (0, 1) for factor in pieces.factors]
    every = np.sort(np.concatenate([spectrum(*key) for key in keys]))
    poles = list(every[np.diff(every, prepend=0) > tolerance * every])
    statements = (
        (0 if pieces.is_shared(piece) else vector, number, tuple(sorted(piece)))
        for number, pole in enumerate(poles)
        for vector, factor in keys
        for piece in smallest(vector, factor, pole)
    )
    return poles, list(dict.fromkeys(statements))


def _suffice(pieces: Pieces, statements: list[Statement], count: int) -> bool:
    try:
        pieces.require_twins(statements, count)
    except Rejected:
        return False
    return True


def _linearised(equations: Equations, point: Array) -> tuple[Array, Array]:
    """In floats and logarithms, with each equation scaled to a slope of length one."""
    values, rows = equations(np.exp(point).tolist())
    slopes = np.array(rows, dtype=float) * np.exp(point)
    lengths = np.linalg.norm(slopes, axis=1) + 1e-300
    return np.array(values, dtype=float) / lengths, slopes / lengths[:, None]


def _settle(equations: Equations, point: Array, fixed: tuple[int, ...] = ()) -> Array | None:
    """Newton's method, with the shortest steps."""
    point, free = point.copy(), [i for i in range(len(point)) if i not in fixed]
    for _ in range(10):
        values, slopes = _linearised(equations, point)
        if abs(values).max() < 1e-13:
            return point
        step = np.linalg.lstsq(slopes[:, free], values, rcond=1e-7)[0]
        if not abs(step).max(initial=0) < 0.5:
            break
        point[free] -= step
    return None


def _rank(slopes: Array) -> int:
    return int(np.linalg.matrix_rank(slopes, _RANK_GAP))


def _independent(
    pieces: Pieces, statements: list[Statement], count: int, point: Array
) -> list[Statement]:
    """Drop the statements that add nothing to the rank, where the checker can do without them."""
    slopes = _linearised(pieces.equations(statements), point)[1]
    rank, kept = _rank(slopes), list(range(len(statements)))
    for i in reversed(range(len(statements))):
        rest = [j for j in kept if j != i]
        spare = len(kept) > rank and _rank(slopes[rest]) == rank
        if spare and _suffice(pieces, [statements[j] for j in rest], count):
            kept = rest
    return [statements[i] for i in kept]


def _isolate(equations: Equations, point: Array, weights: int) -> Isolated | None:
    """Fix some of the first `weights` unknowns to simple rationals, until no freedom is left."""
    slopes = _linearised(equations, point)[1]
    if _rank(slopes) < len(slopes):
        return None
    tangent, chosen = np.linalg.svd(slopes)[2][len(slopes) :], []
    for _ in range(len(tangent)):
        reach = np.linalg.norm(tangent, axis=0)
        chosen.append(i := int(np.argmax(reach[:weights])))
        if reach[i] < _RANK_GAP:
            return None
        column = tangent[:, i] / reach[i]
        tangent = tangent - np.outer(column, column @ tangent)
    for width in (0.05, 1e-3, 1e-6):
        fixed, trial = {i: fraction_near(point[i], width) for i in chosen}, point.copy()
        trial[chosen] = [np.log(float(x)) for x in fixed.values()]
        if (settled := _settle(equations, trial, tuple(chosen))) is not None:
            solution = Isolated(equations, settled, fixed)
            return solution if solution.approximate(2 * _BITS) is not None else None
    return None
