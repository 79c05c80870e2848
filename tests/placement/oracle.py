"""Verdicts on every sensor set of small networks, computed without the product."""

import json
from functools import cache
from itertools import combinations
from pathlib import Path

import networkx
import pytest

ANSWERS = Path(__file__).resolve().parents[3] / "shared" / "answers"


def subsets(nodes):
    return [frozenset(c) for k in range(len(nodes) + 1) for c in combinations(nodes, k)]


def automorphisms(graph, root):
    maps = networkx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter()
    return [image for image in maps if image[root] == root]


def orbit(graph, root, sensors):
    return frozenset(frozenset(map(image.get, sensors)) for image in automorphisms(graph, root))


@cache
def known(name):
    """Pairs of a graph, whose input is node 1, and all its identifying sets under `all`."""
    if not (path := ANSWERS / f"{name}.jsonl").exists():
        pytest.skip(f"the known answers are not at {path}")
    found = {}
    for row in map(json.loads, path.read_text().splitlines()):
        graph, good = found.setdefault(str(row["edges"]), (networkx.Graph(row["edges"]), set()))
        if row["verdict"] == "identifiable":
            good |= orbit(graph, 1, row["sensors"])
    return list(found.values())


def rooted_trees(size):
    def form(graph, node, above):
        return tuple(sorted(form(graph, v, node) for v in graph[node] if v != above))

    for graph in networkx.nonisomorphic_trees(size):
        for root in {form(graph, node, None): node for node in graph}.values():
            yield graph, root


def numbers(names):
    return frozenset(map(int, names))
