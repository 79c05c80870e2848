"""The file of result lines: locked, appended to, and safe to kill at any moment.

A line is never changed in place. A better answer to an open question is appended, and `compact`
drops the lines that were replaced. The index from a question's number to its latest line is
a scratch file, so that memory does not grow with the sweep.
"""

import json
import os
import secrets
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

import portalocker

from sensorproof.model.errors import InputError
from sensorproof.model.result import Verdict
from sensorproof.runtime.files import require_writable
from sensorproof.sweep.tasks import Line

FORMAT = 1
ERROR = "error"
DECIDED = (Verdict.IDENTIFIABLE, Verdict.NOT_IDENTIFIABLE)

_OPENING = f'{{"format": {FORMAT}, "id": '.encode()
_SLOT = 8
_MOST_QUESTIONS = 2**36
_SYNC_SECONDS = 5.0


def status(line: Line) -> str:
    """The verdict, or `error`."""
    return ERROR if "error" in line else str(line["verdict"])


class ResultsFile:
    """Opening reads the file and changes nothing; only `append` and `compact` write."""

    def __init__(self, path: Path, file: BinaryIO, index: BinaryIO) -> None:
        self.path, self._file, self._index = path, file, index
        self.counts: Counter[str] = Counter()
        self.highest = self._end = 0
        self._replaced, self._synced = False, time.monotonic()
        for row, text in enumerate(file, 1):
            if not text.endswith(b"\n") and (self.highest or _OPENING.startswith(text[:20])):
                break
            if text.strip():
                self._index_line(self._parsed(text, row), row)
            self._end += len(text)
        self._earlier = self._end
        self._torn = self._end < os.fstat(file.fileno()).st_size

    def get(self, number: int) -> Line | None:
        if (offset := self._offset(number)) < 0:
            return None
        self._file.seek(offset)
        line: Line = json.loads(self._file.readline())
        return line

    def is_new(self, number: int) -> bool:
        """Whether this run wrote the question's line."""
        return self._offset(number) >= self._earlier

    def append(self, line: Line) -> None:
        data = json.dumps({"format": FORMAT, "id": line["id"], **line}).encode() + b"\n"
        with self.writing():
            self._drop_torn_line()
            self._torn = True
            self._file.seek(self._end)
            self._file.write(data)
            self._file.flush()
            self._index_line(line, 0)
            self._end, self._torn = self._end + len(data), False
            if time.monotonic() > self._synced + _SYNC_SECONDS:
                self._sync()

    def compact(self, stack: ExitStack) -> None:
        """Leave one line a question, and append no more. `stack` keeps the new file locked."""
        with self.writing():
            self._drop_torn_line()
            self._sync()
            if not self._replaced:
                return
            target = Path(os.path.realpath(self.path))
            scratch = target.with_name(f".{secrets.token_hex(8)}.tmp")
            stack.callback(scratch.unlink, missing_ok=True)
            copy = stack.enter_context(_locked(scratch))
            copy.writelines(self._latest())
            copy.flush()
            os.fsync(copy.fileno())
            scratch.chmod(target.stat().st_mode)
            if os.name == "nt":  # Windows renames no open file, so a rival run makes this fail.
                copy.close()
                self._file.close()
            scratch.replace(target)

    @contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None

    def _latest(self) -> Iterator[bytes]:
        self._file.seek(offset := 0)
        for text in self._file:
            if text.strip() and self._offset(json.loads(text)["number"]) == offset:
                yield text
            offset += len(text)

    def _drop_torn_line(self) -> None:
        """Cut off a half-written last line."""
        if self._torn:
            self._file.truncate(self._end)
            self._torn = False

    def _sync(self) -> None:
        os.fsync(self._file.fileno())
        self._synced = time.monotonic()

    def _offset(self, number: int) -> int:
        self._index.seek(number * _SLOT)
        return int.from_bytes(self._index.read(_SLOT), "little") - 1

    def _index_line(self, line: Line, row: int) -> None:
        number, place = line["number"], self._file.tell()
        if earlier := self.get(number):
            if status(earlier) in DECIDED:
                raise InputError(f"line {row} of {self.path} answers question {number} again")
            self.counts[status(earlier)] -= 1
            self._replaced = True
            self._file.seek(place)
        self._index.seek(number * _SLOT)
        self._index.write((self._end + 1).to_bytes(_SLOT, "little"))
        self.counts[status(line)] += 1
        self.highest = max(self.highest, number)

    def _parsed(self, text: bytes, row: int) -> Line:
        try:
            line: Line = json.loads(text)
            if "digest" in line and line["format"] != FORMAT:
                raise InputError(
                    f"{self.path} has format {line['format']!r:.20}; "
                    f"this release reads format {FORMAT}"
                )
            if text.endswith(b"\n") and _well_formed(line):
                return line
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, RecursionError):
            pass
        if not self.highest:
            raise InputError(
                f"{self.path} exists and holds no sweep's results; choose another --out"
            )
        raise InputError(f"line {row} of {self.path} is damaged; delete it to have it redone")


def _well_formed(line: Line) -> bool:
    numbered = type(line["number"]) is int and 0 < line["number"] < _MOST_QUESTIONS
    if not (numbered and isinstance(line["digest"], str)):
        return False
    if "error" in line:
        return True
    timed = all(isinstance(line[key], int | float) for key in ("timeout", "seconds"))
    return timed and line["verdict"] in list(Verdict) and isinstance(line["edges"], list)


@contextmanager
def open_results(path: Path) -> Iterator[ResultsFile]:
    """The lock is the kernel's, so it ends with the process, however that ends."""
    with _locked(path) as file, tempfile.TemporaryFile(buffering=0) as index:
        yield ResultsFile(path, file, index)


@contextmanager
def _locked(path: Path) -> Iterator[BinaryIO]:
    require_writable(path)
    if path.exists() and not path.is_file():
        raise InputError(f"cannot write {path}: results go to a regular file, to be resumed")
    file = _lock(path)
    try:
        yield file
    finally:
        try:
            file.close()
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None


def _lock(path: Path) -> BinaryIO:
    with ExitStack() as stack:
        try:
            file = stack.enter_context(path.open("a+b"))
            file.seek(0)  # Windows locks from the current position.
            portalocker.lock(file, portalocker.LOCK_EX | portalocker.LOCK_NB)
            if not os.path.samestat(os.fstat(file.fileno()), path.stat()):
                raise BlockingIOError  # Another run has just put its compacted copy there.
        except (BlockingIOError, portalocker.AlreadyLocked):
            raise InputError(f"{path} is in use by another run") from None
        except (OSError, portalocker.LockException) as error:
            cause = error.strerror or error
            raise InputError(f"cannot write and lock {path}: {cause}") from None
        stack.pop_all()
    return file
