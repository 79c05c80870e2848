"""Ask whether twins can differ on one edge."""

import math
from collections.abc import Iterator
from itertools import combinations

from flint import fmpq_mat, fmpz_mat, nmod_mat

from markov_smt.ratios import Ratios
from markov_smt.system import System, exact
from markov_smt.transfer import Signal
from sensorproof.checker import Findings, Step
from sensorproof.checker.arithmetic import calculus
from sensorproof.checker.arithmetic.facts import NEGATIVE, NONZERO, POSITIVE, ZERO, Fact, state
from sensorproof.decide.elimination.lines import algebra_step
from sensorproof.decide.elimination.roots import Roots
from sensorproof.decide.elimination.search import Search, Strategy
from sensorproof.decide.elimination.state import Branch
from sensorproof.model.question import Scope

_PRIME = 2**61 - 1
_MOST_SIGNALS = 9
_MOST_MONOMIALS_AN_EQUATION = 3


def _pairs(found: Findings) -> list[tuple[Signal, Signal]]:
    """Each known response against the input, and against the others."""
    question = found.question
    if question.truncation is not None:
        return [((i, j), None) for i in question.inputs for j in question.sensors]
    signals: list[Signal] = [
        (i, j) for i in question.inputs for j in sorted(found.experiment(i).responses)
    ]
    pairs: list[tuple[Signal, Signal]] = [(signal, None) for signal in signals]
    if len(signals) > _MOST_SIGNALS:
        return pairs + list(zip(signals[1:], signals, strict=False))
    return pairs + [(b, a) for a, b in combinations(signals, 2)]


def _ranked(found: Findings, ratios: Ratios) -> Iterator[tuple[Signal, Signal, bool]]:
    """The pairs of signals, smallest ratio first, and whether each follows from earlier ones."""
    pairs = _pairs(found)
    linked = {signal: {signal} for pair in pairs for signal in pair}
    for a, b in sorted(pairs, key=lambda pair: ratios.size(*pair)):
        yield a, b, b in linked[a]
        linked |= dict.fromkeys(both := linked[a] | linked[b], both)


def root_premises(found: Findings, system: System, strategy: Strategy) -> Roots:
    """Where the roots of the small factors of the ratios can go."""
    roots = Roots(found, strategy.root_degree, strategy.largest)
    question = found.question
    if strategy.root_degree and question.scope is Scope.ALL and question.truncation is None:
        for a, b, implied in _ranked(found, Ratios(system)):
            if not implied:
                roots.follow(a, b)
                roots.follow(b, a)
    return roots


def premises(found: Findings, system: System, strategy: Strategy) -> list[Fact]:
    """Under `all`, large equations are left out, and all but the smallest of implied ratios."""
    ratios, facts = Ratios(system), []
    for a, b, implied in _ranked(found, ratios):
        if found.question.scope is not Scope.ALL and system.order is None:
            top, bottom = ratios.cancellation(a, b)
            if top.gcd(bottom).degrees()[-1] == 0:
                for side, equations in enumerate(ratios.matched(a, b)):
                    facts += [
                        state(p, ZERO, (), "matched", a, b, side, k)
                        for k, p in enumerate(equations)
                    ]
                continue
        limit = strategy.implied if implied else 4 * strategy.largest
        equal = ratios.equations(a, b, limit if found.question.scope is Scope.ALL else math.inf)
        facts += [state(p, ZERO, (), "equal", a, b, k) for k, p in equal.items()]
    facts = [fact for fact in facts if not fact.poly.is_zero()]
    if not all(isinstance(weight, str) for weight in system.first):
        facts = _row_reduced(facts)
    for name, *ends in system.bounds:
        x = system.ring.variable_to_index(name)
        for side, (end, signs) in enumerate(zip(ends, (POSITIVE, NEGATIVE), strict=True)):
            facts.append(state(system.ring.gen(x) - exact(end), signs | ZERO, (), "bound", x, side))
    return facts


def _row_reduced(equations: list[Fact]) -> list[Fact]:
    """Row-reduce the equations if they are about as many as their monomials, to shorten them."""
    if not equations or max(len(fact.poly) for fact in equations) > 2 * len(equations):
        return equations
    equations = sorted(equations, key=lambda fact: len(str(fact.poly)))
    terms = [fact.poly.to_dict() for fact in equations]
    monomials = sorted(set().union(*terms), key=lambda powers: (-sum(powers), powers))
    if len(monomials) > _MOST_MONOMIALS_AN_EQUATION * len(equations):
        return equations
    rows = [fmpq_mat([[t.get(m, 0) for m in monomials]]).numer_denom()[0].entries() for t in terms]
    pivots, rank = nmod_mat(rows, _PRIME).transpose().rref()
    chosen = [next(j for j, x in enumerate(row) if x != 0) for row in pivots.tolist()[:rank]]
    echelon = fmpz_mat([rows[j] for j in chosen]).rref()[0].tolist()
    basis, ring = [equations[j] for j in chosen], equations[0].poly.context()
    polys = (ring.from_dict(dict(zip(monomials, row, strict=True))) for row in echelon)
    return [state(poly, ZERO, (), "span", basis, poly) for poly in polys]


def evident_edges(system: System, facts: list[Fact]) -> Step | None:
    """The edges whose equality is among the premises."""
    pairs = zip(*map(system.polynomials, (system.first, system.second)), strict=True)
    gaps = {edge: calculus.evident(a - b).poly for edge, (a, b) in enumerate(pairs) if a != b}
    proved = {e: f for f in facts if f.signs == ZERO for e, gap in gaps.items() if f.poly == gap}
    return algebra_step(proved) if proved else None


def prove_edge(
    search: Search,
    system: System,
    facts: list[Fact],
    edge: int,
    swap: bool,
    roots: Roots | None = None,
) -> Step:
    """The step that settles the edge. Raises `Stuck`, or what the search's `offer` raises.

    With `swap`, the two vectors play the same part, so the first may have the larger weight.
    """
    first, second = system.polynomials((system.first[edge], system.second[edge]))
    differ = calculus.assume(first - second, POSITIVE if swap else NONZERO)
    branch = Branch((), ()).plus(differ, *facts)
    contradiction = roots.refute(search, branch) if roots else search.refute(branch)
    return algebra_step({edge: calculus.negate(differ, contradiction)})
