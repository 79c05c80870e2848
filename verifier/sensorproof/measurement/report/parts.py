"""What the reports about noisy sensors share: phrases, the table of errors, and the drawing."""

import textwrap
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from sensorproof.measurement.result import EdgePrecision, Experiment, Status
from sensorproof.model.question import Question
from sensorproof.render.content import Table
from sensorproof.render.picture import BLUE, GREY, RED, Pen
from sensorproof.render.scene import FORBIDDEN, Panel, Scene
from sensorproof.render.text import counted, paragraphs, percent, series, table

MOST_ROWS, WORST_ROWS = 40, 15
MOST_NAMES = 5

_MOST_LABELS = 45
_WIDTH = 96


def stated(goal: float) -> str:
    return f"{100 * goal:g}%"


def figure(edge: EdgePrecision) -> str:
    return edge.status.value if edge.error is None else percent(edge.error)


def worst(edges: Sequence[EdgePrecision]) -> EdgePrecision:
    return max((edge for edge in edges if edge.wanted), key=lambda edge: edge.worst_case)


def weights_phrase(edges: Sequence[EdgePrecision], missed: int = 0) -> str:
    wanted = sum(edge.wanted for edge in edges)
    noun = "weight" if all(edge.target for edge in edges) else "target weight"
    return f"{wanted - missed:,} of {counted(wanted, noun)}" if missed else f"every {noun}"


def assumption(experiment: Experiment) -> str:
    """The settings that the user did not give, since no real instrument need match them."""
    words = {
        "noise": f"noise {experiment.noise:.2g}",
        "rate": f"{experiment.rate:g} Hz",
        "duration": f"{experiment.duration:g} s",
    }
    if not experiment.assumed:
        return ""
    values, options = zip(*((words[name], f"--{name}") for name in experiment.assumed), strict=True)
    return f"Assumed instrument: {', '.join(values)}. Give yours with {', '.join(options)}."


def experiment_words(experiment: Experiment, question: Question) -> str:
    tones, inputs = experiment.frequencies, question.names(question.inputs)
    where = f"node {inputs[0]}" if len(inputs) == 1 else f"each of nodes {series(inputs)} in turn"
    return (
        f"{counted(len(tones), 'sine')} from {tones[0]:.3g} to {tones[-1]:.3g} Hz, of RMS "
        f"{experiment.amplitude:g} in all, at {where}. The steady state is sampled at "
        f"{experiment.rate:g} Hz for {experiment.duration:g} s, with white noise of standard "
        f"deviation {experiment.noise:.3g}."
    )


def limit_words(missed: Sequence[EdgePrecision], goal: float, allowed: str = "") -> str:
    """Which weights are out of reach. One whose error is small enough has a near twin."""
    poor = sorted(
        (e for e in missed if e.worst_case > goal * (1 - 1e-4)), key=lambda e: -e.worst_case
    )
    words = []
    if poor:
        listed = series([f"{edge.label} ({figure(edge)})" for edge in poor], most=MOST_NAMES)
        words.append(f"Even with every {allowed}node sensed, the goal is missed on {listed}.")
        if poor[0].status is Status.ESTIMATED:
            factor = float(f"{poor[0].worst_case / goal:.3g}")
            words.append(
                f"It takes about {factor:g} times less noise, or a longer or faster record."
            )
    if twinned := [edge.label for edge in missed if edge.worst_case <= goal * (1 - 1e-4)]:
        listed = series(twinned, most=MOST_NAMES)
        words.append(f"With every {allowed}node sensed, a near twin still differs on {listed}.")
    return " ".join(words)


def search_words(starts: int, unique: bool) -> str:
    exact = " `check --for given` proves that the set has no exact twin." * unique
    if not starts:
        return f"No search for near twins was made.{exact}"
    return f"No near twin was found from {counted(starts, 'start')}, which proves nothing.{exact}"


def cautions(notes: Sequence[str]) -> Iterator[tuple[str, str]]:
    return (("" if place else "Caution", note) for place, note in enumerate(notes))


def errors_table(columns: Mapping[str, Sequence[EdgePrecision]]) -> Table:
    """A row for each target edge."""
    rows = [
        [edges[0].label, f"{edges[0].weight:.4g}", *map(figure, edges)]
        for edges in zip(*columns.values(), strict=True)
        if edges[0].target
    ]
    return Table("Relative standard errors", ["edge", "weight", *columns], rows)


def errors_text(columns: Mapping[str, Sequence[EdgePrecision]], most: int = MOST_ROWS) -> str:
    """Of more than `most` rows, only the worst by the last column."""
    whole = errors_table(columns)
    last = [edge for edge in list(columns.values())[-1] if edge.target]
    rows = [list(map(str, row)) for row in whole.rows]
    if len(rows) <= most:
        return table(whole.header, rows)
    shown = sorted(range(len(rows)), key=lambda k: -last[k].worst_case)[: min(most, WORST_ROWS)]
    rest = f"  and {len(rows) - len(shown):,} that are no worse; --json lists all"
    return f"{table(whole.header, [rows[k] for k in shown])}\n{rest}"


def network_panel(
    question: Question,
    edges: Sequence[EdgePrecision],
    goal: float,
    title: str,
    forbidden: Collection[int] = (),
) -> Panel:
    """The question's sensors and each edge's error; in a large network, the worst as figures."""
    classes: list[tuple[float, Pen]] = [
        (goal / 10, Pen(f"error within {percent(goal / 10)}", BLUE, 1.3)),
        (goal, Pen(f"within {stated(goal)}", BLUE, 3.2)),
        (float("inf"), Pen(f"above {stated(goal)}", RED, 2.8, (1.6, 0.9))),
    ]
    other = Pen("known, or no target", GREY, 1.2, (1, 2))
    pens = [
        next(pen for most, pen in classes if edge.worst_case <= most) if edge.wanted else other
        for edge in edges
    ]
    named: Any = sorted(edges, key=lambda edge: (not edge.wanted, -edge.worst_case))
    named = set(named[: _MOST_LABELS if len(edges) <= _MOST_LABELS else WORST_ROWS])
    labels = [figure(edge) if edge.wanted and edge in named else "" for edge in edges]
    return Panel(
        question, [Scene(title, set(question.sensors), pens, labels, forbidden, FORBIDDEN)]
    )


def experiment_options(goal: float, experiment: Experiment) -> list[tuple[str, ...]]:
    """The options that ask for this goal and experiment again."""
    own = {name: getattr(experiment, name) for name in ("noise", "rate", "duration")}
    given = (
        (f"--{name}", repr(value)) for name, value in own.items() if name not in experiment.assumed
    )
    amplitude = "" if experiment.amplitude == 1 else repr(experiment.amplitude)
    return [("--goal", repr(goal)), *given, ("--amplitude", amplitude)]


def text(
    head: Sequence[str], experiment: Experiment, body: str, remarks: Sequence[tuple[str, str]]
) -> str:
    """For a terminal. What was assumed comes straight after the answer."""
    lines = [
        textwrap.fill(line, _WIDTH, break_on_hyphens=False)
        for line in (*head, assumption(experiment))
        if line
    ]
    indented = partial(
        textwrap.fill, width=_WIDTH, subsequent_indent=" " * 12, break_on_hyphens=False
    )
    rest = (indented(words, initial_indent=label.ljust(12)) for label, words in remarks if words)
    return paragraphs("\n".join(lines), body, "\n".join(rest))
