"""Z3, through its `qfnra-nlsat` tactic."""

from fractions import Fraction

import z3

from markov_smt.solvers.answer import Algebraic, Answer, Status

_ISOLATION_DIGITS = 30


def solve(text: str, seconds: float) -> Answer:
    context = z3.Context()  # A new one each time, so that no answer depends on earlier queries.
    solver = z3.Tactic("qfnra-nlsat", context).solver()
    solver.set("timeout", min(2**31, max(1, int(1000 * seconds))))
    solver.from_string(text)
    try:
        status = Status(str(solver.check()))
    except z3.Z3Exception:  # Out of memory, or cancelled.
        return Answer(Status.UNKNOWN)
    if status is not Status.SAT:
        return Answer(status)
    model = solver.model()
    return Answer(status, {x.name(): _exact(model[x]) for x in model.decls() if x.arity() == 0})


def _exact(value: z3.ExprRef) -> Fraction | Algebraic:
    if z3.is_rational_value(value):
        return Fraction(value.as_fraction())
    context = value.ctx
    low, high = (
        z3.RatNumRef(end(context.ref(), value.as_ast(), _ISOLATION_DIGITS), context).as_fraction()
        for end in (z3.Z3_get_algebraic_number_lower, z3.Z3_get_algebraic_number_upper)
    )
    return Algebraic(tuple(int(c.as_fraction()) for c in value.poly()), low, high)
