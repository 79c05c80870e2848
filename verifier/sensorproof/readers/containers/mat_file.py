"""MATLAB `.mat` files: a MATPOWER case, or one matrix among the variables."""

from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import some
from sensorproof.readers.power import matpower
from sensorproof.readers.tables import arrays
from sensorproof.readers.tables.mat_variables import Sparse, variables

_USUAL_NAMES = {
    "adjacency": ("w", "a", "adj", "adjacency"),
    "laplacian": ("l", "lap", "laplacian"),
    "edgelist": ("e", "edges", "edgelist"),
}


def read(source: Source, kind: str | None = None) -> Draft:
    found = variables(source.data)
    cases = [name.removesuffix("branch") for name in found if name.split(".")[-1] == "branch"]
    cases = sorted((prefix for prefix in cases if f"{prefix}bus" in found), key=len)
    if cases and kind in (None, "matpower"):
        prefix = "mpc." if "mpc." in cases else cases[0]
        names = ("bus", "branch", *matpower.OTHER_TABLES)
        draft = matpower.from_tables({name: _rows(found.get(prefix + name)) for name in names})
        if len(cases) > 1:
            draft.notes.append(f"the file has {len(cases)} cases; read {prefix}branch")
        return draft
    if kind == "matpower":
        raise InputError("the file has no MATPOWER case: no matrices named bus and branch")
    tables = {name: v for name, v in found.items() if len(v.shape) == 2 and min(v.shape) > 1}
    name = _choose(tables, kind)
    draft = _from_variable(tables[name], kind)
    if len(tables) > 1:
        draft.notes.append(f"the file has {len(tables)} matrices; read {name}")
    return draft


def _rows(array: Any) -> list[list[str]]:
    if array is None or isinstance(array, Sparse) or array.ndim != 2 or not array.size:
        return []
    return [arrays.texts(row.real) for row in array]


def _choose(tables: dict[str, Any], kind: str | None) -> str:
    if not tables:
        raise InputError(
            "the file has no numeric matrix; for a MATLAB graph G, save adjacency(G, 'weighted')"
        )
    square = [name for name, value in tables.items() if value.shape[0] == value.shape[1]]
    usual = _USUAL_NAMES.get((kind or "").partition("-")[0]) or sum(_USUAL_NAMES.values(), ())
    named = [name for each in usual for name in tables if name.split(".")[-1].lower() == each]
    for candidates in (list(tables), named[:1], square):
        if len(candidates) == 1:
            return candidates[0]
    raise InputError(
        f"the file has several matrices ({some(list(tables))}); "
        "name the network's A (adjacency) or L (Laplacian), or save it on its own"
    )


def _from_variable(value: Any, kind: str | None) -> Draft:
    if isinstance(value, Sparse):
        return arrays.from_sparse(value.shape, value.rows, value.columns, value.values, kind)
    return arrays.from_dense(value, kind)
