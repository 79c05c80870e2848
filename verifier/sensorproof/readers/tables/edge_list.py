"""Edge lists: two nodes a row, then perhaps a weight, or any columns under a header."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.service_status import mentions_open
from sensorproof.readers.common.values import BLANK, number, plural, some
from sensorproof.readers.tables import edge_columns, plausibility
from sensorproof.readers.tables.delimited import rows
from sensorproof.readers.tables.edge_values import fill, keep
from sensorproof.readers.tables.spelling import is_numeric, node_names
from sensorproof.readers.tables.table import Table

MAX_TITLE_ROWS = 30

ARROWS = {"--", "->", "<->", "-", "→", "–"}
_MISSING = ("NaN", "n/a", "#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?")
_INPUT = re.compile(r"[#%/]+\s*inputs?\s*[:=](.*)", re.I)


@dataclass(frozen=True)
class Layout:
    """The first row of data, the titles of the columns if any, and the columns of the ends."""

    start: int
    titles: Sequence[str] = ()
    ends: tuple[int, int] = (0, 1)


def from_table(table: Table, has_header: bool | None = None, *, insist: bool = False) -> Draft:
    """`insist` says that the user has declared the table to be an edge list."""
    draft = Draft(Direction.UNSTATED)
    layout = _layout(table, has_header, draft.notes)
    if layout.start >= len(table):
        raise InputError("there is a header but no edges")
    roles = _roles(table, layout, draft.notes)
    columns = {role: table.column(place, layout.start) for role, place in roles.items()}
    columns["tail"], columns["head"] = (table.column(end, layout.start) for end in layout.ends)
    _check_ends(table, layout, columns["tail"], columns["head"])
    _check_names(table, layout, [columns["tail"], columns["head"]])
    if not insist:
        if not edge_columns.named_ends(list(layout.titles)):
            plausibility.check(table, layout.start, layout.titles, layout.ends)
        plausibility.check_lists(columns["tail"], columns["head"])
        draft.notes += plausibility.strays(table, layout.start, columns["tail"], columns["head"])
    draft.notes += _open_remarks(table, layout, roles)
    columns = _without_repeated_headers(columns, layout)
    columns["tail"], columns["head"] = node_names(columns["tail"], columns["head"])
    fill(
        draft,
        columns,
        {role: layout.titles[j] for role, j in roles.items() if layout.titles},
        table.delimiter,
    )
    for match in filter(None, map(_INPUT.match, table.comments)):
        draft.set_inputs({"inputs": match[1].strip(' \t,;"')})
        if not {*draft.inputs} <= {*draft.nodes, *draft.tails, *draft.heads}:
            draft.notes.append(f"ignored the comment {some([match[0]])}, which names no node")
            draft.inputs = []
    return draft


def _open_remarks(table: Table, layout: Layout, roles: edge_columns.Roles) -> Iterator[str]:
    """A note on each column that is not read as a status, and yet calls an edge open."""
    read = {*layout.ends, *(roles.get(role) for role in ("status", "outage", "state"))}
    for j in sorted({*range(max(table.widths(layout.start)))} - read):
        cells = table.column(j, layout.start)
        if mentions_open("\n".join(set(cells))):
            places = [p for p, cell in enumerate(cells, layout.start) if mentions_open(cell)]
            yield (
                f"column {j + 1} may call {plural(len(places), 'edge')} open "
                f"({table.where(places[0])}); only a column titled status leaves an edge out"
            )


def named_layout(table: Table) -> Layout | None:
    """The layout under a header that names both ends, be it a row or the last comment."""
    for place in range(min(len(table), MAX_TITLE_ROWS)):
        titles = table.row(place)
        if (ends := edge_columns.named_ends(titles)) and _is_header(table, place, ends):
            if _has_row_names(table, place):
                return Layout(place + 1, ["", *titles], (ends[0] + 1, ends[1] + 1))
            return Layout(place + 1, titles, ends)
    for comment in table.comments[-1:]:
        for text in (comment.lstrip("#%/ \t"), comment):
            titles = next(rows([text], table.delimiter))
            widths = table.widths()
            fits = max(widths) <= len(titles) and (table.delimiter != " " or len(titles) in widths)
            if fits and (ends := edge_columns.named_ends(titles)):
                return Layout(0, titles, ends)
    return None


def _is_header(table: Table, place: int, ends: tuple[int, int]) -> bool:
    """`u v` and `node1 node2` are edges where other rows have such nodes too."""
    titles = [table.row(place)[end] for end in ends]
    if edge_columns.is_certain(*titles):
        return True
    others = {cell for end in ends for cell in table.column(end) if cell not in titles}
    stem = titles[0][:-1]
    if len(stem) > 0 and titles[1][:-1] == stem and all(c.startswith(stem) for c in others):
        return False
    pairs = zip(*(table.column(end) for end in ends), strict=True)
    return all(list(pair) == titles or not set(pair) & set(titles) for pair in pairs)


def _has_row_names(table: Table, place: int) -> bool:
    """R writes a quoted row number that has no title."""
    if not table.quoted or table.widths(place + 1) != {len(table.row(place)) + 1}:
        return False
    names = table.column(0, place + 1)
    return all(map(str.isdigit, names)) and len(set(names)) == len(names)


def _layout(table: Table, has_header: bool | None, notes: list[str]) -> Layout:
    layout = None if has_header is False else named_layout(table)
    if layout is None:
        layout = _unnamed_layout(table, has_header, notes)
    if titles := max(layout.start - bool(layout.titles), 0):
        notes.append(f"skipped {plural(titles, 'line')} of title: {some([' '.join(table.row(0))])}")
    return layout


def _unnamed_layout(table: Table, has_header: bool | None, notes: list[str]) -> Layout:
    if has_header is not False and is_data_frame(table):
        notes.append("took the first row and column as a data frame's titles and index")
        return Layout(1, _frame_titles(table), (1, 2))
    start = 0
    while start < min(len(table) - 1, MAX_TITLE_ROWS) and _is_title(table, start):
        start += 1
    if has_header is None:
        start = next(
            (p + 1 for p in range(start + 3, start - 1, -1) if _stands_out(table, p)), start
        )
    elif has_header:
        start += 1
    if start >= len(table):
        raise InputError("there is a header but no edges")
    titles = table.row(start - 1) if start and has_header is not False else []
    if len(titles) > 1 and (has_header or len(titles) == max(table.widths(start))):
        ends = (0, 1) if titles[0] else (1, 2)
        notes.append(f"took {some(titles)} as the header, and its first two columns as the nodes")
        return Layout(start, titles, ends)
    if has_header is None and _may_be_header(table, start):
        notes.append(
            f"read {table.where(start)} ({some(table.row(start))}) as an edge; "
            "if it is a header, use --format edgelist-header"
        )
    elif has_header is None and _may_be_counts(table, start):
        notes.append(
            f"read {table.where(start)} ({some(table.row(start))}) as an edge; "
            "if it counts the nodes and edges, delete it"
        )
    arrows = table.row(start)[1:2] and table.row(start)[1] in ARROWS
    return Layout(start, (), (0, 2) if arrows and set(table.column(1, start)) <= ARROWS else (0, 1))


def is_data_frame(table: Table) -> bool:
    """pandas writes a blank corner, numbers the columns that have no names, and adds an index."""
    corner, *titles = _frame_titles(table)
    numbered = titles == [str(j) for j in range(len(titles))]
    if corner or len(titles) < 2 or not (numbered or not any(map(is_numeric, titles))):
        return False
    index = table.column(0, 1)
    names = chain(table.column(1, 1), table.column(2, 1))
    if any(is_numeric(name) and not name.removesuffix(".0").isdigit() for name in names):
        return False
    return (
        (len(titles) < 4 or not numbered)
        and all(map(str.isdigit, index))
        and len(set(index)) == len(index)
    )


def _frame_titles(table: Table) -> list[str]:
    """The first row, with a blank corner where pandas has named it or, in print, left it out."""
    row = table.row(0)
    if row[0] in ("index", "Unnamed: 0") and row[1:3] == ["0", "1"]:
        return ["", *row[1:]]
    printed = row[:2] == ["0", "1"] and len(table) > 2 and table.widths(1) == {len(row) + 1}
    return ["", *row] if printed and table.row(1)[0] == "0" else row


def _may_be_counts(table: Table, place: int) -> bool:
    """Many lists start with the numbers of their nodes and edges, which look like an edge."""
    row = table.row(place)
    counts_edges = len(row) == 2 and row[1] == str(len(table) - place - 1)
    return counts_edges and row[0] == str(_node_count(table, place + 1))


def _is_title(table: Table, place: int) -> bool:
    """A lone cell, or the counts of nodes and edges above rows of three."""
    row = table.row(place)
    if len(row) == 2 and row[1] == str(len(table) - place - 1) and row[0].isdigit():
        return table.widths(place + 1) == {3} and _node_count(table, place + 1) == number(row[0])
    return sum(map(bool, row)) < 2 and (len(row) < 2 or not is_numeric(row[-1]))


def _node_count(table: Table, start: int) -> int:
    return len({*table.column(0, start), *table.column(1, start)})


def _stands_out(table: Table, place: int) -> bool:
    """Whether this row and those above are unlike the edges below, and share no node with them."""
    if place + 1 >= len(table):
        return False
    above = [table.row(each) for each in range(place + 1)]
    if any(len(row) > 1 and all(map(is_numeric, row[:2])) for row in above):
        return False
    row = above[-1]
    if any(len(each) == len(row) and {*each[:2]} & {*row[:2]} - {""} for each in above[:-1]):
        return False
    below = [table.row(each) for each in range(place + 1, min(place + 50, len(table)))]
    worded = [
        not is_numeric(cell) and cell.lower() not in BLANK | {"inf"}
        for j, cell in enumerate(row[:3])
        if all(len(each) > j and is_numeric(each[j]) for each in below)
    ]
    prose = table.delimiter == " " and len(row) > max(map(len, below)) and not is_numeric(row[-1])
    if not (prose or (worded and worded[-1] and all(worded)) or (not row[0] and len(row) > 2)):
        return False
    names = {cell for each in above for cell in each[:2]}
    return all(names.isdisjoint(table.column(end, place + 1)) for end in (0, 1))


def _may_be_header(table: Table, start: int) -> bool:
    row = table.row(start)
    numbered = row == [str(j) for j in range(len(row))]
    if len(table) < start + 2 or (any(map(is_numeric, row)) and not numbered):
        return False
    if numbered and len(row) > 2 and not all(map(str.isdigit, table.column(2, start))):
        return True
    return all({*row[:2]}.isdisjoint(table.column(end, start + 1)) for end in (0, 1))


def _roles(table: Table, layout: Layout, notes: list[str]) -> edge_columns.Roles:
    width = max(table.widths(layout.start))
    if not layout.titles:
        weight = layout.ends[1] + 1
        _check_bare_rows(table, layout.start, weight)
        if width > weight + 1:
            notes.append(f"there is no header, so columns after column {weight + 1} were ignored")
        elif width > weight and not any(map(is_numeric, table.column(weight, layout.start))):
            notes.append(
                f"column {weight + 1} holds no weights; "
                "if it holds more neighbours, use --format adjlist"
            )
        return {"weight": weight} if width > weight else {}
    titles = list(layout.titles)
    if width > len(titles):
        place = next(p for p in range(layout.start, len(table)) if len(table.row(p)) > len(titles))
        raise InputError(
            f"{table.where(place)} has {len(table.row(place))} cells under {len(titles)} titles; "
            "quote any name or number that holds the delimiter"
        )
    roles = edge_columns.roles(titles, layout.ends)
    spare = [
        j for j, title in enumerate(titles) if title and j not in (*layout.ends, *roles.values())
    ]
    if "reactance" in roles:
        title = titles[roles["reactance"]]
        notes.append(f"each weight is 1/x, from the column {some([title])}")
        unit = edge_columns.per_length(title)
        if unit and (length := edge_columns.length_in(unit, titles)) is not None:
            roles["length"] = length
    elif "weight" not in roles and spare:
        if len(spare) == 1 and _could_be_weights(table, layout, spare[0]):
            roles["weight"] = spare[0]
            notes.append(f"took the column {some([titles[spare[0]]])} as the weights")
        else:
            notes.append(f"no column is titled weight; ignored {some([titles[j] for j in spare])}")
    if roles.keys() & {"weight", "reactance"}:
        unused = [titles[j] for j in spare if j not in roles.values()]
        if unknown := [title for title in unused if not edge_columns.is_irrelevant(title)]:
            notes.append(f"ignored {plural(len(unknown), 'column')} ({some(unknown)})")
    if named := [j for j in spare if edge_columns.names_circuits(titles[j])]:
        roles["name"] = named[0]
    return roles


def _could_be_weights(table: Table, layout: Layout, place: int) -> bool:
    named = place > max(layout.ends) and edge_columns.may_be_weight(layout.titles[place])
    return named and any(map(is_numeric, table.column(place, layout.start)))


def _check_bare_rows(table: Table, start: int, weight: int) -> None:
    """Refuse rows that are more likely something else than edges."""
    widths = table.widths(start) - {1}
    if (
        len(table) == start + 1
        and max(widths, default=0) > 3
        and not is_numeric(table.row(start)[2])
    ):
        raise InputError("there is a header but no edges")
    if len(widths) > 1 and max(widths) > weight + 1 and not _only_notes_differ(table, start):
        place = next(p for p in range(start, len(table)) if len(table.row(p)) == max(widths))
        raise InputError(
            f"{table.where(place)} has {max(widths)} cells where others have {min(widths)}; "
            "quote names that hold the delimiter, add a header, or for lists of neighbours "
            "use --format adjlist"
        )
    if table.delimiter == " " and widths != {weight} and widths != {weight + 1}:
        for place, cell in enumerate(table.column(weight, start), start):
            if plausibility.is_word(cell):
                raise InputError(
                    f"{table.where(place)}: {cell[:40]!r} is no weight; "
                    "put names that have spaces in double quotes, or for lists of neighbours "
                    "use --format adjlist"
                )


def _only_notes_differ(table: Table, start: int) -> bool:
    extras = (cell for place in range(start, len(table)) for cell in table.row(place)[3:])
    weights = filter(None, table.column(2, start))
    return all(map(is_numeric, weights)) and not any(map(is_numeric, extras))


def _check_ends(table: Table, layout: Layout, tails: list[str], heads: list[str]) -> None:
    if not (all(tails) and all(heads)):
        place = layout.start + min(column.index("") for column in (tails, heads) if "" in column)
        text = (table.delimiter or ",").join(table.row(place))
        raise InputError(
            f"{table.where(place)}: an edge needs two nodes, but has {text[:40]!r}; "
            "for lists of neighbours use --format adjlist"
        )


def _check_names(table: Table, layout: Layout, ends: list[list[str]]) -> None:
    """Refuse a spreadsheet's or a data frame's mark for a missing value as a node."""
    for column in ends:
        joined = "".join(column)
        for mark in _MISSING:
            if mark in joined and mark in column:
                place = layout.start + column.index(mark)
                raise InputError(f"{table.where(place)}: an edge needs two nodes, but has {mark!r}")


def _without_repeated_headers(
    columns: dict[str, list[str]], layout: Layout
) -> dict[str, list[str]]:
    """Files that were joined have their header more than once."""
    titles = tuple(layout.titles[end] for end in layout.ends if end < len(layout.titles))
    if not titles or is_numeric(titles[0]) or titles[0] not in columns["tail"]:
        return columns
    return keep(columns, [p != titles for p in zip(columns["tail"], columns["head"], strict=True)])


def from_neighbours(table: Table) -> Draft:
    """Each row is a node and then its neighbours, as networkx's `write_adjlist` has it."""
    draft = Draft(Direction.UNSTATED)
    for place in range(len(table)):
        node, *neighbours = filter(None, table.row(place))
        node = node.removesuffix(":")
        draft.add_node(node)
        for other in neighbours:
            draft.add_edge(node, other)
    return draft
