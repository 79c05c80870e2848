"""`sensorproof batch`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sensorproof.cli.options import Json, Meaning
from sensorproof.cli.output import say, say_json, warn
from sensorproof.cli.sweeping import Sweeping, progress_bar
from sensorproof.model.effort import Detail


def run(
    file: Annotated[
        str, Argument(metavar="FILE", help="JSON Lines or graph6; - for standard input.")
    ],
    out: Annotated[
        Path, Option(metavar="RESULTS.jsonl", help="Gets a line a question; resumed if it exists.")
    ],
    sweeping: Sweeping,
    inputs: Annotated[
        list[str] | None, Option("--input", metavar="A,B", help="The driven nodes of every line.")
    ] = None,
    sensors: Annotated[
        list[str] | None, Option(metavar="A,B", help="The sensed nodes of every line.")
    ] = None,
    scope: Meaning = None,
    detail: Annotated[
        Detail, Option(help="Time for each edge's verdict, once the set is decided.")
    ] = Detail.QUICK,
    json: Json = False,
) -> None:
    """Decide many questions, on all cores or on a cluster. Run it again to resume."""
    from sensorproof.sweep.batch import batch

    with progress_bar() as progress:
        tally = batch(
            file,
            out=out,
            inputs=inputs and ",".join(inputs),
            sensors=sensors and ",".join(sensors),
            scope=scope,
            detail=detail,
            progress=progress,
            **vars(sweeping),
        )
    for note in tally.notes:
        warn(note)
    if json:
        say_json(tally.to_dict())
    else:
        say(f"{tally}\nEach verdict is in {out}.")
