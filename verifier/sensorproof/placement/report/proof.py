"""Tell the proofs of `minimize` and `compare`: a set that works, and why no smaller one does."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from sensorproof.checker import (
    BlindSpot,
    ComparisonProof,
    InCore,
    LikeBranches,
    MinimumProof,
    MovedNodes,
    ObstructionRule,
    Pairwise,
    SetProof,
    UnsensedCore,
)
from sensorproof.decide.narration.steps import narrate
from sensorproof.model.question import Question
from sensorproof.model.result import Verdict
from sensorproof.placement.report.text import need_phrase
from sensorproof.placement.result import CompareResult, MinimizeResult, Need, Removal
from sensorproof.render.content import Item
from sensorproof.render.text import MEANINGS, listing, sensors_phrase

_MOST_CASES = 24
_LINES_A_CASE = 40

OBSTRUCTIONS: dict[type[ObstructionRule], str] = {
    BlindSpot: "Even with every other node sensed, there are twins.",
    MovedNodes: "A symmetry moves only these nodes.",
    UnsensedCore: "A core has twins that only these nodes tell apart.",
    LikeBranches: "They look alike, so two without a sensor could be exchanged.",
    Pairwise: "Any two of them have twins that only their own nodes tell apart.",
}
_WITHOUT = {
    Verdict.NOT_IDENTIFIABLE: "there are twins, so it is needed.",
    Verdict.IDENTIFIABLE: "the others still identify the weights.",
}


def minimum_proof(result: MinimizeResult) -> list[Item]:
    question, proof, items = result.question, MinimumProof.from_json(result.certificate.proof), []
    if result.sensors is not None:
        text = f"Upper bound {result.upper}: a proof for {sensors_phrase(result.sensors)}."
        items.append(Item(text, narrate(question, proof.steps)))
    steps = [step for block in proof.blocks for step in block.obstructions]
    cases = _some(_need, question, zip(result.needs, steps, strict=True), len(steps))
    if result.impossible:
        items.append(Item("No allowed set meets these needs.", cases))
    elif cases:
        text = (
            f"Lower bound {result.lower}: an identifying set meets each of these needs, and "
            "charges in the certificate show, by duality, that no cheaper set does."
        )
        items.append(Item(text, cases))
    return items


def comparison_proof(result: CompareResult) -> list[Item]:
    question, items = result.question, []
    proof = ComparisonProof.from_json(result.certificate.proof)
    if result.algorithm1 is not None and proof.algorithm1:
        text = f"Algorithm 1's set, {sensors_phrase(result.algorithm1.sensors)}."
        items.append(Item(text, narrate(question, proof.algorithm1.steps)))
    pairs = zip(result.removals, proof.removals, strict=True)
    if decided := [pair for pair in pairs if pair[0].verdict in _WITHOUT]:
        cases = _some(_removal, question, decided, len(decided))
        items.append(Item("Dropping one of its sensors at a time.", cases))
    for scope, minimum in result.meanings.items():
        items.append(Item(f"The minimum, asked {MEANINGS[scope]}.", minimum_proof(minimum)))
    return items


def _some(
    tell: Callable[..., Item], question: Question, cases: Iterable[tuple[Any, Any]], count: int
) -> Sequence[Item]:
    items = [tell(question, *case) for case in islice(cases, _MOST_CASES)]
    rest = count - len(items)
    return [*items, Item(f"The certificate holds {rest:,} more.")] if rest else items


def _need(question: Question, need: Need, rule: ObstructionRule) -> Item:
    sensors = set[int]()
    if isinstance(rule, BlindSpot):
        sensors = set(range(len(question.network.nodes))).difference(rule.nodes)
    text = f"There must be a sensor {need_phrase(need)}. {OBSTRUCTIONS[type(rule)]}"
    return Item(
        text, narrate(question.with_sensors(sensors), rule.refutation, _LINES_A_CASE, refuted=True)
    )


def _removal(question: Question, removal: Removal, proof: InCore | SetProof) -> Item:
    dropped = question.network.position[removal.sensor]
    rest = question.with_sensors(node for node in question.sensors if node != dropped)
    text = f"Without sensor {removal.sensor}, {_WITHOUT[removal.verdict]}"
    refuted = removal.verdict is Verdict.NOT_IDENTIFIABLE
    if isinstance(proof, SetProof):
        return Item(text, narrate(rest, proof.steps, _LINES_A_CASE, refuted))
    text += " The paper's induction settles everything outside one core, which decides the rest."
    if refuted:
        return Item(text, narrate(rest, [proof.core], _LINES_A_CASE, refuted))
    core = proof.core.inner_question(rest)
    named = replace(core.network, nodes=tuple(question.names(proof.core.nodes)))
    text += f" The core has the nodes {listing(named.nodes)}, and the first is its sensed input."
    return Item(text, narrate(replace(core, network=named), proof.core.steps, _LINES_A_CASE))
