"""A report as HTML that needs no other file and runs no script: a page, or a notebook cell."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files

from sensorproof.render.content import Cell, Content, Exhibit, Item, Table
from sensorproof.render.drawing import draw
from sensorproof.render.escaping import as_html
from sensorproof.render.responses import LARGEST, Responses, step_responses
from sensorproof.render.saving import rendered
from sensorproof.render.scene import Panel
from sensorproof.render.svg import svg
from sensorproof.render.text import MEANINGS, listing, short
from sensorproof.render.twins import twins_panel

MOST_ROWS = 2000

_OPEN_ROWS = 20
_OPEN_DETAILS = 12
_ZOOM_NODES = 60
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def page(content: Content, command: str, downloads: Mapping[str, str]) -> str:
    """`downloads` maps file names to their text; the certificate is the first."""
    links = ", ".join(
        f'<a download="{name}" href="{_data("application/octet-stream", text.encode())}">{name}</a>'
        for name, text in downloads.items()
    )
    body = [
        *_findings(content),
        _section("Proof", _items(content.proof()) or "<p>No step was needed or found.</p>"),
        _section(
            "Check it yourself",
            f"<p>Download {links}. This replays the proof with the independent checker:</p>"
            f"<pre>sensorproof verify {next(iter(downloads))}</pre>"
            f'<p>This asks the question again:</p><pre id="command">{as_html(command)}</pre>',
        ),
    ]
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{as_html(content.headline)}</title>\n{_style()}\n</head>\n"
        f'<body>\n<main class="sensorproof">\n{_lines(body)}\n</main>\n</body>\n</html>\n'
    )


def fragment(content: Content) -> str:
    """Without the proof and the certificate, which would swell a notebook."""
    classes = "sensorproof tex2jax_ignore mathjax_ignore"
    return f'{_style()}\n<div class="{classes}">\n{_lines(_findings(content))}\n</div>'


def _findings(content: Content) -> list[str]:
    remarks = "".join(
        f"<dt>{as_html(label)}</dt><dd>{as_html(text)}</dd>"
        for label, text in content.remarks
        if text
    )
    return [
        f'<p class="aside">{as_html(_setting(content.network))}</p>',
        f"<h1>{as_html(content.headline)}</h1>",
        f"<dl>{remarks}</dl>",
        _drawing(content.network, "The network, with its inputs and sensors"),
        *(_section(table.title, _table(table)) for table in content.tables if table.rows),
        _section(content.exhibit.title, _twins(content.exhibit)) if content.exhibit else "",
    ]


def _setting(panel: Panel) -> str:
    question, network = panel.question, panel.question.network
    name = f"{network.name}: " if network.name else ""
    inputs = f"input{'s' * (len(question.inputs) > 1)} {listing(question.names(question.inputs))}"
    assumed = {
        "prior knowledge of the weights": question.priors.constrains,
        "masses other than 1": question.masses,
        f"orders 0..{question.order} only": question.truncation is not None,
    }
    return (
        f"{name}{len(network.nodes):,} nodes, {len(network.edges):,} edges, {inputs}; "
        f"asked {MEANINGS[question.scope]}"
        + "".join(f"; {what}" for what, holds in assumed.items() if holds)
    )


def _drawing(panel: Panel, description: str) -> str:
    zoom = ""
    if min(panel.most, len(panel.question.network.nodes)) > _ZOOM_NODES:
        zoom = (
            '<label class="zoom aside"><input type="checkbox"> Enlarge. '
            "Point at a node or an edge to see its name.</label>"
        )
    return f'<figure>{zoom}<div class="canvas">{svg(draw(panel), description)}</div></figure>'


def _twins(exhibit: Exhibit) -> str:
    responses = step_responses(exhibit)
    panel = twins_panel(exhibit, responses.parting if responses else [])
    drawing = _drawing(panel, "The two weight vectors, side by side")
    if responses is None:
        return (
            f"{drawing}<p>No step responses are drawn. No signal would show anything, or the "
            f"driven part has over {LARGEST:,} nodes or weights beyond floating point.</p>"
        )
    from sensorproof.render.figure import figure_of

    chart = _data("image/svg+xml", rendered(figure_of(None, exhibit.question, responses), "svg"))
    return (
        f'{drawing}<figure><img src="{chart}" alt="Step responses of both weight vectors">'
        f"<figcaption>{as_html(_caption(exhibit, responses))}</figcaption></figure>"
    )


def _caption(exhibit: Exhibit, responses: Responses) -> str:
    question = exhibit.question
    if question.truncation is None:
        sensed = "At every sensor the two curves coincide."
    else:
        sensed = f"At the sensors they agree through order {question.order}, and may part later."
    parting = "".join(f"They part at node {name}." for name in question.names(responses.parting))
    return (
        f"Responses to a unit step at the input, computed in floating point. {sensed} "
        f"{parting or 'No unsensed node shows a difference.'}"
    )


def _table(table: Table) -> str:
    header = "".join(f"<th>{as_html(name)}</th>" for name in table.header)
    rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in table.rows[:MOST_ROWS])
    html = f'<div class="table"><table><thead><tr>{header}</tr></thead>{rows}</table></div>'
    if (count := len(table.rows)) <= _OPEN_ROWS:
        return html
    shown = f"The first {MOST_ROWS:,} of " * (count > MOST_ROWS)
    return f"<details><summary>{shown}{count:,} rows</summary>{html}</details>"


def _cell(cell: Cell) -> str:
    return f"<td>{as_html(cell if isinstance(cell, str) else short(cell))}</td>"


def _items(items: Sequence[Item]) -> str:
    return f"<ol>{_lines(map(_item, items))}</ol>" if items else ""


def _item(item: Item) -> str:
    formula = item.formula and f' <span class="formula">{as_html(item.formula)}</span>'
    details = _items(item.details)
    if len(item.details) > _OPEN_DETAILS:
        details = f"<details><summary>Step by step</summary>{details}</details>"
    return f"<li>{as_html(item.text)}{formula}{details}</li>"


def _section(title: str, body: str) -> str:
    return f"<h2>{as_html(title)}</h2>\n{body}"


def _lines(parts: Iterable[str]) -> str:
    return "\n".join(filter(None, parts))


def _data(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _style() -> str:
    return f"<style>\n{files(__package__).joinpath('style.css').read_text('utf-8')}</style>"
