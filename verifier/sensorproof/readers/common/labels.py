"""Formats in which a node has both an id and a label. Either one finds the node."""

from collections import Counter
from collections.abc import Mapping

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.values import plural, some


def check_declared(draft: Draft, *, required: bool) -> None:
    """Refuse a node declared twice. Refuse an undeclared end if `required`, else note it."""
    declared = set(draft.nodes)
    if len(declared) < len(draft.nodes):
        twice = Counter(draft.nodes).most_common(1)[0][0]
        raise InputError(f"two nodes have the id {twice[:40]!r}")
    ends = dict.fromkeys(end for end in (*draft.tails, *draft.heads) if end not in declared)
    if ends and required:
        raise InputError(f"an edge ends at {some(list(ends)[:1])}, which is no node's id")
    if ends and declared:
        draft.notes.append(
            f"added {plural(len(ends), 'node')} that only edges name ({some([*ends])})"
        )


def apply_labels(draft: Draft, labels: Mapping[str, str], *, as_names: bool) -> None:
    """Name the nodes by their labels if asked and if these are distinct; else keep the ids."""
    labels = {node: " ".join(label.split()) for node, label in labels.items() if label.strip()}
    names = {node: labels.get(node, node) for node in (*draft.nodes, *draft.tails, *draft.heads)}
    uses = Counter(names.values())
    if not as_names or len(uses) < len(names):
        if as_names:
            repeated = some([uses.most_common(1)[0][0]])
            draft.notes.append(f"nodes are named by their ids, since the label {repeated} repeats")
        draft.aliases = {name: node for node, name in names.items() if uses[name] == 1}
        return
    draft.aliases = names
    draft.nodes, draft.tails, draft.heads = (
        [names[node] for node in column] for column in (draft.nodes, draft.tails, draft.heads)
    )
    draft.masses = {names[node]: mass for node, mass in draft.masses.items()}
    if any(node != name and node in uses for node, name in names.items()):
        draft.notes.append("nodes are named by their labels, not by their ids")
