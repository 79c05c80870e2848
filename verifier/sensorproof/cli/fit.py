"""`sensorproof fit`."""

import os
from typing import Annotated

from typer import Option

from sensorproof.cli.delivery import Showing
from sensorproof.cli.options import Asking, Running, Source, Timeout
from sensorproof.cli.output import progress
from sensorproof.model.errors import InputError

_DRAWING_SECONDS = 3.0


def run(
    source: Source,
    data: Annotated[
        list[str],
        Option(metavar="FILE", help="A table of time, input and sensors; once for each file."),
    ],
    asking: Asking,
    showing: Showing,
    sensors: Annotated[
        list[str] | None,
        Option("--sensors", metavar="A,B", help="Use only these. Default: all in the data."),
    ] = None,
    columns: Annotated[
        list[str] | None,
        Option(metavar="TITLE=NAME", help="What a column is: time, u, u_NODE, record or a node."),
    ] = None,
    offsets: Annotated[
        bool, Option("--offsets", help="Allow constant offsets of the sensors and the input.")
    ] = False,
    timeout: Timeout = 60.0,
    seed: Annotated[int, Option(metavar="N", help="Seed of the search for other solutions.")] = 0,
) -> None:
    """Fit the weights to noisy records, and list what else fits. Numerical, not a proof."""
    from sensorproof.fitting import fit

    if [source.network, *data].count("-") > 1:
        raise InputError("only one of the network and the data can come from standard input")
    if len(set(map(os.path.realpath, data))) < len(data):
        raise InputError("--data names one file twice, which would understate the errors")
    network = source.read()
    keywords = asking.keywords(network, sensors=sensors)
    left = Running(timeout, seed).keywords()["timeout"]
    if showing.report or showing.plot:
        left -= min(_DRAWING_SECONDS, left / 3)
    with progress() as tell:
        keywords |= {"columns": columns, "offsets": offsets, "seed": seed, "progress": tell}
        result = fit(network, data, timeout=left, **keywords)
    showing.deliver(result)
