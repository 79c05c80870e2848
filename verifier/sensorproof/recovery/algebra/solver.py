"""Solve for the weights of any small network: any sensors, inputs, masses, priors and order.

Compute a Groebner basis. If it leaves finitely many complex solutions, `quotient` lists the
positive ones. Otherwise split an equation that factors, discard the solutions with a zero weight,
and hand what is still infinite to `families`. Each step keeps every positive solution.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain

from flint import fmpq_mpoly, fmpq_poly

from markov_smt.system import exact
from sensorproof.checker.arithmetic.admittance import S
from sensorproof.checker.arithmetic.roots import Root
from sensorproof.maths.exact_numbers import number
from sensorproof.maths.number_fields import Field
from sensorproof.model.errors import InternalError
from sensorproof.model.numbers import Number
from sensorproof.model.question import Question
from sensorproof.recovery.algebra import families
from sensorproof.recovery.algebra.equations import Unknowns, equations
from sensorproof.recovery.algebra.groebner import Basis, groebner
from sensorproof.recovery.algebra.quotient import Point, positive_points
from sensorproof.recovery.responses import Data
from sensorproof.recovery.solution_sets import NOTHING, Fits, Solution, either, only

MOST_UNKNOWNS = 16


def solve(question: Question, data: Data, hint: Sequence[Fraction] | None = None) -> Fits:
    """`hint` is a vector that may fit. One solution may stand for all with its target weights."""
    unknowns = Unknowns.of(question)
    if unknowns.count > MOST_UNKNOWNS:
        most = f"the general solver takes {MOST_UNKNOWNS}"
        return Fits(gap=f"{unknowns.count} weights are left to solve for together, and {most}")
    system = equations(question, unknowns, data)
    solver = _Solver(question, unknowns, system, hint)
    return solver.hidden_weight() or solver.solve(groebner(unknowns.ring, system))


class _Solver:
    def __init__(
        self,
        question: Question,
        unknowns: Unknowns,
        system: list[fmpq_mpoly],
        hint: Sequence[Fraction] | None,
    ) -> None:
        self.question, self.unknowns, self.system, self.hint = question, unknowns, system, hint
        targets = set(question.targets)
        self.wanted = {x for x, group in enumerate(unknowns.groups) if targets.intersection(group)}
        self._checked: list[object] = []
        self._numbers: dict[str, Number] = {}

    def hidden_weight(self) -> Fits | None:
        """The simplest family: one weight drops out of all equations when the others are hinted."""
        if not (hint := self.hint):
            return None
        values = {x: exact(hint[group[0]]) for x, group in enumerate(self.unknowns.groups)}
        for x in sorted(self.wanted):
            others = {y: value for y, value in values.items() if y != x}
            if all((poly.subs(others) if others else poly).is_zero() for poly in self.system):
                for point in filter(self._allowed, self._hinted([])):
                    edges = frozenset(self.unknowns.groups[x])
                    return Fits((self._solution(point),), varying=edges)
        return None

    def solve(self, basis: Basis | None) -> Fits:
        count = self.unknowns.count
        if basis is None:
            return NOTHING
        if basis.is_finite(count):
            return self._listed(positive_points(basis, count))
        for poly in basis.polynomials:
            factors = poly.factor()[1]
            if sum(power for _, power in factors) > 1:
                return either(self.solve(basis.extended(factor)) for factor, _ in factors)
        if (saturated := basis.extended(self.unknowns.invertible())) is None:
            return NOTHING
        if saturated.is_finite(count + 1):
            return self._listed(positive_points(saturated, count + 1))
        if (narrower := families.singular_part(self.unknowns, basis)) is not None:
            return self.solve(basis.extended(narrower))
        return self._family(basis, saturated)

    def _listed(self, points: Iterator[Point]) -> Fits:
        return either(only(self._solution(point)) for point in points if self._allowed(point))

    def _family(self, basis: Basis, saturated: Basis) -> Fits:
        unknowns, seen = self.unknowns, tuple[Solution, ...]()
        pinned = all(saturated.normal_form(basis.ring.gen(x)).is_constant() for x in self.wanted)
        points = chain(
            self._hinted(basis.polynomials), families.sample_points(unknowns, basis, saturated)
        )
        for point in filter(self._allowed, points):
            solution = self._solution(point)
            if pinned:
                return only(solution)
            seen = seen or (solution,)
            for candidates in (basis.polynomials, self.system):
                if free := families.free_variables(unknowns, basis, candidates, point, self.wanted):
                    edges = frozenset(edge for x in free for edge in unknowns.groups[x])
                    return Fits((solution,), varying=edges)
        return Fits(seen, "the complex solutions are infinite, and the real ones were not settled")

    def _hinted(self, polynomials: list[fmpq_mpoly]) -> Iterator[Point]:
        if self.hint:
            numbers = [exact(self.hint[group[0]]) for group in self.unknowns.groups]
            roots = [Root(S - x, x, x) for x in numbers]
            point = Point(Field(), [fmpq_poly([x]) for x in numbers], fmpq_poly([1]), roots)
            if all(map(point.solves, polynomials)):
                yield point

    def _allowed(self, point: Point) -> bool:
        return all(
            point.roots[x].sign_of(S - low) >= 0 >= point.roots[x].sign_of(S - high)
            for x, (low, high) in self.unknowns.bounds.items()
        )

    def _solution(self, point: Point) -> Solution:
        self._check(point)
        edges = range(len(self.question.network.edges))
        solution: dict[int, Fraction | Number] = {e: self.question.nominal(e) for e in edges}
        for group, root in zip(self.unknowns.groups, point.roots, strict=False):
            solution |= dict.fromkeys(group, self._value(root))
        return solution

    def _check(self, point: Point) -> None:
        """Put the point into the data's own equations. Conjugate points pass together."""
        conjugates = point.field.root and point.field.root.polynomial, point.tops, point.bottom
        if conjugates in self._checked:
            return
        if not all(map(point.solves, self.system)):
            raise InternalError("a recovered vector does not fit the data")
        self._checked.append(conjugates)

    def _value(self, root: Root) -> Fraction | Number:
        if root.low == root.high:
            return Fraction(int(root.low.p), int(root.low.q))
        if (key := repr(root)) not in self._numbers:
            self._numbers[key] = number(S, root)
        return self._numbers[key]
