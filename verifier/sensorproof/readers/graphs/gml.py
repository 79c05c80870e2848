"""GML, as networkx, igraph, yEd, Gephi and the Internet Topology Zoo write it."""

import html
import re
from typing import TypeAlias

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.labels import apply_labels, check_declared
from sensorproof.readers.common.source import Source, line_of

Block: TypeAlias = list[tuple[str, "str | Block"]]

_TOKEN = re.compile(r'#[^\n]*|"[^"]*+"|[\[\]"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,10};")


def read(source: Source) -> Draft:
    graphs = _blocks(_parse(source.text), "graph")
    if not graphs:
        raise InputError("there is no `graph [ ... ]` in it")
    graph = graphs[0]
    directed = _values(graph).get("directed") == "1"
    draft = Draft(Direction.DECLARED if directed else Direction.NONE)
    draft.left_out(len(graphs) - 1, "graph", "only the first is read")
    for edge in _blocks(graph, "edge"):
        values = _values(edge)
        draft.add_edge(
            _take(values, "source", "an edge"), _take(values, "target", "an edge"), values
        )
    _add_nodes(draft, graph)
    inputs = [
        value for key, value in graph if key in ("input", "inputs") and isinstance(value, str)
    ]
    inputs = [name for name in inputs if name != "_networkx_list_start"]
    if inputs:
        draft.set_inputs({"inputs": inputs if len(inputs) > 1 else inputs[0].strip("[]")})
    return draft


def _add_nodes(draft: Draft, graph: Block) -> None:
    ends = {*draft.tails, *draft.heads}
    labels, groups = {}, 0
    for node in _blocks(graph, "node"):
        values = _values(node)
        name = _take(values, "id", "a node")
        if values.get("isgroup") == "1" and name not in ends:
            groups += 1
        else:
            draft.add_node(name, values)
            labels[name] = values.get("label") or values.get("name", "")
    draft.left_out(groups, "group box", "the nodes in it are kept")
    check_declared(draft, required=bool(draft.nodes))
    apply_labels(draft, labels, as_names=True)


def _blocks(block: Block, name: str) -> list[Block]:
    return [value for key, value in block if key == name and isinstance(value, list)]


def _values(block: Block) -> dict[str, str]:
    return {key: value for key, value in reversed(block) if isinstance(value, str)}


def _take(values: dict[str, str], key: str, owner: str) -> str:
    if key not in values:
        raise InputError(f"{owner} has no {key}")
    return values.pop(key)


def _parse(text: str) -> Block:
    stack: list[Block] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token.lower()
        elif key is None or token in ("]", '"'):
            raise InputError(f"line {line_of(text, match.start())}: unexpected {token[:40]!r}")
        else:
            value: str | Block = [] if token == "[" else _unquoted(token)
            stack[-1].append((key, value))
            key = None
            if isinstance(value, list):
                stack.append(value)
                limits.within(len(stack), limits.MAX_NESTING, "levels of nesting")
    if key or len(stack) > 1:
        raise InputError("a bracket is never closed; is the file cut short?")
    return stack[0]


def _unquoted(token: str) -> str:
    return _ENTITY.sub(lambda match: html.unescape(match[0]), token.strip('"'))
