"""`sensorproof minimize`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from sensorproof import placement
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


def run(
    source: Source,
    asking: Asking,
    running: Running,
    delivery: Delivery,
    scope: Meaning = None,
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
    note_unused_weights(keywords)
    keywords["require"] = node_names(network, require or [])
    keywords["forbid"] = node_names(network, forbid or [])
    with progress() as report:
        result = placement.minimize(
            network, costs=costs, all_sets=every, progress=report, **keywords
        )
    delivery.deliver(result)
