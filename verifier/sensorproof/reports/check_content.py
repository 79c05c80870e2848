"""The report on one sensor set."""

from functools import partial

from sensorproof.model.numbers import Number
from sensorproof.model.result import CheckResult
from sensorproof.reports.content import Cell, Content, Table
from sensorproof.reports.proof import narrate
from sensorproof.reports.scene import DIFFERS, SAME, Panel, Scene, verdict_pens
from sensorproof.reports.text import check_remarks, headline

_WHOLE_TWINS = 16
_NEAR_TWINS = 10
_LONGEST_WEIGHT = 7


def check_content(result: CheckResult) -> Content:
    question = result.question
    scene = Scene("", set(question.sensors), verdict_pens(result))
    return Content(
        headline(result),
        check_remarks(result),
        Panel(question, [scene], focus=_focus(result)),
        [edges_table(result)],
        partial(narrate, question, result.certificate.proof["steps"]),
        result if result.twins else None,
    )


def edges_table(result: CheckResult) -> Table:
    header = ["Edge", "Verdict", "Evidence"]
    rows: list[list[Cell]] = [
        ["-".join(edge.nodes), edge.verdict.replace("-", " "), edge.evidence or ""]
        for edge in result.edges
    ]
    if result.twins:
        header += ["Weights", "Twin"]
        rows = [[*row, *pair] for row, *pair in zip(rows, *result.twins, strict=True)]
    return Table("Each edge", header, rows)


def twins_panel(result: CheckResult, parting: list[int]) -> Panel:
    """The two weight vectors side by side; in a larger network, near where they differ."""
    assert result.twins
    question = result.question
    pens = [SAME if x == y else DIFFERS for x, y in zip(*result.twins, strict=True)]
    scenes = [
        Scene(
            title, set(question.sensors), pens, list(map(_brief, vector)), parting, "responses part"
        )
        for title, vector in zip(("Weights", "Twin"), result.twins, strict=True)
    ]
    most = _WHOLE_TWINS if len(question.network.nodes) <= _WHOLE_TWINS else _NEAR_TWINS
    return Panel(question, scenes, most, _focus(result, parting))


def _focus(result: CheckResult, near: list[int] | None = None) -> tuple[int, ...]:
    """The ends of an edge on which the twins differ, as close as can be to `near`."""
    if not result.twins:
        return ()
    question = result.question
    distance = question.network.distances(near or question.inputs)
    pairs = zip(question.network.edges, *result.twins, strict=True)
    changed = (ends for ends, x, y in pairs if x != y)
    return min(changed, key=lambda ends: distance[ends[0]] + distance[ends[1]], default=())


def _brief(weight: Number) -> str:
    return f"w={weight.exact}" if len(weight.exact) <= _LONGEST_WEIGHT else f"w≈{float(weight):.4g}"
