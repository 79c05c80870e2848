"""What every OpenDSS element has: buses, phases, and conductors that can be opened."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Protocol

from sensorproof.readers.power.formulas import postfix
from sensorproof.readers.power.reactances import Value

MOST_CONDUCTORS = 100


class Surroundings(Protocol):
    """What an element needs of the circuit."""

    fundamental: Value

    def find(self, target: str) -> "Element | None": ...

    def remark(self, what: str, where: str) -> None: ...


class Branch(NamedTuple):
    """`x` is in ohms a phase, at the voltage of the bus `side`. `phases` are nodes of that bus.

    A branch that lies `across` two phases is one winding, and `x` is that of the whole winding.
    """

    tail: str
    head: str
    x: Value
    side: str
    phases: frozenset[int]
    across: bool = False


def items(value: str) -> list[str]:
    return re.findall(r"[^\s,|\"']+", value)


@lru_cache(4096)
def value_of(text: str) -> Value:
    return postfix(items(text)[:50], rounding=True)


def count_of(text: str, otherwise: int) -> int:
    value = value_of(text)
    return round(value) if value is not None and 0 <= value <= MOST_CONDUCTORS else otherwise


def is_yes(text: str) -> bool:
    return text.startswith(("y", "t"))


class Element:
    """A class with no behaviour of its own keeps its properties as text in `values`."""

    terminals = 1

    def __init__(self, kind: str, name: str, circuit: Surroundings) -> None:
        self.kind, self.name, self.circuit = kind, name, circuit
        self.values: dict[str, str] = {}
        self.connections: dict[int, str] = {}
        self.open: set[tuple[int, int]] = set()
        self.phases, self.enabled, self.frequency = 3, True, circuit.fundamental

    def __str__(self) -> str:
        return f"{self.kind}.{self.name}"

    def set(self, name: str, value: str) -> None:
        if name in ("bus1", "bus2"):
            self.connections[int(name[3])] = value
        elif name in ("phases", "nphases"):
            self.set_phases(count_of(value, 0) or self.phases)
        elif name == "enabled":
            self.enabled = is_yes(value)
        elif name == "basefreq":
            self.frequency = value_of(value)
        elif name != "like":
            self.values[name] = value
        elif model := self.named(self.kind, value):
            self.enabled = True
            self.copy(model)

    def named(self, kind: str, name: str) -> "Element | None":
        found = self.circuit.find(f"{kind}.{name}")
        if found is None:
            self.circuit.remark("these are used but not defined", f"{kind}.{name}")
        return found

    def copy(self, model: "Element") -> None:
        """What `like=` copies, which is never the buses."""
        self.values, self.frequency = dict(model.values), model.frequency
        self.set_phases(model.phases)

    def set_phases(self, phases: int) -> None:
        if phases != self.phases:
            self.phases, self.open = phases, set()

    def end_edit(self) -> None:
        """Called after each command that edits the element."""

    def prepare(self) -> None:
        """Called whenever OpenDSS would build the circuit's admittance matrix."""

    def value(self, name: str, default: str = "") -> Value:
        return value_of(self.values.get(name, default))

    def switch(self, terminal: int, conductor: int, *, closed: bool) -> None:
        """Conductor 0 stands for all phases."""
        chosen = {(terminal, k) for k in ([conductor] if conductor else range(1, self.phases + 1))}
        self.open = self.open - chosen if closed else self.open | chosen

    def closed(self, *terminals: int) -> list[int]:
        """The phase conductors that are closed at all these terminals."""
        conductors = range(1, self.phases + 1)
        return [k for k in conductors if not any((t, k) in self.open for t in terminals)]

    def bus(self, terminal: int) -> str:
        return self.connections.get(terminal, "").partition(".")[0].strip()

    def buses(self) -> list[str]:
        return [bus for terminal in sorted(self.connections) if (bus := self.bus(terminal))]

    def node(self, terminal: int, conductor: int) -> int:
        """Conductors that the bus name does not list go to their own number, neutrals to ground."""
        listed = self.connections.get(terminal, "").split(".")[1:]
        if conductor <= len(listed):
            return count_of(listed[conductor - 1], conductor)
        return conductor if conductor <= self.phases else 0

    def is_series(self) -> bool:
        return len(set(self.buses())) > 1 and self.kind != "isource"

    def branches(self, frequency: Value) -> Iterator[Branch]:
        """The paths between different buses that are closed."""
        if self.is_series() and (closed := self.closed(1, 2)):
            x, phases = self.reactance(closed, frequency)
            nodes = frozenset(self.node(1, k) for k in phases)
            yield Branch(self.bus(1), self.bus(2), x, self.bus(1), nodes)

    def reactance(self, closed: list[int], frequency: Value) -> tuple[Value, list[int]]:
        """In ohms, and the conductors that it is of."""
        return None, closed

    def squared_ratios(self) -> Iterator[tuple[str, str, Fraction]]:
        """Pairs of buses, and the square of the second's voltage over the first's."""
        if self.is_series():
            yield self.bus(1), self.bus(2), Fraction(1)


class Capacitor(Element):
    def closed(self, *terminals: int) -> list[int]:
        steps = [value_of(step) for step in items(self.values.get("states", "1"))]
        return super().closed(*terminals) if any(steps) else []

    def buses(self) -> list[str]:
        """In delta it has one terminal."""
        return super().buses()[: 1 if is_delta(self.values.get("conn", "")) else 2]


def is_delta(connection: str) -> bool:
    return connection.startswith(("d", "ll"))
