"""Write a result as a page, a figure, LaTeX tables or a certificate."""

import os
import shlex
from collections.abc import Sequence
from pathlib import Path

from sensorproof.decide.report.content import check_content
from sensorproof.model.errors import InputError
from sensorproof.model.placement import CompareResult, MinimizeResult, PlaceResult
from sensorproof.model.result import CheckResult
from sensorproof.placement.report.content import compare_content, minimize_content, place_content
from sensorproof.render.command import arguments_for, files_for
from sensorproof.render.content import Content, Result
from sensorproof.render.latex import latex
from sensorproof.render.saving import PLOT_FORMATS, save_figure
from sensorproof.render.twins import twins_panel
from sensorproof.runtime.files import require_writable, write_atomically


def save(result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result of `check`, `place`, `minimize` or `compare` to a file.

    The name's ending chooses: `.html` the report; `.svg`, `.pdf` or `.png` the figure; `.tex` the
    tables; `.json` the certificate.
    """
    if not isinstance(result, Result):
        kind = type(result).__name__
        raise InputError(f"save takes a result of check, place, minimize or compare, not a {kind}")
    target = Path(path)
    require_writable(target)
    match target.suffix.lower().removeprefix("."):
        case "html" | "htm":
            write_report(result, target)
        case "tex":
            write_atomically(target, tables(result) + "\n")
        case "json":
            write_atomically(target, result.certificate.to_json())
        case suffix if suffix in PLOT_FORMATS:
            write_plot(result, target)
        case _:
            endings = ".html, .svg, .pdf, .png, .tex or .json"
            raise InputError(f"cannot save to {target}: the name must end in {endings}")


def content_of(result: Result) -> Content:
    match result:
        case CheckResult():
            return check_content(result)
        case PlaceResult():
            return place_content(result)
        case MinimizeResult():
            return minimize_content(result)
        case CompareResult():
            return compare_content(result)


def tables(result: Result) -> str:
    return latex(content_of(result))


def write_report(result: Result, path: Path, arguments: Sequence[str] = ()) -> None:
    """Without the `arguments` of a command, the page offers the network and makes one up."""
    from sensorproof.render.page import page

    downloads = {"certificate.json": result.certificate.to_json()}
    if not arguments:
        arguments, downloads = arguments_for(result), downloads | files_for(result)
    command = shlex.join(["sensorproof", *arguments])
    write_atomically(path, page(content_of(result), command, downloads))


def write_plot(result: Result, path: Path) -> None:
    """The network. For one sensor set, also any twins and their step responses."""
    from sensorproof.render.drawing import draw
    from sensorproof.render.figure import figure_of
    from sensorproof.render.responses import step_responses

    content, question = content_of(result), result.question
    if content.exhibit is None or isinstance(result, CompareResult):
        picture, responses = draw(content.network), None
    else:
        responses = step_responses(content.exhibit)
        twins = twins_panel(content.exhibit, responses.parting if responses else [])
        picture = draw(twins)
        if len(question.network.nodes) > twins.most:  # Else the twins show all of the network.
            picture = draw(content.network).above(picture, 16)
    save_figure(figure_of(picture, question, responses), path)
