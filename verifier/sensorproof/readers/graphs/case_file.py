"""The TOML files of `cases/`. Their answers are for tests and docs, and are never read here."""

import tomllib

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source


def read(source: Source) -> Draft:
    try:
        case = tomllib.loads(source.text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}") from None
    if case.get("format") != 1:
        raise InputError("a case file must say `format = 1`")
    nodes, edges = case.get("nodes", []), case.get("edges")
    if not isinstance(nodes, list) or not isinstance(edges, list):
        raise InputError("a case file's `nodes` and `edges` must be lists")
    draft = Draft(nodes=[str(node) for node in nodes])
    for place, edge in enumerate(edges, 1):
        if not isinstance(edge, list) or len(edge) not in (2, 3):
            raise InputError(f"edge {place} must be a list of two nodes and perhaps a weight")
        draft.add_edge(str(edge[0]), str(edge[1]), {"weight": edge[2]} if edge[2:] else None)
    draft.set_inputs(case)
    return draft
