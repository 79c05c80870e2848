"""Find the moves of the rule `propagate` that lead somewhere, in linear time.

Every rule is a relation in which all members but one determine the last. So each node counts its
unknown members, and only a place whose count has just changed is looked at again. The
moves that need a look at all of a node's edges wait until the others have stalled.
"""

from collections import defaultdict, deque
from functools import cached_property

from sensorproof.checker import Findings, Move, PropagateStep, forks
from sensorproof.decide.proof import Proof
from sensorproof.model.effort import Effort


def propagate(proof: Proof, effort: Effort) -> None:
    """Run each input's experiment until none learns another weight."""
    question, idle = proof.question, 0
    if question.has_zero_mass or question.truncation is not None:
        return
    sources = deque(question.inputs)
    while idle < len(sources) and not effort.expired:
        before = len(proof.found.known)
        if moves := _Closure(proof.found, sources[0]).run(effort):
            proof.add(PropagateStep(sources[0], tuple(moves)))
        idle = 1 if len(proof.found.known) > before else idle + 1
        sources.rotate(-1)


class _Closure:
    def __init__(self, found: Findings, source: int) -> None:
        known, network = found.experiment(source), found.question.network
        self.found, self.known = found, known
        self.group, self.adjacent = found.question.priors.group, network.adjacent
        self.depth = depth = known.depth
        self.ends = [(a, b) if depth[a] <= depth[b] else (b, a) for a, b in network.edges]
        self.weights, self.responses = set(found.known), set(known.responses)
        self.flows, self.solid = set(known.flows), set(known.solid)
        self.leads, self.terms = known.leads | known.responses, known.terms | known.flows
        # For each node, the unknown flows, terms that arrive and leave, and edges not yet solid.
        self.open_flows, self.arriving, self.leaving, self.soft = (
            [0] * len(depth) for _ in range(4)
        )
        for edge, (near, far) in enumerate(self.ends):
            flow, term = edge not in self.flows, edge not in self.terms and depth[near] < depth[far]
            self.open_flows[near] += flow
            self.open_flows[far] += flow
            self.arriving[far] += term
            self.leaving[near] += term
            self.soft[near] += edge not in self.solid
            self.soft[far] += 1
        self.moves: list[Move] = []
        self.nodes = deque(node for node, d in enumerate(depth) if d >= 0)
        self.edges = deque(e for e, (near, _) in enumerate(self.ends) if depth[near] >= 0)
        self.changed: set[int] = set()
        """The nodes that something has happened at since the last stall."""
        self.forks_seen: set[int] = set()

    def run(self, effort: Effort) -> list[Move]:
        """The paper's rules and the leaf rule first; the others if a weight stays open."""
        self._drain(effort, rare=False)
        if len(self.weights) < len(self.ends):
            self.nodes.extend(node for node in self.responses if self.leaving[node] == 1)
            self.edges.extend(self.weights - self.flows)
            self.changed = {node for node, count in enumerate(self.open_flows) if count}
        while self.changed or self.nodes or self.edges:
            self._drain(effort, rare=True)
            if len(self.weights) == len(self.ends) or effort.expired:
                break
            changed, self.changed = self.changed, set()
            for node in sorted(changed):
                self._at_stall(node)
        return [] if effort.expired and len(self.weights) < len(self.ends) else self.moves

    def _drain(self, effort: Effort, rare: bool) -> None:
        looks = 0
        while (self.nodes or self.edges) and len(self.weights) < len(self.ends):
            if self.edges:
                self._at_edge(edge := self.edges.popleft(), rare)
                if rare:
                    self.changed.update(self.ends[edge])
            else:
                self._at_node(self.nodes.popleft(), rare)
            looks += 1
            if looks % 4096 == 0 and effort.expired:
                return

    def _at_stall(self, node: int) -> None:
        if self.open_flows[node] < 1 + (node in self.responses) or self.depth[node] < 0:
            return
        if node in self.responses:
            self._look_for_window(node)
        elif all(
            edge in self.flows or (edge in self.weights and other in self.responses)
            for other, edge in self.adjacent[node]
        ):
            self.moves.append(("enclosed", node))
            self._response(node)

    def _open_branches(self, node: int) -> list[int]:
        """The branches that the unknown flows lead into; none if a flow leads elsewhere."""
        tops = [other for other, edge in self.adjacent[node] if edge not in self.flows]
        if any(self.depth[top] <= self.depth[node] for top in tops):
            return []
        return tops if all(top in forks.branches(self.found, self.known) for top in tops) else []

    def _look_for_leaf(self, node: int) -> None:
        self.forks_seen.add(node)
        tops = self._open_branches(node)
        if tops and forks.leaf_applies(self.found, forks.branches(self.found, self.known), tops):
            self.moves.append(("leaf", node))
            for _, edge in self.adjacent[node]:
                self._flow(edge)

    @cached_property
    def _known_below(self) -> dict[int, list[int]]:
        """For each node, the known ones with children that lie two or three edges below it."""
        listed, below = forks.branches(self.found, self.known), defaultdict(list)
        for node in sorted(self.responses.intersection(listed)):
            above = listed[node].parent
            for _ in range(forks.LONGEST_WINDOW - 1):
                if above in listed and above not in self.responses and listed[node].height:
                    below[above := listed[above].parent].append(node)
        return below

    def _look_for_window(self, fork: int) -> None:
        if not (tops := self._open_branches(fork)):
            return
        listed = forks.branches(self.found, self.known)
        size = sum(listed[top].size for top in tops)
        for node in self._known_below.get(fork, ()):
            window = forks.window_above(listed, self.responses, node)
            if not window or window.fork != fork or listed[window.path[-1]].edge in self.flows:
                continue
            path, edges = window.path, [listed[step].edge for step in window.path]
            whole = sum(len(self.adjacent[inner]) > 2 for inner in path[1:]) <= 1
            deep = forks.deep_enough(listed[node].height, size - listed[node].size - len(path) + 1)
            if deep and (whole or not self.weights.issuperset(edges)):
                self.moves.append(("window", node))
                for step, edge in zip(path, edges, strict=True):
                    self._weight(edge)
                    if whole:
                        self._response(step)
                return

    def _at_node(self, node: int, rare: bool) -> None:
        adjacent, depth = self.adjacent[node], self.depth
        if self.open_flows[node] + (node not in self.responses) == 1:
            self.moves.append(("balance", node))
            self._response(node)
            for _, edge in adjacent:
                self._flow(edge)
        if depth[node] > 0 and self.arriving[node] + (node not in self.leads) == 1:
            self.moves.append(("arrival", node))
            self._lead(node)
            for other, edge in adjacent:
                if depth[other] < depth[node]:
                    self._term(edge)
        if self.open_flows[node] == 2 and node in self.responses and node not in self.forks_seen:
            self._look_for_leaf(node)
        if rare and self.leaving[node] == 1 and node in self.responses:
            self._depart(node)

    def _depart(self, node: int) -> None:
        adjacent, depth = self.adjacent[node], self.depth
        if all(depth[other] > depth[node] or edge in self.flows for other, edge in adjacent):
            self.moves.append(("departure", node))
            for other, edge in adjacent:
                if depth[other] > depth[node]:
                    self._term(edge)

    def _at_edge(self, edge: int, rare: bool) -> None:
        near, far = self.ends[edge]
        outward = self.depth[near] < self.depth[far]
        if outward and (edge in self.weights) + (near in self.leads) + (edge in self.terms) == 2:
            self.moves.append(("onset", edge))
            self._lead(near)
            self._term(edge)
            self._weight(edge)
        if edge not in self.weights:
            return
        count = (near in self.responses) + (far in self.responses) + (edge in self.flows)
        hangs = rare and outward and self.soft[far] == 1 and count < 3
        if hangs and (edge not in self.solid or count == 1):
            self.moves.append(("branch", edge))
            self._solidify(edge)
        elif count == 2:
            self.moves.append(("ohm", edge))
        else:
            return
        if count:
            self._response(near)
            self._response(far)
            self._flow(edge)

    def _wake(self, node: int) -> None:
        self.nodes.append(node)
        self.edges.extend([edge for _, edge in self.adjacent[node]])

    def _response(self, node: int) -> None:
        if node not in self.responses:
            self.responses.add(node)
            self.leads.add(node)
            self._wake(node)

    def _lead(self, node: int) -> None:
        if node not in self.leads:
            self.leads.add(node)
            self._wake(node)

    def _flow(self, edge: int) -> None:
        if edge not in self.flows:
            self.flows.add(edge)
            for node in self.ends[edge]:
                self.open_flows[node] -= 1
                self.nodes.append(node)
            self.edges.append(edge)
            self._term(edge)

    def _term(self, edge: int) -> None:
        near, far = self.ends[edge]
        if edge not in self.terms and self.depth[near] < self.depth[far]:
            self.terms.add(edge)
            self.leaving[near] -= 1
            self.arriving[far] -= 1
            self.nodes.extend((near, far))
            self.edges.append(edge)

    def _weight(self, edge: int) -> None:
        if edge not in self.weights:
            self.weights.update(self.group(edge))
            self.edges.extend(self.group(edge))

    def _solidify(self, edge: int) -> None:
        if edge not in self.solid:
            self.solid.add(edge)
            near = self.ends[edge][0]
            self.soft[near] -= 1
            if self.soft[near] == 1:
                self._wake(near)
