"""Find obstructions (`checker.obstructions`): in symmetry, and in the proof that refutes a set.

A refuted set says that a sensor is needed somewhere else. Its twins say more: a sensor is needed at
a node that tells them apart, and those are often few.
"""

from collections.abc import Iterator
from itertools import combinations, islice

from sensorproof.checker.fields import Rejected
from sensorproof.checker.findings import Findings
from sensorproof.checker.placements.obstructions import Auditor, Obstruction
from sensorproof.checker.replay import NESTED, apply
from sensorproof.checker.rules.cores import restrict
from sensorproof.decide.separation import separating_nodes
from sensorproof.decide.symmetry import symmetric_twins
from sensorproof.maths.automorphisms import Automorphisms
from sensorproof.model.certificate import Step
from sensorproof.model.effort import Effort
from sensorproof.model.question import Question, Scope

_MOST_SWAPS = 300
_NEVER_REFUTE = {"propagate", "algebra", "plain", "tree", "spectrum", "forcing"}


def accepted(auditor: Auditor, step: Step | None) -> Obstruction | None:
    """Priors can spoil an obstruction in many ways, and the rules know them all."""
    try:
        return None if step is None else auditor.obstruction(step)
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
    """On a tree without priors these are disjoint, and ask for exactly the fixing number."""
    question, served = auditor.question, set[int]()
    if question.scope is Scope.LOCAL or effort.expired:
        return
    for family in families(question, effort):
        if effort.expired:
            return
        groups = [group for group in family if served.isdisjoint(group)]
        if len(groups) < 2:
            continue
        together = accepted(auditor, {"rule": "branches", "groups": groups})
        pairs = islice(combinations(groups, 2), _MOST_SWAPS)
        for found in [together] if together else (swap(auditor, *pair) for pair in pairs):
            if found:
                served.add(groups[0][0])
                yield found


def swap(auditor: Auditor, first: list[int], second: list[int]) -> Obstruction | None:
    image = dict(zip(first + second, second + first, strict=True))
    return accepted(auditor, symmetric_twins(auditor.question, image))


def of_refutation(question: Question, steps: list[Step]) -> Obstruction:
    """The smallest obstruction that can be read off steps which refute the question's sensors."""
    auditor, sensors = Auditor(question), set(question.sensors)
    for nodes, step in _narrowed(question, steps):
        blind = {"rule": "blind", "nodes": sorted(nodes), "steps": [step]}
        local = accepted(auditor, step) if step["rule"] in ("core", "symmetry") else None
        if (found := local or accepted(auditor, blind)) and not found.is_met(sensors):
            return found
    return auditor.obstruction({"rule": "blind", "nodes": _unsensed(question), "steps": steps})


def _unsensed(question: Question) -> list[int]:
    return sorted(set(range(len(question.network.nodes))).difference(question.sensors))


def _narrowed(question: Question, steps: list[Step]) -> Iterator[tuple[list[int], Step]]:
    """Steps that may refute on their own, each with the nodes that it needs unsensed."""
    for step in reversed(steps):
        rule = step["rule"]
        if rule in NESTED:
            yield from _narrowed_part(question, step)
        elif rule == "twins":
            yield _separating(question, step), step
        elif rule == "invisible":
            yield from _narrowed_invisible(question, step["edges"])
        elif rule == "symmetry" and not any(a in question.inputs for a, _ in step["map"]):
            yield [node for node, _ in step["map"]], step
        elif rule not in _NEVER_REFUTE:
            yield _unsensed(question), step


def _narrowed_part(question: Question, step: Step) -> Iterator[tuple[list[int], Step]]:
    nodes, edges, is_core = step["nodes"], step["edges"], step["rule"] == "core"
    inputs, sensors = (
        [i for i, node in enumerate(nodes) if node in ports]
        for ports in (question.inputs, set(question.sensors))
    )
    if is_core:
        inner = restrict(question, nodes, edges, (0,), step["sensors"], [], None)
    else:
        inner = restrict(question, nodes, edges, tuple(inputs), sensors, [], question.order)
    for hidden, refuting in _narrowed(inner, step["steps"]):
        rule = refuting["rule"]
        outside = [nodes[i] for i in hidden]
        if rule == "core":
            within = [nodes[i] for i in refuting["nodes"]], [edges[i] for i in refuting["edges"]]
            yield outside, refuting | {"nodes": within[0], "edges": within[1]}
        elif is_core:
            yield outside, lifted(nodes, edges, hidden, [refuting])
        else:
            yield outside, step | {"shared": [], "steps": [refuting]}


def lifted(nodes: list[int], edges: list[int], hidden: list[int], steps: list[Step]) -> Step:
    """The `core` step in which all positions but the `hidden` ones are sensed."""
    sensors = sorted(set(range(len(nodes))).difference(hidden))
    return {"rule": "core", "nodes": nodes, "edges": edges, "sensors": sensors, "steps": steps}


def _separating(question: Question, step: Step) -> list[int]:
    apply(found := Findings(question), step)
    pair, unsensed = found.refutations[0].pair, _unsensed(question)
    nodes = separating_nodes(question, pair) if pair else None
    return unsensed if nodes is None else [node for node in nodes if node in unsensed]


def _narrowed_invisible(question: Question, edges: list[int]) -> Iterator[tuple[list[int], Step]]:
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
        yield sorted(nodes), {"rule": "invisible", "edges": list(group)}
