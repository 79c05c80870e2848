"""The commands of an OpenDSS script and of the files it redirects to. None is ever run."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.source import Source, check_size, file_bytes
from sensorproof.readers.power.dss.vocabulary import spelt_out

Parameter = tuple[str, str]

_VALUE = r""""[^"]*+"?|'[^']*+'?|\([^)]*+\)?|\[[^\]]*+\]?|\{[^}]*+\}?|(?:[^\s,=!/]|/(?!/))++"""
_PARAMETER = re.compile(rf"(?:!|//).*|(,\s*+,)|(?:([^\s,=!\"'(\[{{/]++)\s*+=\s*+)?({_VALUE})")
_VARIABLE = re.compile(r"@\w+")


@dataclass(frozen=True)
class Command:
    """`verb` is spelt out; it is `=` for a line that starts with a property, `None` if unknown.

    `parameters` are (name, value); a name is in lower case, and blank if left to position.
    """

    where: str
    verb: str | None
    parameters: list[Parameter]


@dataclass
class Script:
    """`folder` is where files are looked for. A Redirect restores it, and a Compile does not."""

    folder: Path = field(default_factory=Path)
    open_files: list[Path] = field(default_factory=list)
    variables: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    files_read: int = 0
    bytes_read: int = 0

    def commands(self, source: Source) -> Iterator[Command]:
        self.folder = home = source.path.parent if source.path else Path()
        prefix = f"{source.path.name}, " if source.path and self.open_files else ""
        self.open_files.append((source.path or Path("-")).resolve())
        for line, text in _lines(source.text):
            where = f"{prefix}line {line}"
            if not (parameters := self._parameters(text, where)):
                continue
            (name, word), *rest = parameters
            verb = "=" if name else spelt_out("command", word.lower())
            if verb == "var":
                self.variables |= dict(rest)
            elif verb in ("redirect", "compile"):
                before, inner = self.folder, self._load(home, rest, where)
                yield from self.commands(inner)
                self.folder = inner.path.parent if verb == "compile" and inner.path else before
            else:
                self._change_folder(verb, rest)
                yield Command(where, verb, parameters if name else rest)
        self.open_files.pop()

    def _change_folder(self, verb: str | None, arguments: list[Parameter]) -> None:
        """A folder that is not there is that of the author's computer."""
        for name, value in arguments if verb in ("cd", "set") else ():
            if verb == "cd" or spelt_out("option", name) == "datapath":
                self.folder = _find(self.folder, value, Path.is_dir) or self.folder

    def _parameters(self, text: str, where: str) -> list[Parameter]:
        """As in OpenDSS, an empty value ends the command."""
        if text.startswith("~"):
            text = f"more {text[1:]}"
        matches = [match for match in _PARAMETER.findall(text) if any(match)]
        found = []
        for _, name, value in matches:
            if not (value := value and _bare(value)):
                break
            found.append((name.lower(), self._substituted(value) if "@" in value else value))
        if any(value for _, _, value in matches[len(found) + 1 :]) and len(self.notes) < 5:
            self.notes.append(f"{where}: what follows an empty value is ignored, in OpenDSS too")
        return found

    def _substituted(self, value: str) -> str:
        match = _VARIABLE.match(value)
        return (
            self.variables.get(match[0].lower(), match[0]) + value[match.end() :]
            if match
            else value
        )

    def _load(self, home: Path, arguments: list[Parameter], where: str) -> Source:
        name = arguments[0][1] if arguments else ""
        tried = product((self.folder, home), (name, f"{name}.dss"))
        path = next(filter(None, (_find(*each, Path.is_file) for each in tried)), None)
        if path is None:
            raise InputError(f"{where}: there is no file {name[:200]!r} to redirect to")
        if path.resolve() in self.open_files:
            raise InputError(f"{where}: the redirect to {name} makes a loop")
        limits.within(len(self.open_files), limits.MAX_NESTING, "levels of redirects")
        self.files_read = limits.within(self.files_read + 1, limits.MAX_FILES, "redirects")
        try:
            source = Source(file_bytes(path), path.stem, ".dss", path)
            self.bytes_read += len(source.data)
            check_size(self.bytes_read, " with its redirects")
            if source.text and len(self.notes) < 5:
                self.notes += [f"{path.name}: {note}" for note in source.notes]
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from None
        return source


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


def _find(folder: Path, name: str, is_wanted: Callable[[Path], bool]) -> Path | None:
    """A file or a folder, found as Windows would: with either slash and in any letter case."""
    path = folder
    try:
        for part in Path(name.replace("\\", "/")).parts:
            if not (path / part).exists():
                part = next(
                    (e for e in sorted(os.listdir(path)) if e.lower() == part.lower()), part
                )
            path /= part
        return path if is_wanted(path) else None
    except (OSError, ValueError):
        return None
