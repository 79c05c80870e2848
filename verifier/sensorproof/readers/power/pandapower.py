"""pandapower networks, read as plain tables: its own loader builds the objects a file names.

A node is a bus, named by its index. Reactances are in ohms where all buses have one nominal
voltage, and otherwise per unit. Taps, phase shifts and shunts are ignored.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.model.network import EDGE_COLUMNS
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.labels import apply_labels
from sensorproof.readers.common.values import NO, number, plural, reciprocal, text_of
from sensorproof.readers.power.formulas import square_root
from sensorproof.readers.power.reactances import Value, product, triangle

Row = Mapping[str, Any]
Tables = Mapping[str, Mapping[str, Row]]
Branches = Iterator[tuple[str, str, Value]]

_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}
_LEFT_OUT = {
    "dcline": "DC line",
    "line_dc": "DC line",
    "bus_dc": "DC bus",
    "vsc": "VSC converter",
    "b2b_vsc": "back-to-back VSC converter",
    "bi_vsc": "bipolar VSC converter",
    "vsc_bipolar": "bipolar VSC converter",
    "vsc_stacked": "stacked VSC converter",
}
_USED = (*_SWITCHED.values(), "bus", "impedance", "tcsc", "switch", "ext_grid", "gen", *_LEFT_OUT)
_PERCENT = Fraction(1, 100)
# pandapower splits a switch's impedance with R/X = 2.
_REACTIVE_SHARE = square_root(Fraction(1, 5))


def is_network(data: Any) -> bool:
    if not isinstance(data, dict):
        return False
    return data.get("_class") == "pandapowerNet" or {"bus", "line"} <= data.keys()


def from_json(data: Any, loads: Callable[[str], Any]) -> Draft:
    net = _unwrap(data, loads)
    if not isinstance(net, dict) or "bus" not in net:
        raise InputError("this JSON is no pandapower network: it has no table of buses")
    tables = {name: _table(name, _unwrap(net[name], loads)) for name in _USED if name in net}
    return from_tables(tables, _unwrap(net.get("sn_mva"), loads))


def _unwrap(value: Any, loads: Callable[[str], Any]) -> Any:
    if isinstance(value, dict) and "_object" in value:
        value = value["_object"]
    return loads(value) if isinstance(value, str) and value.startswith("{") else value


def _table(name: str, frame: Any) -> dict[str, Row]:
    """Rows by index, from a data frame in pandas' `split` or `columns` form."""
    try:
        if isinstance(frame.get("data"), list):
            pairs = zip(frame["index"], frame["data"], strict=True)
            return {_index(i): dict(zip(frame["columns"], row, strict=True)) for i, row in pairs}
        indices = dict.fromkeys(index for column in frame.values() for index in column)
        return {_index(i): {key: cells.get(i) for key, cells in frame.items()} for i in indices}
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"the table {name} is damaged") from None


def _index(value: Any) -> str:
    return str(value).removesuffix(".0")


def _is_on(row: Row, column: str = "in_service") -> bool:
    return str(row.get(column)).lower() not in NO | {"0", "0.0"}


def from_tables(tables: Tables, base_power: Any) -> Draft:
    return _Grid(tables, number(base_power) or Fraction(1)).draft()


