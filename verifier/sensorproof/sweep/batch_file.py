"""Read a batch file, a line at a time: JSON objects, or graphs in graph6."""

import codecs
import io
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from itertools import count
from typing import Any, BinaryIO, TextIO

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.questions.build import Assumptions
from sensorproof.questions.files import SYNONYMS
from sensorproof.questions.names import find_nodes
from sensorproof.readers.common.source import Source
from sensorproof.readers.graphs import graph6
from sensorproof.sweep.batch_network import named_network
from sensorproof.sweep.enumeration import roots, sensor_sets
from sensorproof.sweep.tasks import Line, Task, keywords_for

FORMAT = 1
LONGEST_LINE = 64 * 2**20
LARGEST_EXPANDED = 14

_NETWORKS_KEPT = 16
_SYNONYMS = {**SYNONYMS, "sensor": "sensors"}
_KEYS = {"edges", "nodes", "sensors", *Assumptions.__annotations__}
_GRAPH6 = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?[?-~]+)")
_NOT_TEXT = re.compile("[\udc80-\udcff]")
_DECODER = json.JSONDecoder(parse_float=str, parse_constant=str)


class Questions:
    """The tasks of a batch file; each iteration reads it anew. `flags` replace a line's keys."""

    def __init__(self, name: str, text: TextIO, flags: Mapping[str, Any]) -> None:
        self._name, self._text, self._flags = name, text, flags
        self._read = lru_cache(_NETWORKS_KEPT)(partial(named_network, os.path.dirname(name)))

    def __iter__(self) -> Iterator[Task]:
        numbers = count(1)
        for row, line in self._lines():
            try:
                for name, keywords in self._questions(line):
                    number = next(numbers)
                    yield self._with_network(
                        Task(number, number if name is None else name, keywords, row)
                    )
            except InputError as error:
                number = next(numbers)
                yield Task(number, number, {}, row, str(error))

    def _with_network(self, task: Task) -> Task:
        """The task carries the network that is read, and not its name."""
        if "network" not in task.keywords:
            return task
        keywords = dict(task.keywords)
        try:
            network = self._read(keywords.pop("network"))
        except InputError as error:
            return replace(task, problem=str(error))
        return replace(task, keywords=keywords, network=network)

    def require_some(self) -> None:
        """Refuse a file of another kind as a whole, rather than line by line."""
        cause = ""
        for task in self:
            if not task.problem:
                return
            cause = cause or f"; line {task.line}: {task.problem}"
        raise InputError(f"{self._name} has no question, as a JSON line or in graph6{cause}")

    def _lines(self) -> Iterator[tuple[int, str]]:
        try:
            self._text.seek(0)
            for row, line in enumerate(iter(lambda: self._text.readline(LONGEST_LINE), ""), 1):
                if len(line) == LONGEST_LINE:
                    raise InputError(f"line {row} of {self._name} is over {LONGEST_LINE >> 20} MB")
                if line := line.strip().strip("\ufeff\x1a"):
                    yield row, line
        except (OSError, UnicodeError) as error:
            raise InputError(f"cannot read {self._name}: {error}") from None

    def _questions(self, line: str) -> Iterator[tuple[object, Line]]:
        if line.strip("[]{}") and (match := _GRAPH6.fullmatch(line)):
            return self._of_graph(match[1])
        entry = _json_object(line)
        name = entry.get("id")
        if isinstance(name, list | dict):
            raise InputError("the id must be a text or a number")
        return iter([(name, _keywords(entry) | dict(self._flags))])

    def _of_graph(self, code: str) -> Iterator[tuple[object, Line]]:
        """What the flags leave open is swept: every input and sensor set, up to symmetry."""
        try:
            network = graph6.read(Source(code.encode(), "")).finish(code)
        except InputError as error:
            raise InputError(f"this is neither a JSON object nor graph6 ({error})") from None
        flags = self._flags
        if "sensors" in flags:
            if "inputs" not in flags:
                raise InputError("a graph6 line names no input, so --sensors needs --input")
            yield code, keywords_for(network, (), flags)
            return
        if len(network.nodes) > LARGEST_EXPANDED:
            raise InputError(
                f"a graph of over {LARGEST_EXPANDED} nodes needs --input and --sensors"
            )
        for rooted in self._rooted(network):
            inputs = ",".join(map(str, rooted.inputs))
            for sensors in sensor_sets(rooted):
                name = f"{code}:{inputs}:{','.join(map(str, sensors))}"
                yield name, keywords_for(rooted, sensors, flags)

    def _rooted(self, network: Network) -> list[Network]:
        if "inputs" in self._flags:
            return [replace(network, inputs=find_nodes(network, self._flags["inputs"], "input"))]
        return [replace(network, inputs=(root,)) for root in roots(network)]


