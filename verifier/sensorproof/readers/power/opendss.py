"""OpenDSS feeders as a single-line diagram: a node a bus, the source's bus as input.

Names are in lower case and without phases. Reactances are those of the positive sequence, in ohms
where all buses have one voltage and otherwise per unit on 1 MVA.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import isqrt

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import exact, number, plural, reciprocal, some
from sensorproof.readers.power.dss_circuit import Circuit, Element, items
from sensorproof.readers.power.dss_script import Script
from sensorproof.readers.power.formulas import postfix
from sensorproof.readers.power.reactances import Value, product, triangle

Branches = Iterator[tuple[str, str, Value]]

_TRANSFORMERS = ("transformer", "autotrans")
_SERIES = ("line", "reactor", "capacitor", "fault", "upfc", *_TRANSFORMERS)
_METRES = {
    "mi": "1609.344", "kf": "304.8", "km": "1000", "m": "1", "me": "1", "ft": "0.3048",
    "in": "0.0254", "cm": "0.01", "mm": "0.001",
}  # fmt: skip
_DEFAULTS = {"length": "1", "x1": "0.1206", "kva1": "1000", "xhl": "7", "xht": "35", "xlt": "30"}


def read(source: Source) -> Draft:
    circuit = Circuit().run(Script().commands(source))
    wired = [element for element in circuit.elements.values() if _buses(element)]
    live = [element for element in wired if element.enabled]
    if not live:
        raise InputError("the script defines no circuit and no lines")
    draft = Draft(nodes=[bus for element in live for bus in _buses(element).values()])
    sources = [element for element in live if element.kind == "vsource"]
    draft.inputs = [bus for element in sources if (bus := _buses(element).get("1"))]
    _add_branches(draft, [element for element in live if element.kind in _SERIES], sources)
    disabled = sum(element.kind in _SERIES and not element.enabled for element in wired)
    draft.left_out(disabled, "element", "disabled")
    if circuit.not_applied:
        draft.notes.append(f"these commands were not applied: {some(circuit.not_applied)}")
    buses = set(draft.nodes)
    spellings = sorted(circuit.spellings | {bus.upper() for bus in buses})
    draft.aliases = {each: each.lower() for each in spellings if each.lower() in buses}
    return draft


def _add_branches(draft: Draft, series: list[Element], sources: list[Element]) -> None:
    voltages = _voltages(series, sources)
    levels = set(voltages.values())
    base = next(iter(levels)) ** 2 if len(levels) == 1 else Fraction(1)
    opened, unknown = 0, []
    for element in series:
        buses = {k: bus for k, bus in _buses(element).items() if k not in element.open_terminals}
        opened += len(buses) < len(_buses(element))
        if element.kind == "line" and len(_buses(element)) < 2:
            raise InputError(f"Line.{element.name[:40]} needs both bus1 and bus2")
        for tail, head, x in _branches(element, buses):
            if element.kind in _TRANSFORMERS:
                x = product(x, base)
            elif len(levels) > 1:
                x = product(x, over=[voltages.get(tail)] * 2)
            draft.add_edge(tail, head, {"weight": reciprocal(x)})
            unknown += [f"{element.kind}.{element.name}"] * (x is None)
    draft.left_out(opened, "element", "open")
    if len(levels) > 1:
        draft.notes.append("there are several voltages, so x is per unit on 1 MVA")
    if unknown:
        count = plural(len(unknown), "branch")
        draft.notes.append(f"no reactance is stated, so no weight, for {count} ({some(unknown)})")


def _buses(element: Element) -> dict[str, str]:
    """The bus of each terminal, by the terminal's number."""
    pairs = ((key[3:], value) for key, value in element.values.items() if key.startswith("bus"))
    buses = {key: value.partition(".")[0].strip() for key, value in pairs if key.isdigit()}
    return {key: bus for key, bus in sorted(buses.items()) if bus}


