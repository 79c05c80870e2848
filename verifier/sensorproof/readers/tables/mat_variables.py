"""The numeric arrays and structs of a MATLAB file (versions 5 to 7).

`scipy.io.loadmat` trusts the sizes in a file, can crash on a damaged one, and puts no bound on
decompression. This reader checks every size and skips cells, objects and function handles.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.source import check_size, damaged
from sensorproof.readers.tables.arrays import expand

Elements = Iterator[tuple[int, memoryview]]

_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_ARRAY, _COMPRESSED = 14, 15
_STRUCT, _SPARSE, _NUMERIC = 2, 5, range(6, 16)
_COMPLEX, _LOGICAL = 0x800, 0x200


@dataclass(frozen=True)
class Sparse:
    shape: tuple[int, ...]
    rows: Any
    columns: Any
    values: Any


def variables(data: bytes) -> dict[str, Any]:
    """Each array by name; a struct's fields are named `struct.field`."""
    if data.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError("MATLAB 7.3 (HDF5) files cannot be read; save it with save(..., '-v7')")
    if data[126:128] not in (b"IM", b"MI"):
        raise InputError("this is no MATLAB file of version 5 to 7; save it with save(..., '-v7')")
    with damaged("MATLAB file"):
        return _Parser("<" if data[126:128] == b"IM" else ">").parse(memoryview(data)[128:])


class _Parser:
    def __init__(self, order: str) -> None:
        self.order = order
        self.found: dict[str, Any] = {}
        self.unpacked = 0

    def parse(self, data: memoryview) -> dict[str, Any]:
        for kind, body in self._elements(data):
            if kind == _COMPRESSED:
                kind, body = next(self._elements(self._unpack(body)))
            if kind == _ARRAY:
                self._array(body, None)
        return self.found

    def _unpack(self, body: memoryview) -> memoryview:
        data = zlib.decompressobj().decompress(body, limits.MAX_BYTES - self.unpacked + 1)
        self.unpacked += len(data)
        check_size(self.unpacked, " after decompression")
        return memoryview(data)

    def _elements(self, data: memoryview) -> Elements:
        at = 0
        while at + 8 <= len(data):
            kind, size = struct.unpack_from(f"{self.order}II", data, at)
            if kind >> 16:
                yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
                at += 8
            elif at + 8 + size > len(data) or not kind:
                raise InputError("the MATLAB file is damaged or cut short")
            else:
                yield kind, data[at + 8 : at + 8 + size]
                at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def _numbers(self, parts: Elements) -> Any:
        kind, body = next(parts)
        return numpy.frombuffer(body, self.order + _TYPES[kind])

    def _array(self, body: memoryview, name: str | None) -> None:
        if not len(body):
            return
        parts = self._elements(body)
        flags = int(self._numbers(parts)[0])
        if (kind := flags & 0xFF) not in (_STRUCT, _SPARSE, *_NUMERIC):
            return
        shape = tuple(self._numbers(parts).tolist())
        own_name = bytes(next(parts)[1]).decode("latin-1")
        name = name or own_name
        if kind == _STRUCT and math.prod(shape) == 1:
            self._struct(parts, name)
        elif kind == _SPARSE and len(shape) == 2:
            self.found[name] = self._sparse(parts, shape, flags)
        elif kind in _NUMERIC and name:
            limits.within(math.prod(shape), limits.MAX_CELLS, "cells")
            self.found[name] = self._values(parts, flags).reshape(shape, order="F")

    def _values(self, parts: Elements, flags: int) -> Any:
        values = self._numbers(parts)
        return values + 1j * self._numbers(parts) if flags & _COMPLEX else values

    def _sparse(self, parts: Elements, shape: tuple[int, ...], flags: int) -> Sparse:
        rows, pointers = self._numbers(parts), self._numbers(parts)
        rows = rows[: int(pointers[-1])]
        values = numpy.ones(len(rows), int) if flags & _LOGICAL else self._values(parts, flags)
        return Sparse(shape, rows, expand(pointers, len(rows)), values[: len(rows)])

    def _struct(self, parts: Elements, name: str) -> None:
        limits.within(name.count("."), limits.MAX_NESTING, "levels of nesting")
        length = int(self._numbers(parts)[0])
        titles = bytes(next(parts)[1])
        for at in range(0, len(titles), max(length, 1)):
            title = titles[at : at + length].partition(b"\0")[0].decode("latin-1")
            self._array(next(parts)[1], f"{name}.{title}")
