"""Files, data frames and arrays, each as a `Source` of columns."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from sensorproof.fitting.reading.columns import Kind, Titles
from sensorproof.maths.modes import Array
from sensorproof.model.errors import InputError
from sensorproof.readers.common.values import BLANK


class Source(Protocol):
    """What `fit` needs of a `readers.data_table.DataTable`."""

    header: list[str]
    units: list[str]
    notes: list[str]

    def floats(self, places: Sequence[int]) -> Any: ...

    def column(self, place: int) -> list[str]: ...

    def where(self, row: int) -> str: ...


class Columns:
    """Columns in memory, by title."""

    def __init__(self, columns: Sequence[tuple[Any, Any]]) -> None:
        self.header, self.units = [str(title) for title, _ in columns], list[str]()
        self._columns, self.notes = [_array(column) for _, column in columns], list[str]()
        for title, column in zip(self.header, self._columns, strict=True):
            if column.ndim != 1:
                raise InputError(f"the column {title!r} must be a list of values, one a time")
            if len(column) != len(self._columns[0]):
                first = f"{self.header[0]!r} has {len(self._columns[0])}"
                raise InputError(f"the column {title!r} has {len(column)} values, but {first}")

    def floats(self, places: Sequence[int]) -> Array:
        return np.column_stack([self._floats(place) for place in places])

    def _floats(self, place: int) -> Array:
        column = self._columns[place]
        if column.dtype.kind in "mM" and len(column):
            return np.asarray((column - column[np.isnat(column).argmin()]) / np.timedelta64(1, "s"))
        if column.dtype.kind in "biuf":
            return column.astype(float)
        values = np.full(len(column), np.nan)
        for row, cell in enumerate(column.tolist()):
            try:
                values[row] = np.nan if str(cell).strip().lower() in BLANK else float(cell)
            except (TypeError, ValueError):
                where = f"{self.where(row)} of the column {self.header[place]!r}"
                raise InputError(f"{where}: {str(cell)[:40]!r} is no real number") from None
        return values

    def column(self, place: int) -> list[str]:
        return [str(cell) for cell in self._columns[place]]

    def where(self, row: int) -> str:
        return f"index {row}"


def _array(column: Any) -> Array:
    """A masked value is a blank."""
    if isinstance(column, np.ma.MaskedArray) and column.dtype.kind in "iuf":
        return np.where(np.ma.getmaskarray(column), np.nan, column.data)
    try:
        return np.asarray(column)
    except ValueError:
        return np.zeros(())


def is_file(data: Any) -> bool:
    return isinstance(data, str | os.PathLike)


def each_of(data: Any) -> Iterator[Any]:
    """The tables of a list of them, or the one."""
    many = isinstance(data, list | tuple) and not (data and isinstance(data[0], list | tuple))
    yield from data if many else [data]


def open_source(data: Any, titles: Titles) -> Source:
    if is_file(data):
        from sensorproof.readers.data_table import read_table

        return read_table(data, is_header=titles.is_header)
    if isinstance(columns := getattr(data, "columns", data), Mapping):
        return Columns(list(columns.items()))
    if names := getattr(getattr(data, "dtype", None), "names", None):
        return Columns([(name, data[name]) for name in names])
    if columns is data:
        raise InputError(
            f"the data must be a file, a data frame or columns by title, not a "
            f"{type(data).__name__}; give bare arrays as time=, u= and y="
        )
    found = [(title, data[title]) for title in columns]
    if (Kind.TIME, None) not in titles.layout([str(title) for title in columns]).places:
        index = getattr(data, "index", None)
        name = getattr(index, "name", None)
        if name or (_array(index).dtype.kind in "mMfO" and _array(index).ndim):
            found.insert(0, (name or "time", index))
    return Columns(found)


def of_arrays(time: Any, u: Any, y: Any, inputs: list[str], sensors: list[str]) -> dict[str, Any]:
    """`u` and `y` have a column for each of the titles `inputs` and `sensors`."""
    if time is None or u is None or y is None:
        raise InputError("give the data as one table, or as all of time=, u= and y=")
    columns = {"time": time}
    for name, given, names in (("u", u, inputs), ("y", y, sensors)):
        if isinstance(given, Mapping):
            columns |= {f"{name}_{node}": column for node, column in given.items()}
            continue
        if not names:
            raise InputError("say which nodes the columns of y belong to, with sensors=")
        matrix = _array(given)
        matrix = matrix[:, None] if matrix.ndim == 1 else matrix
        if matrix.ndim != 2 or matrix.shape[1] != len(names):
            raise InputError(
                f"{name} must have a row a time and {len(names)} columns, not {matrix.shape}"
            )
        columns |= dict(zip(names, matrix.T, strict=True))
    return columns
