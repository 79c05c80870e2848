"""The elements that an OpenDSS script defines, after all of its edits."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from sensorproof.model.errors import InputError
from sensorproof.readers.power.dss_script import Command, Parameter

# Each class's leading properties in OpenDSS's order, which abbreviations and bare values follow.
_WINDINGS = "wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps"
_ORDER = {
    "line": "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch "
    "rg xg rho geometry units spacing wires",
    "linecode": "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix",
    "transformer": f"phases windings {_WINDINGS} xhl xht xlt xscarray",
    "autotrans": f"phases windings {_WINDINGS} xhx xht xxt xscarray",
    "xfmrcode": "phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht",
    "vsource": "bus1 basekv pu angle frequency phases",
    "reactor": "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z",
    "capacitor": "bus1 bus2 phases kvar kv conn",
    "fault": "bus1 bus2 phases",
    "swtcontrol": "switchedobj switchedterm action lock delay normal state",
    **dict.fromkeys(("load", "generator", "pvsystem", "storage"), "phases bus1 kv"),
    "isource": "bus1 amps",
}
_PROPERTIES = {kind: [*names.split(), "enabled", "like"] for kind, names in _ORDER.items()}
_SYNONYMS = {"x12": "xhl", "x13": "xht", "x23": "xlt", "xhx": "xhl", "xxt": "xlt"}
_PER_WINDING = {"buses": "bus", "kvs": "kv", "kvas": "kva"}
_REACTANCE_SOURCES = ("x1", "xmatrix", "geometry", "spacing")
_NOT_APPLIED = ("remove", "reduce", "reconductor", "makeposseq", "batchedit")


@dataclass
class Element:
    """A winding's properties are stored as `bus1`, `kv2` and so on."""

    kind: str
    name: str
    values: dict[str, str] = field(default_factory=dict)
    open_terminals: set[str] = field(default_factory=set)

    @property
    def enabled(self) -> bool:
        return not self.values.get("enabled", "y").lower().startswith(("n", "f"))


def items(value: str) -> list[str]:
    return re.findall(r"[^\s,|\"']+", value)


