"""A report as HTML that needs no other file and runs no script: a page, or a notebook cell."""

import base64
import re
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from importlib.resources import files
from itertools import groupby

from sensorproof.model.question import Question
from sensorproof.model.result import FORMAT
from sensorproof.model.switches import joining_note
from sensorproof.render.command import Command
from sensorproof.render.content import (
    Block,
    Card,
    Cell,
    Chart,
    Content,
    Exhibit,
    Item,
    Table,
    Verbatim,
)
from sensorproof.render.drawing import draw
from sensorproof.render.escaping import as_html
from sensorproof.render.responses import LARGEST, Responses, step_responses
from sensorproof.render.saving import rendered
from sensorproof.render.scene import Panel
from sensorproof.render.svg import svg
from sensorproof.render.text import MEANINGS, listing, short
from sensorproof.render.twins import twins_panel

MOST_ROWS = 2000

_LONGEST_TEXT = 20_000
_OPEN_ROWS = 20
_OPEN_DETAILS = 12
_ZOOM_NODES = 60
_WORD = re.compile(r"[\w-]+")
_FILTER = (
    "body:has(#{0}:checked) :is(article:not(.{0},:target),"
    "section:not(:has(.{0},:target))){{display:none}}"
)
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def page(content: Content, certificate: str = "", command: Command | None = None) -> str:
    cards = content.cards()
    body = [*_findings(content, {card.name for card in cards}), _gallery(cards)]
    if content.proof:
        steps = _items(content.proof()) or "<p>No step was needed or found.</p>"
        body.append(_section("Proof", steps))
    if certificate or command:
        body.append(_section("Check it yourself", _replay(certificate) + _repeat(command)))
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta name="sensorproof-format" content="{FORMAT}">\n'
        f"<title>{as_html(content.headline)}</title>\n{_style()}\n</head>\n"
        f'<body>\n<main class="sensorproof">\n{_lines(body)}\n</main>\n</body>\n</html>\n'
    )


def fragment(content: Content) -> str:
    """Without the proof and the certificate, which would swell a notebook."""
    classes = "sensorproof tex2jax_ignore mathjax_ignore"
    return f'{_style()}\n<div class="{classes}">\n{_lines(_findings(content))}\n</div>'


def _findings(content: Content, linked: Collection[str] = ()) -> list[str]:
    return [
        f'<p class="aside">{as_html(_setting(content.question))}</p>' if content.question else "",
        f"<h1>{as_html(content.headline)}</h1>",
        _remarks(content, linked),
        *map(_block, content.blocks),
    ]


def _remarks(content: Content, linked: Collection[str] = ()) -> str:
    """A word among `linked` leads to the card of that name."""

    def link(word: re.Match[str]) -> str:
        return f'<a href="#{word[0]}">{word[0]}</a>' if word[0] in linked else word[0]

    entries = "".join(
        f"<dt>{as_html(label)}</dt><dd>{_WORD.sub(link, as_html(text))}</dd>"
        for label, text in content.remarks
        if text
    )
    return entries and f"<dl>{entries}</dl>"


def _gallery(cards: Sequence[Card]) -> str:
    """Radio buttons and style rules filter the cards, so no script is needed."""
    if not cards:
        return ""
    tags = list(dict.fromkeys(tag for card in cards for tag in card.tags))
    choices = " ".join(
        f'<label><input type="radio" name="show" id="tag{k}"{" checked" * (k == 0)}> {name}</label>'
        for k, name in enumerate(map(as_html, ["all", *tags]))
    )
    rules = "".join(_FILTER.format(f"tag{k + 1}") for k in range(len(tags)))
    groups = (
        f'<section><h2>{as_html(name)}</h2><div class="cards">'
        f"{_lines(_card(card, tags) for card in group)}</div></section>"
        for name, group in groupby(cards, lambda card: card.group)
    )
    return _lines([f"<style>{rules}</style><form>Show {choices}</form>", *groups])


def _card(card: Card, tags: Sequence[str]) -> str:
    name, details = as_html(card.name), card.details
    classes = " ".join(f"tag{tags.index(tag) + 1}" for tag in card.tags)
    return (
        f'<article id="{name}" class="{classes}">'
        f'<h3>{name} <span class="aside">{as_html(", ".join(card.tags))}</span></h3>'
        f"{_block(card.panel)}<details><summary>{as_html(details.headline)}</summary>"
        f"{_remarks(details)}{_lines(map(_block, details.blocks))}</details></article>"
    )


def _block(block: Block) -> str:
    match block:
        case Table():
            return _section(block.title, _table(block)) if block.rows else ""
        case Panel():
            return _drawing(block, "The network, with its inputs and sensors")
        case Exhibit():
            return _section(block.title, _twins(block))
        case Chart():
            return _section(block.title, _chart(block))
        case Verbatim():
            rest = "\n(cut here; the text form is whole)" * (len(block.text) > _LONGEST_TEXT)
            return f"<pre>{as_html(block.text[:_LONGEST_TEXT])}{rest}</pre>"


def _replay(certificate: str) -> str:
    return certificate and (
        f"<p>Download {_links({'certificate.json': certificate})}. This replays the proof with the "
        "independent checker:</p><pre>sensorproof verify certificate.json</pre>"
    )


def _repeat(command: Command | None) -> str:
    if command is None:
        return ""
    start = f"With {_links(command.files)}, this" if command.files else "This"
    line = as_html(shlex.join(["sensorproof", *command.arguments]))
    return f'<p>{start} asks the question again:</p><pre id="command">{line}</pre>'


def _links(downloads: Mapping[str, str]) -> str:
    return ", ".join(
        f'<a download="{name}" href="{_data("application/octet-stream", text.encode())}">{name}</a>'
        for name, text in downloads.items()
    )


def _setting(question: Question) -> str:
    network = question.network
    name = f"{network.name}: " if network.name else ""
    inputs = f"input{'s' * (len(question.inputs) > 1)} {listing(question.names(question.inputs))}"
    assumed = {
        "prior knowledge of the weights": question.priors.constrains,
        "masses other than 1": question.masses,
        joining_note(network): network.joined,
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

    figure = partial(figure_of, None, exhibit.question, responses)
    title = "Step responses of both weight vectors"
    return drawing + _chart(Chart(title, figure, _caption(exhibit, responses)))


def _chart(chart: Chart) -> str:
    image = _data("image/svg+xml", rendered(chart.draw(), "svg"))
    return (
        f'<figure><img src="{image}" alt="{as_html(chart.title)}">'
        f"<figcaption>{as_html(chart.caption)}</figcaption></figure>"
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
    return f"<h2>{as_html(title)}</h2>\n{body}" if title else body


def _lines(parts: Iterable[str]) -> str:
    return "\n".join(filter(None, parts))


def _data(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _style() -> str:
    return f"<style>\n{files(__package__).joinpath('style.css').read_text('utf-8')}</style>"
