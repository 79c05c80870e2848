"""Say in a sentence why a verdict holds."""

from collections.abc import Iterator, Sequence

from sensorproof.checker import (
    Enclosed,
    InvisibleStep,
    NestedStep,
    Pair,
    SpectrumStep,
    Step,
    SymmetryStep,
)
from sensorproof.decide.narration.words import WORDS
from sensorproof.decide.proof import Proof
from sensorproof.model.result import Verdict


def _flattened(steps: Sequence[Step], nodes: Sequence[int]) -> Iterator[tuple[Step, Sequence[int]]]:
    """The innermost steps, each with the network's nodes in that step's numbering."""
    for step in steps:
        if isinstance(step, NestedStep):
            yield from _flattened(step.steps, [nodes[i] for i in step.nodes])
        else:
            yield step, nodes


def reason(proof: Proof, pair: Pair | None) -> str:
    question, (verdict, _) = proof.question, proof.found.verdict()
    steps = list(_flattened(proof.steps, range(len(question.network.nodes))))
    if verdict is Verdict.UNKNOWN:
        count = len(set(proof.open_edges).intersection(question.targets))
        return f"Neither a proof nor a refutation was found for {count} of the weights."
    if verdict is Verdict.IDENTIFIABLE:
        return _about_proof(proof.steps, [step for step, _ in steps])
    refuting = [(step, nodes) for step, nodes in steps if step.refutes]
    decisive = [twins for twins in proof.found.decisive if twins.pair is pair]
    if len(refuting) != len(proof.found.refutations):
        return _about_pair(pair)
    step, nodes = refuting[proof.found.refutations.index(decisive[0])]
    match step:
        case SymmetryStep():
            names = question.names(nodes)
            return _about_symmetry({names[a]: names[b] for a, b in step.map}, proof)
        case InvisibleStep():
            return _about_invisible(proof, min(decisive[0].edges))
    return WORDS[type(step)].refutation or _about_pair(pair)


def _about_proof(outer: Sequence[Step], innermost: Sequence[Step]) -> str:
    enough = [step for step in outer if isinstance(step, SpectrumStep)]
    used = list(filter(None, dict.fromkeys(WORDS[type(x)].proof for x in enough or innermost)))
    if not used:
        return "No weight is left to identify."
    return f"This is shown by {'; then by '.join(used)}."


def _about_pair(pair: Pair | None) -> str:
    if pair is None:
        return "The weights can drift together without any sensor noticing (the rank is too low)."
    if any(isinstance(x, Enclosed) for x in (*pair.first.values(), *pair.second.values())):
        return "Interval arithmetic proves that twins exist within 1e-60 of these weights."
    if pair.separating_order is not None:
        return f"These weights give the same Markov parameters below order {pair.separating_order}."
    return "These weights give the same response at every sensor."


def _about_symmetry(image: dict[str, str], proof: Proof) -> str:
    question = proof.question
    source, sensors = question.names(question.inputs)[0], question.names(question.sensors)
    if source in image:
        swap = f"swaps input {source} with sensor {sensors[0]}"
        return f"Mirroring the network {swap}, and by reciprocity the response is the same."
    swaps = all(image[b] == a for a, b in image.items())
    names = list(image)
    if swaps and len(image) <= 6:
        pairs = ", ".join(
            f"{a} and {b}" for a, b in image.items() if names.index(a) < names.index(b)
        )
        return f"Swapping nodes {pairs} changes nothing that a sensor sees."
    listed = ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
    return f"Permuting nodes {listed} changes nothing that a sensor sees."


def _about_invisible(proof: Proof, edge: int) -> str:
    question, network = proof.question, proof.question.network
    label, part = network.edge_label(edge), network.component[network.edges[edge][0]]
    for role, ports in (("input reaches", question.inputs), ("sensor sees", question.sensors)):
        if all(network.component[port] != part for port in ports):
            return f"No {role} edge {label}, so its weight can be anything."
    return f"Edge {label} is too far away to matter up to order {question.order}."
