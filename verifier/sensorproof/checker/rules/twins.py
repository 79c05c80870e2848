"""Explicit twins, rational or algebraic: positive, different, and with equal responses."""

from collections.abc import Sequence
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from sensorproof.checker.arithmetic.responses import responses
from sensorproof.checker.arithmetic.roots import Root, changes_between
from sensorproof.checker.fields import exact, require, require_degree, sequence
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Pair
from sensorproof.checker.records import Record
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope

Vector = Sequence[fmpq_poly]
Element: TypeAlias = fmpq | tuple[fmpq, ...]
"""A number, or the coefficients of a polynomial with the lowest first."""

RATIONALS = Root(fmpq_poly([-1, 1]), fmpq(1), fmpq(1))
"""Rational twins take `t = 1`."""


class NumberField(Record):
    """The number `t`: the one root of an irreducible polynomial in an interval."""

    polynomial: tuple[fmpq, ...]
    interval: tuple[fmpq, fmpq]

    def root(self) -> Root:
        minimal, (low, high) = _univariate(self.polynomial), self.interval
        require(minimal.degree() >= 2, "the field's polynomial must have degree 2 or more")
        require([k for _, k in minimal.factor()[1]] == [1], "the field's polynomial factors")
        isolated = low < high and changes_between(minimal, low, high) == 1
        require(isolated, "the interval does not isolate one root")
        return Root(minimal, low, high)


class TwinsStep(Step):
    """Two vectors whose entries are polynomials in one real algebraic number `t`.

    The minimal polynomial of `t` is irreducible, so an expression vanishes at `t` exactly when
    that polynomial divides it. One pair says nothing about almost all weights.
    """

    rule = "twins"
    refutes = True

    first: tuple[Element, ...]
    second: tuple[Element, ...]
    field: NumberField | None = None

    def check(self, found: Findings) -> None:
        question = found.question
        require(
            question.scope in (Scope.ALL, Scope.GIVEN), "one pair refutes only 'all' and 'given'"
        )
        root, count = self.field.root() if self.field else RATIONALS, len(question.network.edges)
        first, second = (
            [_univariate(x) % root.polynomial for x in sequence(vector, key, count)]
            for key, vector in (("first", self.first), ("second", self.second))
        )
        for vector in (first, second):
            _require_allowed(question, vector, root)
        different = [edge for edge in range(count) if first[edge] != second[edge]]
        require(different, "the two vectors are equal")
        require(question.priors.shared.isdisjoint(different), "they differ on a shared weight")
        given = question.weights
        require(
            not given or first == [exact(x) for x in given], "the first is not the given vector"
        )
        orders = separating_orders(question, first, second, root)
        order = min((k for node, k in orders.items() if node in question.sensors), default=None)
        hidden = order is None or (question.truncation is not None and order > question.truncation)
        require(hidden, f"a sensor tells them apart at order {order}")
        found.refute(different, Pair(dict(enumerate(first)), dict(enumerate(second)), root, order))


def _univariate(value: Element) -> fmpq_poly:
    coefficients = list(value) if isinstance(value, tuple) else [value]
    require_degree(len(coefficients) - 1)
    return fmpq_poly(coefficients)


def _require_allowed(question: Question, vector: Vector, root: Root) -> None:
    for edge, value in enumerate(vector):
        require(root.sign_of(value) > 0, f"the weight of edge {edge} is not positive")
        require(value == vector[question.priors.group(edge)[0]], f"edge {edge} breaks its tie")
        if edge in question.priors.bounds:
            low, high = (root.sign_of(value - exact(x)) for x in question.priors.bounds[edge])
            require(low >= 0 >= high, f"edge {edge} leaves its bounds")


def separating_orders(
    question: Question, first: Vector, second: Vector, root: Root
) -> dict[int, int]:
    """For each node that tells the vectors apart, the first order that does; -1 is feedthrough.

    The responses differ by `E / (D(w) D(v))`, and `D` has one degree for each node with mass. The
    parameter of order `k` is the coefficient of `s^-(k+1)`, so the degree of `E` gives the order.
    """
    ring = fmpq_mpoly_ctx.get(("t", "s"), "lex")

    def lift(value: fmpq_poly) -> fmpq_mpoly:
        return ring.from_dict({(i, 0): c for i, c in enumerate(value.coeffs())})

    minimal = lift(root.polynomial)
    (d, tops), (e, others) = (
        responses(question, list(map(lift, v)), ring) for v in (first, second)
    )
    d, e = d % minimal, e % minimal
    orders: dict[int, int] = {}
    for (source, node), top in tops.items():
        gap = ((top % minimal) * e - (others[source, node] % minimal) * d) % minimal
        if not gap.is_zero():
            order = int(d.degrees()[1] + e.degrees()[1] - gap.degrees()[1] - 1)
            orders[node] = min(order, orders.get(node, order))
    return orders
