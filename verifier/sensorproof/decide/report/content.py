"""The report on one sensor set."""

from functools import partial

from sensorproof.decide.narration.steps import narrate
from sensorproof.model.result import CheckResult
from sensorproof.render.content import Cell, Content, Exhibit, Table
from sensorproof.render.scene import Panel, Scene, verdict_pens
from sensorproof.render.text import check_remarks, headline
from sensorproof.render.twins import changed_edge


def check_content(result: CheckResult) -> Content:
    question = result.question
    scene = Scene("", set(question.sensors), verdict_pens(result))
    exhibit = result.twins and Exhibit("Twins", question, result.twins)
    return Content(
        headline(result),
        check_remarks(result),
        Panel(question, [scene], focus=changed_edge(exhibit, question.inputs) if exhibit else ()),
        [_edges_table(result)],
        partial(narrate, question, result.certificate.proof["steps"]),
        exhibit,
    )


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
