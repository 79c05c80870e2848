"""The commands of an OpenDSS script and of the files it redirects to. None is ever run."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.source import Source, check_size, file_bytes

Parameter = tuple[str, str]

_VALUE = r""""[^"]*+"?|'[^']*+'?|\([^)]*+\)?|\[[^\]]*+\]?|\{[^}]*+\}?|(?:[^\s,=!/]|/(?!/))++"""
_PARAMETER = re.compile(rf"(?:!|//).*|(?:([^\s,=!\"'(\[{{/]++)\s*+=\s*+)?({_VALUE})")
_VARIABLE = re.compile(r"@\w+")


@dataclass(frozen=True)
class Command:
    """`parameters` are (name, value); a name is in lower case, and blank if left to position."""

    where: str
    parameters: list[Parameter]


@dataclass
class Script:
    open_files: list[Path] = field(default_factory=list)
    variables: dict[str, str] = field(default_factory=dict)
    files_read: int = 0
    bytes_read: int = 0

    def commands(self, source: Source) -> Iterator[Command]:
        folder = source.path.parent if source.path else Path()
        prefix = f"{source.path.name}, " if source.path and self.open_files else ""
        self.open_files.append((source.path or Path("-")).resolve())
        for line, text in _lines(source.text):
            parameters, where = self._parameters(text), f"{prefix}line {line}"
            verb = parameters[0][1].lower() if parameters and not parameters[0][0] else ""
            if verb == "var":
                self.variables |= dict(parameters[1:])
            elif _abbreviates(verb, "redirect", 4) or _abbreviates(verb, "compile", 4):
                yield from self.commands(self._load(folder, parameters[1:], where))
            elif parameters:
                yield Command(where, parameters)
        self.open_files.pop()

    def _parameters(self, text: str) -> list[Parameter]:
        if text.startswith("~"):
            text = f"more {text[1:]}"
        found = [(name.lower(), _bare(value)) for name, value in _PARAMETER.findall(text) if value]
        if "@" not in text:
            return found
        return [(name, self._substituted(value)) for name, value in found]

    def _substituted(self, value: str) -> str:
        match = _VARIABLE.match(value)
        return (
            self.variables.get(match[0].lower(), match[0]) + value[match.end() :]
            if match
            else value
        )

    def _load(self, folder: Path, arguments: list[Parameter], where: str) -> Source:
        name = arguments[0][1] if arguments else ""
        path = _find(folder, name) or _find(folder, f"{name}.dss")
        if path is None:
            raise InputError(f"{where}: there is no file {name[:200]!r} to redirect to")
        if path.resolve() in self.open_files:
            raise InputError(f"{where}: the redirect to {name} makes a loop")
        limits.within(len(self.open_files), limits.MAX_NESTING, "levels of redirects")
        self.files_read = limits.within(self.files_read + 1, limits.MAX_FILES, "redirects")
        data = file_bytes(path)
        self.bytes_read += len(data)
        check_size(self.bytes_read, " with its redirects")
        return Source(data, path.stem, path=path)


def _abbreviates(word: str, whole: str, least: int) -> bool:
    return len(word) >= least and whole.startswith(word)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """As in OpenDSS, a block comment starts a line and takes the whole line on which it ends."""
    in_comment = False
    for line, content in enumerate(map(str.strip, text.split("\n")), 1):
        if in_comment or content.startswith("/*"):
            in_comment = "*/" not in content
        elif content:
            yield line, content


def _bare(value: str) -> str:
    return value[1:].rstrip("\"')]}").strip() if value[0] in "\"'([{" else value


def _find(folder: Path, name: str) -> Path | None:
    """A regular file, found as Windows would: with either slash and in any letter case."""
    path = folder
    try:
        for part in Path(name.replace("\\", "/")).parts:
            if not (path / part).exists():
                part = next(
                    (e for e in sorted(os.listdir(path)) if e.lower() == part.lower()), part
                )
            path /= part
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None
