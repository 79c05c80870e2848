"""`sensorproof atlas`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from sensorproof.cli.options import Json, Meaning
from sensorproof.cli.output import say, say_json, warn
from sensorproof.cli.sweeping import Sweeping, progress_bar


def run(
    nodes: Annotated[int, Option(metavar="N", help="Cover the graphs of up to N nodes.")],
    out: Annotated[Path, Option(metavar="DIR", help="Gets the atlas; resumed if it has one.")],
    sweeping: Sweeping,
    cyclic: Annotated[
        bool, Option("--cyclic", help="Every connected graph, not only trees.")
    ] = False,
    scope: Meaning = None,
    json: Json = False,
) -> None:
    """Decide every sensor set of every small tree, and see where Algorithm 1 is necessary."""
    from sensorproof.sweep.atlas import PAGE, atlas

    with progress_bar() as progress:
        result = atlas(
            nodes=nodes, out=out, cyclic=cyclic, scope=scope, progress=progress, **vars(sweeping)
        )
    for note in result.tally.notes:
        warn(note)
    if json:
        say_json(result.to_dict())
    else:
        say(f"{result}\n\nThe pictures are in {out / PAGE}.")
