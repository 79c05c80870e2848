"""A small set for `local`: add the sensor that raises the Jacobian's rank most for its price."""

from sensorproof.checker import Jacobian
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question

_NODES_COMPARED = 6

Rows = list[list[int]]


def rank_set(question: Question, sites: Sites) -> frozenset[int] | None:
    """`None` if the allowed nodes leave a target free. Ranks are generic, so runs agree."""
    jacobian, chosen, rows = Jacobian(question), set(sites.required), Rows()
    for node in sorted(chosen):
        rows = jacobian.extend(rows, node)
    left = set(range(len(question.network.nodes))) - chosen - sites.forbidden
    while loose := _loose_edges(question, jacobian, rows):
        if not left:
            return None
        ends = (node for edge in loose for node in question.network.edges[edge])
        gap = question.network.distances(dict.fromkeys(ends) if chosen else question.inputs)
        nearest = sorted(left, key=lambda v: (gap[v] < 0, sites.price(v) * (1 + gap[v]), v))
        outcomes = {}
        for node in nearest[:: max(1, len(loose) // 24)][:_NODES_COMPARED]:
            outcomes[node] = jacobian.extend(rows, node)
            if len(outcomes[node]) == len(jacobian.groups):
                break
        gains = {node: len(more) - len(rows) for node, more in outcomes.items()}
        left -= {node for node, gain in gains.items() if not gain}
        best = max(gains, key=lambda node: gains[node] / (float(sites.price(node)) + 1e-9))
        if gains[best]:
            chosen.add(best)
            left.remove(best)
            rows = outcomes[best]
    return frozenset(chosen)


def _loose_edges(question: Question, jacobian: Jacobian, rows: Rows) -> list[int]:
    """The targets that some vector of the kernel moves."""
    supports = ([i for i, x in enumerate(row) if x != 0] for row in rows)
    pinned, targets = {s[0] for s in supports if len(s) == 1}, set(question.targets)
    groups = (group for i, group in enumerate(jacobian.groups) if i not in pinned)
    return [edge for group in groups for edge in group if edge in targets]
