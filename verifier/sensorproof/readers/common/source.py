"""The bytes of a file, unpacked and decoded in this one place."""

import codecs
import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits

if TYPE_CHECKING:
    from zipfile import ZipFile

_PACKED = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\x00"}
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,80}?encoding\s*=\s*[\"']([\w.-]{1,30})")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


@dataclass
class Source:
    """`path` is `None` for standard input. `suffix` is in lower case and ignores `.gz`."""

    data: bytes
    name: str
    suffix: str = ""
    path: Path | None = None
    notes: list[str] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        """The content with no byte-order mark, and lines that end in `\\n`."""
        text = self._decode().replace("\ufeff", "").rstrip("\x1a\x00")
        if self.suffix == ".dss" and 0 < text.count("\x00") <= 8 + len(text) // 100:
            text = text.replace("\x00", " ")  # OpenDSS reads past them, and real feeders have some.
        if "\x00" in text or len(_CONTROL.findall(text, 0, 4096)) > 8:
            raise InputError("this is neither text nor a binary format that can be read")
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def _decode(self) -> str:
        if wide := _wide_encoding(self.data):
            try:
                return self.data.decode(wide)
            except UnicodeError:
                raise InputError(f"the text is damaged: it is not valid {wide.upper()}") from None
        declared = _DECLARED.match(self.data)
        for encoding in ("utf-8", *([declared[1].decode()] if declared else [])):
            try:
                if not encoding.lower().startswith(("utf-16", "utf-32")):
                    return self.data.decode(encoding)
            except (UnicodeError, LookupError):
                continue
        self.notes.append(
            "the file is not UTF-8, so Windows-1252 was assumed; "
            "if names look wrong, save it as UTF-8"
        )
        return _legacy(self.data)


def _legacy(data: bytes) -> str:
    """Windows-1252; in a file that is mostly UTF-8, only for the bytes that are not."""
    mixed = data.decode("utf-8", "surrogateescape")
    strays = len(mixed) - len(data.decode("utf-8", "ignore"))
    if 2 * strays > len(mixed) - len(mixed.encode("ascii", "ignore")):
        mixed = data.decode("ascii", "surrogateescape")
    letters = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
    return mixed.translate({0xDC00 + byte: letter for byte, letter in letters.items()})


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, from the byte-order mark or from where the zero bytes are."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 5 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def load(name: str) -> Source:
    """The content of a file, or of standard input for `-`."""
    if name == "-":
        return Source(_content(_standard_input()), "stdin")
    path = Path(name)
    plain = path.with_suffix("") if path.suffix.lower() in _PACKED_SUFFIXES else path
    return Source(_content(file_bytes(path)), plain.stem, plain.suffix.lower(), path)


def file_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a directory; name the network file in it")
        check_size(path.stat().st_size)
        with path.open("rb") as stream:
            return _bounded(stream)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror or error}") from None


def check_size(size: int, when: str = "") -> None:
    if size > limits.MAX_BYTES:
        raise InputError(f"the input is larger{when} than the limit of {limits.MAX_BYTES >> 20} MB")


def _standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.closed:
        return b""
    if hasattr(sys.stdin, "buffer"):
        return _bounded(sys.stdin.buffer)
    return _bounded(io.BytesIO(sys.stdin.read(limits.MAX_BYTES + 1).encode(errors="replace")))


def _bounded(stream: BinaryIO, when: str = "") -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 22):
        size += len(chunk)
        check_size(size, when)
        chunks.append(chunk)
    return b"".join(chunks)


def _content(data: bytes) -> bytes:
    for module, magic in _PACKED.items():
        if re.match(magic, data):
            data = _unpack(data, module)
            break
    if not data.strip(b" \t\r\n\x00\xef\xbb\xbf\xff\xfe"):
        raise InputError("the input is empty")
    return data


def _unpack(data: bytes, module: str) -> bytes:
    with damaged("compressed data"), import_module(module).open(io.BytesIO(data)) as stream:
        return _bounded(stream, " after decompression")


def archive(data: bytes) -> "ZipFile":
    """A zip archive whose content is within the limit. No member unpacks past its stated size."""
    from zipfile import ZipFile

    files = ZipFile(io.BytesIO(data))
    check_size(sum(member.file_size for member in files.infolist()), " after decompression")
    return files


@contextmanager
def damaged(what: str) -> Iterator[None]:
    """Around a library that reads binary data: each has its own errors for a damaged file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the {what} is damaged ({str(error)[:100] or 'cut short'})") from None


def line_of(text: str, at: int) -> int:
    return text.count("\n", 0, at) + 1
