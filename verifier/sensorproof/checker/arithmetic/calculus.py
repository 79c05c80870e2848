"""The rules that derive one fact from others. Each is an identity between polynomials."""

from typing import Any

from flint import fmpq_mat, fmpq_mpoly, fmpz_mat

from sensorproof.checker.arithmetic.facts import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Fact,
    evident_signs,
    flipped,
    homogeneous,
    normal_form,
    product_signs,
    signs_by,
    state,
    sum_signs,
    variables,
)
from sensorproof.checker.arithmetic.responses import coefficients
from sensorproof.checker.fields import require

_WORTH_SCALING = 2_000


def evident(poly: fmpq_mpoly) -> Fact:
    """What the signs of the coefficients show; perhaps nothing."""
    return state(poly, ANY, (), "evident", poly)


def assume(poly: fmpq_mpoly, signs: int) -> Fact:
    """Open an assumption. Whatever follows carries it until `negate` or `name` closes it."""
    fact = state(poly, signs, (), "assume", poly, signs)
    fact.assumptions = frozenset((fact,))
    return fact


def _close(assumption: Fact, contradiction: Fact) -> frozenset[Fact]:
    require(assumption.origin[0] == "assume", "only an assumption can be closed")
    require(contradiction.absurd, "no contradiction has been reached")
    return contradiction.assumptions - {assumption}


def negate(assumption: Fact, contradiction: Fact) -> Fact:
    """An assumption that leads to a contradiction is false."""
    rest = _close(assumption, contradiction)
    signs = (ANY ^ assumption.signs) & evident_signs(assumption.poly)
    return Fact(assumption.poly, signs, rest, ("negate", assumption, contradiction))


def name(assumption: Fact, contradiction: Fact, spare: int, constant: Fact) -> Fact:
    """Close the assumption `a t + b = 0`, which only gives the name `t` to a positive quantity.

    The sign of `a` is evident, `constant` says that `b` has the opposite one, and nothing else
    that is still assumed mentions the spare variable `t`. So `t = -b/a` is always available.
    """
    rest = _close(assumption, contradiction) | constant.assumptions
    require(assumption.poly.context().names()[spare][0] == "t", "the variable is not a spare one")
    require(all(fact.poly.degrees()[spare] <= 0 for fact in rest), "the variable is in use")
    parts = coefficients(assumption.poly, spare)
    require(assumption.signs == ZERO and len(parts) == 2, "it is no linear equation")
    product = product_signs(evident_signs(parts[1]), signs_by(parts[0], constant))
    require(product == NEGATIVE, "the quantity is not known to be positive")
    return Fact(contradiction.poly, 0, rest, ("name", assumption, contradiction, spare, constant))


def has_two_roots(poly: fmpq_mpoly, variable: int) -> bool:
    """Whether it is a quadratic that evidently has two distinct positive roots."""
    if len(parts := coefficients(poly, variable)) != 3:
        return False
    c, b, a = parts
    return all(evident_signs(p) == POSITIVE for p in (a * c, -a * b, b * b - 4 * a * c))


def root(assumption: Fact, slope: Fact, contradiction: Fact, spare: int) -> Fact:
    """Close the assumptions that `t` is a root of a quadratic, and that its slope there has a sign.

    There is a positive root with either slope, and nothing else that is still assumed mentions the
    spare variable `t`. So the two only give a name to that root.
    """
    rest = _close(assumption, contradiction) & _close(slope, contradiction)
    require(assumption.poly.context().names()[spare][0] == "t", "the variable is not a spare one")
    require(all(fact.poly.degrees()[spare] <= 0 for fact in rest), "the variable is in use")
    require(assumption.signs == ZERO, "a fact is no equation")
    require(has_two_roots(assumption.poly, spare), "it may lack two positive roots")
    about_slope = slope.poly == normal_form(assumption.poly.derivative(spare))[0]
    require(about_slope and slope.signs & NONZERO, "the second assumption gives the slope no sign")
    return Fact(contradiction.poly, 0, rest, ("root", assumption, slope, contradiction, spare))


def meet(first: Fact, second: Fact) -> Fact:
    """Two facts about one polynomial both hold."""
    require(first.poly == second.poly, "the facts are about different polynomials")
    assumptions = first.assumptions | second.assumptions
    return Fact(first.poly, first.signs & second.signs, assumptions, ("meet", first, second))


def times(first: Fact, second: Fact) -> Fact:
    """The sign of a product is the product of the signs, and a square is not negative."""
    signs = product_signs(first.signs, second.signs)
    signs &= ZERO | POSITIVE if first.poly == second.poly else ANY
    return state(first.poly * second.poly, signs, (first, second), "times", first, second)


def divide(fact: Fact, factor: Fact) -> Fact:
    """Divide by a factor that is not zero."""
    require(not factor.signs & ZERO and not factor.poly.is_zero(), "the factor may be zero")
    quotient, rest = divmod(fact.poly, factor.poly)
    require(rest.is_zero(), "it is no factor")
    signs = product_signs(fact.signs, factor.signs)
    return state(quotient, signs, (fact, factor), "divide", fact, factor)


def common(first: Fact, second: Fact) -> Fact:
    """Two equations in one variable share only the roots of their greatest common divisor.

    So do two homogeneous equations in two variables, which are equations in the ratio.
    """
    require(first.signs == second.signs == ZERO, "a fact is no equation")
    used = {*variables(first.poly), *variables(second.poly)}
    scalable = homogeneous(first.poly) and homogeneous(second.poly)
    require(len(used) <= 1 + scalable, "the equations have too many variables")
    return state(first.poly.gcd(second.poly), ZERO, (first, second), "common", first, second)


