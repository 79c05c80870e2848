"""PSS/E, CIM/CGMES and the other formats of transmission grids, read through pypowsybl.

A node is a set of buses that closed switches join. Reactances are per unit. PowSyBl holds them as
floats in ohms, so they are rounded to 12 digits, which gives back a file's own decimals.
"""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from math import isfinite
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import number, plural, reciprocal
from sensorproof.readers.power import powsybl_files
from sensorproof.readers.power.psse_sections import Sections
from sensorproof.readers.power.reactances import triangle

Row = dict[str, Any]
Branches = Iterator[tuple[str, str, str | None]]

_LEFT_OUT = {"hvdc_lines": "DC line", "dc_lines": "DC line"}
_MADE_UP = re.compile(r"_?[0-9a-f]{8}-?[0-9a-f]{4}.*", re.I)
_ANGLE_REFERENCE = re.compile(rb"AngleRefTopologicalNode\s+rdf:resource=.#?_?([^\"']+)")


def read(source: Source, format: str) -> Draft:
    title = powsybl_files.FORMATS[format].title
    pypowsybl = _library(title)
    files = powsybl_files.parts(source, format)
    raw = Sections.of(files["network.raw"].decode()) if "network.raw" in files else None
    try:
        network = pypowsybl.network.load_from_binary_buffers([powsybl_files.zipped(files)])
    except pypowsybl.PyPowsyblError as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"pypowsybl cannot read this as {title}: {cause}") from None
    grid = _Grid(network, raw.base_power if raw else 100, format)
    draft = grid.draft(raw.isolated() if raw else set())
    if raw:
        raw.complete(draft)
    if not draft.inputs:
        references = (m.decode() for data in files.values() for m in _ANGLE_REFERENCE.findall(data))
        draft.inputs = [draft.aliases[bus] for bus in references if bus in draft.aliases]
    return draft


def _library(title: str) -> Any:
    """It logs on import that it lacks extras of its own, which are not needed here."""
    disabled = logging.root.manager.disable
    logging.disable(logging.WARNING)
    try:
        import pypowsybl
    except ImportError:
        raise InputError(
            f"reading {title} needs pypowsybl: pip install pypowsybl "
            "(the extra sensorproof[powsybl])"
        ) from None
    finally:
        logging.disable(disabled)
    return pypowsybl


class _Grid:
    def __init__(self, network: Any, base_power: float, format: str) -> None:
        self.network, self.base_power, self.format = network, base_power, format
        self.voltages = {k: row["nominal_v"] for k, row in self._table("voltage_levels").items()}
        self.names: dict[str, str] = {}

    def _table(self, *names: str) -> dict[str, Row]:
        """The first of these that this version of pypowsybl has."""
        for name in names:
            if getter := getattr(self.network, f"get_{name}", None):
                rows: dict[str, Row] = getter().to_dict("index")
                return rows
        return {}

    def draft(self, isolated: set[str]) -> Draft:
        draft = Draft()
        self._add_buses(draft, isolated)
        boundary = self._table("boundary_lines", "dangling_lines")
        for noun, rows, branches in (
            ("line", self._table("lines"), self._line),
            ("transformer", self._table("2_windings_transformers"), self._transformer),
            ("three-winding transformer", self._table("3_windings_transformers"), self._star),
            ("tie line", _tie_lines(boundary), self._line),
        ):
            found = [list(branches(row)) for row in rows.values()]
            for tail, head, x in (branch for each in found for branch in each):
                draft.add_edge(tail, head, {"weight": reciprocal(x)})
            draft.left_out(found.count([]), noun, "open or out of service")
        unpaired = sum(not row["tie_line_id"] for row in boundary.values())
        draft.left_out(unpaired, "line", "to a bus outside the model")
        for table, noun in _LEFT_OUT.items():
            draft.left_out(len(self._table(table)), noun, "DC has no reactance")
        draft.inputs = self._slacks()
        draft.notes.append(f"x is per unit on {self.base_power:g} MVA, and taps are ignored")
        return draft

    def _add_buses(self, draft: Draft, isolated: set[str]) -> None:
        """A node has the name of its first bus, and answers to the ids and names of all."""
        buses = self._table("bus_breaker_view_buses")
        labels = {bus: " ".join(row["name"].split()) for bus, row in buses.items()}
        uses: dict[str, set[str]] = defaultdict(set)
        for bus, row in buses.items():
            uses[labels[bus]].add(row["bus_id"])
        live = {bus: row["bus_id"] for bus, row in buses.items() if row["bus_id"]}
        live = {bus: node for bus, node in live.items() if bus not in isolated}
        for bus, node in live.items():
            label = labels[bus] if labels[bus] and len(uses[labels[bus]]) == 1 else bus
            name = label if _MADE_UP.fullmatch(bus) and label not in buses else bus
            if self.format in ("psse", "ieee-cdf") and re.fullmatch(r"B\d+", bus):
                name = bus[1:]
            self.names.setdefault(node, name.strip())
            draft.aliases |= dict.fromkeys((label, name, bus), self.names[node])
        draft.nodes = list(self.names.values())
        draft.left_out(len(buses) - len(live), "bus", "out of service, or nothing is connected")
        if len(live) > len(self.names):
            joined = plural(len(live) - len(self.names), "bus")
            draft.notes.append(f"joined {joined} to others, through closed switches")

    def _end(self, row: Row, side: int) -> str | None:
        return self.names.get(row[f"bus{side}_id"]) if row[f"connected{side}"] else None

    def _per_unit(self, ohms: float, kv: float, other_kv: float) -> str | None:
        x = ohms * self.base_power / (kv * other_kv) if kv * other_kv else float("nan")
        return f"{x:.12g}" if isfinite(x) else None

    def _line(self, row: Row, sides: tuple[int, int] = (1, 2)) -> Branches:
        """`sides` are those whose voltages the ohms refer to."""
        if (tail := self._end(row, 1)) and (head := self._end(row, 2)):
            kv, other_kv = (self.voltages[row[f"voltage_level{side}_id"]] for side in sides)
            yield tail, head, self._per_unit(row["x"], kv, other_kv)

    def _transformer(self, row: Row) -> Branches:
        return self._line(row, (2, 2))

    def _star(self, row: Row) -> Branches:
        live = {side: bus for side in (1, 2, 3) if (bus := self._end(row, side))}
        pairs = [(a, b) for a in live for b in live if a < b]
        kv = row["rated_u0"]
        tests = [self._per_unit(row[f"x{a}"] + row[f"x{b}"], kv, kv) for a, b in pairs]
        if len(pairs) == 1:
            yield live[pairs[0][0]], live[pairs[0][1]], tests[0]
        elif pairs:
            for tail, head, x in triangle(list(live.values()), list(map(number, tests))):
                yield tail, head, None if x is None else str(x)

    def _slacks(self) -> list[str]:
        nodes = self.network.get_extensions("slackTerminal").get("bus_id", ())
        return [self.names[node] for node in nodes if node in self.names]


def _tie_lines(halves: dict[str, Row]) -> dict[str, Row]:
    """Each as a line, from the two halves that meet at a boundary."""
    lines: dict[str, Row] = {}
    for half in halves.values():
        if half["tie_line_id"]:
            side = 2 if half["tie_line_id"] in lines else 1
            line = lines.setdefault(half["tie_line_id"], {"x": 0})
            line["x"] += half["x"]
            line[f"bus{side}_id"], line[f"connected{side}"] = half["bus_id"], half["connected"]
            line[f"voltage_level{side}_id"] = half["voltage_level_id"]
    return lines
