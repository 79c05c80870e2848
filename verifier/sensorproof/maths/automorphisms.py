"""Find automorphisms that keep the inputs, the sensors, the masses and the known values.

Unmarked leaves are peeled off until none is left, and each hanging tree gets a number for its shape
(Aho, Hopcroft and Ullman). Hanging trees of one shape at one node can be permuted. What remains,
the *trunk*, is searched by colour refinement; in a forest it is rigid but for the mirror.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator

from sensorproof.model.effort import Effort
from sensorproof.model.question import Question

Map = dict[int, int]
Colours = dict[int, int]

_MOST_BRANCHINGS = 200
_MOST_REFINED = 3_000_000


class Automorphisms:
    """With `peel` false, the whole network is the trunk."""

    def __init__(self, question: Question, effort: Effort, peel: bool = True) -> None:
        self.question, self.effort, self.adjacent = question, effort, question.network.adjacent
        self.hanging: list[list[int]] = [[] for _ in self.adjacent]
        self.shape: dict[int, int] = {}
        self._numbers: dict[Hashable, int] = {}
        self._branchings = self._refined = 0.0
        marked = {*question.inputs, *question.sensors} if peel else range(len(self.adjacent))
        degree = list(map(len, self.adjacent))
        self.peeled = [v for v, count in enumerate(degree) if count == 1 and v not in marked]
        for node in self.peeled:
            for parent, edge in self.adjacent[node]:
                if parent not in self.shape:
                    self.shape[node] = self._number((question.priors.value(edge), self._own(node)))
                    self.hanging[parent].append(node)
                    degree[parent] -= 1
                    if degree[parent] == 1 and parent not in marked:
                        self.peeled.append(parent)
        self.trunk = [node for node in range(len(degree)) if node not in self.shape]

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def _own(self, node: int) -> Hashable:
        masses = self.question.masses
        self.hanging[node].sort(key=lambda child: (self.shape[child], child))
        return masses and masses[node], tuple(self.shape[child] for child in self.hanging[node])

    def families(self, nested: bool = False) -> Iterator[list[int]]:
        """The roots of two or more hanging trees of one shape at one node.

        Families inside the trees of another one come only if `nested`.
        """
        queue = list(self.trunk)
        for node in queue:
            alike: dict[int, list[int]] = {}
            for child in sorted(self.hanging[node]):
                alike.setdefault(self.shape[child], []).append(child)
            for family in alike.values():
                if len(family) > 1:
                    yield family
                if nested or len(family) == 1:
                    queue += family

    def extend(self, image: Map) -> Map:
        """Carry along the trees that hang from the moved nodes."""
        pairs = [(a, b) for a, b in image.items() if a != b]
        for a, b in pairs:
            pairs += zip(self.hanging[a], self.hanging[b], strict=True)
        return dict(pairs)

    def rotation(self, family: list[int]) -> Map:
        return self.extend(dict(zip(family, family[1:] + family[:1], strict=True)))

    def of_trunk(self, mirror: bool = True) -> Iterator[Map]:
        """Some automorphisms that move the trunk. The search is bounded, and may miss others."""
        question, network = self.question, self.question.network
        inputs, sensors = question.inputs, question.sensors
        mirror = mirror and len(inputs) == len(sensors) == 1 and inputs != sensors
        cyclic = len(network.edges) > len(network.nodes) - network.component_count
        if not (mirror or cyclic):
            return
        colours = self._colours(inputs, sensors)
        if mirror and (image := self._match(colours, self._colours(sensors, inputs))):
            yield self.extend(image)
        cells: dict[int, list[int]] = {}
        for node, colour in (self._refine(colours, colours) or [{}])[0].items():
            cells.setdefault(colour, []).append(node)
        for first, *others in cells.values():
            for other in others:
                if image := self._match(colours | {first: -1}, colours | {other: -1}):
                    yield self.extend(image)

    def generators(self) -> Iterator[Map]:
        """Maps that generate every automorphism of the trunk, however long the search takes.

        For each pair `a < b` there is, if any, one that fixes the nodes before `a` and takes `a`
        to `b`. These are the transversals of a chain of stabilisers.
        """
        colours = self._colours(self.question.inputs, self.question.sensors)
        self._branchings = self._refined = -math.inf
        for node in self.trunk:
            if others := [v for v in self.trunk if v > node and colours[v] == colours[node]]:
                pinned = ({**colours, v: -1 - node} for v in others)
                left = colours | {node: -1 - node}
                yield from filter(None, [self._match(left, right) for right in pinned])
                colours = left

    def _colours(self, inputs: tuple[int, ...], sensors: tuple[int, ...]) -> Colours:
        ports = {node: i for i, node in enumerate(inputs + sensors)}
        before, after = map(self.question.network.distances, (inputs, sensors))
        keys = ((v, (ports.get(v), before[v], after[v], self._own(v))) for v in self.trunk)
        return {node: self._number(key) for node, key in keys}

    def _refine(self, left: Colours, right: Colours) -> list[Colours] | None:
        """Split both colourings by the neighbours' colours, unless they come to differ."""
        sides, count, value = [left, right], 0, self.question.priors.value
        while Counter(sides[0].values()) == Counter(sides[1].values()):
            if count == (count := len(set(sides[0].values()))):
                return sides
            self._refined += len(left)
            if self._refined > _MOST_REFINED or self.effort.expired:
                break
            numbers: dict[Hashable, int] = {}
            for i, side in enumerate(sides):
                sides[i] = {}
                for node, colour in side.items():
                    around = ((side[v], value(e) or 0) for v, e in self.adjacent[node] if v in side)
                    key = colour, tuple(sorted(around))
                    sides[i][node] = numbers.setdefault(key, len(numbers))
        return None

    def _match(self, left: Colours, right: Colours) -> Map | None:
        if not (sides := self._refine(left, right)):
            return None
        left, right = sides
        sizes = Counter(left.values())
        node = next((v for v in left if sizes[left[v]] > 1), None)
        if node is None:
            owner = {colour: v for v, colour in right.items()}
            return {v: owner[colour] for v, colour in left.items()}
        for other in sorted((v for v in right if right[v] == left[node]), key=lambda v: v != node):
            self._branchings += 1
            if self._branchings > _MOST_BRANCHINGS:
                break
            if image := self._match(left | {node: -1}, right | {other: -1}):
                return image
        return None
