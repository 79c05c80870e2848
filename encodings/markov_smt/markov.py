"""The plain encoding: positive weights, equal Markov parameters, and some weight different."""

import math
from collections.abc import Iterator
from itertools import islice

from flint import fmpq_mpoly

from markov_smt.recurrence import markov_states
from markov_smt.smtlib import Constraint, Query, number, script
from markov_smt.system import System, Weight, exact
from markov_smt.transfer import Transfer, in_s

_MOST_EXPANDED_TERMS = 20_000


def markov_parameters(system: System, weights: tuple[Weight, ...]) -> Iterator[fmpq_mpoly]:
    """`C (-L/M)^k (B/M)` by input, then order `k`, then sensor. All masses are positive."""
    values, zero = system.polynomials(weights), system.ring.constant(0)
    inverses = [1 / exact(mass) for mass in system.masses]
    for source in system.inputs:
        inflow = [zero + int(node == source) for node in range(len(inverses))]
        states = markov_states(system.edges, values, inverses, inflow)
        for state in islice(states, system.last_order + 1):
            yield from (state[sensor] for sensor in system.sensors)


def _cross_products(system: System) -> Iterator[fmpq_mpoly]:
    """With zero masses the Markov parameters are quotients, so their equalities are cleared."""
    first, second = Transfer(system, system.first), Transfer(system, system.second)
    lowest = 2 * sum(map(bool, system.masses)) - system.last_order - 1
    for signal in ((i, j) for i in system.inputs for j in system.sensors):
        cross = first.numerator(signal) * second.numerator(None)
        cross -= second.numerator(signal) * first.numerator(None)
        yield from in_s(cross)[max(0, lowest) :]


def plain_query(system: System) -> Query:
    """Satisfiable exactly when twins exist."""
    if all(system.masses):
        vectors = (markov_parameters(system, x) for x in (system.first, system.second))
        equations: Iterator[fmpq_mpoly] = (p - q for p, q in zip(*vectors, strict=True))
    else:
        equations = _cross_products(system)
    constraints: list[Constraint] = []
    for name, low, high in system.bounds:
        (x,) = system.polynomials((name,))
        constraints += [(x - exact(low), ">="), (x - exact(high), "<=")]
    constraints += [(p, "=") for p in equations if not p.is_zero()]
    first, second = system.polynomials(system.first), system.polynomials(system.second)
    return Query(system.unknowns, constraints, [first[e] - second[e] for e in system.targets])


def encode(system: System) -> str:
    """The plain query in SMT-LIB 2. Polynomials too large to expand are written as recurrences."""
    terms = math.comb(system.last_order + len(system.edges), system.last_order)
    if terms <= _MOST_EXPANDED_TERMS or not all(system.masses):
        return plain_query(system).text()
    lines = [f"(assert (<= {number(a)} {name} {number(b)}))" for name, a, b in system.bounds]
    for source in system.inputs:
        first, second = (
            _recurrence(system, weights, f"{tag}{source}", source, lines)
            for tag, weights in (("x", system.first), ("y", system.second))
        )
        lines += [f"(assert (= {p} {q}))" for p, q in zip(first, second, strict=True) if p != q]
    pairs = ((_term(system.first[e]), _term(system.second[e])) for e in system.targets)
    return script(system.unknowns, lines, [f"(distinct {p} {q})" for p, q in pairs if p != q])


def _term(weight: Weight) -> str:
    return weight if isinstance(weight, str) else number(weight)


def _recurrence(
    system: System, weights: tuple[Weight, ...], tag: str, source: int, lines: list[str]
) -> list[str]:
    """Define `tag_k_node` for each order `k` in `lines`, and return the sensed ones."""
    state, sensed = {source: number(1 / system.masses[source])}, []
    for order in range(1, system.last_order + 1):
        flows: dict[int, list[str]] = {}
        for ends, weight in zip(system.edges, weights, strict=True):
            for a, b in (ends, ends[::-1]) if state.keys() & ends else ():
                drop = f"(- {state.get(b, '0.0')} {state.get(a, '0.0')})"
                flows.setdefault(a, []).append(f"(* {_term(weight)} {drop})")
        state = {node: f"{tag}_{order}_{node}" for node in flows}
        for node, terms in flows.items():
            total = f"(* {number(1 / system.masses[node])} (+ 0.0 {' '.join(terms)}))"
            lines.append(f"(define-fun {state[node]} () Real {total})")
        sensed += [state.get(sensor, "0.0") for sensor in system.sensors]
    return sensed