def _json_object(line: str) -> Line:
    if _NOT_TEXT.search(line):
        raise InputError("this is not UTF-8 text; unpack the file, or save it as UTF-8")
    try:
        entry = None if line in ("[", "{") else _DECODER.decode(line)
    except json.JSONDecodeError as error:
        raise InputError(f"this is no JSON ({error.msg} at column {error.colno})") from None
    except (ValueError, RecursionError):
        raise InputError("this JSON is nested too deeply, or has too long a number") from None
    if not isinstance(entry, dict):
        raise InputError("a question is one JSON object on one line, with no list around it")
    if type(version := entry.get("format")) is int and version != FORMAT:
        raise InputError(f"the line has format {version}; this release reads format {FORMAT}")
    return entry


def _keywords(entry: Line) -> Line:
    """The keys that shape the question, under the names of `check`'s keyword arguments.

    Beside `edges`, a key `network` is a label like any other unknown key.
    """
    keywords: Line = {}
    for key, value in entry.items():
        name = _SYNONYMS.get(plain := key.strip().lower(), plain)
        if name in _KEYS and value is not None:
            if name in keywords:
                raise InputError(f"the line gives {name!r} twice")
            _require_shallow(name, value)
            keywords[name] = value
    if "edges" not in keywords and isinstance(entry.get("network"), str):
        if "nodes" in keywords:
            raise InputError('"nodes" goes with "edges", not with "network"')
        keywords["network"] = entry["network"]
    return keywords


def _require_shallow(name: str, value: object) -> None:
    """No question nests deeper than a list of groups of pairs, and pickle cannot go deep."""
    level = [value]
    for _ in range(4):
        nested = (x for x in level if isinstance(x, list | dict))
        if not (level := [y for x in nested for y in (x.values() if isinstance(x, dict) else x)]):
            return
    raise InputError(f"the value of {name!r} is nested too deeply")


@contextmanager
def open_questions(file: str | os.PathLike[str], flags: Mapping[str, Any]) -> Iterator[Questions]:
    """A pipe is first copied to a scratch file, because a sweep reads its questions twice."""
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"a batch is a file or -, not a {type(file).__name__}")
    name = "standard input" if file == "-" else os.fspath(file)
    with ExitStack() as stack:
        try:
            stream: BinaryIO = (
                sys.stdin.buffer if file == "-" else stack.enter_context(open(file, "rb"))
            )
            if file == "-" or not stream.seekable():
                copy = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(stream, copy)
                stream = copy
            text = io.TextIOWrapper(stream, _encoding(stream), "surrogateescape")
        except OSError as error:
            raise InputError(f"cannot read {name}: {error.strerror}") from None
        questions = Questions(name, stack.enter_context(text), flags)
        questions.require_some()
        yield questions


def _encoding(stream: BinaryIO) -> str:
    stream.seek(0)
    head = stream.read(4)
    if head in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    unmarked = {(0, 1, 0, 1): "utf-16-be", (1, 0, 1, 0): "utf-16-le"}
    return next((v for k, v in unmarked.items() if k == tuple(map(bool, head))), "utf-8")