@dataclass
class Circuit:
    elements: dict[tuple[str, str], Element] = field(default_factory=dict)
    not_applied: list[str] = field(default_factory=list)
    spellings: set[str] = field(default_factory=set)
    active: Element | None = None

    def run(self, commands: Iterable[Command]) -> "Circuit":
        for command in commands:
            try:
                self._apply(command.parameters)
            except InputError as error:
                raise InputError(f"{command.where}: {error}") from None
        return self

    def _apply(self, parameters: list[Parameter]) -> None:
        (name, verb), *rest = parameters
        verb, target = verb.lower(), rest[0][1].lower() if rest else ""
        if name:
            owner, _, key = name.rpartition(".")
            self.active = self._find(owner) if "." in owner else self.active
            self._edit([(key, parameters[0][1]), *rest])
        elif verb in ("new", "edit", "select"):
            self.active = self._new(target) if verb == "new" else self._find(target)
            self._edit(rest[1:] if verb != "select" else [])
        elif verb in ("more", "m"):
            self._edit(rest)
        elif verb in ("open", "close"):
            self._switch(self._find(target), verb, [value for _, value in rest[1:]])
        elif verb in ("enable", "disable"):
            self._edit_all(target, [("enabled", "y" if verb == "enable" else "n")])
        elif verb == "batchedit" and (pattern := _wildcards(target)):
            self._edit_all(pattern, rest[1:])
        elif verb in ("clear", "clearall"):
            self.elements.clear()
        elif verb in _NOT_APPLIED:
            self.not_applied.append(f"{verb} {target}".strip())

    def _new(self, target: str) -> Element:
        kind, dot, name = target.partition(".")
        if not dot:
            raise InputError(f"New needs a class and a name, as in Line.L1, not {target[:40]!r}")
        if kind == "circuit":
            kind, name = "vsource", "source"
        defaults = {"bus1": "sourcebus", "basekv": "115"} if kind == "vsource" else {}
        return self.elements.setdefault((kind, name), Element(kind, name, defaults))

    def _find(self, target: str) -> Element | None:
        kind, _, name = target.partition(".")
        return self.elements.get(("vsource", "source") if kind == "circuit" else (kind, name))

    def _edit_all(self, target: str, parameters: list[Parameter]) -> None:
        kind, _, pattern = target.partition(".")
        chosen = [self._find(target)]
        if "*" in pattern or "?" in pattern:
            same_kind = (each for each in self.elements.values() if each.kind == kind)
            chosen = [each for each in same_kind if fnmatchcase(each.name, pattern)]
        for self.active in chosen:
            self._edit(parameters)

    def _switch(self, element: Element | None, verb: str, arguments: list[str]) -> None:
        """Opening one conductor of several leaves the buses connected."""
        terminal, conductor = [*arguments, "1", "0"][0], [*arguments[1:], "0"][0]
        if element and verb == "close":
            element.open_terminals -= {terminal, f"{terminal}.{conductor}"}
        elif element:
            element.open_terminals.add(f"{terminal}.{conductor}")
            phases = {"1": "1", "2": "12"}.get(element.values.get("phases", ""), "123")
            if conductor == "0" or all(f"{terminal}.{p}" in element.open_terminals for p in phases):
                element.open_terminals.add(terminal)

    def _edit(self, parameters: list[Parameter]) -> None:
        element = self.active
        if element is None:
            return
        names, place = _PROPERTIES.get(element.kind, []), -1
        for name, value in parameters:
            if name and name not in names:
                name = next((each for each in names if each.startswith(name)), name)
            elif not name and place + 1 < len(names) - 2:
                name = names[place + 1]
            place = names.index(name) if name in names else len(names)
            if name.startswith("bus"):
                self.spellings.update(bus.partition(".")[0] for bus in items(value))
            self._set(element, _SYNONYMS.get(name, name), value.lower())

    def _set(self, element: Element, name: str, value: str) -> None:
        values = element.values
        if name in ("like", "xfmrcode"):
            model = self.elements.get((element.kind if name == "like" else name, value))
            copied = model.values if model else {}
            values |= {key: each for key, each in copied.items() if key not in ("enabled", "wdg")}
        elif name == "linecode":
            self._use_code(element, value)
        elif name in _PER_WINDING:
            values |= {f"{_PER_WINDING[name]}{i}": each for i, each in enumerate(items(value), 1)}
        elif name in _PER_WINDING.values() and element.kind in (
            "transformer",
            "autotrans",
            "xfmrcode",
        ):
            values[name + values.get("wdg", "1")] = value
        elif name == "xscarray":
            values.update(zip(("xhl", "xht", "xlt"), items(value), strict=False))
        elif name == "switch" and value.startswith(("y", "t")):
            values |= {"x1": "1", "x from": "x1", "length": "0.001", "units": "", "x per": ""}
        else:
            values[name] = value
        if name in _REACTANCE_SOURCES:
            values |= {"x from": name, "x per": ""}
        if element.kind == "swtcontrol" and name in ("action", "state"):
            verb = "open" if value.startswith("o") else "close"
            switched = self._find(values.get("switchedobj", ""))
            self._switch(switched, verb, [values.get("switchedterm", "1")])

    def _use_code(self, line: Element, name: str) -> None:
        code = self.elements.get(("linecode", name))
        if code is None:
            line.values["x from"] = "a missing line code"
            return
        source = code.values.get("x from", "x1")
        line.values |= {
            "x from": source,
            source: code.values.get(source, "0.1206"),
            "x per": code.values.get("units", ""),
            "phases": code.values.get("nphases", "3"),
        }


def _wildcards(target: str) -> str | None:
    """BatchEdit's regular expression as a wildcard pattern, if it is that simple."""
    kind, _, pattern = target.partition(".")
    match = re.fullmatch(r"(\^?)((?:[\w-]|\.\*?)*+)(\$?)", pattern)
    if match is None:
        return None
    middle = match[2].replace(".*", "*").replace(".", "?")
    return f"{kind}.{'' if match[1] else '*'}{middle}{'' if match[3] else '*'}"
