"""`sensorproof encode`."""

from sensorproof.cli.options import (
    Asking,
    Json,
    Meaning,
    Running,
    Sensors,
    Source,
    note_unused_weights,
    require_sensors,
)
from sensorproof.cli.output import say_json
from sensorproof.decide import verb as api
from sensorproof.model.result import FORMAT


def run(
    source: Source,
    asking: Asking,
    running: Running,
    sensors: Sensors = None,
    scope: Meaning = None,
    json: Json = False,
) -> None:
    """Print the SMT-LIB 2 query, for any solver: sat means that twins exist."""
    network = source.read()
    keywords = asking.keywords(network, sensors=sensors, scope=scope)
    require_sensors(keywords)
    note_unused_weights(keywords)
    query = api.encode(network, timeout=running.keywords()["timeout"], **keywords)
    if json:
        say_json({"format": FORMAT, "smtlib": query})
    else:
        print(query, end="")
