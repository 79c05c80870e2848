"""What the columns of an edge list mean, from their titles in any spelling."""

import re

from sensorproof.model.network import EDGE_COLUMNS
from sensorproof.readers.tables.spelling import is_numeric

Roles = dict[str, int]

_NODE = r"(?:node|bus|vertex|station|knoten|)"
_ID = r"(?:n?id|no|nr|num|number|name|idx|index|)"
_CERTAIN = (("source", "target"), ("from", "to"), ("src", "dst"), ("fbus", "tbus"))
_PAIRS = (
    *_CERTAIN,
    ("source|src|from|origin|start|begin", "target|tgt|trg|dst|dest|destination|to|end|sink"),
    ("sending(?:end)?|send", "receiving(?:end)?|receive|rec|recv"),
    ("parent|upstream", "child|downstream"),
    ("tail", "head"),
    ("f", "t"),
    ("u", "v"),
    ("i", "j"),
    ("von|quelle", "nach|zu|ziel"),
    ("de|origen|origine", "vers|à|destino|destination|cible"),
)
_NUMBERED = r"(?:node|bus|vertex|end|id|name|knoten|v|n)"
_ENDS = [
    *((rf"{_NODE}(?:{a}){_NODE}{_ID}", rf"{_NODE}(?:{b}){_NODE}{_ID}") for a, b in _PAIRS),
    *((_NUMBERED + a, _NUMBERED + b) for a, b in ("01", "12", "ab")),
]
_ROLES = {
    "weight": r"(edge)?weights?|gewicht|poids|peso",
    "reactance": r"((br|line)?x|reactance)(pu|ohms?)?(per(km|mi|mile|m|kft|ft))?",
    "coupling": r"w|wt|conductance|susceptance|admittance|coupling|strength|value|gain",
    "status": r"(br|branch|line|edge|switch|normal|service)?status|(is)?(inservice|closed|enabled)",
    "outage": r"(is|normally)?open|outofservice|disabled|inactive",
    "state": r"(switch|normal)?(state|position)|switch|(is)?(active|connected|energi[sz]ed|online)"
    r"|normallyclosed|zustand|inbetrieb|[eé]tat|estado",
    "circuits": r"(num)?parallel|circuits",
    "source_mass": r"(source|from|src)mass",
    "target_mass": r"(target|to|dst)mass",
    **{name: name for name in EDGE_COLUMNS},
    "lower": r"lower(bound)?",
    "upper": r"upper(bound)?",
}
_NOT_A_WEIGHT = re.compile(
    r"(length|dist|resist|time|date|year|rat(e|ing)|capacity|name|label|type).*|r(pu|ohms?)?"
    r"|(edge|line|branch)?(id|no|nr|index)|key"
)
_IRRELEVANT = re.compile(r"(br)?[rbg](pu)?|tap|shift|ratio|angle|ang(min|max)|snom|unnamed\d+")
_EDGE_NAME = re.compile(r"name|(line|branch|circuit|ckt)(id|no|nr|name)?")
_PER_LENGTH = re.compile(r"(?:/|per)[ _]?(km|miles?|mi|m|kft|ft)(?![a-z])")


def plain(title: str) -> str:
    """`From Bus (no.)` as `frombus`."""
    return re.sub(r"[\W_]+", "", re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", title[:200].lower()))


def named_ends(titles: list[str]) -> tuple[int, int] | None:
    """The two columns whose titles name an edge's ends."""
    if not 2 <= len(titles) <= 1000 or any(map(is_numeric, titles[:3])):
        return None
    names = [plain(title) for title in titles]
    for first, second in _ENDS:
        tail = _find(first, names)
        if tail is not None and (head := _find(second, names)) is not None:
            return tail, head
    return None


def is_certain(tail: str, head: str) -> bool:
    """Whether these are titles even in a file whose nodes have the same names."""
    return (plain(tail), plain(head)) in _CERTAIN


def roles(titles: list[str], ends: tuple[int, int]) -> Roles:
    """The column of each role. `target` means `identify` where it is not an end."""
    names = ["" if place in ends else plain(title) for place, title in enumerate(titles)]
    found = {role: _find(pattern, names) for role, pattern in _ROLES.items()}
    if found["identify"] is None:
        found["identify"] = _find(r"target(\d|edge)?", names)
    coupling = found.pop("coupling")
    if found["weight"] is not None:
        del found["reactance"]
    elif found["reactance"] is None:
        found["weight"] = coupling
    return {role: place for role, place in found.items() if place is not None}


def may_be_weight(title: str) -> bool:
    return not _NOT_A_WEIGHT.fullmatch(plain(title))


def is_irrelevant(title: str) -> bool:
    """Whether the title is of something that changes neither the graph nor a weight."""
    name = plain(title)
    return bool(_IRRELEVANT.fullmatch(name) or _NOT_A_WEIGHT.fullmatch(name))


def names_circuits(title: str) -> bool:
    return _EDGE_NAME.fullmatch(plain(title)) is not None


def per_length(title: str) -> str | None:
    """The unit of length in a title such as `x (ohm/km)`."""
    match = _PER_LENGTH.search(title.lower())
    return match[1] if match else None


def length_in(unit: str, titles: list[str]) -> int | None:
    """The column of lengths in this unit."""
    spelt = [re.sub(r"[\W_]+", "", title.lower()) for title in titles]
    return _find(f"(line)?(length|len|l)(in)?{unit}", spelt)


def _find(pattern: str, names: list[str]) -> int | None:
    return next((place for place, name in enumerate(names) if re.fullmatch(pattern, name)), None)