def combine(facts: list[Fact], multipliers: list[fmpq_mpoly]) -> Fact:
    """A sum of multiples has the signs that the facts and the multipliers' coefficients allow."""
    require(facts and len(facts) == len(multipliers), "each fact needs one multiplier")
    total, signs = 0 * facts[0].poly, ZERO
    for fact, multiplier in zip(facts, multipliers, strict=True):
        total += fact.poly * multiplier
        signs = sum_signs(signs, product_signs(fact.signs, evident_signs(multiplier)))
    return state(total, signs, facts, "combine", facts, multipliers)


def span(equations: list[Fact], poly: fmpq_mpoly) -> Fact:
    """A rational linear combination of equations is an equation. It does not raise their rank."""
    require(all(fact.signs == ZERO for fact in equations), "a fact is no equation")
    basis = independent([p.to_dict() for p in (*(fact.poly for fact in equations), poly)])
    require(len(equations) not in basis, "it is no combination of the equations")
    return state(poly, ZERO, equations, "span", equations, poly)


def independent(vectors: list[dict[Any, Any]]) -> list[int]:
    """The positions of the sparse vectors that are no combination of earlier ones."""
    if not (keys := set().union(*vectors)):
        return []
    cleared = (fmpq_mat([[v.get(key, 0) for key in keys]]).numer_denom()[0] for v in vectors)
    echelon, _, rank = fmpz_mat([row.entries() for row in cleared]).transpose().rref()
    return [next(j for j in range(len(vectors)) if echelon[i, j]) for i in range(rank)]


def _pseudo_remainder(dividend: list[fmpq_mpoly], divisor: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """On lists of coefficients; the dividend is multiplied by `lead^(degree gap + 1)`."""
    *tail, lead = divisor
    rest = list(dividend)
    while len(rest) > len(tail):
        top, shift = rest.pop(), len(rest) - len(tail)
        rest = rest if lead.is_one() else [c * lead for c in rest]
        for i, c in enumerate(tail, shift):
            rest[i] -= top * c
    while rest and rest[-1].is_zero():
        rest.pop()
    return rest


def _assemble(parts: list[fmpq_mpoly], x: fmpq_mpoly) -> fmpq_mpoly:
    total = 0 * x
    for part in reversed(parts):
        total = total * x + part
    return total


def remainder(dividend: fmpq_mpoly, divisor: fmpq_mpoly, variable: int) -> list[fmpq_mpoly]:
    """The coefficients of the pseudo-remainder in one variable, lowest first."""
    return _pseudo_remainder(coefficients(dividend, variable), coefficients(divisor, variable))


def _require_equation(fact: Fact, variable: int) -> None:
    require(fact.signs == ZERO, "a fact is no equation")
    require(fact.poly.degrees()[variable] > 0, "an equation lacks the variable")


def reduce(fact: Fact, equation: Fact, variable: int, lead: Fact | None) -> Fact:
    """The pseudo-remainder `r = a^k g - q f` of `g` by the equation `f = 0`, so `r = a^k g`.

    `a` is the leading coefficient of `f` in the variable; `lead` may give its sign. For a linear
    `f` this substitutes for the variable. If `a` is only known to be nonzero, `k` is made even.
    """
    _require_equation(equation, variable)
    dividend, divisor = (coefficients(x.poly, variable) for x in (fact, equation))
    power = len(dividend) - len(divisor) + 1
    require(power > 0, "the fact has a lower degree than the equation")
    scale = signs_by(divisor[-1], lead)
    rest = _assemble(_pseudo_remainder(dividend, divisor), fact.poly.context().gen(variable))
    if power % 2 and scale == NONZERO and fact.signs != flipped(fact.signs):
        rest, power = rest * divisor[-1], power + 1
    if power % 2 == 0:
        scale = (scale | flipped(scale)) & ~NEGATIVE
    origin = "reduce", fact, equation, variable, lead
    return state(rest, product_signs(fact.signs, scale), (fact, equation, lead), *origin)


def resultant(first: Fact, second: Fact, variable: int) -> Fact:
    """The resultant of two equations is a sum of multiples of them, and lacks the variable."""
    for fact in (first, second):
        _require_equation(fact, variable)
    poly = _resultant(first.poly, second.poly, variable)
    return state(poly, ZERO, (first, second), "resultant", first, second, variable)


def _resultant(f: fmpq_mpoly, g: fmpq_mpoly, x: int) -> fmpq_mpoly:
    """Up to a monomial. That of two forms is a form, and is quicker with one variable set to 1."""
    others = [y for y in variables(f) if y != x]
    if len(f) * len(g) < _WORTH_SCALING or not (others and homogeneous(f) and homogeneous(g)):
        return f.resultant(g, x)
    y = max(others, key=lambda y: f.degrees()[y] + g.degrees()[y])
    flat = f.subs({y: 1}).resultant(g.subs({y: 1}), x)
    degree = flat.total_degree()
    terms = {(*m[:y], degree - sum(m), *m[y + 1 :]): c for m, c in flat.terms()}
    return f.context().from_dict(terms)


def subresultant(first: Fact, second: Fact, variable: int, degree: int) -> Fact:
    """The first member of at most that degree in the subresultant sequence (Collins, Brown).

    Each member is a subresultant up to sign, and so a sum of multiples of the two equations.
    """
    for fact in (first, second):
        _require_equation(fact, variable)
    a, b = sorted((coefficients(x.poly, variable) for x in (first, second)), key=len, reverse=True)
    g = h = first.poly**0
    while len(b) > degree + 1:
        gap = len(a) - len(b)
        scale = g * h**gap
        a, b = b, [c / scale for c in _pseudo_remainder(a, b)]
        g = a[-1]
        h = g**gap * h / h**gap
    poly = _assemble(b, first.poly.context().gen(variable))
    return state(poly, ZERO, (first, second), "subresultant", first, second, variable, degree)
