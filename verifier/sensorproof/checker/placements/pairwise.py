"""Many obstructions at once: of several groups of nodes, any two need a sensor between them."""

from itertools import combinations

from sensorproof.checker.fields import indices, require
from sensorproof.checker.placements.obstructions import Auditor, Obstruction, ObstructionRule
from sensorproof.checker.records import Positions
from sensorproof.model.result import weakest


class Pairwise(ObstructionRule):
    """For every two of the disjoint `groups`, a set that misses both fails one of the `parts`.

    So an identifying set misses at most one group. The parts alone say the same, but their linear
    relaxation asks for only half a sensor in each group.
    """

    rule = "pairwise"

    groups: tuple[Positions, ...]
    parts: tuple[ObstructionRule, ...]

    def check(self, auditor: Auditor) -> Obstruction:
        indices(sum(self.groups, ()), len(auditor.question.network.nodes), "node")
        require(len(self.groups) > 1 and all(self.groups), "two groups of nodes are needed")
        require(not any(isinstance(part, Pairwise) for part in self.parts), "a part has parts")
        parts = [part.check(auditor) for part in self.parts]
        for (i, one), (j, other) in combinations(enumerate(self.groups), 2):
            both = {*one, *other}
            require(any(part.lies_in(both) for part in parts), f"no part lies in groups {i}, {j}")
        evidence = weakest(part.evidence for part in parts)
        error_bound = sum(part.error_bound for part in parts)
        return Obstruction(self, self.groups, 1, evidence, None, error_bound)
