"""From the columns of an edge list to its edges in service, their weights, priors and masses."""

from collections.abc import Mapping
from itertools import compress

from sensorproof.model.errors import InputError
from sensorproof.model.network import EDGE_COLUMNS
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.service_status import in_service
from sensorproof.readers.common.values import BLANK, number, plural, reciprocal, same, some
from sensorproof.readers.tables.edge_columns import per_length
from sensorproof.readers.tables.spelling import numbers

Columns = dict[str, list[str]]


def keep(columns: Columns, wanted: list[bool]) -> Columns:
    return {role: list(compress(column, wanted)) for role, column in columns.items()}


def fill(draft: Draft, columns: Columns, titles: Mapping[str, str], delimiter: str) -> None:
    """`columns` and `titles` are by role; the ends are `tail` and `head`."""
    columns = _in_service(draft, columns, titles)
    draft.tails, draft.heads = columns["tail"], columns["head"]
    for role in ("weight", *EDGE_COLUMNS):
        if role == "equal" and role in columns:
            draft.cells[role] = [None if c.lower() in BLANK else c for c in columns[role]]
        elif role in columns:
            draft.cells[role] = numbers(columns[role], delimiter, draft.notes)
    if "reactance" in columns:
        draft.cells["weight"] = _from_reactances(columns, titles, delimiter, draft.notes)
    if {*columns.get("circuits", ())} - {"1", "1.0", ""}:
        draft.notes.append(f"the weights do not count the column {some([titles['circuits']])}")
    for role, names in (("source_mass", draft.tails), ("target_mass", draft.heads)):
        if role in columns:
            _add_masses(draft, names, numbers(columns[role], delimiter, draft.notes))
    if _rows_are_circuits(columns):
        draft.direction = Direction.NONE


def _in_service(draft: Draft, columns: Columns, titles: Mapping[str, str]) -> Columns:
    """A column titled `state` or the like may be about something else: then it is only noted."""
    closed = [True] * len(columns["tail"])
    for role in [role for role in ("status", "outage", "state") if role in columns]:
        cells, title = columns[role], some([titles[role]])
        meaning = {
            cell: in_service(cell, negated=role == "outage") for cell in dict.fromkeys(cells)
        }
        unclear = [cell for cell, means in meaning.items() if means is None]
        is_switch = role == "state" and title.lower() == "switch"  # Yes may mean that there is one.
        if role == "state" and (unclear or is_switch) and not _says_open(cells):
            draft.notes.append(f"ignored the column {title}")
            continue
        if unclear:
            raise InputError(
                f"{unclear[0][:40]!r} under {title} says neither that an edge is in service nor "
                "that it is not; write closed or open, or rename the column"
            )
        if role != "outage" and "" in meaning and len(meaning) > 1:
            blanks = plural(cells.count(""), "edge")
            draft.notes.append(f"took {blanks} with a blank under {title} as in service")
        closed = [was and bool(meaning[cell]) for was, cell in zip(closed, cells, strict=True)]
    if all(closed):
        return columns
    pairs = zip(columns["tail"], columns["head"], strict=True)
    draft.nodes = [name for pair in pairs for name in pair]
    draft.left_out(closed.count(False), "edge", "out of service")
    return keep(columns, closed)


def _says_open(cells: list[str]) -> bool:
    """Whether a word says so itself, as `open` does and `no` does not."""
    return any(in_service(c) is in_service(c, negated=True) is False for c in set(cells))


def _from_reactances(
    columns: Columns, titles: Mapping[str, str], delimiter: str, notes: list[str]
) -> list[str | None]:
    reactances = numbers(columns["reactance"], delimiter, notes)
    if not (unit := per_length(titles["reactance"])):
        return list(map(reciprocal, reactances))
    if "length" not in columns:
        notes.append(f"x is per {unit}, so there are no weights without a column length ({unit})")
        return [None] * len(reactances)
    notes.append(f"x is per {unit}, and was multiplied by the column {some([titles['length']])}")
    lengths = map(number, numbers(columns["length"], delimiter, notes))
    pairs = zip(map(number, reactances), lengths, strict=True)
    return [None if x is None or length is None else reciprocal(x * length) for x, length in pairs]


def _rows_are_circuits(columns: Columns) -> bool:
    """Whether `a b` and `b a` are parallel: they have different names, or are power lines.

    Power lines without names that all stand both ways round are the two directions after all.
    """
    names = columns.get("name", [])
    ends = map(frozenset, zip(columns["tail"], columns["head"], strict=True))
    if names and len(set(zip(ends, names, strict=True))) == len(names):
        return True
    if "reactance" not in columns:
        return False
    pairs = set(zip(columns["tail"], columns["head"], strict=True))
    return len(pairs) <= 2 or any((head, tail) not in pairs for tail, head in pairs)


def _add_masses(draft: Draft, names: list[str], masses: list[str | None]) -> None:
    for name, mass in zip(names, masses, strict=True):
        if mass is not None and not same(draft.masses.setdefault(name, mass), mass):
            raise InputError(f"node {name} has two masses, {draft.masses[name]} and {mass}")
