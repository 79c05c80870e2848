"""Options that several commands share.

A command takes a group of options as one parameter annotated with the group's class; `spread`
shows Typer the fields one by one.
"""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, cast

from typer import Argument, Option

from sensorproof import readers
from sensorproof.cli.output import Clock, warn
from sensorproof.model.effort import DEFAULT_TIMEOUT, Effort
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.question import Scope

Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Sensors = Annotated[
    list[str] | None, Option("--sensors", metavar="A,B", help="The sensed nodes, or all.")
]
Meaning = Annotated[
    Scope | None, Option("--for", help="Which weights must be identified. Default: all.")
]
Timeout = Annotated[float, Option(metavar="SECONDS", help="Wall time of the whole command.")]
Format = Annotated[
    str | None, Option(metavar="NAME", help="The file's format, where it cannot be told.")
]


def _prior(name: str, metavar: str, text: str) -> Any:
    return Option(name, metavar=metavar, help=text, rich_help_panel="Prior knowledge")


@dataclass(frozen=True)
class Source:
    """The network to read."""

    network: Annotated[
        str,
        Argument(
            metavar="NETWORK",
            help="A file, - for standard input, a family such as path:5, or a bundled case.",
        ),
    ]
    format: Format = None

    def read(self) -> Network:
        network = readers.read(self.network, format=self.format)
        for note in network.notes:
            warn(note)
        return network


@dataclass(frozen=True)
class Asking:
    """The question's inputs and assumptions."""

    inputs: Annotated[
        list[str] | None,
        Option("--input", metavar="A,B", help="The driven nodes. Default: the file's slack bus."),
    ] = None
    order: Annotated[
        int | None, Option(metavar="K", help="Use only the Markov parameters of orders 0..K.")
    ] = None
    weights: Annotated[
        str | None,
        Option(metavar="1,2,3/2", help="Weights in the order of the edges. Default: the file's."),
    ] = None
    known: Annotated[
        list[str] | None,
        _prior("--known", "A-B[=W]", "Twins share this weight, or it has this value."),
    ] = None
    unknown: Annotated[
        list[str] | None,
        _prior("--unknown", "A-B,C-D", "All other weights have the file's values."),
    ] = None
    bounds: Annotated[
        list[str] | None, _prior("--bounds", "A-B=LOW:HIGH", "The weight lies in this range.")
    ] = None
    tolerance: Annotated[
        str | None, _prior("--tolerance", "20%", "All weights lie this near the file's.")
    ] = None
    equal: Annotated[
        list[str] | None, _prior("--equal", "A-B,C-D", "These edges have one weight.")
    ] = None
    target: Annotated[
        list[str] | None, _prior("--target", "A-B,C-D", "Only these weights need be identified.")
    ] = None
    masses: Annotated[
        list[str] | None, _prior("--mass", "A=M", "A node's mass; 0 makes it algebraic.")
    ] = None
    question: Annotated[
        Path | None, _prior("--question", "FILE", "A TOML file of options; flags replace its keys.")
    ] = None

    def keywords(self, network: Network, **more: Any) -> dict[str, Any]:
        """The API's keyword arguments: the question file's, replaced by these flags and `more`.

        The file's `sensors` and `for` count only if `more` has the key `sensors` or `scope`.
        """
        from sensorproof.questions.files import read_question_file

        flags = {**dataclasses.asdict(self), **more}
        path = flags.pop("question")
        for key in ("inputs", "sensors"):
            if flags.get(key):
                flags[key] = node_names(network, flags[key])
        entries = read_question_file(path) if path else {}
        for key in sorted(entries.keys() - flags.keys()):
            warn(f"this command does not use '{'for' if key == 'scope' else key}' of {path}")
        return {key: entries.get(key) if value is None else value for key, value in flags.items()}


def node_names(network: Network, texts: list[str]) -> list[str]:
    """The names in an option that may be repeated, each time with a comma-separated list."""
    from sensorproof.questions.names import split_list

    return [n for text in texts for n in ([text] if text in network.position else split_list(text))]


def require_sensors(keywords: dict[str, Any]) -> None:
    if keywords.get("sensors") is None:
        raise InputError("name the sensors with --sensors A,B")


def note_unused_weights(keywords: dict[str, Any]) -> None:
    """Otherwise a verdict for all weights would pass for one about these."""
    from sensorproof.questions.build import Assumptions, weights_are_data

    if keywords["scope"] != Scope.GIVEN and weights_are_data(cast(Assumptions, keywords)):
        warn("the weights are not used; --for given asks about them")


@dataclass(frozen=True)
class Running:
    """Time, randomness and cores."""

    timeout: Timeout = DEFAULT_TIMEOUT
    seed: Annotated[int, Option(metavar="N", help="Seed of the random searches.")] = 0
    jobs: Annotated[
        int | None, Option(metavar="N", help="Worker processes. Default: one a core.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """The API's keyword arguments, with the time that the command has left."""
        Effort.start(self.timeout, self.seed, self.jobs)
        left = max(1e-3, self.timeout - Clock.elapsed())
        return {"timeout": left, "seed": self.seed, "jobs": self.jobs}


def spread(command: Callable[..., None]) -> Callable[..., None]:
    """Replace each parameter whose type is a dataclass by that class's fields."""
    groups: dict[str, Any] = {}
    parameters: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            parameters.extend(inspect.signature(groups[name]).parameters.values())
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def run(**values: Any) -> None:
        built = {
            name: group(**{f.name: values.pop(f.name) for f in dataclasses.fields(group)})
            for name, group in groups.items()
        }
        command(**built, **values)

    flat = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run
