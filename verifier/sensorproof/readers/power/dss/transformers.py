"""Transformers and their codes. Taps are taken as neutral."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from sensorproof.readers.power.dss.elements import (
    Branch,
    Element,
    Surroundings,
    count_of,
    is_delta,
    items,
    value_of,
)
from sensorproof.readers.power.reactances import Value, product, triangle

_PER_WINDING = {"buses": "bus", "conns": "conn", "kvs": "kv", "kvas": "kva", "taps": "tap"}
_PAIRS = {"xhl": 0, "x12": 0, "xhx": 0, "xht": 1, "x13": 1, "xlt": 2, "x23": 2, "xxt": 2}


class Transformer(Element):
    """`tests` are the percent reactances of the pairs of windings, 1-2, 1-3 and so on.

    `xhl` and its like wait in `named_tests`, and replace the first three when an edit ends.
    """

    def __init__(self, kind: str, name: str, circuit: Surroundings) -> None:
        super().__init__(kind, name, circuit)
        self.named_tests = ["10" if kind == "autotrans" else "7", "35", "30"]
        self.tests, self.is_stale, self.stated = self.named_tests[:1], False, False
        if kind == "xfmrcode":  # OpenDSS leaves a code that states no reactance without one.
            self.tests = ["0"]
        self.active = 1
        self._wind(2)

    def _wind(self, count: int) -> None:
        self.terminals = count
        self.windings = [{"kv": "12.47", "kva": "1000", "conn": "wye"} for _ in range(count)]
        self.windings[0]["kv"] = "115" if self.kind == "autotrans" else "12.47"
        pairs = count * (count - 1) // 2
        self.tests = (self.tests + ["30"] * pairs)[:pairs]
        self.connections = {k: bus for k, bus in self.connections.items() if k <= count}

    def set(self, name: str, value: str) -> None:
        if name == "windings":
            self._wind(max(count_of(value, 2), 2))
        elif name == "wdg":
            self.active = count_of(value, 0) or self.active
        elif name in _PER_WINDING:
            for winding, each in enumerate(items(value), 1):
                self._set_winding(winding, _PER_WINDING[name], each)
            self.active = self.terminals
        elif name == "kva" and (self.active == 1 or self.terminals == 2):
            for rated in self.windings:
                rated["kva"] = value
        elif name in _PER_WINDING.values():
            self._set_winding(self.active, name, value)
        elif name in _PAIRS:
            self.named_tests[_PAIRS[name]], self.is_stale, self.stated = value, True, True
        elif name == "xscarray":
            given = items(value)[: len(self.tests)]
            self.tests[: len(given)], self.stated = given, True
        elif name != "xfmrcode":
            super().set(name, value)
        elif code := self.named(name, value):
            self._take(code)
        else:
            self.tests, self.is_stale = ["?"] * len(self.tests), False

    def _set_winding(self, winding: int, name: str, value: str) -> None:
        if winding > self.terminals:
            self.circuit.remark("values for a winding that is not there were ignored", str(self))
        elif name == "bus":
            self.connections[winding] = value
        else:
            self.windings[winding - 1][name] = value

    def _take(self, model: Element) -> None:
        assert isinstance(model, Transformer)
        windings, tests = [dict(each) for each in model.windings], list(model.tests)
        self.set_phases(model.phases)
        self._wind(model.terminals)
        self.windings, self.tests = windings, tests
        self.named_tests, self.stated = list(model.named_tests), model.stated

    def copy(self, model: Element) -> None:
        self._take(model)
        self.frequency = model.frequency

    def end_edit(self) -> None:
        if self.is_stale and self.terminals <= 3:
            self.tests = self.named_tests[: len(self.tests)]
        self.is_stale = False

    def _squared_voltage(self, winding: int) -> Value:
        """From line to line, in the three-phase system that this winding is a part of."""
        rated = self.windings[winding - 1]
        kv = value_of(rated["kv"])
        if self.phases == 1:
            between_lines = len(self._phases(winding, [1])) == 2
        else:
            between_lines = self.phases <= 3 or is_delta(rated["conn"])
        return product(kv, kv, Fraction(1 if between_lines else 3))

    def _phases(self, winding: int, closed: list[int]) -> frozenset[int]:
        """A single winding has two ends, either of which may be the neutral."""
        ends = [1, 2] if self.phases == 1 else closed
        return frozenset(self.node(winding, k) for k in ends) & {1, 2, 3}

    def squared_ratios(self) -> Iterator[tuple[str, str, Fraction]]:
        for winding in range(2, self.terminals + 1):
            ratio = product(self._squared_voltage(winding), over=[self._squared_voltage(1)])
            yield self.bus(1), self.bus(winding), ratio or Fraction(1)

    def rated_level(self) -> Value:
        return self._squared_voltage(1)

    def branches(self, frequency: Value) -> Iterator[Branch]:
        """The two halves of a centre-tapped winding are on one bus, and count as the first."""
        live = [k for k in range(self.terminals, 0, -1) if self.closed(k)]
        windings = sorted({self.bus(k): k for k in live}.values())
        if len(windings) < 2:
            return
        if not self.stated and self.tests[0] != "0":
            self.circuit.remark("x is OpenDSS's default, as none is stated", str(self))
        if any(value_of(rated.get("tap", "1")) != 1 for rated in self.windings):
            self.circuit.remark("x is that of the neutral tap", str(self))
        ends, ohms = [self.bus(k) for k in windings], self._ohms_per_percent(frequency)
        tests = dict(zip(combinations(range(1, self.terminals + 1), 2), self.tests, strict=True))
        pairs = [product(value_of(tests[p]) or None, ohms) for p in combinations(windings, 2)]
        found = [(ends[0], other, pairs[0] if len(ends) == 2 else None) for other in ends[1:]]
        phases = self._phases(1, self.closed(1)) or frozenset([1])
        across = self.phases == 1 and len(phases) == 2
        for tail, head, x in triangle(ends, pairs) if len(ends) == 3 else found:
            yield Branch(
                tail, head, product(x, Fraction(3)) if across else x, self.bus(1), phases, across
            )

    def _ohms_per_percent(self, frequency: Value) -> Value:
        """Of the equivalent star, on the first winding's side and rating."""
        above = self._squared_voltage(1), Fraction(10 * self.phases, 3), frequency
        return product(*above, over=[value_of(self.windings[0]["kva"]), self.frequency])
