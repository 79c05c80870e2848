"""`sensorproof check`."""

from typing import Annotated

from typer import Exit, Option

from sensorproof import front
from sensorproof.cli.delivery import Delivery
from sensorproof.cli.options import (
    Asking,
    Meaning,
    Running,
    Sensors,
    Source,
    note_unused_weights,
    require_sensors,
)
from sensorproof.cli.output import progress
from sensorproof.cli.precision import Recording
from sensorproof.model.effort import Detail, Method
from sensorproof.model.result import Verdict

EXIT_CODES = {Verdict.IDENTIFIABLE: 0, Verdict.NOT_IDENTIFIABLE: 1, Verdict.UNKNOWN: 3}
GOAL_EXIT_CODES = {"reached": 0, "missed": 1, "unknown": 3}


def run(
    source: Source,
    asking: Asking,
    running: Running,
    delivery: Delivery,
    recording: Recording,
    sensors: Sensors = None,
    scope: Meaning = None,
    goal: Annotated[
        str | None, Option(metavar="5%", help="Ask if noisy sensors measure the weights this well.")
    ] = None,
    method: Annotated[
        Method, Option(help="smt gives the plain encoding to Z3, and cvc5 gives it to cvc5.")
    ] = Method.AUTO,
    detail: Annotated[
        Detail, Option(help="Time for each edge's verdict, once the set is decided.")
    ] = Detail.QUICK,
    lowest_order: Annotated[
        bool, Option("--lowest-order", help="Also find the lowest order that suffices.")
    ] = False,
) -> None:
    """Decide one sensor set. Exit 0: identifiable, or goal reached; 1: not; 3: unknown."""
    network = source.read()
    keywords = asking.keywords(network, sensors=sensors, scope=scope)
    require_sensors(keywords)
    if goal is None:
        note_unused_weights(keywords)
    keywords |= running.keywords() | recording.keywords() | {"goal": goal}
    keywords |= {"method": method, "detail": detail}
    with progress() as report:
        result = front.check(network, lowest_order=lowest_order, progress=report, **keywords)
    delivery.deliver(result)
    raise Exit((EXIT_CODES if goal is None else GOAL_EXIT_CODES)[result.verdict])
