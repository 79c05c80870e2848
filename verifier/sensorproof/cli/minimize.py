"""`sensorproof minimize`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from sensorproof import front
from sensorproof.cli.delivery import Delivery
from sensorproof.cli.options import (
    Asking,
    Meaning,
    Running,
    Source,
    node_names,
    note_unused_weights,
)
from sensorproof.cli.output import progress
from sensorproof.cli.precision import Recording

REPORT_SHARE, REPORT_SECONDS = 0.35, 4.5
"""Kept for the trade-off in the page of a goal."""


def run(
    source: Source,
    asking: Asking,
    running: Running,
    delivery: Delivery,
    recording: Recording,
    scope: Meaning = None,
    goal: Annotated[
        str | None,
        Option(metavar="5%", help="Ask that noisy sensors measure the weights this well."),
    ] = None,
    require: Annotated[
        list[str] | None, Option(metavar="A,B", help="Nodes that must be sensed.")
    ] = None,
    forbid: Annotated[
        list[str] | None, Option(metavar="A,B", help="Nodes that cannot be sensed.")
    ] = None,
    costs: Annotated[
        Path | None, Option(metavar="FILE", help="A node and its cost on each line; others cost 1.")
    ] = None,
    every: Annotated[bool, Option("--all", help="List every minimum set, up to symmetry.")] = False,
) -> None:
    """Find the smallest sensor set, with proved bounds. Ctrl-C gives the best so far."""
    network = source.read()
    keywords = asking.keywords(network, scope=scope) | running.keywords()
    keywords |= recording.keywords() | {"goal": goal}
    if goal is None:
        note_unused_weights(keywords)
    elif delivery.report:
        keywords["timeout"] -= min(REPORT_SECONDS, REPORT_SHARE * keywords["timeout"])
    keywords["require"] = node_names(network, require or [])
    keywords["forbid"] = node_names(network, forbid or [])
    with progress() as report:
        result = front.minimize(network, costs=costs, all_sets=every, progress=report, **keywords)
    delivery.deliver(result)
