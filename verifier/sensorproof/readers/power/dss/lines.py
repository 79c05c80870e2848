"""Lines, line codes and reactors, whose impedance depends on the order of their properties."""

from fractions import Fraction
from math import log, pi, sqrt

from sensorproof.readers.power.dss import impedances
from sensorproof.readers.power.dss.elements import (
    Element,
    Surroundings,
    count_of,
    is_delta,
    is_yes,
    items,
    value_of,
)
from sensorproof.readers.power.dss.impedances import Impedance, balanced, positive_sequence
from sensorproof.readers.power.formulas import rounded
from sensorproof.readers.power.reactances import Value, product

_METRES = {
    "mi": "1609.344", "kf": "304.8", "km": "1000", "m": "1", "me": "1", "ft": "0.3048",
    "in": "0.0254", "cm": "0.01", "mm": "0.001",
}  # fmt: skip
_SEQUENCE = {"r1": "0.058", "x1": "0.1206", "r0": "0.1784", "x0": "0.4047"}
_EARTH = {"xg": "0.155081", "rho": "100"}
_BY_SEQUENCE = (*_SEQUENCE, "c1", "c0", "b1", "b0")
_BY_MATRIX = ("rmatrix", "xmatrix", "cmatrix")
_BY_GEOMETRY = ("geometry", "spacing", "wires", "cncables", "tscables")


class _Conductors(Element):
    """`z` is for a unit of length. It follows the sequence values only when `refresh` is called."""

    def __init__(self, kind: str, name: str, circuit: Surroundings) -> None:
        super().__init__(kind, name, circuit)
        self.values = _SEQUENCE | _EARTH
        self.by_sequence, self.stated = True, False
        self.unit: Value = None
        self.refresh()

    def refresh(self) -> None:
        pairs = ((self.value(f"{part}1"), self.value(f"{part}0")) for part in "rx")
        self.z = Impedance(*(balanced(self.phases, *pair) for pair in pairs))

    def set(self, name: str, value: str) -> None:
        super().set(name, value)
        self.stated |= name in ("x1", "xmatrix")
        if name in _BY_SEQUENCE or name in _BY_MATRIX:
            self.by_sequence = name in _BY_SEQUENCE
        if name in ("rmatrix", "xmatrix"):
            self.z = self.z._replace(**{name[0]: impedances.parse(value, self.phases)})
        elif name == "units":
            self.unit = value_of(_METRES.get(value[:2], ""))
            if self.unit is None and not value.startswith("n"):
                self.circuit.remark("these are no units to OpenDSS, and count as none", value)

    def copy(self, model: Element) -> None:
        assert isinstance(model, _Conductors)
        self.set_phases(model.phases)
        self.values |= {name: model.values[name] for name in _SEQUENCE}
        self.z, self.frequency, self.stated = model.z, model.frequency, model.stated
        if model.unit not in (None, self.unit):
            self.circuit.remark("like= does not copy the units, in OpenDSS either", str(self))


class LineCode(_Conductors):
    neutral = 3

    def set(self, name: str, value: str) -> None:
        super().set(name, value)
        if name == "nphases":
            self.neutral = self.phases
            self.refresh()
        elif name == "neutral":
            self.neutral = count_of(value, self.neutral)
        elif name == "kron" and is_yes(value) and not self.by_sequence:
            self._reduce()

    def _reduce(self) -> None:
        if 0 < self.neutral <= self.phases > 1:
            reduced = impedances.grounded(self.z, self.neutral - 1)
            self.z = Impedance(*(impedances.without(m, self.neutral - 1) for m in reduced))
            self.phases, self.neutral = self.phases - 1, 0

    def copy(self, model: Element) -> None:
        super().copy(model)
        self.values |= {name: model.values[name] for name in _EARTH}
        if isinstance(model, LineCode) and self.by_sequence and not model.by_sequence:
            self.circuit.remark("like= loses a line code's matrix, in OpenDSS too", str(self))

    def end_edit(self) -> None:
        if self.by_sequence:
            self.refresh()


