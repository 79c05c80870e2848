"""Refuse tables that would make an edge list of nonsense, where no header names the ends.

Each test looks for what a list of edges hardly ever has and some other kind of table always has.
`--format edgelist` turns them off.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain

from sensorproof.model.errors import InputError
from sensorproof.readers.common.values import BLANK, some
from sensorproof.readers.tables.edge_columns import plain, roles
from sensorproof.readers.tables.spelling import is_numeric, node_names
from sensorproof.readers.tables.table import Table

_SAMPLE = 2000
_INSIST = "if its rows are edges, add a header such as from,to or use --format edgelist"
_LISTS = (
    "a cell seems to hold several nodes; give each edge a row, or each neighbour a cell and use "
    "--format adjlist; if it is one name, use --format edgelist"
)
_KEY_TITLE = re.compile(
    r"(node|bus|vertex|station)?_?(id|i|no|nr|name|label|index|number|)|t|time|year"
)
_QUANTITY_TITLE = re.compile(
    r"cost|price|mass|inertia|type|kind|load|demand|zone|area|group|degree|level|voltage|size|count"
    r"|lat(itude)?|lon(g|gitude)?|[pq]d?(kw|mw|kvar|mvar)?|(base|vn)?kv|vnom"
)
_NEIGHBOURS_TITLE = re.compile(r"neighbou?rs|adjacen(t|cy)(list|nodes|to)?|children")
_LINK_TITLE = re.compile(
    r".*(parent|child|stream|neighbo|conn|link|fe+d|bus|node|source|target|next|prev|to$|from).*"
)
_SYNTAX = re.compile(r"[=:{}<>\[\]()]+|:=|=>|<\w+[ >].*|</\w+>|\w+=.*|[(\[][^()\[\]]*")


def check(table: Table, start: int, titles: Sequence[str], ends: tuple[int, int]) -> None:
    rows = [table.row(place) for place in range(start, min(len(table), start + _SAMPLE))]
    rows = [row for row in rows if len(row) > ends[1]]
    tails, heads = node_names(*([row[end] for row in rows] for end in ends))
    thirds = [row[ends[1] + 1] for row in rows if len(row) > ends[1] + 1]
    if odd := [name for name in (*tails, *heads) if _SYNTAX.fullmatch(name)]:
        raise InputError(f"this looks like code or settings, with {odd[0][:40]!r}; {_INSIST}")
    if len(rows) > 2 and {*tails, *heads, *thirds} == {"-1", "0", "1"}:
        raise InputError(f"this looks like an incidence matrix, which is not read; {_INSIST}")
    if {*tails} in ({"a"}, {"e"}) and {*heads} & {*thirds} and "".join(heads + thirds).isdigit():
        raise InputError(f"this looks like DIMACS without its line `p edge NODES EDGES`; {_INSIST}")
    if not titles and _lists_neighbours(tails, heads, thirds):
        raise InputError(
            "the rows seem to hold more than two nodes; for lists of neighbours use --format "
            "adjlist, and otherwise add a header such as from,to,weight or use --format edgelist"
        )
    if _NEIGHBOURS_TITLE.fullmatch(plain((titles or rows[0])[ends[1]])) and any(
        re.search(r"[\s,;|]", name) for name in heads
    ):
        raise InputError(_LISTS)
    if taken := [titles[j] for j in roles(list(titles[: ends[1] + 1]), (-1, ends[0])).values()]:
        raise InputError(f"the column {some(taken)} holds no nodes; {_INSIST}")
    whole = len(table) <= start + _SAMPLE
    if _has_keys(tails, heads, thirds, titles[ends[0] :]) and (
        whole or set(table.column(ends[0], start)).isdisjoint(table.column(ends[1], start))
    ):
        raise InputError(
            f"this looks like a table of nodes or of values, one a row ({some(tails)}), "
            f"and not like edges or a matrix; {_INSIST}"
        )


def check_lists(tails: list[str], heads: list[str]) -> None:
    """Refuse a second end such as `b;c` or `['b', 'c']`, where `b` is a node and it is none."""
    if lists := {name for name in heads[:_SAMPLE] if re.search(r"[,;|]|^\[.*\]$", name)}:
        nodes = {*tails, *heads}
        for name in lists.difference(tails):
            parts = {part.strip(" []{}'\"") for part in re.split("[,;|]", name)}
            if parts & {*tails} and (parts <= nodes or ", " not in name or name[0] in "[{"):
                raise InputError(f"{name[:40]!r}: {_LISTS}")


def strays(table: Table, start: int, tails: list[str], heads: list[str]) -> list[str]:
    """Notes on a row after a gap that touches no other row. A second header is refused."""
    lines, notes = table.lines[start:], []
    if lines[-1] - lines[0] < len(lines):
        return []
    counts = Counter(chain(tails, heads))
    for k, (tail, head) in enumerate(zip(tails, heads, strict=True)):
        if k and lines[k] > lines[k - 1] + 1 and counts[tail] == counts[head] == 1:
            if tail.isdigit() and head.isdigit():
                continue
            row = f"{table.where(start + k)} ({some([tail, head])})"
            if ": " in tail or (len(plain(tail)) > 1 and _KEY_TITLE.fullmatch(plain(tail))):
                raise InputError(
                    f"{row} seems to start a second table or a footnote; "
                    "remove that, or use --format edgelist"
                )
            notes.append(f"read {row} as an edge, though it stands apart from the others")
    return notes[:1]


def is_word(cell: str) -> bool:
    """Neither a number nor a way to say that one is missing."""
    return not is_numeric(cell) and cell.lower().lstrip("+-") not in BLANK | {"inf"}


def _lists_neighbours(tails: list[str], heads: list[str], thirds: list[str]) -> bool:
    """The third cells look like the first two, or the first end in a colon."""
    if tails and all(name.endswith(":") for name in tails):
        return True
    ragged = 0 < len(thirds) < len(tails)
    words = {cell for cell in thirds if is_word(cell) and cell[0] != "#"}
    if words and not any(map(is_numeric, thirds)):
        one_verb = len(heads) > 1 and len(set(heads)) == 1 and len(set(tails)) < len(tails)
        return ragged or one_verb or not words.isdisjoint((*tails, *heads))
    if not words.isdisjoint((*tails, *heads)):
        return True
    numbered = all(cell.isdigit() for cell in (*tails, *heads, *filter(None, thirds)))
    return ragged and numbered and len(set(tails)) == len(tails)


def _has_keys(tails: list[str], heads: list[str], thirds: list[str], titles: Sequence[str]) -> bool:
    """Each row starts with a name of its own, and the second column is of another kind.

    As edges, such rows would be separate stars or loops. A list of parents has only its root in the
    second column and not in the first.
    """
    if len(tails) < 2 or len(set(tails)) < len(tails):
        return False
    if titles and _LINK_TITLE.fullmatch(plain(titles[1])):
        return False
    measured = sum(is_numeric(cell) and not {*cell}.isdisjoint(".,") for cell in heads)
    titled = bool(titles) and bool(_KEY_TITLE.fullmatch(plain(titles[0])))
    shared = set(tails).intersection(heads)
    if measured and (titled or all(map(str.isdigit, tails))) and 2 * measured >= len(heads):
        return 2 * len(shared) < len(set(heads))
    if titled and (_QUANTITY_TITLE.fullmatch(plain(titles[1])) or len({*heads} - shared) > 2):
        return True
    loops = sum(map(str.__eq__, tails, heads))
    if shared or titled:
        return not shared or (bool(thirds) and 1 < loops < len(tails) <= 2 * loops)
    if len(tails) < 3 or len(set(heads)) < 2:
        return False
    unlike = all(map(is_numeric, heads)) and not any(map(is_numeric, tails))
    counting = tails in ([str(k) for k in range(first, first + len(tails))] for first in (0, 1))
    unlike |= len(set(heads)) < len(heads) == len(thirds) > 3  # As in a list of coordinates.
    return unlike or 2 * measured > len(heads) or (counting and not set(heads).isdisjoint(thirds))
