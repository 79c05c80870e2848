"""Every minimum set, up to the automorphisms that keep the question and the sites."""

import time
from collections.abc import Hashable
from itertools import pairwise
from typing import Any

from sensorproof.checker import replay
from sensorproof.decide.proof import Proof
from sensorproof.model.placement import INFEASIBLE
from sensorproof.placement.forest import Forest
from sensorproof.placement.passes import PASSES
from sensorproof.placement.search import Search, Sensors, Task

MOST_SETS = 500


class Listing:
    """`complete` is set once every set at the minimum's cost is listed, refuted or an image."""

    def __init__(self, search: Search) -> None:
        self.search, self.complete = search, False
        self.proofs: list[Proof] = []
        self._orbits: dict[Hashable, list[Any]] = {}
        self._settled: list[Sensors] = []

    def run(self) -> Task:
        search = self.search
        if not search.finished or not search.best:
            self.complete = search.finished
            return
        self._keep(search.best)
        ordered = self._ordered()
        for this in PASSES:
            skipped: list[Sensors] = []
            while (
                found := search.another(self._settled + skipped, search.upper, ordered)
            ) is not INFEASIBLE:
                if len(self.proofs) >= MOST_SETS:
                    return
                if search.sites.cost(found) != search.upper or self._is_listed(found):
                    self._settled.append(found)
                elif not (proof := search.judge(found, this.attempts)).decided:
                    skipped.append(found)
                elif not proof.found.decisive:
                    self._keep(proof)
                yield
            if not skipped:
                self.complete = True
                return

    def _keep(self, proof: Proof) -> None:
        """List a set, and end the search earlier by the time that its final replay will take."""
        sensors, started = frozenset(proof.question.sensors), time.monotonic()
        replay(proof.question, proof.steps)
        effort = self.search.effort
        self.search.effort = effort.within(effort.remaining - (time.monotonic() - started))
        key, graph = self._form(sensors)
        self._orbits.setdefault(key, []).append(graph)
        self._settled.append(sensors)
        self.proofs.append(proof)

    def _ordered(self) -> list[tuple[list[int], list[int]]]:
        """Branches that can be exchanged may as well be sorted by their number of sensors."""
        if not (forest := self.search.forest):
            return []
        shape = forest.shape.__getitem__
        rows = (sorted(forest.children[node], key=shape) for node in forest.order)
        pairs = (pair for row in rows for pair in pairwise(row) if shape(pair[0]) == shape(pair[1]))
        return [(forest.branch(a), forest.branch(b)) for a, b in pairs]

    def _is_listed(self, sensors: Sensors) -> bool:
        key, graph = self._form(sensors)
        return any(graph is None or _alike(graph, other) for other in self._orbits.get(key, ()))

    def _form(self, sensors: Sensors) -> tuple[Hashable, Any]:
        """A key that images share, and a labelled graph unless the key alone decides."""
        forest = self.search.forest
        if forest and len(forest.order) == self.search.size:
            return _paths(forest, sensors), None
        import networkx

        question, sites, graph = self.search.question, self.search.sites, networkx.Graph()
        priors, targets = question.priors, set(question.targets)
        for v in range(self.search.size):
            site = v in sensors, v in sites.required, v in sites.forbidden, sites.cost([v])
            graph.add_node(v, label=repr((site, v in question.inputs and v, question.mass(v))))
        for e, ends in enumerate(question.network.edges):
            about = e in priors.shared, priors.bounds.get(e), priors.group(e)[1:], e in targets
            graph.add_edge(*ends, label=repr((about, question.nominal(e))))
        return networkx.weisfeiler_lehman_graph_hash(graph, "label", "label"), graph


def _paths(forest: Forest, sensors: Sensors) -> Hashable:
    """The shapes along the paths to the sensors, as a sorted nested text."""
    below: dict[int, list[str]] = {node: [] for node in sensors}
    for node in reversed(forest.order):
        if node in below:
            inside = ",".join(sorted(below.pop(node)))
            text = f"{forest.shape[node]}{'*' * (node in sensors)}({inside})"
            below.setdefault(forest.parent[node], []).append(text)
    return tuple(sorted(below.get(-1, ())))


def _alike(first: Any, second: Any) -> bool:
    import networkx

    return bool(networkx.is_isomorphic(first, second, dict.__eq__, dict.__eq__))
