"""What a reader found in a file, and the one place where that becomes a simple graph."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import chain, compress, count
from operator import methodcaller
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.model.network import EDGE_COLUMNS, Edge, Network
from sensorproof.readers.common import limits
from sensorproof.readers.common.numbering import number
from sensorproof.readers.common.service_status import OUTAGE_KEYS, STATUS_KEYS, in_service
from sensorproof.readers.common.values import flags, plural, printable, same, some, text_of, total

Cells = list[str | None]

_WEIGHT_KEYS = ("weight", "edge weight", "value")


class Direction(Enum):
    """What it means when a file has both `a b` and `b a`."""

    NONE = auto()  # two parallel edges
    DECLARED = auto()  # the two directions of one edge
    UNSTATED = auto()  # one edge listed twice if the weights agree, else parallel edges


@dataclass
class Draft:
    """Edges by the names of their ends, with loops and repeats still in them.

    `nodes` are those that the file declares; the ends of edges are added after them. `cells` has
    the key `weight` and those of `EDGE_COLUMNS`, an entry an edge. `aliases` map other names
    of nodes to their names.
    """

    direction: Direction = Direction.NONE
    nodes: list[str] = field(default_factory=list)
    tails: list[str] = field(default_factory=list)
    heads: list[str] = field(default_factory=list)
    cells: dict[str, Cells] = field(default_factory=dict)
    masses: dict[str, str] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    marked_open: list[str] = field(default_factory=list)

    def add_node(self, name: str, attributes: Mapping[Any, object] | None = None) -> None:
        self.nodes.append(name)
        for key, value in (attributes or {}).items():
            if str(key).lower() == "mass" and (mass := text_of(value)) is not None:
                self.masses[name] = mass

    def add_edge(
        self, tail: str, head: str, attributes: Mapping[Any, object] | None = None
    ) -> None:
        """`attributes` must not include the ends, since `target` also means `identify`."""
        if attributes:
            lower = {str(key).lower(): value for key, value in attributes.items()}
            if any(
                in_service(str(lower[key]), negated=key in OUTAGE_KEYS) is False
                for key in lower.keys() & (STATUS_KEYS | OUTAGE_KEYS)
            ):
                self.marked_open.append(f"{tail}-{head}")
            for key, text in _edge_cells(lower).items():
                column = self.cells.setdefault(key, [])
                column.extend([None] * (len(self.tails) - len(column)))
                column.append(text)
        self.tails.append(tail)
        self.heads.append(head)

    def set_inputs(self, attributes: Mapping[Any, object]) -> None:
        """Take the graph attribute `inputs` or `input`: a node, a list, or names with commas."""
        for key, value in attributes.items():
            if str(key).lower() in ("inputs", "input") and value is not None:
                if str(value) in chain(self.nodes, self.tails, self.heads):
                    self.inputs = [str(value)]
                elif isinstance(value, list | tuple | set | frozenset | range):
                    self.inputs = [str(each) for each in value]
                else:
                    self.inputs = [each.strip() for each in str(value).split(",") if each.strip()]

    def left_out(self, times: int, noun: str, why: str) -> None:
        if times:
            self.notes.append(f"left out {plural(times, noun)} ({why})")

    def finish(self, name: str) -> Network:
        limits.within(len(self.tails), limits.MAX_EDGES, "edges")
        nodes, edges, irregular = number(self.nodes, self.tails, self.heads)
        if not limits.within(len(nodes), limits.MAX_NODES, "nodes"):
            raise InputError("there are no nodes and no edges in it")
        cells = self._complete_cells()
        notes = list(self.notes)
        notes += _alike(nodes)
        if marked := self.marked_open:
            kept = plural(len(marked), "edge")
            notes.append(f"kept {kept} that an attribute calls out of service ({some(marked)})")
        if self.direction is Direction.DECLARED and edges:
            notes.append("the graph is directed; its edges were made undirected")
        edges = _Simplifier(nodes, edges, cells, self.direction, notes).run(irregular)
        weights = cells.pop("weight", None)
        position = dict(zip(nodes, count())) if self.aliases or self.inputs else {}
        aliases = {
            alias: position[name] for alias, name in self.aliases.items() if alias not in position
        }
        return Network(
            aliases=aliases,
            nodes=nodes,
            edges=tuple(edges),
            inputs=self._inputs(position, aliases),
            weights=tuple(weights) if weights and any(weights) else None,
            masses=tuple(map(self.masses.get, nodes)) if self.masses else None,
            columns={key: tuple(cells[key]) for key in EDGE_COLUMNS if any(cells.get(key, ()))},
            name=name,
            notes=tuple(map(printable, notes)),
        )

    def _inputs(self, position: dict[str, int], aliases: dict[str, int]) -> tuple[int, ...]:
        for name in self.inputs:
            if name not in position and name not in aliases:
                raise InputError(f"the input {name[:40]!r} is not a node of the network")
        return tuple(
            dict.fromkeys(position[n] if n in position else aliases[n] for n in self.inputs)
        )

    def _complete_cells(self) -> dict[str, Cells]:
        size = len(self.tails)
        cells = {key: column + [None] * (size - len(column)) for key, column in self.cells.items()}
        for key in cells.keys() & {"known", "identify"}:
            cells[key] = flags(cells[key], values=key == "known")
        return cells


def _alike(nodes: Sequence[str]) -> list[str]:
    """Notes on names that differ only in case or spaces, which are often one node mistyped."""
    joined, notes = "".join(nodes), []
    for what, fold in ("letter case", str.casefold), ("spaces", methodcaller("replace", " ", "")):
        if joined != fold(joined) and len(set(map(fold, nodes))) < len(nodes):
            first: dict[str, str] = {}
            pairs = [(first.setdefault(fold(name), name), name) for name in nodes]
            listed = some([f"{a[:17]} and {b[:17]}" for a, b in pairs if a != b])
            notes.append(f"names that differ only in {what} are different nodes ({listed})")
    return notes


def _edge_cells(lower: Mapping[str, object]) -> dict[str, str]:
    found = {key: lower[key] for key in EDGE_COLUMNS if key in lower}
    if "target" in lower and flags([text_of(lower["target"])], values=True) == ["yes"]:
        found.setdefault("identify", "yes")
    found["weight"] = next((lower[key] for key in _WEIGHT_KEYS if key in lower), None)
    return {key: text for key, value in found.items() if (text := text_of(value)) is not None}


@dataclass
class _Simplifier:
    """Drops self-loops, and merges each repeated edge into its first appearance."""

    nodes: Sequence[str]
    edges: list[Edge]
    cells: dict[str, Cells]
    direction: Direction
    notes: list[str]
    tally: Counter[str] = field(default_factory=Counter)
    first: dict[str, int] = field(default_factory=dict)

    def run(self, irregular: list[int]) -> list[Edge]:
        keep = bytearray([True]) * len(self.edges)
        repeats: dict[Edge, list[int]] = {}
        for row in irregular:
            a, b = self.edges[row]
            if a == b:
                self._count("loop", row)
                keep[row] = False
            else:
                rows = repeats.setdefault((a, b) if a < b else (b, a), [])
                keep[row] = not rows
                rows.append(row)
        self._merge_all(list(repeats.values()), everywhere=len(repeats) == keep.count(1) > 1)
        self._report()
        for name, column in self.cells.items():
            self.cells[name] = list(compress(column, keep))
        return list(compress(self.edges, keep)) if irregular else self.edges

    def _merge_all(self, repeats: list[list[int]], *, everywhere: bool) -> None:
        edges = self.edges
        if everywhere and self.direction is Direction.UNSTATED:
            mirrored = (any(edges[row] != edges[rows[0]] for row in rows) for rows in repeats)
            if all(mirrored):
                self.direction = Direction.DECLARED
        for rows in repeats:
            first = rows[0]
            forth = [row for row in rows if edges[row] == edges[first]]
            if len(forth) == len(rows) or self.direction is Direction.NONE:
                self._add(rows)
            else:
                self._merge_directions(forth, [row for row in rows if edges[row] != edges[first]])

    def _merge_directions(self, forth: list[int], back: list[int]) -> None:
        weights = self.cells.get("weight")
        there, again = (weights and total([weights[r] for r in rows]) for rows in (forth, back))
        agree = not there or not again or same(there, again)
        if not agree and self.direction is Direction.UNSTATED:
            self._add(forth + back)
            return
        self._add(forth)
        self._add(back)
        self._count("mirror", forth[0])
        for column in self.cells.values():
            column[forth[0]] = column[forth[0]] or column[back[0]]
        if weights and not agree:
            self._count("unequal", forth[0])
            weights[forth[0]] = None

    def _add(self, rows: list[int]) -> None:
        if len(rows) > 1:
            self._count("parallel", rows[0], len(rows) - 1)
            for name, column in self.cells.items():
                column[rows[0]] = _in_parallel(name, [column[row] for row in rows])

    def _count(self, what: str, row: int, times: int = 1) -> None:
        self.tally[what] += times
        self.first.setdefault(what, row)

    def _report(self) -> None:
        adds = "; their weights add" if "weight" in self.cells else ""
        for what, noun, sentence in (
            ("loop", "self-loop", "dropped {}"),
            ("parallel", "parallel edge", "merged {}" + adds),
            ("mirror", "edge", "merged the two directions of {}, counting the weight once"),
            ("unequal", "edge", "left {} without a weight, because the two directions differ"),
        ):
            if times := self.tally[what]:
                label = "-".join(self.nodes[end] for end in self.edges[self.first[what]])
                where = some([label]) if times == 1 else f"first {some([label])}"
                self.notes.append(f"{sentence.format(plural(times, noun))} ({where})")


def _in_parallel(name: str, texts: Cells) -> str | None:
    """A column's entry for the sum of parallel edges: only what follows from all of theirs."""
    if name == "identify":
        return next(filter(None, texts), None)
    if name == "equal":
        return "+".join(sorted(filter(None, texts))) if all(texts) else None
    if name == "known" and not all(texts):
        return None
    return total(texts)
