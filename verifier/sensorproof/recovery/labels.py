"""Name a response: by its sensor, or with several inputs as `INPUT>SENSOR`."""

import re
from collections.abc import Iterable
from typing import Any, TypeVar

from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.recovery.responses import Channel, channels

Entry = TypeVar("Entry")

_DECORATED = re.compile(r"(?:sensor|node|bus|[hxy])[ _]?(.+)", re.IGNORECASE)


def label(question: Question, channel: Channel) -> str:
    source, sensor = question.names(channel)
    return f"sensor {sensor}" + (f" for input {source}" if len(question.inputs) > 1 else "")


def channel_named(question: Question, name: Any) -> Channel | None:
    """`4`, `sensor 4`, `y4`, `1>4` or the pair `(1, 4)`. The sensor need not be the question's."""
    position, text = question.network.position, str(name).strip()
    if text in position and len(question.inputs) == 1:
        return question.inputs[0], position[text]
    ends = name if isinstance(name, tuple) else re.split("-?>", text)
    nodes = [position.get(str(end).strip()) for end in ends]
    if len(nodes) == 2 and nodes[0] is not None and nodes[1] is not None:
        return nodes[0], nodes[1]
    bare = _DECORATED.fullmatch(text)
    if bare and bare[1] in position and len(question.inputs) == 1:
        return question.inputs[0], position[bare[1]]
    return None


def by_channel(question: Question, entries: Iterable[tuple[Any, Entry]]) -> dict[Channel, Entry]:
    """An entry for each input and sensor. Those of other nodes are passed over."""
    found: dict[Channel, Entry] = {}
    for name, entry in entries:
        if (channel := channel_named(question, name)) is None:
            form = "a sensor's name" if len(question.inputs) == 1 else "INPUT>SENSOR"
            raise InputError(f"{str(name)[:40]!r} names no response; write {form}")
        if channel in found:
            raise InputError(f"{label(question, channel)} is given twice")
        found[channel] = entry
    for channel in channels(question):
        if channel not in found:
            raise InputError(f"there are no data for {label(question, channel)}")
    return {channel: found[channel] for channel in channels(question)}


def mismatch(question: Question, count: int) -> str:
    wanted = len(channels(question))
    return f"{count} value{'s' * (count != 1)}, but the inputs and sensors call for {wanted}"
