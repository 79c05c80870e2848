"""Graphviz's DOT language, with subgraphs, chains of edges, ports and default attributes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.labels import apply_labels
from sensorproof.readers.common.source import Source, line_of
from sensorproof.readers.common.values import number

Attributes = dict[str, str]
Members = dict[str, None]

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|\#[^\n]*|/\*.*?\*/)
    |"(?P<quoted>(?:[^"\\]++|\\.)*+)"
    |(?P<mark>--|->|[{}\[\];,=:+<])
    |(?P<word>-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?!\w)|(?:\w|[^\x00-\x7f])+)""",
    re.X | re.S,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}


class _Token(NamedTuple):
    kind: str
    text: str
    at: int


@dataclass
class _Scope:
    """The defaults of a graph or subgraph, and the nodes that it mentions."""

    node: Attributes = field(default_factory=dict)
    edge: Attributes = field(default_factory=dict)
    graph: Attributes = field(default_factory=dict)
    members: Members = field(default_factory=dict)
    depth: int = 0


def read(source: Source) -> Draft:
    return _Parser(source.text).parse()


def _tokens(text: str) -> Iterator[_Token]:
    at = 0
    while at < len(text):
        match = _TOKEN.match(text, at)
        if match is None:
            raise InputError(f"line {line_of(text, at)}: unexpected {text[at : at + 20]!r}")
        end, word = match.end(), match[0]
        if word == "<":
            end = _end_of_html(text, at)
            yield _Token("name", text[at + 1 : end - 1], at)
        elif match.lastgroup == "quoted":
            yield _Token("name", match["quoted"].replace("\\\n", "").replace('\\"', '"'), at)
        elif match.lastgroup != "skip":
            reserved = match.lastgroup == "mark" or word.lower() in _KEYWORDS
            yield _Token(word.lower() if reserved else "name", word, at)
        at = end
    while True:
        yield _Token("end", "the end of the file", at)


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for match in _ANGLE.finditer(text, start):
        depth += 1 if match[0] == "<" else -1
        if not depth:
            return match.end()
    raise InputError(f"line {line_of(text, start)}: a < is never closed")


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = _tokens(text)
        self.next = next(self.tokens)
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[tuple[str, str, Attributes]] = []
        self.subgraphs: dict[str, Members] = {}

    def parse(self) -> Draft:
        strict = self._accept("strict")
        directed = self._expect("graph", "digraph").kind == "digraph"
        self._accept("name")
        scope = _Scope()
        self._body(scope)
        draft = Draft(Direction.DECLARED if directed else Direction.NONE)
        if self.next.kind != "end":
            draft.notes.append("only the first graph of the file is read")
        for name, attributes in self.nodes.items():
            draft.add_node(name, attributes)
        edges = _distinct(self.edges, directed) if strict else self.edges
        if _labels_are_weights(edges):
            draft.notes.append("took the labels of the edges as their weights")
            edges = [(a, b, {**each, "weight": each["label"]}) for a, b, each in edges]
        for edge in edges:
            draft.add_edge(*edge)
        labels = {
            name: each.get("label", each.get("name", "")) for name, each in self.nodes.items()
        }
        apply_labels(draft, labels, as_names=False)
        draft.set_inputs(scope.graph)
        return draft

    def _accept(self, *kinds: str) -> _Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.next = next(self.tokens)
        return token

    def _expect(self, *kinds: str) -> _Token:
        if token := self._accept(*kinds):
            return token
        wanted = " or ".join("a name" if kind == "name" else kind for kind in kinds)
        line = line_of(self.text, self.next.at)
        raise InputError(f"line {line}: expected {wanted}, but found {self.next.text[:40]}")

    def _name(self) -> str:
        parts = [self._expect("name").text]
        while self._accept("+"):
            parts.append(self._expect("name").text)
        return "".join(parts)

    def _body(self, scope: _Scope) -> None:
        self._expect("{")
        while not self._accept("}"):
            if token := self._accept("node", "edge", "graph"):
                getattr(scope, token.kind).update(self._attributes())
            elif not self._accept(";", ","):
                self._statement(scope)

    def _statement(self, scope: _Scope) -> None:
        name = self._name() if self.next.kind == "name" else None
        if name is not None and self._accept("="):
            scope.graph[name] = self._name()
            return
        groups = [self._group(scope, name)]
        while self._accept("--", "->"):
            groups.append(self._group(scope, None))
        attributes = self._attributes()
        if len(groups) == 1 and name is not None:
            for node in groups[0]:
                self.nodes[node].update(attributes)
        attributes = scope.edge | attributes
        for tails, heads in pairwise(groups):
            limits.within(len(self.edges) + len(tails) * len(heads), limits.MAX_EDGES, "edges")
            self.edges += [(tail, head, attributes) for tail, head in product(tails, heads)]

    def _group(self, scope: _Scope, name: str | None) -> Members:
        """One end of an edge: a subgraph, or nodes with commas between them."""
        if name is None and self.next.kind in ("subgraph", "{"):
            members = self._subgraph(scope)
        else:
            members = {self._node(scope, name): None}
            while self._accept(",") and self.next.kind == "name":
                members[self._node(scope, None)] = None
        scope.members |= members
        return members

    def _node(self, scope: _Scope, name: str | None) -> str:
        name = self._name() if name is None else name
        while self._accept(":"):
            self._name()
        if name not in self.nodes:
            self.nodes[name] = dict(scope.node)
        return name

    def _subgraph(self, scope: _Scope) -> Members:
        title = self._accept("subgraph") and self._accept("name")
        members = self.subgraphs.setdefault(title.text, {}) if title else {}
        if self.next.kind == "{" or not title:
            depth = limits.within(scope.depth + 1, limits.MAX_NESTING, "levels of nesting")
            self._body(_Scope(dict(scope.node), dict(scope.edge), {}, members, depth))
        return dict(members)

    def _attributes(self) -> Attributes:
        found = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name().lower()
                found[key] = self._name() if self._accept("=") else "true"
                self._accept(",", ";")
        return found


def _distinct(
    edges: list[tuple[str, str, Attributes]], directed: bool
) -> list[tuple[str, str, Attributes]]:
    """In a strict graph, naming an edge again only changes its attributes."""
    found: dict[tuple[str, str], tuple[str, str, Attributes]] = {}
    for tail, head, attributes in edges:
        key = (tail, head) if directed or tail < head else (head, tail)
        found.setdefault(key, (tail, head, {}))[2].update(attributes)
    return list(found.values())


def _labels_are_weights(edges: list[tuple[str, str, Attributes]]) -> bool:
    return bool(edges) and all(
        "weight" not in each and number(each.get("label")) is not None for _, _, each in edges
    )
