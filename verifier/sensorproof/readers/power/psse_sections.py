"""What pypowsybl passes over in a PSS/E RAW file without a word, read from the text itself."""

import re
from dataclasses import dataclass

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.values import number, reciprocal

_SECTIONS = (
    "system bus load shunt generator branch switch transformer area dc vsc correction "
    "multiterminal multisection zone transfer owner facts"
)
_VERSIONS = ("32", "33", "35")
_FIELD = re.compile(r"""'[^']*'|"[^"]*"|/.*|[^\s,/]+""")
_BUS_TYPE, _ISOLATED, _REACTANCE, _STATUS = 3, "4", 3, 16


@dataclass(frozen=True)
class Sections:
    base_power: float
    records: dict[str, list[list[str]]]

    @classmethod
    def of(cls, text: str) -> "Sections":
        lines = [line for line in text.split("\n") if not line.startswith("@!")]
        _, base, version = [*_fields(lines[0] if lines else ""), "", "", ""][:3]
        if version.partition(".")[0] not in _VERSIONS:
            raise InputError(
                f"pypowsybl reads versions {', '.join(_VERSIONS)} of PSS/E RAW, "
                f"and this file's first line says {version[:10] or 'none'}"
            )
        names = [n for n in _SECTIONS.split() if version >= "34" or n not in ("system", "switch")]
        found: list[list[list[str]]] = [[]]
        for fields in filter(None, map(_fields, lines[3:])):
            if fields == ["Q"]:
                found += [[] for _ in names]
                break
            found[-1] += [] if fields == ["0"] else [fields]
            found += [[]] * (fields == ["0"])
        if len(found) <= names.index("transformer") + 1:
            raise InputError("the PSS/E file is cut short: it ends before its transformers do")
        return cls(float(number(base) or 100), dict(zip(names, found, strict=False)))

    def isolated(self) -> set[str]:
        """The ids that pypowsybl gives the buses that are out of service."""
        return {f"B{r[0]}" for r in self.records["bus"] if r[_BUS_TYPE:][:1] == [_ISOLATED]}

    def complete(self, draft: Draft) -> None:
        """Add the closed switching devices, and note the other branches that are missing."""
        devices = self.records.get("switch", [])
        closed = [r for r in devices if len(r) > _REACTANCE and r[_STATUS:][:1] != ["0"]]
        draft.left_out(len(devices) - len(closed), "switching device", "open")
        missed = 0
        for record in closed:
            tail, head = (draft.aliases.get(f"B{bus.lstrip('-')}") for bus in record[:2])
            if tail and head:
                draft.add_edge(tail, head, {"weight": reciprocal(record[_REACTANCE])})
            missed += not (tail and head)
        draft.left_out(missed, "switching device", "at a bus that was left out")
        series = [r for r in self.records.get("facts", []) if r[2:3] not in ([], ["0"])]
        draft.left_out(len(series), "series FACTS device", "its x is variable")
        if self.records.get("multiterminal"):
            draft.notes.append("left out the multi-terminal DC lines (DC has no reactance)")


def _fields(line: str) -> list[str]:
    return [field for field in _FIELD.findall(line) if field[0] != "/"]
