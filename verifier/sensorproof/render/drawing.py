"""Draw a panel: scale the layout, mark the inputs and sensors, and name what there is room for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sensorproof.model.network import Network
from sensorproof.render.escaping import as_label
from sensorproof.render.labels import Labeller, extent
from sensorproof.render.layout import corners, layout
from sensorproof.render.picture import RED, Line, Mark, Pen, Picture, Symbol, Words
from sensorproof.render.scene import DIFFERS, INPUT, NODE, SENSOR, Panel, Scene

WIDTH = 640.0
_TALLEST = 620.0
_ROOMY_EDGE = 26.0
_CRAMPED_EDGE = 15.0
_MOST_NAMED = 40
_EDGES_A_NODE = 3
_GAP = 28.0


@dataclass(frozen=True)
class _Excerpt:
    """A part of a network, with the positions that its nodes and edges have in the whole."""

    network: Network
    nodes: Sequence[int]
    edges: Sequence[int]
    inputs: Sequence[int]


def draw(panel: Panel) -> Picture:
    """The scenes go side by side where there is room, and else one above the other."""
    part, whole = _excerpt(panel), panel.question.network
    places = layout(part.network, part.inputs)
    low, high = corners(places)
    span, count = high - low + 1e-9 * (1 + 1j), len(panel.scenes)
    unit = min(panel.edge_length, (WIDTH / count - 2 * _GAP) / span.real, _TALLEST / span.imag)
    abreast = unit >= _ROOMY_EDGE
    if not abreast:
        unit = min(panel.edge_length, (WIDTH - _GAP) / span.real, _TALLEST / span.imag)
    picture, *others = (_scene(scene, part, places, unit) for scene in panel.scenes)
    for other in others:
        corner = picture.size.real + _GAP if abreast else 1j * (picture.size.imag + _GAP / 2)
        picture = picture.beside(other, corner)
    picture = picture.above(_legend(picture), 8)
    if len(part.nodes) < len(whole.nodes):
        note = f"Only a part is drawn: {len(part.nodes):,} of {len(whole.nodes):,} nodes."
        picture = picture.above(_line_of(Words(0, note, 9)), 2)
    return picture


def _excerpt(panel: Panel) -> _Excerpt:
    """All of the network if it is small enough, and else the nodes nearest to the focus."""
    network, budget = panel.question.network, _EDGES_A_NODE * max(panel.most, 100)
    nodes: Sequence[int] = range(len(network.nodes))
    if len(nodes) > panel.most or len(network.edges) > budget:
        nodes = _nearest(network, panel.focus or panel.question.inputs, panel.most, budget)
    place = {node: k for k, node in enumerate(nodes)}
    edges = sorted({e for node in nodes for other, e in network.adjacent[node] if other in place})
    ends = tuple((place[a], place[b]) for a, b in map(network.edges.__getitem__, edges))
    inputs = [place[node] for node in panel.question.inputs if node in place]
    return _Excerpt(Network(tuple(panel.question.names(nodes)), ends), nodes, edges, inputs)


def _nearest(network: Network, starts: Sequence[int], most: int, budget: int) -> list[int]:
    queue, seen, kept = list(starts), set(starts), dict[int, None]()
    for node in queue:
        neighbours = [other for other, _ in network.adjacent[node]]
        budget -= sum(other in kept for other in neighbours)
        if len(kept) == most or budget < 0:
            break
        kept[node] = None
        queue += [other for other in neighbours if other not in seen]
        seen.update(neighbours)
    return list(kept)


def _scene(scene: Scene, part: _Excerpt, places: Sequence[complex], unit: float) -> Picture:
    points, network = [unit * z for z in places], part.network
    scale = min(1.0, max(0.35, unit / _ROOMY_EDGE))
    lines = []
    for k, (edge, (a, b)) in enumerate(zip(part.edges, network.edges, strict=True)):
        pen = scene.pens[edge]
        hint = f"edge {network.edge_label(k)}" + (pen.meaning and f": {pen.meaning}")
        lines.append(Line(points[a], points[b], pen, max(scale, 0.7), hint))
    marks = [_marks(scene, part, k, at, scale) for k, at in enumerate(points)]
    flat = [mark for group in sorted(marks, key=lambda group: group[0].radius) for mark in group]
    words = _names(part, marks, labeller := Labeller(lines, flat), unit)
    if scene.weights:
        for edge, line in zip(part.edges, lines, strict=True):
            colour = RED if line.pen is DIFFERS else "#555555"
            weight = Words(
                (line.start + line.end) / 2, scene.weights[edge], 9, colour == RED, colour
            )
            words += filter(None, [labeller.place(weight, 2, insist=True)])
    rims = [mark.at + side * 1.2 * mark.radius * (1 + 1j) for mark in flat for side in (1, -1)]
    low, high = corners(rims + extent(words))
    picture = Picture(high - low).beside(Picture(high, lines, flat, words), -low)
    return _line_of(Words(0, scene.title, 11, True)).above(picture, 6) if scene.title else picture


def _marks(scene: Scene, part: _Excerpt, k: int, at: complex, scale: float) -> list[Mark]:
    """The marks of one node, largest first."""
    node, name = part.nodes[k], part.network.nodes[k]
    roles = {
        scene.mark: node in scene.marked,
        INPUT: k in part.inputs,
        SENSOR: node in scene.sensors,
    }
    symbols = [symbol for symbol, holds in roles.items() if holds]
    hint = ", ".join([f"node {name}", *(symbol.meaning for symbol in symbols)])
    if roles[INPUT] or (symbols and len(scene.sensors) + len(scene.marked) <= _MOST_NAMED):
        scale = max(scale, 0.8)
    elif symbols:
        scale = max(scale, 0.42)
    around = {scene.mark: 2.0} if roles[INPUT] else {}
    return [Mark(at, x, scale * around.get(x, 1), hint) for x in symbols or [NODE]]


def _names(
    part: _Excerpt, marks: Sequence[Sequence[Mark]], labeller: Labeller, unit: float
) -> list[Words]:
    """Inputs and sensors come first. In a cramped drawing only they are named, if they are few."""
    names = part.network.nodes
    order = sorted(range(len(names)), key=lambda k: -marks[k][0].radius)
    if unit < _CRAMPED_EDGE:
        order = [k for k in order if marks[k][0].symbol is not NODE]
        if len(order) > _MOST_NAMED:
            order = [k for k in order if k in part.inputs][:_MOST_NAMED]
    size, words = min(10.0, max(7.5, unit / 3.6)), []
    for k in order:
        mark = marks[k][0]
        name = Words(mark.at, as_label(names[k], 18), size, bold=mark.symbol is not NODE)
        words.append(labeller.place(name, mark.radius, insist=len(order) <= _MOST_NAMED))
    return list(filter(None, words))


def _legend(picture: Picture) -> Picture:
    symbols = sorted({mark.symbol for mark in picture.marks}, key=lambda x: x.meaning)
    pens = sorted({line.pen for line in picture.lines}, key=lambda x: x.meaning)
    used: list[Pen | Symbol] = [*symbols, *pens]
    legend, x = Picture(0), 0.0
    for style in (style for style in dict.fromkeys(used) if style.meaning):
        if isinstance(style, Pen):
            key = Picture(24 + 16j, lines=[Line(8j, 22 + 8j, style)])
        else:
            key = Picture(15 + 16j, marks=[Mark(7 + 8j, style, min(1, 6 / style.radius))])
        key = key.beside(_line_of(Words(0, style.meaning, 9)), key.size.real + 2 + 1j)
        legend, x = legend.beside(key, x), x + key.size.real + 12
    return legend


def _line_of(words: Words) -> Picture:
    height = words.size + 5
    return Picture(complex(words.width, height), words=[replace(words, at=0.5j * height)])
