"""nauty's graph6, sparse6 and digraph6 lines. Nodes are numbered from 0, as nauty does."""

import re
from collections.abc import Iterator
from math import isqrt

from sensorproof.model.errors import InputError
from sensorproof.model.network import Edge
from sensorproof.readers.common import limits
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.source import Source

_BITS = {code: f"{code - 63:06b}" for code in range(63, 127)}


def read(source: Source) -> Draft:
    lines = re.sub(r">>(graph|sparse|digraph)6<<", "", source.text).split()
    match = re.fullmatch(r"([:&]?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)", "".join(lines[:1]))
    if match is None:
        raise InputError("the first line is no graph6, sparse6 or digraph6 string")
    kind, digits, body = match.groups()
    digits = digits[{1: 0, 4: 1, 8: 2}[len(digits)] :]
    size = limits.within(int(digits.translate(_BITS), 2), limits.MAX_NODES, "nodes")
    limits.within(len(body), limits.MAX_CELLS, "characters")
    bits = body.translate(_BITS)
    edges = _sparse(bits, size) if kind == ":" else _dense(bits, size, directed=kind == "&")
    draft = Draft(Direction.DECLARED if kind == "&" else Direction.NONE)
    draft.nodes = [str(node) for node in range(size)]
    for tail, head in edges:
        draft.add_edge(draft.nodes[tail], draft.nodes[head])
    draft.left_out(len(lines) - 1, "graph", "only the first is read")
    return draft


def _dense(bits: str, size: int, *, directed: bool) -> Iterator[Edge]:
    needed = size * size if directed else size * (size - 1) // 2
    if len(bits) != needed + -needed % 6:
        raise InputError(f"the line has the wrong length for a graph of {size} nodes")
    limits.within(bits.count("1"), limits.MAX_EDGES, "edges")
    for match in re.finditer("1", bits[:needed]):
        if directed:
            yield divmod(match.start(), size)
        else:
            head = (1 + isqrt(1 + 8 * match.start())) // 2
            yield match.start() - head * (head - 1) // 2, head


def _sparse(bits: str, size: int) -> Iterator[Edge]:
    width = max((size - 1).bit_length(), 1)
    head = 0
    for at in range(0, len(bits) - width, width + 1):
        head += bits[at] == "1"
        other = int(bits[at + 1 : at + 1 + width], 2)
        if other >= size or head >= size:
            return
        if other > head:
            head = other
        else:
            yield other, head
