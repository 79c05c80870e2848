"""`sensorproof compare`."""

from typing import Annotated

from typer import Option

from sensorproof import placement
from sensorproof.cli.delivery import Delivery
from sensorproof.cli.options import Asking, Running, Source, note_unused_weights
from sensorproof.cli.output import progress
from sensorproof.model.question import Scope


def run(
    source: Source,
    asking: Asking,
    running: Running,
    delivery: Delivery,
    scope: Annotated[
        Scope | None, Option("--for", help="One meaning only. Default: all four, side by side.")
    ] = None,
) -> None:
    """Set Algorithm 1 beside the minimum: sufficient? each sensor needed? necessary?"""
    network = source.read()
    keywords = asking.keywords(network, scope=scope) | running.keywords()
    if keywords["scope"]:
        note_unused_weights(keywords)
    with progress() as report:
        result = placement.compare(network, progress=report, **keywords)
    delivery.deliver(result)
