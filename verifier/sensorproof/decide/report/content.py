"""The report on one sensor set."""

from functools import partial

from sensorproof.decide.narration.steps import narrate_certificate
from sensorproof.decide.report.text import check_remarks, headline
from sensorproof.decide.result import CheckResult
from sensorproof.render.command import command_for, listed
from sensorproof.render.content import Cell, Content, Exhibit, Table
from sensorproof.render.picture import Pen
from sensorproof.render.scene import IDENTIFIABLE, NOT_IDENTIFIABLE, UNKNOWN, Panel, Scene
from sensorproof.render.twins import changed_edge


def check_content(result: CheckResult) -> Content:
    question = result.question
    scene = Scene("", set(question.sensors), verdict_pens(result))
    exhibit = result.twins and Exhibit("Twins", question, result.twins)
    focus = changed_edge(exhibit, question.inputs) if exhibit else ()
    return Content(
        headline(result),
        check_remarks(result),
        [Panel(question, [scene], focus=focus), _edges_table(result), *filter(None, [exhibit])],
        question,
        partial(narrate_certificate, result.certificate),
        partial(command_for, "check", question, [("--sensors", listed(result.sensors) or ",")]),
    )


def verdict_pens(result: CheckResult) -> list[Pen]:
    pens: dict[int, Pen] = {
        **dict.fromkeys(result.refuted, NOT_IDENTIFIABLE),
        **dict.fromkeys(result.settled, IDENTIFIABLE),
    }
    return [pens.get(edge, UNKNOWN) for edge in range(len(result.question.network.edges))]


def _edges_table(result: CheckResult) -> Table:
    header = ["Edge", "Verdict", "Evidence"]
    rows: list[list[Cell]] = [
        ["-".join(edge.nodes), edge.verdict.replace("-", " "), edge.evidence or ""]
        for edge in result.edges
    ]
    if result.twins:
        header += ["Weights", "Twin"]
        rows = [[*row, *pair] for row, *pair in zip(rows, *result.twins, strict=True)]
    return Table("Each edge", header, rows)
