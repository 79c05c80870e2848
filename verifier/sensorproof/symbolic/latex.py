"""The formulas for a paper. Node names are set as text, never as mathematics."""

import re
from collections.abc import Iterable, Iterator

from sensorproof.render.escaping import as_latex
from sensorproof.symbolic.lines import wrap
from sensorproof.symbolic.result import Formula, MarkovResult, Response

WIDTH = 70


def document(result: MarkovResult) -> str:
    return "\n\n".join(_paragraphs(result))


def _paragraphs(result: MarkovResult) -> Iterator[str]:
    yield "\\allowdisplaybreaks"
    legend = (
        f"${_math(str(edge))}$ on edge {'--'.join(map(as_latex, edge.nodes))}"
        for edge in result.edges
    )
    if result.edges:
        yield "The weights are\n" + ",\n".join(legend) + "."
    for response in result.responses:
        head = f"From input {as_latex(response.input)} to sensor {as_latex(response.sensor)}:"
        yield f"{head}\n{_align(_equations(response))}"
    for each in result.combinations:
        head = f"Determined {each.holds.replace('-', ' ')}: {as_latex(each.reason)}"
        yield f"{head}\n{_align([f'& {_quotient(each.formula)}'])}"
    yield from (as_latex(note).replace("--", "-{}-") for note in result.notes)


def _equations(response: Response) -> Iterator[str]:
    if response.feedthrough.numerator != "0":
        yield rf"H(\infty) &= {_quotient(response.feedthrough)}"
    for order, parameter in enumerate(response.parameters):
        yield f"h_{{{order}}} &= {_quotient(parameter)}"
    if transfer := response.transfer:
        if _fits(transfer):
            yield f"H(s) &= {_quotient(transfer)}"
        else:
            yield "H(s) &= N(s)/D(s)"
            yield f"N(s) &= {_broken(transfer.numerator)}"
            yield f"D(s) &= {_broken(transfer.denominator)}"


def _align(rows: Iterable[str]) -> str:
    return "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"


def _fits(formula: Formula) -> bool:
    return max(len(formula.numerator), len(formula.denominator)) <= WIDTH


def _quotient(formula: Formula) -> str:
    if formula.denominator != "1" and _fits(formula):
        return rf"\frac{{{_math(formula.numerator)}}}{{{_math(formula.denominator)}}}"
    return _broken(str(formula))


def _broken(formula: str) -> str:
    return _math(" \\\\\n  &\\quad ".join(wrap(formula, WIDTH)))


def _math(formula: str) -> str:
    r"""Rewrite the plain notation.

    >>> print(_math("-3/2*w12^10*s"))
    -\tfrac{3}{2} w_{12}^{10} s
    """
    formula = re.sub(r"\^(\d+)", r"^{\1}", formula)
    formula = re.sub(r"w(\d+)", r"w_{\1}", formula)
    return re.sub(r"\b(\d+)/(\d+)", r"\\tfrac{\1}{\2}", formula).replace("*", " ")
