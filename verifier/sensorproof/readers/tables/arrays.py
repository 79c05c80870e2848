"""Arrays of numbers, in memory or as NumPy and MATLAB files hold them."""

from typing import Any

import numpy

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.tables import delimited, edges_or_matrix, matrix, matrix_search
from sensorproof.readers.tables.table import Table

_WIDEST_EDGE_LIST = 4


def texts(values: Any) -> list[str]:
    """Each number as the shortest decimal that identifies it in its own precision."""
    if values.dtype.kind == "b":
        values = values.astype(int)
    if values.dtype.kind == "c":
        raise InputError("the matrix is complex; save its real or its imaginary part")
    if values.dtype.kind not in "iufUS":
        raise InputError(f"an array of {values.dtype} holds no network")
    cells: list[str] = values.astype(str).tolist()
    return cells if values.dtype.kind != "f" else [cell.removesuffix(".0") for cell in cells]


def from_object(value: Any, kind: str | None) -> Draft:
    """An array, a sparse matrix or a data frame. A square that looks like a matrix is one."""
    if hasattr(value, "tocoo"):
        if len(value.shape) != 2:
            raise InputError(f"a sparse array of shape {value.shape} is no matrix")
        cells = value.tocoo()
        return from_sparse(cells.shape, cells.row, cells.col, cells.data, kind)
    if hasattr(value, "to_csv"):
        return edges_or_matrix.interpret(delimited.split(value.to_csv()), kind)
    array = numpy.asarray(numpy.ma.filled(value, 0))
    array = array.astype(str) if array.dtype.kind == "O" else array
    if kind is None and array.ndim == 2 and len(array) == array.shape[1] <= _WIDEST_EDGE_LIST:
        grid = matrix_search.find(Table.of(map(texts, array))) if array.size else None
        kind = "matrix" if grid and grid.is_typical and not grid.start else None
    return from_dense(array, kind)


def from_dense(array: Any, kind: str | None) -> Draft:
    if array.ndim != 2 or not array.size:
        raise InputError(f"an array of shape {array.shape} is neither a matrix nor an edge list")
    large = array.shape[0] == array.shape[1] > _WIDEST_EDGE_LIST and array.dtype.kind not in "US"
    if large and (kind is None or kind in edges_or_matrix.MATRIX_KINDS):
        rows, columns = numpy.nonzero(array)
        return from_sparse(array.shape, rows, columns, array[rows, columns], kind)
    if kind is None and array.shape[0] == 2 and array.shape[1] > 3:
        array = array.T
    return edges_or_matrix.interpret(Table.of(map(texts, array)), kind)


def from_sparse(shape: Any, rows: Any, columns: Any, values: Any, kind: str | None) -> Draft:
    if kind is not None and kind not in edges_or_matrix.MATRIX_KINDS:
        raise InputError(f"the file holds a sparse matrix, so --format {kind} does not apply")
    names = matrix.numbered(int(shape[0]), int(shape[1]))
    inside = all(((each >= 0) & (each < len(names))).all() for each in (rows, columns))
    if not inside or not len(rows) == len(columns) == len(values):
        raise InputError("the sparse matrix is damaged: its indices do not fit")
    cells = sorted(zip(rows.tolist(), columns.tolist(), texts(values), strict=True))
    return matrix.from_entries(names, matrix.collect(c for c in cells if c[2] != "nan"), kind)


def expand(pointers: Any, count: int) -> Any:
    """The row of each entry of a compressed sparse matrix, or its column."""
    steps = numpy.diff(pointers.astype(numpy.int64))
    if not len(pointers) or pointers[0] != 0 or (steps < 0).any() or pointers[-1] != count:
        raise InputError("the sparse matrix is damaged: its indices do not fit")
    return numpy.repeat(numpy.arange(len(steps)), steps)
