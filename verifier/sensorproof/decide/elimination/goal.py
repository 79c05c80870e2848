"""Ask whether twins can differ on one edge."""

from itertools import combinations

from markov_smt.ratios import Ratios
from markov_smt.system import System, exact
from markov_smt.transfer import Signal
from sensorproof.checker import calculus
from sensorproof.checker.facts import NEGATIVE, NONZERO, POSITIVE, ZERO, Fact, state
from sensorproof.checker.findings import Findings
from sensorproof.decide.elimination.lines import algebra_step
from sensorproof.decide.elimination.search import Search
from sensorproof.decide.elimination.state import Branch
from sensorproof.model.certificate import Step
from sensorproof.model.question import Scope

_MOST_SIGNALS = 9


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


def premises(found: Findings, system: System) -> list[Fact]:
    ratios, facts = Ratios(system), []
    for a, b in _pairs(found):
        if found.question.scope is not Scope.ALL and system.order is None:
            top, bottom = ratios.cancellation(a, b)
            if top.gcd(bottom).degrees()[-1] == 0:
                for side, equations in enumerate(ratios.matched(a, b)):
                    facts += [
                        state(p, ZERO, (), "matched", a, b, side, k)
                        for k, p in enumerate(equations)
                    ]
                continue
        facts += [state(p, ZERO, (), "equal", a, b, k) for k, p in ratios.equations(a, b).items()]
    for name, *ends in system.bounds:
        x = system.ring.variable_to_index(name)
        for side, (end, signs) in enumerate(zip(ends, (POSITIVE, NEGATIVE), strict=True)):
            facts.append(state(system.ring.gen(x) - exact(end), signs | ZERO, (), "bound", x, side))
    return [fact for fact in facts if not fact.poly.is_zero()]


def evident_edges(system: System, facts: list[Fact]) -> Step | None:
    """The edges whose equality is among the premises."""
    pairs = zip(*map(system.polynomials, (system.first, system.second)), strict=True)
    gaps = {edge: calculus.evident(a - b).poly for edge, (a, b) in enumerate(pairs) if a != b}
    proved = {e: f for f in facts if f.signs == ZERO for e, gap in gaps.items() if f.poly == gap}
    return algebra_step(proved) if proved else None


def prove_edge(search: Search, system: System, facts: list[Fact], edge: int, swap: bool) -> Step:
    """The step that settles the edge. Raises `Stuck`, or what the search's `offer` raises.

    With `swap`, the two vectors play the same part, so the first may have the larger weight.
    """
    first, second = system.polynomials((system.first[edge], system.second[edge]))
    differ = calculus.assume(first - second, POSITIVE if swap else NONZERO)
    contradiction = search.refute(Branch((), ()).plus(differ, *facts))
    return algebra_step({edge: calculus.negate(differ, contradiction)})
