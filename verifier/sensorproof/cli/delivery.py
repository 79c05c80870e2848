"""Hand a result over: to the terminal, and to the files that the user asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from sensorproof.cli.options import Json
from sensorproof.cli.output import say, say_json
from sensorproof.files import require_writable, write_atomically


@dataclass(frozen=True)
class Delivery:
    """The outputs of `check`, `place`, `minimize` and `compare`."""

    json: Json = False
    certificate: Annotated[
        Path | None, Option(metavar="FILE", help="Write the proof, for `sensorproof verify`.")
    ] = None

    def __post_init__(self) -> None:
        if self.certificate:
            require_writable(self.certificate)

    def deliver(self, result: Any, text: Callable[[Any], str]) -> None:
        """`result` has `to_dict` and `certificate`."""
        if self.certificate:
            write_atomically(self.certificate, result.certificate.to_json())
        if self.json:
            say_json(result.to_dict())
        else:
            say(text(result))