class _Grid:
    def __init__(self, tables: Tables, base_power: Fraction) -> None:
        self.tables = tables
        self.buses = {name: row for name, row in tables["bus"].items() if _is_on(row)}
        self.voltages = {name: number(row.get("vn_kv")) for name, row in self.buses.items()}
        levels = set(self.voltages.values())
        self.in_ohms = len(levels) == 1 and all(levels)
        self.base = next(filter(None, levels)) ** 2 if self.in_ohms else base_power
        self.open = {
            (_SWITCHED.get(str(row.get("et"))), _index(row.get("element")), _index(row.get("bus")))
            for row in tables.get("switch", {}).values()
            if not _is_on(row, "closed")
        }

    def draft(self) -> Draft:
        draft = Draft()
        for name, row in self.buses.items():
            draft.add_node(name, row)
        draft.left_out(len(self.tables["bus"]) - len(self.buses), "bus", "out of service")
        for table, noun, branches in (
            ("line", "line", self._line),
            ("trafo", "transformer", self._transformer),
            ("trafo3w", "three-winding transformer", self._three_windings),
            ("impedance", "impedance", self._impedance),
            ("tcsc", "series compensator", self._compensator),
            ("switch", "bus switch", self._switch),
        ):
            draft.left_out(self._add(draft, table, branches), noun, "open or out of service")
        for table, noun in _LEFT_OUT.items():
            draft.left_out(len(self.tables.get(table, {})), noun, "DC has no reactance")
        draft.notes += self._simplifications()
        draft.inputs = self._slacks()
        if not self.in_ohms:
            draft.notes.append(f"there are several voltages, so x is per unit on {self.base} MVA")
        labels = {name: text_of(row.get("name")) or "" for name, row in self.buses.items()}
        apply_labels(draft, {k: v for k, v in labels.items() if number(v) is None}, as_names=False)
        return draft

    def _simplifications(self) -> Iterator[str]:
        def rows(*tables: str) -> list[Row]:
            return [r for name in tables for r in self.tables.get(name, {}).values() if _is_on(r)]

        if count := len(rows("tcsc")):
            yield f"no weight for {plural(count, 'series compensator')} (TCSC), whose x is variable"
        if count := sum(_differ(r, "tap_pos", "tap_neutral") for r in rows("trafo", "trafo3w")):
            yield f"x is that of the neutral tap for {plural(count, 'transformer')} on another tap"
        if count := sum(_differ(row, "xft_pu", "xtf_pu") for row in rows("impedance")):
            yield f"x is xft_pu for {plural(count, 'impedance')} whose two directions differ"

    def _add(self, draft: Draft, table: str, branches: Callable[[Row], Branches]) -> int:
        """Add a table's branches, and count its elements that are left out."""
        left_out = 0
        for index, row in self.tables.get(table, {}).items():
            found = list(branches(row))
            for bus in (bus for branch in found for bus in branch[:2]):
                if bus not in self.tables["bus"]:
                    raise InputError(f"{table} {index} names bus {bus[:40]}, which does not exist")
            on = _is_on(row, "closed" if table == "switch" else "in_service")
            live = [each for each in found if on and self._joins(table, index, each[:2])]
            if len(live) == 1 and len(found) == 3:
                live = [(*live[0][:2], self._pairs(row)[found.index(live[0])])]
            left_out += bool(found) and not live
            priors = {k: v for k, v in row.items() if str(k).lower() in (*EDGE_COLUMNS, "target")}
            for tail, head, x in live:
                draft.add_edge(tail, head, priors | {"weight": reciprocal(x)})
        return left_out

    def _joins(self, table: str, index: str, ends: tuple[str, str]) -> bool:
        return all(bus in self.buses and (table, index, bus) not in self.open for bus in ends)

    def _slacks(self) -> list[str]:
        grids = list(self.tables.get("ext_grid", {}).values())
        grids += [r for r in self.tables.get("gen", {}).values() if str(r.get("slack")) == "True"]
        buses = (_index(row.get("bus")) for row in grids if _is_on(row))
        return [bus for bus in buses if bus in self.buses]

    def _from_ohms(self, x: Value, bus: str) -> Value:
        voltage = self.voltages.get(bus)
        return product(x, self.base, over=(voltage, voltage))

    def _line(self, row: Row) -> Branches:
        tail, head = _buses(row, "from_bus", "to_bus")
        x = product(*_numbers(row, "x_ohm_per_km", "length_km"), over=[_parallel(row)])
        yield tail, head, self._from_ohms(x, tail)

    def _transformer(self, row: Row) -> Branches:
        high, low = _buses(row, "hv_bus", "lv_bus")
        power, voltage = _numbers(row, "sn_mva", "vn_lv_kv")
        x = product(_reactive(row, ""), voltage, voltage, over=[power, _parallel(row)])
        yield high, low, self._from_ohms(x, low)

    def _pairs(self, row: Row) -> list[Value]:
        """Each pair's test is stated on the smaller rating of its two windings."""
        pairs = []
        for test, sides in (("hv", ("hv", "mv")), ("lv", ("hv", "lv")), ("mv", ("mv", "lv"))):
            power = min(number(row.get(f"sn_{side}_mva")) or Fraction(0) for side in sides)
            voltage = number(row.get("vn_hv_kv"))
            x = product(_reactive(row, f"_{test}"), voltage, voltage, over=[power])
            pairs.append(self._from_ohms(x, _index(row.get("hv_bus"))))
        return pairs

    def _three_windings(self, row: Row) -> Branches:
        return triangle(_buses(row, "hv_bus", "mv_bus", "lv_bus"), self._pairs(row))

    def _impedance(self, row: Row) -> Branches:
        tail, head = _buses(row, "from_bus", "to_bus")
        x, power = _numbers(row, "xft_pu", "sn_mva")
        yield tail, head, product(x, self.base, over=[power])

    def _compensator(self, row: Row) -> Branches:
        tail, head = _buses(row, "from_bus", "to_bus")
        yield tail, head, None

    def _switch(self, row: Row) -> Branches:
        if row.get("et") == "b":
            tail, head = _buses(row, "bus", "element")
            impedance = max(number(row.get("z_ohm")) or Fraction(0), Fraction(0))
            yield tail, head, self._from_ohms(product(impedance, _REACTIVE_SHARE), tail)


def _buses(row: Row, *columns: str) -> list[str]:
    return [_index(row.get(column)) for column in columns]


def _numbers(row: Row, *columns: str) -> list[Value]:
    return [number(row.get(column)) for column in columns]


def _differ(row: Row, *columns: str) -> bool:
    return len(set(_numbers(row, *columns)) - {None}) > 1


def _parallel(row: Row) -> Fraction:
    return number(row.get("parallel")) or Fraction(1)


def _reactive(row: Row, side: str) -> Value:
    """A transformer's reactance on its own rating. The square root is rounded to 15 digits."""
    whole, real = _numbers(row, f"vk{side}_percent", f"vkr{side}_percent")
    if whole is None or not real:
        return product(whole, _PERCENT)
    return product(square_root(whole**2 - real**2), _PERCENT if whole > 0 else -_PERCENT)
