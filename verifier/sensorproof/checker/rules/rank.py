"""Ranks modulo a prime. A rank at one point modulo one prime never exceeds the generic rank."""

import random
from collections.abc import Iterator
from fractions import Fraction

from flint import fmpz, nmod_mat, nmod_poly

from sensorproof.checker.fields import require
from sensorproof.checker.findings import Findings
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence


class Point:
    """A random prime of 62 bits, and random weights modulo it that respect ties and values.

    The randomness is fresh, so no file can be made to fit it.
    """

    def __init__(self, question: Question) -> None:
        chance = random.SystemRandom()
        while not fmpz(prime := chance.randrange(2**61, 2**62)).is_prime():
            pass
        self.question, self.prime = question, prime
        priors, count = question.priors, len(question.network.edges)
        drawn = [chance.randrange(prime) for _ in range(count)]
        values = question.weights or [priors.value(edge) for edge in range(count)]
        self.weights = [
            drawn[priors.group(edge)[0]] if value is None else self._residue(value)
            for edge, value in enumerate(values)
        ]
        masses = list(map(question.mass, range(len(question.network.nodes))))
        self._inverse_mass = [self._residue(1 / mass) if mass else 0 for mass in masses]
        self._algebraic = [node for node, mass in enumerate(masses) if not mass]
        block = [
            [-flows[node] for node in self._algebraic]
            for flows in (self._inflow(self._unit(node)) for node in self._algebraic)
        ]
        self._inverse_block = nmod_mat(block, prime).inv() if block else None

    def _residue(self, value: Fraction) -> int:
        return value.numerator * pow(value.denominator, -1, self.prime) % self.prime

    def _unit(self, node: int) -> list[int]:
        return [int(node == other) for other in range(len(self._inverse_mass))]

    def _inflow(self, state: list[int]) -> list[int]:
        """`-L x`."""
        total = [0] * len(state)
        for (a, b), weight in zip(self.question.network.edges, self.weights, strict=True):
            flow = weight * (state[a] - state[b])
            total[a] -= flow
            total[b] += flow
        return total

    def series(self, source: int, terms: int) -> Iterator[list[int]]:
        """The coefficients of `s^0, s^-1, ...` in `(sM + L)^-1 e_source`."""
        state, drive = [0] * len(self._inverse_mass), self._unit(source)
        for _ in range(terms):
            if self._inverse_block is not None:
                inflow = self._inflow(state)
                pull = nmod_mat([[inflow[v] + drive[v]] for v in self._algebraic], self.prime)
                for node, x in zip(
                    self._algebraic, (self._inverse_block * pull).entries(), strict=True
                ):
                    state[node] = int(x)
            yield state
            rates = zip(self._inflow(state), drive, self._inverse_mass, strict=True)
            state, drive = [(f + u) * m % self.prime for f, u, m in rates], [0] * len(state)


def controllable(question: Question, source: int) -> bool:
    """Whether the Krylov vectors are independent: at the given weights, or else generically."""
    point, n = Point(question), len(question.network.nodes)
    return bool(nmod_mat(list(point.series(source, n + 1)), point.prime).rank() == n)


class Jacobian:
    """The derivatives of the Markov parameters by the free weights, at a random `Point`.

    With `x` and `z` the responses to an input and to a sensor, the derivative of the sensor's
    response by the weight of `a-b` is `-(x_a - x_b)(z_a - z_b)`, as a series in `1/s`.
    """

    def __init__(self, question: Question) -> None:
        self.point, priors = Point(question), question.priors
        edges = range(len(question.network.edges))
        self.groups = sorted({priors.group(edge) for edge in edges if edge not in priors.known})
        order = question.truncation
        self.terms = 2 + (max(0, 2 * len(question.network.nodes) - 3) if order is None else order)
        self._drops: dict[int, list[nmod_poly]] = {}

    def _drop(self, source: int) -> list[nmod_poly]:
        if source not in self._drops:
            columns = zip(*self.point.series(source, self.terms), strict=True)
            x = [nmod_poly(list(column), self.point.prime) for column in columns]
            self._drops[source] = [x[a] - x[b] for a, b in self.point.question.network.edges]
        return self._drops[source]

    def extend(self, rows: list[list[int]], sensor: int) -> list[list[int]]:
        """Add a sensor's rows to independent `rows`; the result is in reduced echelon form."""
        for source in self.point.question.inputs:
            x, z = self._drop(source), self._drop(sensor)
            zero = nmod_poly([], self.point.prime)
            sums = (sum((x[e] * z[e] for e in group), zero).coeffs() for group in self.groups)
            columns = [(c + [0] * self.terms)[: self.terms] for c in sums]
            added = list(map(list, zip(*columns, strict=True)))
            echelon, rank = nmod_mat(rows + added, self.point.prime).rref()
            rows = echelon.tolist()[:rank]
        return rows

    def error_bound(self) -> float:
        """Bounds the chance that one of `m + 1` nonzero minors vanishes at the point.

        A minor has degree at most `degree`, which bounds the chance of a root (Schwartz, Zippel).
        A coefficient has fewer than `degree * bits` prime factors of 62 bits, out of over 2^55.
        """
        question = self.point.question
        m, masses = len(question.network.edges), question.masses or ()
        degree = m * self.terms * (masses.count(0) + 2)
        constants = {*masses, *(low for low, _ in question.priors.bounds.values())}
        bits = 64 + sum(x.numerator.bit_length() + x.denominator.bit_length() for x in constants)
        return (m + 1) * degree * bits / 2**54


class RankStep(Step):
    """Full rank of the Jacobian at one point proves `local`; a lower rank is probably generic.

    Where the rank is largest the fibres are manifolds, whose tangent space is the kernel. So a
    weight has a continuum of twin values exactly when some kernel vector moves it. That refutes
    `all` and `almost-all` as well.
    """

    rule = "rank"
    refutes = True

    def check(self, found: Findings) -> None:
        question = found.question
        require(question.scope is not Scope.GIVEN, "the given weights may be special")
        jacobian, rows = Jacobian(question), list[list[int]]()
        groups = jacobian.groups
        for sensor in question.sensors:
            if len(rows) < len(groups):
                rows = jacobian.extend(rows, sensor)
        supports = ([i for i, x in enumerate(row) if x != 0] for row in rows)
        pinned = {support[0] for support in supports if len(support) == 1}
        evidence = Evidence.CHECKED
        if len(rows) < len(groups):
            evidence = Evidence.PROBABILISTIC
            found.error_bound += jacobian.error_bound()
            found.refute(
                (e for i, g in enumerate(groups) if i not in pinned for e in g), None, evidence
            )
        if question.scope is Scope.LOCAL:
            found.finite.update({edge: evidence for i in pinned for edge in groups[i]})
