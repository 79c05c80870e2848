"""Write a result as a page, a figure, LaTeX tables or a certificate."""

import os
import shlex
from collections.abc import Sequence
from pathlib import Path

from sensorproof.files import require_writable, write_atomically
from sensorproof.model.errors import InputError
from sensorproof.model.result import CheckResult
from sensorproof.reports.check_content import check_content, twins_panel
from sensorproof.reports.command import NETWORK_FILE, arguments_for, network_json
from sensorproof.reports.content import Content
from sensorproof.reports.latex import latex
from sensorproof.reports.saving import PLOT_FORMATS, save_figure

Result = CheckResult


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
    return check_content(result)


def tables(result: Result) -> str:
    return latex(content_of(result))


def write_report(result: Result, path: Path, arguments: Sequence[str] = ()) -> None:
    """Without the `arguments` of a command, the page offers the network and makes one up."""
    from sensorproof.reports.page import page

    downloads = {"certificate.json": result.certificate.to_json()}
    if not arguments:
        downloads[NETWORK_FILE] = network_json(result.question.network)
    command = shlex.join(["sensorproof", *(arguments or arguments_for(result))])
    write_atomically(path, page(content_of(result), command, downloads))


def write_plot(result: Result, path: Path) -> None:
    """The network, then any twins and their step responses."""
    from sensorproof.reports.drawing import draw
    from sensorproof.reports.figure import figure_of
    from sensorproof.reports.responses import step_responses

    content, responses = content_of(result), None
    panels = [content.network]
    if content.twins is not None:
        responses = step_responses(content.twins)
        panels.append(twins_panel(content.twins, responses.parting if responses else []))
        if content.twins is result and len(result.question.network.nodes) <= panels[1].most:
            del panels[0]  # The twins show the whole network already.
    picture, *others = map(draw, panels)
    for other in others:
        picture = picture.above(other, 16)
    save_figure(figure_of(picture, result.question, responses), path)
