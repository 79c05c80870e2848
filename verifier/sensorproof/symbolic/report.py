"""The formulas for people."""

import textwrap
from collections.abc import Iterator

from sensorproof.render.content import Content, Verbatim, content_of
from sensorproof.render.text import table
from sensorproof.symbolic.latex import document
from sensorproof.symbolic.lines import wrap
from sensorproof.symbolic.result import MarkovResult, Response

WIDTH = 96


@content_of.register
def _content(result: MarkovResult) -> Content:
    term = "C (-M^-1 L)^k M^-1 B" if result.question.masses else "C (-L)^k B"
    reduced = ", after Kron reduction" if result.question.has_zero_mass else ""
    headline = f"Markov parameters h[k] = {term} of orders 0..{result.order}{reduced}."
    return Content(headline, blocks=[Verbatim("\n".join(_lines(result)), document(result))])


def _lines(result: MarkovResult) -> Iterator[str]:
    yield table(["edge", "weight"], [("-".join(edge.nodes), str(edge)) for edge in result.edges])
    for response in result.responses:
        yield f"\nInput {response.input}, sensor {response.sensor}"
        equations = list(_equations(response))
        width = max(len(name) for name, _ in equations)
        for name, formula in equations:
            yield _hanging(f"  {name:<{width}} = ", formula)
    if result.combinations:
        yield "\nCombinations that the sensors determine"
    for each in result.combinations:
        yield _hanging(f"  {each.holds.replace('-', ' '):<15}", str(each.formula))
        yield textwrap.indent(textwrap.fill(each.reason, WIDTH - 17), " " * 17)
    if result.notes:
        yield ""
        yield from result.notes


def _equations(response: Response) -> Iterator[tuple[str, str]]:
    if response.feedthrough.numerator != "0":
        yield "feedthrough", str(response.feedthrough)
    for order, parameter in enumerate(response.parameters):
        yield f"h[{order}]", str(parameter)
    if transfer := response.transfer:
        if len(str(transfer)) <= WIDTH - 16:
            yield "H(s)", str(transfer)
        else:
            yield "H(s)", "N(s)/D(s)"
            yield "N(s)", transfer.numerator
            yield "D(s)", transfer.denominator


def _hanging(head: str, formula: str) -> str:
    return head + f"\n{' ' * len(head)}".join(wrap(formula, WIDTH - len(head)))
