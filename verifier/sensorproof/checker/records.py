"""Frozen types for the parts of a proof, read from JSON and written back by their annotations.

A field is an `int`, a `str`, a `Fraction` or `fmpq` (`"3/2"` in JSON), a tuple (a list), another
record (an object), or a union of these. A field that has its default is not written. Reading checks
shapes only: whether node 7 exists is for the rule to say.
"""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, ClassVar, Self, cast, dataclass_transform, get_args, get_origin

from flint import fmpq

from sensorproof.checker.fields import Rejected, entry, exact, fraction, rational, require, sequence

Positions = tuple[int, ...]

_PLAIN = {int: "a whole number", str: "a text", NoneType: "null"}


@dataclass_transform(frozen_default=True)
class Record:
    """A subclass is a frozen dataclass. `noun` is what an error calls an entry of a list of them.

    A class that declares `RULES = {}` heads a family. Its subclasses enter that table under their
    `rule`, and JSON tells them apart by the key "rule".
    """

    RULES: ClassVar[dict[str, Any]]
    rule: ClassVar[str]
    noun: ClassVar[str] = "entry"

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)
        if "rule" in vars(cls) and cls.RULES.setdefault(cls.rule, cls) is not cls:
            raise TypeError(f"two rules are called {cls.rule}")

    @classmethod
    def from_json(cls, data: Any) -> Self:
        """Raises `Rejected` or `TooLarge`."""
        require(type(data) is dict, f"the {cls.noun} must be an object")
        if "RULES" in vars(cls):
            name = entry(data, "rule")
            require(type(name) is str and name in cls.RULES, "the rule is unknown")
            cls = cls.RULES[name]
        stated = (
            field for field in _fields(cast(Any, cls)) if field[0] in data or field[1] is MISSING
        )
        return cls(**{key: read(entry(data, key)) for key, _, read, _ in stated})

    def to_json(self) -> Any:
        return {
            key: write(value)
            for key, default, _, write in _fields(cast(Any, type(self)))
            if (value := getattr(self, key)) is not default and value != default
        }


Convert = Callable[[Any], Any]


@cache
def _fields(kind: Any) -> list[tuple[str, Any, Convert, Convert]]:
    """Each field's key, default, reader and writer."""
    return [(f.name, f.default, _reader(f.type, f.name), _writer(f.type)) for f in fields(kind)]


def _reader(kind: Any, key: str) -> Convert:
    parts = get_args(kind)
    readers = [_reader(part, key) for part in parts if part is not ...]

    def plain(data: Any) -> Any:
        if type(data) is not kind:
            raise Rejected(f"the {key} must be {_PLAIN[kind]}, not {str(data)[:20]!r}")
        return data

    def either(data: Any) -> Any:
        fitting = (read for part, read in zip(parts, readers, strict=True) if _fits(part, data))
        return next(fitting, readers[0])(data)

    def row(data: Any) -> Any:
        if type(data) is list and tuple(map(type, data)) == parts:
            return tuple(data)
        values = sequence(data, f"each of the {key}", len(parts))
        return tuple([read(value) for read, value in zip(readers, values, strict=True)])

    def many(data: Any) -> Any:
        found: list[Any] = []
        values = sequence(data, f"the {key}")
        try:
            found.extend(map(readers[0], values))
        except Rejected as cause:
            if not hasattr(parts[0], "noun"):
                raise
            place = f"{parts[0].noun} {len(found)}{_rule_of(values[len(found)])}"
            raise Rejected(f"{place}: {cause}") from None
        return tuple(found)

    if parts:
        return either if isinstance(kind, UnionType) else many if parts[-1] is ... else row
    return (
        plain
        if kind in _PLAIN
        else {Fraction: fraction, fmpq: rational}.get(kind) or kind.from_json
    )


def _fits(kind: Any, data: Any) -> bool:
    """Which member of a union is meant. Records are told apart by their first key."""
    if hasattr(kind, "noun"):
        return type(data) is dict and _fields(kind)[0][0] in data
    return type(data) is (list if get_origin(kind) is tuple else kind)


def _rule_of(data: Any) -> str:
    name = (
        data.get("rule") if type(data) is dict else data[0] if type(data) is list and data else ""
    )
    return f" ({name[:20]})" if name and type(name) is str else ""


def _writer(kind: Any) -> Convert:
    parts = get_args(kind)
    if get_origin(kind) is tuple and parts[-1] is ...:
        write = _writer(parts[0])
        return list if parts[0] in _PLAIN else lambda values: list(map(write, values))
    if get_origin(kind) is tuple and all(part in _PLAIN for part in parts):
        return list
    if not parts and "RULES" in vars(kind):
        return lambda record: {"rule": record.rule, **record.to_json()}
    return written


def written(value: Any) -> Any:
    """The JSON of a value whose type says it all."""
    if type(value) is tuple:
        return list(map(written, value))
    if isinstance(value, Fraction | fmpq):
        return str(exact(value))  # Python refuses to print very long integers; flint does not.
    return value.to_json() if isinstance(value, Record) else value
