"""Hand a result over: to the terminal, and to the files that the user asked for."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Context, Option

from sensorproof.cli.options import Json
from sensorproof.cli.output import say_result
from sensorproof.model.errors import InputError
from sensorproof.render.saving import plot_format
from sensorproof.runtime.files import require_writable, write_atomically


def _file(text: str) -> Any:
    return Option(metavar="FILE", help=text)


@dataclass(frozen=True)
class Showing:
    """The outputs of a result that has a report. They are vetted before the work.

    The `obj` of the context is the command's arguments.
    """

    context: Context
    json: Json = False
    latex: Annotated[bool, Option("--latex", help="Print the tables in LaTeX.")] = False
    report: Annotated[Path | None, _file("Write one self-contained HTML page.")] = None
    plot: Annotated[Path | None, _file("Write the figure as SVG, PDF or PNG.")] = None

    def __post_init__(self) -> None:
        if self.json and self.latex:
            raise InputError("choose one of --latex and --json")
        if self.plot:
            plot_format(self.plot)
        if self.report and self.report.suffix.lower() not in (".html", ".htm", ""):
            raise InputError(f"cannot write the report to {self.report}: name it FILE.html")
        inputs = {"network": "the network", "costs": "--costs", "question": "--question"}
        used = {
            os.path.realpath(source): name
            for key, name in inputs.items()
            if os.path.isfile(source := self.context.params.get(key) or "")
        }
        used |= {os.path.realpath(path): "--data" for path in self.context.params.get("data", ())}
        for option in ("certificate", "report", "plot"):
            if path := getattr(self, option, None):
                require_writable(path)
                other = used.setdefault(os.path.realpath(path), f"--{option}")
                if other != f"--{option}":
                    raise InputError(f"--{option} and {other} are the same file, {path}")

    def deliver(self, result: Any) -> None:
        """A closed pipe does not cost the files, and a file that fails does not cost the answer."""
        try:
            self._write(result)
        finally:
            say_result(result, self.json, self.latex)

    def _write(self, result: Any) -> None:
        if self.report or self.plot:
            from sensorproof.render.export import write_plot, write_report

            if self.report:
                write_report(result, self.report, self.context.obj)
            if self.plot:
                write_plot(result, self.plot)


@dataclass(frozen=True)
class Delivery(Showing):
    """Those of a result that has a certificate too."""

    certificate: Annotated[Path | None, _file("Write the proof, for `sensorproof verify`.")] = None

    def _write(self, result: Any) -> None:
        if self.certificate:
            write_atomically(self.certificate, result.certificate.to_json())
        super()._write(result)
