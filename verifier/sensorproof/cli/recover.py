"""`sensorproof recover`."""

from typing import Annotated

from typer import Option

from sensorproof.cli.options import Asking, Json, Running, Sensors, Source, Timeout, require_sensors
from sensorproof.cli.output import progress, say, say_json
from sensorproof.model.effort import DEFAULT_TIMEOUT
from sensorproof.model.errors import InputError


def run(
    source: Source,
    asking: Asking,
    sensors: Sensors = None,
    markov: Annotated[
        str | None,
        Option(metavar="FILE", help="Exact Markov parameters: JSON, or a row an order."),
    ] = None,
    transfer: Annotated[
        list[str] | None,
        Option(metavar="[SENSOR=]EXPR", help="A transfer function in s; once for each sensor."),
    ] = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    json: Json = False,
) -> None:
    """Find every positive weight vector that fits exact data, or the responses of --weights."""
    from sensorproof.recovery import recover

    if markov == source.network == "-":
        raise InputError("only one of the network and --markov can come from standard input")
    network = source.read()
    keywords = asking.keywords(network, sensors=sensors)
    require_sensors(keywords)
    keywords["timeout"] = Running(timeout).keywords()["timeout"]
    with progress():
        result = recover(network, markov=markov, transfer=transfer or None, **keywords)
    if json:
        say_json(result.to_dict())
    else:
        say(str(result))
