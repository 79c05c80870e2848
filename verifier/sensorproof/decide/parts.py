"""Cut a question into parts that can be asked on their own: components, and cores at cut nodes.

Each part is renumbered in a canonical order, so that parts of one shape are one question.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from sensorproof.checker import ComponentStep, CoreStep, NestedStep, UpstreamStep, forks
from sensorproof.decide.proof import Proof
from sensorproof.model.question import Question

LARGEST_CORE = 40
LARGEST_SPECULATIVE_CORE = 8

_MOST_BRANCHES_COMBINED = 8


@dataclass(frozen=True)
class Part:
    """`step` lacks its inner proof. Its proofs count if it `composes`; its twins if it `lifts`."""

    question: Question
    step: NestedStep
    composes: bool

    @property
    def lifts(self) -> bool:
        return not isinstance(self.step, UpstreamStep)

    @property
    def edges(self) -> tuple[int, ...]:
        return self.step.edges


class Cutter:
    """A *branch* of a node is a component of the rest of the network that holds no input."""

    def __init__(self, question: Question) -> None:
        self.question, self.adjacent = question, question.network.adjacent
        self.inputs, self.sensors = set(question.inputs), set(question.sensors)
        self.visited: list[int] = []
        self.branches: dict[int, list[range]] = {}
        """For each cut node, its branches, as slices of `visited`."""
        entered: dict[int, int] = {}
        for source in question.inputs:
            if source not in entered:
                self._explore(source, entered)

    def _explore(self, source: int, entered: dict[int, int]) -> None:
        """Depth-first search with low points, in which an input leads back to the start."""
        low = {source: -1}
        entered[source] = len(self.visited)
        self.visited.append(source)
        stack = [(source, iter(self.adjacent[source]))]
        while stack:
            node, rest = stack[-1]
            for other, _ in rest:
                if other not in entered:
                    entered[other] = len(self.visited)
                    low[other] = -1 if other in self.inputs else entered[other]
                    self.visited.append(other)
                    stack.append((other, iter(self.adjacent[other])))
                    break
                low[node] = min(low[node], entered[other])
            else:
                stack.pop()
                if stack:
                    parent = stack[-1][0]
                    low[parent] = min(low[parent], low[node])
                    if low[node] >= entered[parent]:
                        branch = range(entered[node], len(self.visited))
                        self.branches.setdefault(parent, []).append(branch)

    def nodes(self, branch: range) -> list[int]:
        return self.visited[branch.start : branch.stop]

    def _canonical(
        self, root: int, inside: set[int], shared: set[int]
    ) -> tuple[list[int], list[int]]:
        """Nodes and edges, breadth first, with children sorted by what hangs from them."""
        question, order = self.question, [root]
        children: dict[int, list[tuple[int, int]]] = {root: []}
        for node in order:
            for other, edge in self.adjacent[node]:
                if other in inside and other not in children:
                    children[node].append((other, edge))
                    children[other] = []
                    order.append(other)
        shape: dict[int, tuple[object, ...]] = {}
        for node in reversed(order) if len(order) <= LARGEST_CORE else ():
            children[node].sort(key=lambda pair: (shape[pair[0]], pair[1] in shared))
            below = tuple(shape[child] for child, _ in children[node])
            shape[node] = (node not in self.sensors, question.mass(node), below)
        nodes = [root]
        for node in nodes:
            nodes += [child for child, _ in children[node]]
        at = {node: i for i, node in enumerate(nodes)}
        pairs = ((at[v], at[u], e) for v in nodes[1:] for u, e in self.adjacent[v] if at[u] < at[v])
        return nodes, [edge for _, _, edge in sorted(pairs)]

    def core(
        self, port: int, branches: list[range], shared: set[int], source: int | None = None
    ) -> Part | None:
        """The core of these branches; it composes in the experiment of `source`, if given."""
        inside = {node for branch in branches for node in self.nodes(branch)}
        nodes, edges = self._canonical(port, inside, shared)
        priors, within = self.question.priors, set(edges)
        tied = (edge for edge in edges if priors.value(edge) is None)
        if not all(within.issuperset(priors.group(edge)) for edge in tied):
            return None
        if not any(map(self.question.mass, nodes)):
            return None
        sensors = tuple(i for i, node in enumerate(nodes) if i == 0 or node in self.sensors)
        agreed = tuple(i for i, edge in enumerate(edges) if edge in shared)
        step = CoreStep(tuple(nodes), tuple(edges), (), sensors, agreed, source)
        return Part(step.inner_question(self.question), step, source is not None)

    def components(self, edges: list[int], shared: set[int]) -> Iterator[Part]:
        """The components with an input that hold one of these edges."""
        question, label = self.question, self.question.network.component
        wanted = {label[question.network.edges[edge][0]] for edge in edges}
        members: dict[int, set[int]] = {}
        for node in self.visited:
            members.setdefault(label[node], set()).add(node)
        roots = {label[source]: source for source in reversed(question.inputs)}
        for root in (source for component, source in roots.items() if component in wanted):
            nodes, inner = self._canonical(root, members[label[root]], shared)
            agreed = tuple(i for i, edge in enumerate(inner) if edge in shared)
            step = ComponentStep(tuple(nodes), tuple(inner), (), agreed)
            yield Part(step.inner_question(question), step, True)

    def composing(self, proof: Proof, shared: set[int]) -> Iterator[Part]:
        """At each node with a known response, the branches that its unknown flows lead into."""
        question = self.question
        if question.truncation is not None or question.has_zero_mass:
            return
        entered = {node: i for i, node in enumerate(self.visited)}
        for source in question.inputs:
            known = proof.found.experiment(source)
            for port in sorted(known.responses.intersection(self.branches)):
                loose = [entered[v] for v, edge in self.adjacent[port] if edge not in known.flows]
                if not 0 < len(loose) < LARGEST_CORE:
                    continue
                chosen = [b for b in self.branches[port] if any(i in b for i in loose)]
                covered = all(any(i in branch for branch in chosen) for i in loose)
                small = sum(map(len, chosen)) < LARGEST_CORE
                if covered and small and (part := self.core(port, chosen, shared, source)):
                    yield part
            if source not in known.responses and question.network.is_tree:
                yield from self._upstream(proof, source, shared)

    def _upstream(self, proof: Proof, source: int, shared: set[int]) -> Iterator[Part]:
        """The part above the first known node whose known branches are deep enough, if small."""
        known, count = proof.found.experiment(source), len(self.adjacent)
        listed, distance = forks.branches(proof.found, known), known.depth
        near = (node for node in known.responses if distance[node] < LARGEST_CORE)
        for node in sorted(near, key=lambda node: (distance[node], node)):
            load = {
                top: listed[top]
                for top, edge in self.adjacent[node]
                if edge in known.flows and distance[top] > distance[node]
            }
            size = count - sum(branch.size for branch in load.values())
            depth = max((branch.height + 1 for branch in load.values()), default=0)
            if size <= LARGEST_CORE and UpstreamStep.is_deep(depth, size, distance[node]):
                inside = [source]
                for above in inside:
                    deeper = (v for v, _ in self.adjacent[above] if distance[v] > distance[above])
                    inside += [v for v in deeper if v not in load]
                nodes, edges = self._canonical(node, set(inside), shared)
                agreed = tuple(i for i, edge in enumerate(edges) if edge in shared)
                step = UpstreamStep(tuple(nodes), tuple(edges), (), source, agreed)
                yield Part(step.inner_question(self.question), step, True)
                return

    def speculative(self, wanted: set[int], shared: set[int]) -> Iterator[Part]:
        """Small cores with a wanted edge, whose twins would refute the whole."""
        for port, branches in self.branches.items():
            small = [
                branch
                for branch in branches
                if len(branch) < LARGEST_SPECULATIVE_CORE
                and any(e in wanted for v in self.nodes(branch) for _, e in self.adjacent[v])
            ]
            small = sorted(small, key=len)[:_MOST_BRANCHES_COMBINED]
            near = {other for other, _ in self.adjacent[port]} if small else set()
            # A branch on a single edge adds nothing to the cores at that edge's other end.
            single = [[b] for b in small if len(near.intersection(self.nodes(b))) > 1]
            for chosen in single + [list(c) for k in (2, 3) for c in combinations(small, k)]:
                fits = sum(map(len, chosen)) < LARGEST_SPECULATIVE_CORE
                if fits and (part := self.core(port, chosen, shared)):
                    yield part
