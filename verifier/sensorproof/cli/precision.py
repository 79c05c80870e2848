"""`sensorproof precision`"""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from sensorproof.cli.options import Asking, Json, Running, Sensors, Source, Timeout
from sensorproof.cli.output import progress, say, say_json
from sensorproof.model.effort import DEFAULT_TIMEOUT
from sensorproof.render.saving import plot_format

PLOT_SECONDS = 2.0


def _setting(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Experiment")


@dataclass(frozen=True)
class Recording:
    """The experiment."""

    noise: Annotated[
        str | None,
        _setting("SIGMA", "Of one sample, or a share of the input's response. Default: 0.1%."),
    ] = None
    rate: Annotated[
        str | None, _setting("HZ", "Samples a second. Default: from the fastest mode.")
    ] = None
    duration: Annotated[
        str | None, _setting("SECONDS", "Length of the record. Default: from the slowest mode.")
    ] = None
    amplitude: Annotated[str | None, _setting("RMS", "Size of the input. Default: 1.")] = None

    def keywords(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value is not None}


def run(
    source: Source,
    asking: Asking,
    recording: Recording,
    sensors: Sensors = None,
    goal: Annotated[
        str | None, Option(metavar="5%", help="Propose sensors until every error is this small.")
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the errors as SVG, PDF or PNG.")
    ] = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    json: Json = False,
) -> None:
    """Estimate how precisely noisy sensors measure each weight. Numerical, not a proof."""
    from sensorproof.measurement import precision

    if plot:
        plot_format(plot)
    network = source.read()
    keywords = asking.keywords(network, sensors=sensors)
    keywords |= recording.keywords()
    left = Running(timeout).keywords()["timeout"]
    if plot:
        left -= min(PLOT_SECONDS, left / 3)
    with progress():
        result = precision(network, goal=goal, timeout=left, **keywords)
        if plot:
            result.plot(plot)
    if json:
        say_json(result.to_dict())
    else:
        say(str(result))
