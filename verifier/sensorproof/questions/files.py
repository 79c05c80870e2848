"""Question files: the options of a question, in TOML."""

import tomllib
from pathlib import Path
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.questions.build import Assumptions

FORMAT = 1
MAX_BYTES = 64 * 2**20

SYNONYMS = {"for": "scope", "input": "inputs", "mass": "masses", "targets": "target"}
_KEYS = {"sensors", *Assumptions.__annotations__}


def read_question_file(path: Path) -> dict[str, Any]:
    """The file's entries, under the names of the API's keyword arguments."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise InputError(f"it is larger than {MAX_BYTES >> 20} MiB")
        encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        text = data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
        table = tomllib.loads(text, parse_float=lambda x: x.replace("_", ""))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} of {path} is not UTF-8; save the file as UTF-8") from None
    except (OSError, ValueError, RecursionError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot read the question file {path}: {cause}") from None
    if (version := table.pop("format", FORMAT)) != FORMAT:
        raise InputError(f"{path} has format {version!r}; this release reads format {FORMAT}")
    entries: dict[str, Any] = {}
    for key, value in table.items():
        name = SYNONYMS.get(key, key)
        if name not in _KEYS:
            allowed = ", ".join(sorted(_KEYS - {"scope"} | {"for"}))
            raise InputError(f"{path} has the unknown key {key!r}; the keys are {allowed}")
        if name in entries:
            raise InputError(f"{path} gives {name!r} twice")
        entries[name] = value
    return entries
