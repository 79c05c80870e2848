"""Ask an SMT solver. Call `solve` inside a worker: solvers do not always honour their limits."""

from importlib.util import find_spec

from markov_smt.solvers.answer import Answer

SOLVERS = ("z3", "cvc5")


def installed() -> list[str]:
    return [name for name in SOLVERS if find_spec(name)]


def solve(solver: str, text: str, seconds: float) -> Answer:
    if solver == "z3":
        from markov_smt.solvers import z3_adapter

        return z3_adapter.solve(text, seconds)
    from markov_smt.solvers import cvc5_adapter

    return cvc5_adapter.solve(text, seconds)
