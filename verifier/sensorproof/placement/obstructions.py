"""Find obstructions: in symmetry, and in the proof that refutes a set.

A refuted set says that a sensor is needed somewhere else. Its twins say more: a sensor is needed at
a node that tells them apart, and those are often few.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice

from sensorproof.checker import (
    Auditor,
    BlindSpot,
    ComponentStep,
    CoreStep,
    Findings,
    InvisibleStep,
    LikeBranches,
    MovedNodes,
    NestedStep,
    Obstruction,
    ObstructionRule,
    Rejected,
    Step,
    Steps,
    SymmetryStep,
    TwinsStep,
    UnsensedCore,
)
from sensorproof.decide.separation import separating_nodes
from sensorproof.decide.symmetry import symmetric_twins
from sensorproof.maths.automorphisms import Automorphisms
from sensorproof.model.effort import Effort
from sensorproof.model.question import Question, Scope

_MOST_SWAPS = 300


def accepted(auditor: Auditor, rule: ObstructionRule | None) -> Obstruction | None:
    """The rule's obstruction, unless the checker finds that it does not apply."""
    try:
        return None if rule is None else rule.check(auditor)
    except Rejected:
        return None


def families(question: Question, effort: Effort) -> Iterator[list[list[int]]]:
    """Trees of one shape that hang at one node, in matching order; inner families come first."""
    search = Automorphisms(question.with_sensors(()), effort)
    for roots in reversed(list(search.families(nested=True))):
        groups = [[root] for root in roots]
        for group in groups:
            for node in group:
                group += search.hanging[node]
        yield groups


def of_symmetry(auditor: Auditor, effort: Effort) -> Iterator[Obstruction]:
    """An obstruction for each family of like branches.

    On a tree without priors they are disjoint, and together ask for exactly the fewest sensors
    that break every symmetry.
    """
    question, served = auditor.question, set[int]()
    if question.scope is Scope.LOCAL or effort.expired:
        return
    for family in families(question, effort):
        if effort.expired:
            return
        groups = [group for group in family if served.isdisjoint(group)]
        if len(groups) < 2:
            continue
        together = accepted(auditor, LikeBranches(tuple(map(tuple, groups))))
        pairs = islice(combinations(groups, 2), _MOST_SWAPS)
        for found in [together] if together else (swap(auditor, *pair) for pair in pairs):
            if found:
                served.add(groups[0][0])
                yield found


def swap(auditor: Auditor, first: list[int], second: list[int]) -> Obstruction | None:
    image = dict(zip(first + second, second + first, strict=True))
    return accepted(auditor, local_obstruction(symmetric_twins(auditor.question, image)))


def local_obstruction(step: Step | None) -> ObstructionRule | None:
    """The obstruction that a step gives with no look at the rest of the network, if any."""
    match step:
        case SymmetryStep():
            return MovedNodes(step.map, step.weights)
        case CoreStep():
            return UnsensedCore(step.nodes, step.edges, step.steps, step.sensors)
    return None


def of_refutation(question: Question, steps: list[Step]) -> Obstruction:
    """The smallest obstruction that can be read off steps which refute the question's sensors."""
    auditor, sensors = Auditor(question), set(question.sensors)
    for nodes, step in _narrowed(question, steps):
        local, blind = local_obstruction(step), BlindSpot(tuple(sorted(nodes)), (step,))
        found = accepted(auditor, local) or accepted(auditor, blind)
        if found and not found.is_met(sensors):
            return found
    return BlindSpot(tuple(_unsensed(question)), tuple(steps)).check(auditor)


def _unsensed(question: Question) -> list[int]:
    return sorted(set(range(len(question.network.nodes))).difference(question.sensors))


def _narrowed(question: Question, steps: Sequence[Step]) -> Iterator[tuple[list[int], Step]]:
    """Steps that may refute on their own, each with the nodes that it needs unsensed."""
    for step in reversed(steps):
        match step:
            case CoreStep() | ComponentStep():
                yield from _narrowed_part(question, replace(step, shared=()))
            case TwinsStep():
                yield _separating(question, step), step
            case InvisibleStep():
                yield from _narrowed_invisible(question, step.edges)
            case SymmetryStep() if not any(a in question.inputs for a, _ in step.map):
                yield [node for node, _ in step.map], step
            case _ if step.refutes:
                yield _unsensed(question), step


def _narrowed_part(question: Question, step: NestedStep) -> Iterator[tuple[list[int], Step]]:
    nodes, edges = step.nodes, step.edges
    for hidden, inner in _narrowed(step.inner_question(question), step.steps):
        outside = [nodes[i] for i in hidden]
        if isinstance(inner, CoreStep):
            within = tuple(nodes[i] for i in inner.nodes), tuple(edges[i] for i in inner.edges)
            yield outside, replace(inner, nodes=within[0], edges=within[1])
        elif isinstance(step, CoreStep):
            yield outside, lifted(nodes, edges, hidden, (inner,))
        else:
            yield outside, replace(step, steps=(inner,))


def lifted(
    nodes: Sequence[int], edges: Sequence[int], hidden: Sequence[int], steps: Steps
) -> CoreStep:
    """The `core` step in which all positions but the `hidden` ones are sensed."""
    sensors = tuple(sorted(set(range(len(nodes))).difference(hidden)))
    return CoreStep(tuple(nodes), tuple(edges), steps, sensors)


def _separating(question: Question, step: Step) -> list[int]:
    step.check(found := Findings(question))
    pair, unsensed = found.refutations[0].pair, _unsensed(question)
    nodes = separating_nodes(question, pair) if pair else None
    return unsensed if nodes is None else [node for node in nodes if node in unsensed]


def _narrowed_invisible(
    question: Question, edges: Sequence[int]
) -> Iterator[tuple[list[int], Step]]:
    """One edge at a time, the farthest first, with the nodes that have it in sight."""
    network, targets = question.network, set(question.targets)
    depth = network.distances(question.inputs)
    horizon = None if question.has_zero_mass else question.truncation
    for edge in sorted(targets.intersection(edges), key=lambda e: -depth[network.edges[e][0]]):
        group, nodes = question.priors.group(edge), set[int]()
        for ends in (network.edges[tied] for tied in group):
            before = min(depth[end] for end in ends)
            reach = len(depth) if horizon is None else horizon - before - 1
            after = network.distances(ends) if before >= 0 else []
            nodes.update(node for node, steps in enumerate(after) if 0 <= steps <= reach)
        yield sorted(nodes), InvisibleStep(group)
