"""NumPy's `.npy` and `.npz` files, SciPy's sparse ones included. Pickles are refused."""

import io
import math
import warnings
from typing import Any

import numpy

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source, archive, damaged
from sensorproof.readers.tables import arrays


def read(source: Source, kind: str | None = None) -> Draft:
    if not source.data.startswith(b"PK"):
        return arrays.from_dense(_array(source.data), kind)
    with damaged("NumPy archive"), archive(source.data) as files:
        found = {name.removesuffix(".npy"): _array(files.read(name)) for name in files.namelist()}
    if {"format", "shape", "data"} <= found.keys():
        with damaged("sparse matrix"):
            return _sparse(found, kind)
    tables = [name for name, array in found.items() if array.ndim == 2]
    if len(tables) != 1:
        raise InputError(f"the archive has {len(tables)} matrices; save the network's on its own")
    return arrays.from_dense(found[tables[0]], kind)


def _array(data: bytes) -> Any:
    """The header is checked first, since NumPy allocates whatever it announces."""
    layout, stream = numpy.lib.format, io.BytesIO(data)
    with damaged("NumPy file"), warnings.catch_warnings(action="ignore"):
        old = layout.read_magic(stream) == (1, 0)
        header = layout.read_array_header_1_0 if old else layout.read_array_header_2_0
        shape, _, dtype = header(stream)
        if dtype.hasobject:
            raise InputError(
                "the array holds pickled objects, which are never loaded; save numbers"
            )
        size = limits.within(math.prod(shape), limits.MAX_CELLS, "cells")
        if size * dtype.itemsize > len(data):
            raise InputError("the NumPy file is cut short")
        array = numpy.load(io.BytesIO(data), allow_pickle=False)
        return array.astype(str) if dtype.kind == "S" else array


def _sparse(parts: dict[str, Any], kind: str | None) -> Draft:
    layout, values = str(parts["format"]), parts["data"]
    if layout == "coo":
        rows, columns = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
    elif layout in ("csr", "csc"):
        pair = arrays.expand(parts["indptr"], len(values)), parts["indices"]
        rows, columns = pair if layout == "csr" else pair[::-1]
    else:
        raise InputError(f"save the sparse matrix as CSR, CSC or COO, not {layout[:10]}")
    return arrays.from_sparse(parts["shape"], rows, columns, values, kind)
