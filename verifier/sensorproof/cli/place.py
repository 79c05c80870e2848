"""`sensorproof place`."""

from typing import Annotated

from typer import Option

from sensorproof import placement
from sensorproof.cli.delivery import Delivery
from sensorproof.cli.options import Asking, Meaning, Running, Source, note_unused_weights
from sensorproof.cli.output import progress

MOST_ALTERNATIVES = 1000


def run(
    source: Source,
    asking: Asking,
    running: Running,
    delivery: Delivery,
    scope: Meaning = None,
    every: Annotated[
        bool, Option("--all", help=f"List the sets that it allows, up to {MOST_ALTERNATIVES}.")
    ] = False,
) -> None:
    """Place sensors on a tree by Algorithm 1, and prove that they identify the weights."""
    network = source.read()
    keywords = asking.keywords(network, scope=scope) | running.keywords()
    note_unused_weights(keywords)
    count = MOST_ALTERNATIVES if every else 0
    with progress() as report:
        result = placement.place(network, alternatives=count, progress=report, **keywords)
    delivery.deliver(result)
