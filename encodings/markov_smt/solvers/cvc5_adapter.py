"""cvc5, as a second opinion. Only rational models are passed on."""

import cvc5

from markov_smt.solvers.answer import Answer, Status


def solve(text: str, seconds: float) -> Answer:
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("produce-models", "true")
    solver.setOption("tlimit-per", str(max(1, int(1000 * seconds))))
    parser = cvc5.InputParser(solver)
    script = text.replace("(check-sat)", "")
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "query")
    symbols = parser.getSymbolManager()
    while not (command := parser.nextCommand()).isNull():
        if (reply := command.invoke(solver, symbols)).startswith("(error"):
            raise RuntimeError(f"cvc5 refused the query: {reply}")
    result = solver.checkSat()
    if not result.isSat():
        return Answer(Status.UNSAT if result.isUnsat() else Status.UNKNOWN)
    values = {str(x): solver.getValue(x) for x in symbols.getDeclaredTerms()}
    if not all(value.isRealValue() for value in values.values()):
        return Answer(Status.SAT)
    return Answer(Status.SAT, {name: value.getRealValue() for name, value in values.items()})