def _value(element: Element, name: str) -> Value:
    text = element.values.get(name, _DEFAULTS.get(name, ""))
    return postfix(items(text)[:50])


def _voltages(series: list[Element], sources: list[Element]) -> dict[str, Fraction]:
    """Each bus's base voltage: a source's, carried through the ratios of the transformers."""
    steps: dict[str, list[tuple[str, Fraction]]] = defaultdict(list)
    for element in series:
        (first, tail), *others = _buses(element).items()
        for terminal, head in others:
            ratio = product(_value(element, f"kv{terminal}"), over=[_value(element, f"kv{first}")])
            steps[tail].append((head, ratio or Fraction(1)))
            steps[head].append((tail, 1 / (ratio or Fraction(1))))
    found = {bus: kv for s in sources for bus in _buses(s).values() if (kv := _value(s, "basekv"))}
    queue = list(found)
    for bus in queue:
        for other, ratio in steps[bus]:
            if other not in found and exact(found[bus] * ratio):
                found[other] = found[bus] * ratio
                queue.append(other)
    return found


def _branches(element: Element, buses: dict[str, str]) -> Branches:
    """A shunt has one bus, and a centre-tapped transformer two."""
    terminals = list({bus: key for key, bus in reversed(buses.items())}.values())
    terminals.sort()
    ends = [buses[terminal] for terminal in terminals]
    if element.kind not in _TRANSFORMERS:
        if len(ends) == 2:
            yield ends[0], ends[1], _line(element) if element.kind == "line" else _reactor(element)
    elif len(ends) == 2:
        yield ends[0], ends[1], _between_windings(element, "".join(terminals))
    elif len(ends) == 3:
        yield from triangle(ends, [_between_windings(element, pair) for pair in ("12", "13", "23")])
    else:
        yield from ((ends[0], other, None) for other in ends[1:])


def _between_windings(element: Element, pair: str) -> Value:
    """Per unit on 1 MVA, from a percentage of the first winding's rating in kVA."""
    percent = _value(element, {"12": "xhl", "13": "xht", "23": "xlt"}.get(pair, ""))
    return product(percent, Fraction(10), over=[_value(element, "kva1")])


def _line(line: Element) -> Value:
    source = line.values.get("x from", "x1")
    if source not in ("x1", "xmatrix"):
        return None
    x = _value(line, "x1") if source == "x1" else _positive_sequence(line.values["xmatrix"])
    unit, per = (number(_METRES.get(line.values.get(key, "")[:2])) for key in ("units", "x per"))
    return product(x, _value(line, "length"), unit / per if unit and per else Fraction(1))


def _positive_sequence(text: str) -> Value:
    """The mean self reactance less the mean mutual one, from a full or a lower matrix."""
    rows = [items(row) for row in text.split("|")]
    if len(rows) == 1:
        rows = _as_rows(rows[0])
    cells = [[number(cell) for cell in row[: i + 1]] for i, row in enumerate(rows)]
    if not cells or any(len(row) <= i or None in row for i, row in enumerate(cells)):
        return None
    own = [row[-1] or Fraction(0) for row in cells]
    mutual = [cell or Fraction(0) for row in cells for cell in row[:-1]] or [Fraction(0)]
    return sum(own, Fraction(0)) / len(own) - sum(mutual, Fraction(0)) / len(mutual)


def _as_rows(cells: list[str]) -> list[list[str]]:
    size = isqrt(len(cells))
    if size * size == len(cells):
        return [cells[i * size : (i + 1) * size] for i in range(size)]
    return [cells[i * (i + 1) // 2 :][: i + 1] for i in range(isqrt(2 * len(cells)))]


def _reactor(element: Element) -> Value:
    if element.kind != "reactor":
        return None
    impedance = items(element.values.get("z1") or element.values.get("z", ""))
    return number(impedance[1]) if len(impedance) == 2 else _value(element, "x")
