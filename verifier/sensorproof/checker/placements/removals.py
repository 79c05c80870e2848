"""Algorithm 1's sets, and what happens when one of their sensors is dropped."""

from sensorproof.checker.fields import require
from sensorproof.checker.placements.obstructions import Auditor
from sensorproof.checker.records import Record
from sensorproof.checker.rules.core import CoreStep
from sensorproof.checker.steps import SetProof
from sensorproof.model.question import Question
from sensorproof.model.result import Evidence, Verdict, weakest


class InCore(Record):
    """A removal that one core decides."""

    core: CoreStep


RemovalProof = InCore | SetProof | None


class Siblings:
    """Requires that the sensors are the first input and all but one child of each node."""

    def __init__(self, question: Question) -> None:
        network, root = question.network, question.inputs[0]
        require(network.is_tree, "Algorithm 1 needs a tree")
        self.sensors = set(question.sensors)
        require(root in self.sensors, "Algorithm 1 senses the input")
        self.parent: dict[int, int] = {}
        self.left_out: dict[int, int] = {}
        depth = network.distances([root])
        for a, b in network.edges:
            above, child = (a, b) if depth[a] < depth[b] else (b, a)
            self.parent[child] = above
            if child not in self.sensors:
                require(above not in self.left_out, "Algorithm 1 leaves out only one sibling")
                self.left_out[above] = child
        require(self.left_out.keys() == set(self.parent.values()), "no sibling is left out")


def removal(
    auditor: Auditor, siblings: Siblings, sensor: int, proof: RemovalProof
) -> tuple[Verdict, Evidence | None]:
    """The verdict without `sensor`: from nothing, from steps about the network, or from a core."""
    if proof is None:
        return Verdict.UNKNOWN, None
    if isinstance(proof, InCore):
        return _in_core(auditor, siblings, sensor, proof.core)
    return auditor.sensed(siblings.sensors - {sensor}, proof.steps).verdict()


def _in_core(
    auditor: Auditor, siblings: Siblings, sensor: int, step: CoreStep
) -> tuple[Verdict, Evidence | None]:
    """The core at the sensor's parent, with its branch and the left-out sibling's, decides it.

    The core's twins lift, as always. Conversely the paper's induction runs from the root down, and
    uses no sensor of the core until it enters it. So it gives every weight outside the core, the
    parent's response, and every flow from the parent to the rest. Then the core's proofs compose.
    """
    question = auditor.question
    outer, inner = auditor.core(step)
    port, *below = step.nodes
    require(siblings.parent.get(sensor) == port, "the port is not the sensor's parent")
    require(sensor in below and siblings.left_out[port] in below, "the core lacks a branch")
    kept = {i for i, node in enumerate(below, 1) if node in siblings.sensors and node != sensor}
    require(set(step.sensors) == {0} | kept, "the core's sensors are not those that remain")
    if outer.decisive:
        return outer.verdict()
    require(question.truncation is None, "a truncated order does not give whole responses")
    require(not question.has_zero_mass, "the induction needs positive masses")
    targets, settled = question.priors.targets, inner.settled
    wanted = [i for i, edge in enumerate(step.edges) if targets is None or edge in targets]
    require(all(i in settled for i in wanted), "the core's steps decide nothing")
    return Verdict.IDENTIFIABLE, weakest(settled[i] for i in wanted)
