"""Tell from a column's title what it holds: the time, an input, a sensor or a record's label."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.questions.names import split_list

SOLE_INPUT = -1
"""Stands for the node of a column that is titled just `u`."""

_WITH_UNIT = re.compile(r"(.+?)\s*(?:\(([^()]*)\)|\[([^\[\]]*)\]|(?:/| in )\s*([^\W\d]+))")
_TIME = re.compile(
    r"(?:elapsed[ _]?|date[ _/]?|rel(?:ative)?[ _]?|unix[ _]?|epoch[ _]?)?"
    r"(?:time(?:[ _]?stamps?)?|t|ts|zeit(?:stempel)?|uhrzeit|temps|tiempo|tempo|elapsed|epoch)"
    r"(?:[ _.]+([^\W\d]+))?|(seconds|secs|millis|micros)",
    re.IGNORECASE,
)
_INPUT = re.compile(r"(?:input|u)(?:[ _.:-]?(?:node|bus)?[ _]?(.+))?", re.IGNORECASE)
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?E\+\d\d", re.IGNORECASE | re.ASCII)
_CHANNEL = re.compile(r"(?:sensor|output|[xy])[ _.:-]?(\d{1,4})", re.IGNORECASE)
_SENSOR = re.compile(r"(?:sensor|node|bus|output|[xy])[ _.:-]?(.+)", re.IGNORECASE)


class Kind(StrEnum):
    TIME = "time"
    DATE = "date"
    RECORD = "record"
    INPUT = "input"
    SENSOR = "sensor"


_WORDS = dict.fromkeys(("record", "run", "experiment", "trial", "segment"), Kind.RECORD)
_WORDS |= dict.fromkeys(("date", "datum"), Kind.DATE)

Role = tuple[Kind, int | None]
"""With the node, for an input or a sensor."""


@dataclass
class Layout:
    """The place of each role's column, each column's unit, and the titles that mean nothing."""

    places: dict[Role, int] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    strangers: list[str] = field(default_factory=list)

    def nodes(self, kind: Kind) -> dict[int, int]:
        roles = self.places.items()
        return {node: place for (k, node), place in roles if k is kind and node is not None}


class Titles:
    """`renamed` maps a file's titles to the usual ones, as a mapping or as `TITLE=NAME` texts."""

    def __init__(self, network: Network, renamed: Any = None) -> None:
        self._network, self.renamed = network, dict[str, str]()
        self._folded: dict[str, list[int]] = {}
        for node, name in enumerate(network.nodes):
            self._folded.setdefault(name.casefold(), []).append(node)
        self.unused = set[str]()
        for title, name in _pairs(renamed):
            if name and not self._roles(name) and self._roles(title):
                title, name = name, title
            if name and not self._roles(name):
                raise InputError(
                    f"--columns: {name!r} is not time, u, u_NODE, record or a node of the network"
                )
            self.renamed[title] = name
            self.unused.add(title)

    def is_header(self, row: list[str]) -> bool:
        kinds = {kind for title in row for kind, _ in self._read(title)[0]}
        return Kind.TIME in kinds and len(row) > 2 and len(kinds) > 1

    def layout(self, titles: Sequence[str], units: Sequence[str] = ()) -> Layout:
        """A title with two meanings, such as a node named `t`, takes the one that is still free."""
        found, read = Layout(), [self._read(title) for title in titles]
        self.unused -= {*titles, *(_split(title)[0] for title in titles)}
        for place in sorted(range(len(titles)), key=lambda place: len(read[place][0])):
            roles, unit = read[place]
            found.units[place] = unit or "".join(units[place : place + 1]).strip("[]() ")
            if role := next((role for role in roles if role not in found.places), None):
                found.places[role] = place
            elif roles:
                both = f"{titles[found.places[roles[0]]]!r} and {titles[place]!r}"
                raise InputError(
                    f"the columns {both} both hold the same {roles[0][0]}; "
                    f"remove one, or leave it out with --columns '{titles[place]}='"
                )
            elif titles[place] not in self.renamed:
                found.strangers.append(titles[place] or f"(untitled, number {place + 1})")
        if (Kind.TIME, None) not in found.places and (Kind.DATE, None) in found.places:
            found.places[Kind.TIME, None] = found.places.pop((Kind.DATE, None))
        return found

    def may_be_channels(self, titles: Iterable[str]) -> bool:
        """Whether the sensors' titles count up, as in `Sensor 1, Sensor 2`, like a logger's."""
        numbers = []
        for title in titles:
            bare = _split(title)[0]
            meant = title in self.renamed or bare in self.renamed or self._node(bare) is not None
            if meant or not (found := _CHANNEL.fullmatch(bare)):
                return False
            numbers.append(int(found[1]))
        return numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))

    def _read(self, title: str) -> tuple[list[Role], str]:
        """What a title can mean, likeliest first, and its unit."""
        bare, unit = _split(title)
        if (name := self.renamed.get(title, self.renamed.get(bare))) is not None:
            title, (bare, stated) = name, _split(name)
            unit = stated or unit
        roles = self._roles(title)
        if title in self._network.position:
            return roles, ""
        time = _TIME.fullmatch(bare) if (Kind.TIME, None) in roles else None
        return roles, unit or (time and (time[1] or time[2])) or ""

    def _roles(self, title: str) -> list[Role]:
        for text in (title, _split(title)[0]):
            roles: list[Role] = []
            own = self._node(text)
            if (time := _TIME.fullmatch(text)) and (own is None or not time[1]):
                roles.append((Kind.TIME, None))
            if driven := _INPUT.fullmatch(text):
                node = self._node(driven[1]) if driven[1] else SOLE_INPUT
                if node is not None and (own is None or text == "u" or text[1:2] == "_"):
                    roles.append((Kind.INPUT, node))
            if own is None and text.casefold() in _WORDS:
                roles.append((_WORDS[text.casefold()], None))
            if own is None and (sensed := _SENSOR.fullmatch(text)):
                own = self._node(sensed[1])
            if own is not None:
                roles.append((Kind.SENSOR, own))
            if roles:
                return roles
        return []

    def _node(self, name: str) -> int | None:
        """Spreadsheets write the title 4 as `4.0`, `4,00` or `4.0E+00`."""
        if name in self._network.position:
            return self._network.position[name]
        if _SCIENTIFIC.fullmatch(name):
            name = f"{float(name.replace(',', '.')):f}"
        alike = self._folded.get(re.sub(r"^0*(\d+)(?:[.,]0+)?$", r"\1", name).casefold(), [])
        return alike[0] if len(alike) == 1 else None

    def of_sensor(self, node: int) -> str:
        """A title that can only mean this sensor."""
        name = self._network.nodes[node]
        choices = (prefix + name for prefix in ("", "y_", "sensor ", "node "))
        return next((x for x in choices if self._roles(x) == [(Kind.SENSOR, node)]), name)


def _split(title: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(title := title.strip()) if len(title) < 200 else None
    return (found[1], (found[2] or found[3] or found[4] or "").strip()) if found else (title, "")


def _pairs(given: Any) -> Iterable[tuple[str, str]]:
    if isinstance(given, Mapping):
        return [(str(a).strip(), "" if b is None else str(b).strip()) for a, b in given.items()]
    texts = [given] if isinstance(given, str) else given or ()
    entries = [entry for text in texts for entry in split_list(str(text))]
    if bad := [entry for entry in entries if "=" not in entry]:
        raise InputError(f"--columns takes TITLE=NAME, as in Volts=4, not {bad[0]!r}")
    return [(a.strip(), b.strip()) for a, _, b in (entry.rpartition("=") for entry in entries)]
