"""Closed switches: edges of zero reactance, which a file gives the weight `1/0`.

As an edge's weight grows without bound, its ends move together. In the limit they are one node,
whose equation is the sum of theirs: it has their summed mass, and all their other edges.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from sensorproof.model.network import Edge, Network
from sensorproof.model.question import Priors

_ONE_OVER_ZERO = re.compile(r"\s*1\s*/\s*[+-]?(0+\.?0*|\.0+)([eE][+-]?\d+)?\s*", re.ASCII)
_MOST_NAMED = 8


def closed_switches(network: Network) -> list[int]:
    weights = enumerate(network.weights or ())
    return [edge for edge, text in weights if text and _ONE_OVER_ZERO.fullmatch(text)]


def join(network: Network, switches: Collection[int]) -> Network:
    """The network in which the ends of these edges are one node, under the name of the first.

    An edge whose ends become one node carries no flow, and is dropped. Edges that become parallel
    are one edge, with the sum of their weights. The last note says so.
    """
    if not switches:
        return network
    leader = Network(network.nodes, tuple(network.edges[edge] for edge in switches)).component
    kept = {node: i for i, node in enumerate(dict.fromkeys(leader))}
    image = [kept[node] for node in leader]
    masses = [Fraction(0)] * len(kept)
    for node, target in enumerate(image):
        masses[target] += network.mass(node)
    bundles: dict[Edge, list[int]] = {}
    for edge, (a, b) in enumerate(network.edges):
        if image[a] != image[b]:
            bundles.setdefault((min(image[a], image[b]), max(image[a], image[b])), []).append(edge)
    groups = list(bundles.values())
    parts = (
        tuple(x for edge in group for x in network.sums.get(edge, [network.edge_label(edge)]))
        for group in groups
    )
    absorbed = [(name, image[v]) for v, name in enumerate(network.nodes) if leader[v] != v]
    joined = Network(
        tuple(network.nodes[node] for node in kept),
        tuple((image[a], image[b]) for a, b in (network.edges[group[0]] for group in groups)),
        tuple(dict.fromkeys(image[node] for node in network.inputs)),
        network.weights and tuple(_total(network, group) for group in groups),
        tuple(map(str, masses)),
        {
            key: tuple(_cell(key, cells, group) for group in groups)
            for key, cells in network.columns.items()
        },
        network.name,
        aliases={name: image[node] for name, node in network.aliases.items()},
        joined=(*((name, image[node]) for name, node in network.joined), *absorbed),
        sums={edge: labels for edge, labels in enumerate(parts) if len(labels) > 1},
    )
    pairs = _some([f"{name} with {joined.nodes[node]}" for name, node in absorbed])
    note = (
        "a closed switch (zero reactance) makes its ends one node, with their summed mass and "
        f"either name: {pairs}"
    )
    note = "; ".join([note, *_losses(network, set(switches), groups)])
    return replace(joined, notes=(*network.notes, note))


def lost_priors(file: Network, priors: Priors, joined: Network) -> Iterator[str]:
    """What the file says of its edges that cannot be said of the joined network, in words."""
    summed = {label for labels in joined.sums.values() for label in labels}
    tied = {edge for group in priors.ties for edge in group}
    gone = {
        edge
        for edge in tied.union(priors.targets or ())
        if len({joined.position[end] for end in file.edge_names(edge)}) == 1
    }
    for edge in sorted(tied.union(priors.shared, priors.bounds)):
        if (label := file.edge_label(edge)) in summed:
            yield f"closed switches make {label} parallel to another edge, so its prior is lost"
        elif edge in gone and edge in tied:
            yield f"closed switches make the ends of {label} one node, so its tie is lost"
    lost = gone.intersection(priors.targets or ())
    if len(lost) < len(priors.targets or ()):
        lost.difference_update(closed_switches(file))
    for edge in sorted(lost):
        yield (
            f"closed switches make the ends of {file.edge_label(edge)} one node, so nothing can "
            "show the weight of this target"
        )


def joining_note(network: Network) -> str:
    """What `join` did to this network, in words; empty if it did nothing."""
    return network.notes[-1] if network.joined and network.notes else ""


def joined_names(network: Network) -> dict[str, dict[str, str]]:
    """The key of a result's JSON that maps each joined node to the name that it now has."""
    names = {name: network.nodes[node] for name, node in network.joined}
    return {"joined": names} if names else {}


def _total(network: Network, edges: list[int]) -> str | None:
    texts = [network.weights[edge] if network.weights else None for edge in edges]
    if len(texts) == 1:
        return texts[0]
    return str(sum(map(network.weight, edges))) if all(texts) else None


def _cell(key: str, cells: Sequence[str | None], edges: list[int]) -> str | None:
    """A prior about one of several parallel edges says nothing exact about their sum."""
    texts = filter(None, (cells[edge] for edge in edges))
    return next(texts, None) if len(edges) == 1 or key == "identify" else None


def _losses(network: Network, switches: set[int], groups: list[list[int]]) -> list[str]:
    label, left = network.edge_label, {edge for group in groups for edge in group}
    shorted = [label(e) for e in range(len(network.edges)) if e not in left and e not in switches]
    parallel = [" + ".join(map(label, group)) for group in groups if len(group) > 1]
    losses = {
        "bypassed edges, whose weights nothing can show, are left out": shorted,
        "of edges that become parallel only the sum is asked": parallel,
    }
    return [f"{what}: {_some(labels)}" for what, labels in losses.items() if labels]


def _some(items: list[str]) -> str:
    rest = f" and {len(items) - _MOST_NAMED} more" if len(items) > _MOST_NAMED else ""
    return ", ".join(items[:_MOST_NAMED]) + rest
