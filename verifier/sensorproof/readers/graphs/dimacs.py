"""DIMACS graphs: a line `p KIND NODES EDGES`, then lines `e` for edges or `a` for arcs."""

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits
from sensorproof.readers.common.draft import Direction, Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import plural


def read(source: Source) -> Draft:
    rows = [(line, text.split()) for line, text in enumerate(source.text.split("\n"), 1)]
    rows = [(line, words) for line, words in rows if words and words[0][0] != "c"]
    problem = rows[0][1] if rows else []
    if problem[:1] != ["p"] or len(problem) != 4:
        raise InputError("a DIMACS file starts with a line such as `p edge 4 3`")
    if problem[1] in ("cnf", "wcnf", "sat"):
        raise InputError("this DIMACS file holds a formula, not a graph")
    size = limits.count_of(problem[2], limits.MAX_NODES, "nodes")
    draft = Draft(Direction.UNSTATED, nodes=[str(node + 1) for node in range(size)])
    nodes, others, wide = set(draft.nodes), 0, False
    for line, (kind, *words) in rows[1:]:
        if kind.isdigit():  # The PACE challenges leave out the letter.
            kind, words = "e", [kind, *words]
        if kind not in ("e", "a"):
            others += 1
            continue
        if len(words) < 2 or not nodes.issuperset(words[:2]):
            raise InputError(f"line {line}: expected two nodes from 1 to {size}")
        draft.direction = Direction.DECLARED if kind == "a" else draft.direction
        draft.add_edge(words[0], words[1], {"weight": words[2]} if len(words) == 3 else None)
        wide |= len(words) > 3
    expected = limits.count_of(problem[3], limits.MAX_EDGES, "edges")
    if expected not in (len(draft.tails), 2 * len(draft.tails), len(draft.tails) / 2):
        raise InputError(f"the file announces {expected} edges but has {len(draft.tails)}")
    if others:
        draft.notes.append(f"ignored {plural(others, 'line')} about nodes, such as a flow's source")
    if wide:
        draft.notes.append("an arc with bounds and a cost has no weight")
    return draft
