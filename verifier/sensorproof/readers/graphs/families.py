"""Networks given by a name and a size. Nodes are numbered from 1, and node 1 is the input."""

from sensorproof.model.errors import InputError
from sensorproof.model.network import Edge, Network
from sensorproof.readers.common.limits import MAX_NODES, count_of, within

FAMILIES = {"path": "path:5", "star": "star:4", "cycle": "cycle:6", "spider": "spider:2,2,2"}


def is_family(name: str) -> bool:
    kind, colon, _ = name.partition(":")
    return bool(colon) and kind.strip().lower() in FAMILIES


def family(name: str) -> Network:
    """`path:n`, `star:n` and `cycle:n` have `n` nodes; `spider:a,b,...` has legs that long."""
    kind, _, text = (part.strip() for part in name.lower().partition(":"))
    parts = [part.strip() for part in text.split(",")]
    if not all(map(str.isdigit, parts)) or (kind != "spider" and len(parts) > 1):
        what = "the lengths of its legs" if kind == "spider" else "its number of nodes"
        raise InputError(f"{name[:40]!r}: a {kind} takes {what}, as in {FAMILIES[kind]}")
    sizes = [count_of(part, MAX_NODES, "nodes") for part in parts]
    if kind == "spider":
        count, edges = within(1 + sum(sizes), MAX_NODES, "nodes"), _spider(sizes)
    else:
        count, edges = sizes[0], _regular(kind, sizes[0])
    return Network(tuple(map(str, range(1, count + 1))), tuple(edges), (0,), name=name)


def _regular(kind: str, count: int) -> list[Edge]:
    least = 3 if kind == "cycle" else 1
    if count < least:
        raise InputError(f"a {kind} needs at least {least} node{'s' * (least > 1)}")
    if kind == "star":
        return [(0, leaf) for leaf in range(1, count)]
    path = [(node - 1, node) for node in range(1, count)]
    return [*path, (count - 1, 0)] if kind == "cycle" else path


def _spider(legs: list[int]) -> list[Edge]:
    """Numbered layer by layer."""
    if not all(legs):
        raise InputError("each leg of a spider needs at least 1 node")
    edges: list[Edge] = []
    tips = [(0, length) for length in legs]
    while tips:
        layer, tips = tips, []
        for tip, left in layer:
            edges.append((tip, len(edges) + 1))
            if left > 1:
                tips.append((len(edges), left - 1))
    return edges
