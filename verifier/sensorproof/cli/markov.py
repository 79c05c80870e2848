"""`sensorproof markov`"""

from typing import Annotated

from typer import Option

from sensorproof.cli.options import Asking, Json, Running, Sensors, Source, Timeout, require_sensors
from sensorproof.cli.output import progress, say_result
from sensorproof.model.effort import DEFAULT_TIMEOUT
from sensorproof.model.errors import InputError


def run(
    source: Source,
    asking: Asking,
    sensors: Sensors = None,
    latex: Annotated[bool, Option("--latex", help="Print LaTeX.")] = False,
    timeout: Timeout = DEFAULT_TIMEOUT,
    json: Json = False,
) -> None:
    """Print the Markov parameters and transfer functions as formulas in the weights."""
    from sensorproof.symbolic import markov

    if latex and json:
        raise InputError("choose one of --latex and --json")
    network = source.read()
    keywords = asking.keywords(network, sensors=sensors)
    require_sensors(keywords)
    with progress():
        result = markov(network, timeout=Running(timeout).keywords()["timeout"], **keywords)
    say_result(result, json, latex)
