"""Write a result as a page, a figure, LaTeX, text or JSON."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.render.command import Command
from sensorproof.render.content import Chart, Exhibit, content_of
from sensorproof.render.drawing import draw
from sensorproof.render.saving import PLOT_FORMATS, save_figure
from sensorproof.render.scene import Panel
from sensorproof.render.twins import twins_panel
from sensorproof.runtime.files import require_writable, write_atomically


def write(result: Any, path: str | os.PathLike[str]) -> None:
    require_writable(target := Path(path))
    match target.suffix.lower().removeprefix("."):
        case "html" | "htm":
            write_report(result, target)
        case "tex":
            write_atomically(target, f"{result.to_latex()}\n")
        case "txt":
            write_atomically(target, f"{result}\n")
        case "json":
            write_atomically(target, _certificate(result) or json.dumps(result.to_dict()) + "\n")
        case suffix if suffix in PLOT_FORMATS:
            write_plot(result, target)
        case _:
            endings = ".html, .svg, .pdf, .png, .tex, .txt or .json"
            raise InputError(f"cannot save to {target}: the name must end in {endings}")


def write_report(result: object, path: Path, arguments: Sequence[str] = ()) -> None:
    """Without the `arguments` of a command, the page offers the report's own, with its files."""
    from sensorproof.render.page import page

    content = content_of(result)
    command = Command(arguments, {}) if arguments else content.command and content.command()
    write_atomically(path, page(content, _certificate(result), command or None))


def write_plot(result: object, path: Path) -> None:
    """The first chart or panel. A panel of one sensor set comes with any twins that fool it."""
    from sensorproof.render.figure import figure_of
    from sensorproof.render.responses import step_responses

    blocks = content_of(result).blocks
    first = next((block for block in blocks if isinstance(block, Chart | Panel)), None)
    if first is None:
        raise InputError(f"cannot plot to {path}: a {type(result).__name__} has no figure")
    if isinstance(first, Chart):
        return save_figure(first.draw(), path)
    exhibit = next((block for block in blocks if isinstance(block, Exhibit)), None)
    if exhibit is None or len(first.scenes) > 1:
        return save_figure(figure_of(draw(first), first.question, None), path)
    responses = step_responses(exhibit)
    twins = twins_panel(exhibit, responses.parting if responses else [])
    picture = draw(twins)
    if len(first.question.network.nodes) > twins.most:  # Else the twins show all of the network.
        picture = draw(first).above(picture, 16)
    return save_figure(figure_of(picture, first.question, responses), path)


def _certificate(result: object) -> str:
    certificate = getattr(result, "certificate", None)
    return certificate.to_json() if certificate else ""
