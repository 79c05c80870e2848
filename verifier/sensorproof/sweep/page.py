"""The atlas as one HTML page that needs no network and no script."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from itertools import groupby

from sensorproof.model.result import Verdict
from sensorproof.render.text import short
from sensorproof.sweep import report as prose
from sensorproof.sweep.enumeration import Sensors
from sensorproof.sweep.pictures import picture
from sensorproof.sweep.result import Atlas, Conclusion, Summary

FORMAT = 1

_STYLE = """
:root{color-scheme:light dark;--ink:#1c2430;--soft:#586475;--line:#d5dae2;--paper:#fff;--on:#1558b0}
@media(prefers-color-scheme:dark){
:root{--ink:#e4e8ee;--soft:#9ba7b8;--line:#39424f;--paper:#14181e;--on:#7db2f7}}
body{font:15px/1.5 system-ui,sans-serif;color:var(--ink);background:var(--paper);
max-width:74rem;margin:2rem auto;padding:0 1rem}
h1{font-size:1.5rem;line-height:1.3}h2{font-size:1.15rem;margin:1.6rem 0 .6rem}a{color:var(--on)}
.scroll{overflow-x:auto}table{border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{padding:.15rem .7rem;text-align:right;border-bottom:1px solid var(--line);white-space:nowrap}
dl{display:grid;grid-template-columns:max-content minmax(0,52rem);gap:.4rem 1rem}
dt{font-weight:600}dd{margin:0}label{margin-right:1rem;white-space:nowrap}
.cards{display:grid;grid-template-columns:repeat(auto-fill,minmax(18rem,1fr));gap:.8rem}
article{border:1px solid var(--line);border-radius:8px;padding:.7rem;min-width:0}
article:target{outline:3px solid var(--on)}
h3{font-size:1rem;margin:0;display:flex;justify-content:space-between}
h3 span{font-size:.8rem;padding:.1rem .6rem;border-radius:1rem;background:#8883}
.necessary h3 span{background:#2a94}.sufficient-only h3 span{background:#f904}
.pair{display:flex;gap:.6rem;justify-content:space-around}figure{margin:.5rem 0;text-align:center}
figcaption,summary,details,.key{font-size:.85rem;color:var(--soft)}summary{cursor:pointer}
details p{margin:.5rem 0 .1rem}svg{max-width:100%;height:auto}
path{stroke:var(--soft);stroke-width:1.5}rect{fill:var(--paper);stroke:var(--ink)}
text{font-size:11px;text-anchor:middle;fill:var(--ink)}
.on rect{fill:var(--on);stroke:var(--on)}.on text{fill:var(--paper);font-weight:700}
"""
_FILTER = (
    "body:has(#{0}:checked) :is(article:not(.{0},:target),"
    "section:not(:has(.{0},:target))){{display:none}}"
)
_GRAPH_NAME = re.compile(r"\b(?:tree|cyclic)\d+-\d+")


def page(atlas: Atlas) -> str:
    kinds = [kind.value for kind in Conclusion if atlas.concluded(kind)]
    kinds += ["open"] * any(graph.open for graph in atlas.graphs)
    by_size = groupby(atlas.graphs, lambda graph: len(graph.network.nodes))
    return "\n".join(
        [
            '<!doctype html><html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width,initial-scale=1">',
            f'<meta name="sensorproof-format" content="{FORMAT}">',
            f"<title>Sensor atlas, up to {atlas.nodes} nodes</title>",
            f"<style>{_STYLE}{''.join(map(_FILTER.format, kinds))}</style>",
            f"<h1>{escape(prose.headline(atlas))}</h1>",
            _table(*prose.sizes_table(atlas)),
            _findings(atlas),
            '<p class="key">The square is the input; filled nodes are sensors. Sets are listed up '
            'to symmetry. Data: <a href="summary.csv">summary.csv</a>, '
            '<a href="verdicts.jsonl">verdicts.jsonl</a>.</p>',
            f"<form>Show {_choice('all')}{''.join(map(_choice, kinds))}</form>",
            *(_section(nodes, graphs) for nodes, graphs in by_size),
            f"<h2>Cost</h2>{_table(*prose.cost_table(atlas))}</html>\n",
        ]
    )


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return f'<div class="scroll"><table>{row("th", header)}{body}</table></div>'


def _findings(atlas: Atlas) -> str:
    link = r'<a href="#\g<0>">\g<0></a>'
    entries = (
        f"<dt>{label}</dt><dd>{_GRAPH_NAME.sub(link, escape(text))}</dd>"
        for label, text in prose.findings(atlas)
        if text
    )
    return f"<dl>{''.join(entries)}</dl>"


def _choice(kind: str) -> str:
    box = f'<input type="radio" name="show" id="{kind}"{" checked" * (kind == "all")}>'
    return f"<label>{box} {kind.replace('-', ' ')}</label> "


def _section(nodes: int, graphs: Iterable[Summary]) -> str:
    cards = "\n".join(map(_card, graphs))
    return f'<section><h2>{nodes} nodes</h2><div class="cards">\n{cards}\n</div></section>'


def _card(graph: Summary) -> str:
    name, figures = escape(graph.network.name), []
    if graph.algorithm1:
        figures.append(_figure(graph, graph.algorithm1, f"Algorithm 1: {len(graph.algorithm1)}"))
    figures.append(_figure(graph, graph.minimum or (), f"Minimum: {prose.bounds_phrase(graph)}"))
    return (
        f'<article id="{name}" class="{graph.conclusion}{" open" * bool(graph.open)}">'
        f"<h3>{name}<span>{graph.conclusion.replace('-', ' ')}</span></h3>"
        f'<div class="pair">{"".join(figures)}</div>{_details(graph)}</article>'
    )


def _figure(graph: Summary, sensors: Sensors, caption: str) -> str:
    return f"<figure><figcaption>{caption}</figcaption>{picture(graph.network, sensors)}</figure>"


def _details(graph: Summary) -> str:
    def listed(title: str, sets: Sequence[Sensors]) -> str:
        return f"<p><b>{title}</b> {escape(' '.join(map(graph.braces, sets)))}</p>" * bool(sets)

    holding, failing, unknown = (graph.counts[verdict] for verdict in Verdict)
    return (
        f"<details><summary>{holding} identify, {failing} fail{f', {unknown} open' * bool(unknown)}"
        f"; {graph.evidence}</summary>"
        + listed("Identify, as do their supersets:", graph.minimal)
        + listed("Fail, as do their subsets:", graph.maximal)
        + listed("Fail with no symmetry left:", graph.rigid)
        + listed("Open:", graph.open)
        + "".join(listed("Twins of", [s]) + _twins(graph, s) for s in graph.twins)
        + "</details>"
    )


def _twins(graph: Summary, sensors: Sensors) -> str:
    pairs = enumerate(zip(*graph.twins[sensors], strict=True))
    rows = [[graph.network.edge_label(edge), *map(short, pair)] for edge, pair in pairs]
    return _table(["edge", "weights", "twin"], rows)
