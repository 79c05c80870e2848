"""The elements that an OpenDSS script defines, after all of its commands."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction

from sensorproof.model.errors import InputError
from sensorproof.readers.common.values import some
from sensorproof.readers.power.dss import vocabulary
from sensorproof.readers.power.dss.controls import Control, Protection, SwitchControl
from sensorproof.readers.power.dss.elements import (
    Capacitor,
    Element,
    count_of,
    is_yes,
    items,
    value_of,
)
from sensorproof.readers.power.dss.lines import Line, LineCode, Reactor
from sensorproof.readers.power.dss.script import Command, Parameter
from sensorproof.readers.power.dss.transformers import Transformer
from sensorproof.readers.power.reactances import Value

_CLASSES: dict[str, type[Element]] = {
    "line": Line, "linecode": LineCode, "reactor": Reactor, "capacitor": Capacitor,
    "transformer": Transformer, "autotrans": Transformer, "xfmrcode": Transformer,
    "swtcontrol": SwitchControl, "recloser": Protection, "relay": Protection, "fuse": Protection,
}  # fmt: skip
_NOT_APPLIED = ("remove", "reduce", "reconductor", "makeposseq", "rephase", "obfuscate")
_BUILDING = ("solve", "calcvoltagebases", "buildy")
_SIMPLE_PATTERN = re.compile(r"(?:[^(){}*+?]|\((?!\?)|\)(?![*+?])|[*+?](?![*+?])){1,200}+")


class Circuit:
    """`frequency` is the one solved at; new elements are stated at `fundamental`."""

    def __init__(self) -> None:
        self.default_frequency: Value = Fraction(60)
        self.spellings: set[str] = set()
        self._clear()

    def _clear(self) -> None:
        self.elements: dict[tuple[str, str], Element] = {}
        self.remarks: dict[str, dict[str, None]] = defaultdict(dict)
        self.active: Element | None = None
        self.model: Element | None = None  # What the last command named in like=.
        self.frequency = self.fundamental = self.default_frequency
        self.allows_duplicates = False

    def remark(self, what: str, where: str) -> None:
        self.remarks[what][where] = None

    def notes(self) -> list[str]:
        return [f"{what} ({some(list(places))})" for what, places in self.remarks.items()]

    def find(self, target: str) -> Element | None:
        kind, _, name = target.lower().partition(".")
        return self.elements.get(("vsource", "source") if kind == "circuit" else (kind, name))

    def run(self, commands: Iterable[Command]) -> "Circuit":
        """The circuit as it is once solved, whether or not the script ends in a Solve."""
        for command in commands:
            try:
                self._apply(command)
            except InputError as error:
                raise InputError(f"{command.where}: {error}") from None
        self._build(with_controls=True)
        return self

    def _apply(self, command: Command) -> None:
        verb, rest = command.verb, command.parameters
        target = rest[0][1] if rest else ""
        self.model = self.model if verb in ("more", "m", "~") else None
        if verb == "=":
            owner, _, key = rest[0][0].rpartition(".")
            if owner:
                self._activate(owner)
            self._edit([(key, target), *rest[1:]])
        elif verb == "new":
            self.active = self._new(target.lower())
            self._edit(rest[1:])
        elif verb in ("more", "m", "~"):
            if self.active and self.active is self.model:
                self.remark("after like=, ~ edits the model, in OpenDSS too", str(self.active))
            self._edit(rest)
        elif verb == "edit":
            self._activate(target)
            self._edit(rest[1:])
        elif verb in ("select", "?"):
            self.active = self.find(target if verb == "select" else target.rpartition(".")[0])
        elif verb in ("open", "close"):
            self._switch(target, [value for _, value in rest[1:]], closed=verb == "close")
        elif verb in ("enable", "disable"):
            self._edit_all(
                self._all_or_one(target), [("enabled", "y" if verb == "enable" else "n")]
            )
        elif verb == "batchedit":
            self._edit_all(self._matching(target), rest[1:])
        else:
            self._apply_to_all(verb, rest, command.where)

    def _apply_to_all(self, verb: str | None, rest: list[Parameter], where: str) -> None:
        target = rest[0][1].lower() if rest else ""
        if verb in ("set", "solve"):
            for name, value in rest:
                self._set(vocabulary.spelt_out("option", name), value.lower())
        if verb in _BUILDING:
            self._build(with_controls=verb == "solve")
        elif verb == "reset" and target[:1] in ("", "c"):
            self._reset_controls()
        elif verb in ("clear", "clearall"):
            self._clear()
        elif verb in _NOT_APPLIED:
            self.remark("these commands were not applied", f"{verb} {target}".strip())
        elif verb is None:
            self.remark("these lines hold no command of OpenDSS, and were skipped", where)

    def _set(self, option: str | None, value: str) -> None:
        if option in ("frequency", "basefrequency", "defaultbasefrequency"):
            self.frequency = value_of(value)
            self.fundamental = self.fundamental if option == "frequency" else self.frequency
            if option == "defaultbasefrequency":
                self.default_frequency = self.frequency
        elif option in ("object", "element"):
            self._activate(value)
        elif option == "mode":
            self._reset_controls()
        elif option == "allowduplicates":
            self.allows_duplicates = is_yes(value)
        elif option == "longlinecorrection" and is_yes(value):
            self.remark("these commands were not applied", f"set {option}")

    def _controls(self) -> list[Control]:
        return [e for e in self.elements.values() if isinstance(e, Control) and e.enabled]

    def _reset_controls(self) -> None:
        for control in self._controls():
            control.reset()

    def _build(self, *, with_controls: bool) -> None:
        for element in self.elements.values():
            element.prepare()
        for control in self._controls() if with_controls else ():
            control.act()

    def _new(self, target: str) -> Element:
        kind, dot, name = target.partition(".")
        if not dot:
            raise InputError(f"New needs a class and a name, as in Line.L1, not {target[:40]!r}")
        if kind == "circuit":
            kind, name = "vsource", "source"
            if (kind, name) in self.elements:
                self.elements = {k: e for k, e in self.elements.items() if not e.buses()}
                self.remark("a later circuit replaced an earlier one", target)
        if (old := self.elements.get((kind, name))) and old.buses():
            if not self.allows_duplicates:
                self.remark(
                    "these are defined twice, and the second time counts as an edit", target
                )
                return old
            self.elements[kind, f"{name} {len(self.elements)}"] = old
        elif old:
            return old
        element = self.elements[kind, name] = _CLASSES.get(kind, Element)(kind, name, self)
        if kind == "vsource":
            element.connections[1] = "sourcebus"
        return element

    def _activate(self, target: str) -> None:
        """A name with no class is of the class that was used last."""
        if "." not in target and self.active:
            target = f"{self.active.kind}.{target}"
        self.active = self.find(target)
        if self.active is None:
            self.remark("these are used but not defined", target.lower())

    def _switch(self, target: str, arguments: list[str], *, closed: bool) -> None:
        self._activate(target)
        if self.active:
            terminal, conductor = [*arguments, "", ""][:2]
            self.active.switch(count_of(terminal, 0) or 1, count_of(conductor, 0), closed=closed)

    def _all_or_one(self, target: str) -> list[Element]:
        kind, dot, name = target.lower().partition(".")
        if name == "*":
            return [each for each in self.elements.values() if each.kind == kind]
        if dot and (found := self.find(target)):
            return [found]
        self.remark("these are used but not defined", target.lower())
        return []

    def _matching(self, target: str) -> Iterator[Element]:
        """Only a regular expression that cannot take long is tried."""
        kind, _, pattern = target.partition(".")
        try:
            if not _SIMPLE_PATTERN.fullmatch(pattern) or len(re.findall(r"[*+?(]", pattern)) > 4:
                raise re.error("too intricate")
            search = re.compile(pattern, re.I).search
        except re.error:
            self.remark("these commands were not applied", f"batchedit {target}")
            return
        yield from (e for e in self._all_or_one(f"{kind}.*") if search(e.name[:100]))

    def _edit_all(self, elements: Iterable[Element], parameters: list[Parameter]) -> None:
        for element in elements:
            self.active = element
            self._edit(parameters)

    def _edit(self, parameters: list[Parameter]) -> None:
        element = self.active
        if element is None:
            return
        names, place = vocabulary.names(element.kind), -1
        for word, value in parameters:
            found = vocabulary.place_of(element.kind, word) if word else place + 1
            if found is None or found >= len(names) or names[found] == "-":
                place = len(names)
                if vocabulary.is_complete(element.kind) or word.startswith("bus"):
                    self.remark("these properties are not known", f"{element}.{word or value}")
                continue
            place = found
            if names[place].startswith("bus"):
                self.spellings.update(bus.partition(".")[0] for bus in items(value))
            element.set(names[place], value.lower())
            if names[place] == "like":
                self.active = self.model = self.find(f"{element.kind}.{value}") or element
        element.end_edit()
