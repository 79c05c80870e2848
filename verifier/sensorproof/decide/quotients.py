"""Find cells of nodes that simple weights move together, and a weight that they hide.

Start with the nodes that are equally far from each input, and split cells until weights fit.
Between two cells, the given weights are tried, or else a few even ones. Twins then differ on an
edge inside a cell, or in turn up and down around a cycle between two cells.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction

from sensorproof.checker import QuotientStep
from sensorproof.model.question import Question

Link = tuple[int, int, int]
"""An edge between two cells: its end in the first, its end in the second, and itself."""
Weights = dict[int, Fraction]


def quotient_twins(question: Question, wanted: set[int]) -> Iterator[QuotientStep]:
    """Pairs that differ on a wanted edge. Whether the priors allow them is for the rule to say."""
    cell, weights = _equitable(question)
    members = defaultdict(list)
    for node, number in enumerate(cell):
        members[number].append(node)
    cells = tuple(tuple(nodes) for nodes in members.values() if len(nodes) > 1)
    first = {edge: x for edge, x in weights.items() if x != question.nominal(edge)}
    inside = (e for e, (a, b) in enumerate(question.network.edges) if cell[a] == cell[b])
    changes = [{edge: question.nominal(edge)} for edge in inside]
    for links in _between(question, cell).values():
        if cycle := _cycle(links):
            shift = min(weights[edge] for edge in cycle) / 2
            changes.append({edge: (-1) ** i * shift for i, edge in enumerate(cycle)})
    for change in changes:
        if not wanted.isdisjoint(change):
            moved = {e: first.get(e, question.nominal(e)) + x for e, x in change.items()}
            yield QuotientStep(cells, tuple(first.items()), tuple((first | moved).items()))


def _numbered(keys: list[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _equitable(question: Question) -> tuple[list[int], Weights]:
    """Each node's cell, and the weights between cells. Cells are split by neighbours first."""
    network = question.network
    distances = [network.distances([source]) for source in question.inputs]
    cell = _numbered(list(zip(*distances, strict=True)))
    while True:
        near = [frozenset(cell[u] for u, _ in row) for row in network.adjacent]
        finer = _numbered([(own, seen - {own}) for own, seen in zip(cell, near, strict=True)])
        if finer == cell:
            weights, rates = Weights(), [list[Fraction]() for _ in cell]
            for links in _between(question, cell).values():
                weights.update(chosen := _weights(question, links))
                for node, rate in _rates(question, links, chosen).items():
                    rates[node].append(rate)
            finer = _numbered([(own, *row) for own, row in zip(cell, rates, strict=True)])
            if finer == cell:
                return cell, weights
        cell = finer


def _between(question: Question, cell: list[int]) -> dict[tuple[int, int], list[Link]]:
    found = defaultdict(list)
    for edge, ends in enumerate(question.network.edges):
        a, b = sorted(ends, key=cell.__getitem__)
        if cell[a] != cell[b]:
            found[cell[a], cell[b]].append((a, b, edge))
    return found


def _rates(question: Question, links: list[Link], weights: Weights) -> dict[int, Fraction]:
    found: dict[int, Fraction] = defaultdict(Fraction)
    for *ends, edge in links:
        for node in ends:
            found[node] += weights[edge] / question.mass(node)
    return found


def _weights(question: Question, links: list[Link]) -> Weights:
    """The first choice that gives each cell a single rate; else the nominal weights."""
    nominal = {edge: question.nominal(edge) for _, _, edge in links}
    if question.weights or len(links) == 1:
        return nominal
    mass, degree = question.mass, Counter(node for a, b, _ in links for node in (a, b))
    choices = (
        nominal,
        {edge: mass(a) * mass(b) for a, b, edge in links},
        {edge: mass(a) / degree[a] for a, _, edge in links},
        {edge: mass(b) / degree[b] for _, b, edge in links},
    )
    for choice in choices:
        rates = _rates(question, links, choice)
        if len({(rates[a], rates[b]) for a, b, _ in links}) == 1:
            return choice
    return nominal


def _cycle(links: list[Link]) -> list[int]:
    """The edges of a cycle in order, or none."""
    if len(links) < 4:
        return []
    import networkx

    graph = networkx.Graph([(a, b, {"edge": edge}) for a, b, edge in links])
    if networkx.is_forest(graph):
        return []
    return [graph.edges[ends]["edge"] for ends in networkx.find_cycle(graph)]