class Line(_Conductors):
    """`scale` turns the length into the unit of `z`. `is_stale` says that `refresh` is due."""

    terminals = 2

    def __init__(self, kind: str, name: str, circuit: Surroundings) -> None:
        super().__init__(kind, name, circuit)
        self.code: LineCode | None = None
        self.code_unit: Value = None
        self.scale, self.is_stale, self.is_known = Fraction(1), False, True
        self.earth_frequency = self.frequency

    def refresh(self) -> None:
        if self.phases == 1:
            self.values |= {"r0": self.values["r1"], "x0": self.values["x1"]}
        super().refresh()
        self.is_stale = False

    def set(self, name: str, value: str) -> None:
        unit, phases = self.unit, self.phases
        if name == "phases" and not self.by_sequence:
            if count_of(value, phases) != phases:
                self.circuit.remark("phases= cannot change a matrix or a geometry", str(self))
            return
        super().set(name, value)
        if name == "phases" and self.phases != phases:
            self.refresh()
        elif name == "units" and self.code:
            self.scale = _ratio(self.unit, self.code_unit)
        elif name == "units":
            self.scale *= _ratio(self.unit, unit)
        elif name == "linecode":
            self._take(self.named(name, value))
        elif name in _BY_SEQUENCE or name in _BY_MATRIX or (name == "switch" and is_yes(value)):
            self._state_directly(name)
        elif name in _BY_GEOMETRY:
            self.is_known = self.by_sequence = False
            if name in _BY_GEOMETRY[:2] and (layout := self.named(f"line{name}", value)):
                self.set_phases(layout.phases)
        elif name in _EARTH:
            self.earth_frequency = self.frequency

    def _state_directly(self, name: str) -> None:
        if name == "switch":
            self.values |= dict.fromkeys(_SEQUENCE, "1") | {"length": "0.001"}
            self.stated = True
        elif self.scale != 1:
            self.circuit.remark(f"{name}= drops the units given before, in OpenDSS too", str(self))
        self.is_known |= name in ("x1", "xmatrix", "switch")
        self.code, self.unit, self.scale = None, None, Fraction(1)
        self.is_stale |= name not in _BY_MATRIX

    def _take(self, code: Element | None) -> None:
        self.is_known = isinstance(code, LineCode)
        if isinstance(code, LineCode):
            self.set_phases(code.phases)
            self.values |= {name: code.values[name] for name in _EARTH}
            self.code, self.code_unit, self.scale = code, code.unit, _ratio(self.unit, code.unit)
            self.z, self.by_sequence, self.stated = code.z, code.by_sequence, code.stated
            self.frequency = self.earth_frequency = code.frequency
            if code.by_sequence:
                self.values |= {name: code.values[name] for name in _SEQUENCE}
                self.refresh()

    def copy(self, model: Element) -> None:
        assert isinstance(model, Line)
        super().copy(model)
        self.values["length"] = model.values.get("length", "1")
        self.by_sequence, self.is_known = model.by_sequence, model.is_known
        if model.is_stale and not self.is_stale:
            self.values["outdated"] = "yes"

    def prepare(self) -> None:
        if self.is_stale:
            before = self.z.x
            self.refresh()
            self.values.pop("outdated", None)
            if not self.by_sequence and self.z.x != before and self.values.get("length") != "0.001":
                self.circuit.remark("sequence values override a matrix, in OpenDSS too", str(self))

    def reactance(self, closed: list[int], frequency: Value) -> tuple[Value, list[int]]:
        """A neutral is no phase. It carries current only if it is grounded at both ends."""
        nodes = {k: {self.node(1, k), self.node(2, k)} for k in closed}
        phases = [k for k in closed if nodes[k] <= {1, 2, 3}] or closed
        if not self.is_known:
            return None, phases
        if not self.stated:
            self.circuit.remark("x is OpenDSS's default, as none is stated", str(self))
        if "outdated" in self.values and self.by_sequence:
            self.circuit.remark("like= copies x1 only after a Solve, in OpenDSS too", str(self))
        z, speed = self.z, product(frequency, over=[self.frequency])
        if speed != 1:
            z = z._replace(x=impedances.rescaled(z.x, self._earth_return(speed), speed))
        for k in (k for k in closed if nodes[k] == {0} and k not in phases):
            z = impedances.grounded(z, k - 1)
        return product(
            positive_sequence(z.x, phases), self.value("length", "1"), self.scale
        ), phases

    def _earth_return(self, speed: Value) -> Value:
        """By Carson's formula, the earth's share of x grows more slowly than the frequency."""
        try:
            xg, rho, base = map(_real, (self.value("xg"), self.value("rho"), self.earth_frequency))
            return rounded(xg * log(_real(speed)) / 2 / log(658.5 * sqrt(rho / base)))
        except (ArithmeticError, ValueError):
            return None


def _real(value: Value) -> float:
    return float("nan" if value is None else value)


def _ratio(unit: Value, per: Value) -> Fraction:
    return unit / per if unit and per else Fraction(1)


class Reactor(Element):
    """The last of `kvar`, `x`, `z`, `lmh`, `z1` and a matrix decides."""

    def set(self, name: str, value: str) -> None:
        super().set(name, value)
        if name in ("kvar", "x", "z", "lmh", "z1", "rmatrix", "xmatrix"):
            self.values["by"] = name
        if name == "z":
            self.values |= dict(zip("rx", items(value), strict=False))

    def buses(self) -> list[str]:
        return super().buses()[: 1 if is_delta(self.values.get("conn", "")) else 2]

    def reactance(self, closed: list[int], frequency: Value) -> tuple[Value, list[int]]:
        by = self.values.get("by", "kvar")
        if by == "kvar":
            kv, share = (
                self.value("kv", "12.47"),
                Fraction(self.phases, 3 if self.phases in (2, 3) else 1),
            )
            x = product(kv, kv, share, Fraction(1000), over=[self.value("kvar", "100")])
        elif by == "lmh":
            x = product(self.value(by), self.frequency, rounded(pi / 500))
        elif by == "z1":
            x = value_of("".join(items(self.values[by])[1:2]))
        elif by in ("x", "z"):
            x = self.value("x")
        else:
            matrix = impedances.parse(self.values.get("xmatrix", "?"), self.phases)
            x = positive_sequence(matrix, closed)
        if self.value("rp") or is_yes(self.values.get("parallel", "")):
            self.circuit.remark("a resistance in parallel was ignored", str(self))
        return product(x, frequency, over=[self.frequency]), closed
