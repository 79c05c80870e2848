"""What the certificates of `place`, `minimize` and `compare` claim, and whether they show it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sensorproof.checker.claims import Established, sensor_set
from sensorproof.checker.comparison import joined_like
from sensorproof.checker.fields import Rejected, at, entry, fraction, indices, require, sequence
from sensorproof.checker.loading import read_question
from sensorproof.checker.pairs import require_priors
from sensorproof.checker.placements.hitting import Block, BranchTree, whole
from sensorproof.checker.placements.obstructions import Auditor, ObstructionRule
from sensorproof.checker.placements.removals import RemovalProof, Siblings, removal
from sensorproof.checker.records import Record
from sensorproof.checker.steps import SetProof, Steps
from sensorproof.checker.wording import listed, meaning, quoted, scope, setting, some, subject
from sensorproof.model.placement import INFEASIBLE, Conclusion, Cost, Sites
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence, Verdict, weakest

Json = Mapping[str, Any]


class BlockProof(Record):
    noun = "block"

    obstructions: tuple[ObstructionRule, ...]
    tree: BranchTree


class MinimumProof(Record):
    """`steps` prove the upper bound, `blocks` the lower one, and `sets` each listed minimum."""

    noun = "minimum"

    steps: Steps
    blocks: tuple[BlockProof, ...]
    sets: tuple[Steps, ...] = ()


class ComparisonProof(Record):
    algorithm1: SetProof | None
    removals: tuple[RemovalProof, ...]
    minima: tuple[MinimumProof, ...]


def _require_claimed(claim: Any, key: str, shown: object) -> None:
    stated = None if shown is None else str(shown)
    require(entry(claim, key) == stated, f"the claim's '{key}' is wrong: the proof shows {stated}")


def placement(question: Question, claim: Json, proof: SetProof) -> Established:
    """The sensors are a set that Algorithm 1 allows, and the steps show the verdict on them."""
    Siblings(question)
    shown = sensor_set(question, claim, proof)
    return replace(shown, statement=f"{shown.statement} Algorithm 1 allows this set.")


@dataclass(frozen=True)
class _Bounds:
    lower: Cost | None
    upper: Cost | None
    shown: Established


def minimum(question: Question, claim: Json, proof: MinimumProof) -> Established:
    """The sensors identify at the cost `upper`, and no allowed set does for less than `lower`."""
    return _in_setting(_bounds(question, claim, proof).shown)


def _bounds(question: Question, claim: Json, proof: MinimumProof) -> _Bounds:
    sites, auditor, evidence = claimed_sites(question, claim), Auditor(question), list[Evidence]()
    lower, upper = _lower(auditor, sites, proof.blocks, evidence), None
    _require_claimed(claim, "lower", lower)
    if entry(claim, "upper") is not None:
        with at("the upper bound"):
            evidence.append(_identifying(auditor, sites, question.sensors, proof.steps))
        upper = whole(sites.cost(question.sensors))
    _require_claimed(claim, "upper", upper)
    sets, seen = sequence(claim.get("sets", []), "the sets"), set[frozenset[int]]()
    for i, steps in enumerate(sequence(proof.sets, "the sets' proofs", len(sets))):
        with at(f"set {i}"):
            sensors = indices(sets[i], len(question.network.nodes), "node")
            require(frozenset(sensors) not in seen, "it is listed twice")
            seen.add(frozenset(sensors))
            require(sites.cost(sensors) == lower, "it does not cost the lower bound")
            evidence.append(_identifying(auditor, sites, sensors, steps))
    _require_claimed(claim, "evidence", weakest(evidence))
    words = _bounds_in_words(question, sites, lower, upper)
    words += f"; each of {len(sets)} listed sets is a minimum" * bool(sets)
    gist = _gist(question, sites, lower, upper)
    shown = Established(gist, words, weakest(evidence), auditor.obligations, (question,))
    return _Bounds(lower, upper, shown)


def claimed_sites(question: Question, claim: Json) -> Sites:
    count, costs = len(question.network.nodes), None
    required, forbidden = (
        frozenset(indices(claim.get(key, []), count, "node")) for key in ("required", "forbidden")
    )
    require(required.isdisjoint(forbidden), "a node is both required and forbidden")
    if "costs" in claim:
        costs = tuple(whole(fraction(x)) for x in sequence(claim["costs"], "the costs", count))
        require(min(costs) >= 0, "a cost is negative")
    return Sites(required, forbidden, costs)


def _identifying(auditor: Auditor, sites: Sites, sensors: Sequence[int], steps: Steps) -> Evidence:
    require(sites.allows(sensors), "the set lacks a required node, or has a forbidden one")
    verdict, evidence = auditor.sensed(sensors, steps).verdict()
    require(verdict is Verdict.IDENTIFIABLE, "the steps do not show that the set identifies")
    return evidence or Evidence.CHECKED


def _lower(
    auditor: Auditor, sites: Sites, blocks: Sequence[BlockProof], evidence: list[Evidence]
) -> Cost | None:
    """No node with a price is in two blocks, so their bounds add to the required nodes' cost.

    As in the claim, `None` says that no allowed set identifies.
    """
    total, possible, used = sites.cost(sites.required), True, set[int]()
    for number, data in enumerate(blocks):
        with at(f"block {number}"):
            found = []
            for i, step in enumerate(data.obstructions):
                with at(f"obstruction {i}"):
                    found.append(step.check(auditor))
            evidence += (obstruction.evidence for obstruction in found)
            block = Block(found, sites)
            priced = [node for node, price in block.prices.items() if price]
            require(used.isdisjoint(priced), "it shares a node with an earlier block")
            used.update(priced)
            bound = block.bound(data.tree)
            if bound is INFEASIBLE:
                possible = False
            else:
                total += bound
    return whole(total) if possible else None


def _bounds_in_words(
    question: Question, sites: Sites, lower: Cost | None, upper: Cost | None
) -> str:
    does = f"identifies {subject(question)} {meaning(question)}"
    limits = {"with": sites.required, "without": sites.forbidden}
    kind = " and".join(f" {w} {listed(question, sorted(v))}" for w, v in limits.items() if v)
    if lower is None:
        return f"no sensor set{kind} {does}"
    size = "size" if sites.costs is None else "cost"
    words = f"every sensor set{kind} that {does} has a {size} of at least {lower}"
    if upper is not None:
        words += f", and {listed(question, question.sensors)} is one of {size} {upper}"
    costs = zip(question.network.nodes, sites.costs or (), strict=False)
    prices = some(f"{quoted(name)} = {cost}" for name, cost in costs if cost != 1)
    return words + f" (costs other than 1: {prices})" * bool(prices)


def _gist(question: Question, sites: Sites, lower: Cost | None, upper: Cost | None) -> str:
    asked = ", among the allowed sets" * bool(sites.required or sites.forbidden)
    asked += f", asked {scope(question)}."
    if lower is None:
        return f"No sensor set identifies{asked}"
    span = (
        lower if lower == upper else f"{lower} or more" if upper is None else f"{lower} to {upper}"
    )
    return f"The least {'cost' if sites.costs else 'number'} of sensors is {span}{asked}"


def comparison(question: Question, claim: Json, proof: ComparisonProof) -> Established:
    """Algorithm 1's set, each removal, the bounds under some meanings, and what follows."""
    verdict, parts = Verdict.UNKNOWN, []
    if entry(claim, "algorithm1") is None:
        require(not question.network.is_tree, "Algorithm 1 applies to a tree")
        words = f"{setting(question)}, Algorithm 1 does not apply."
        parts.append(Established("", words, Evidence.CHECKED, [], (question,)))
    else:
        with at("algorithm1"):
            if proof.algorithm1 is None:
                raise Rejected("its proof is missing")
            parts.append(placement(question, claim["algorithm1"], proof.algorithm1))
        verdict = Verdict(claim["algorithm1"]["verdict"])
        parts.append(_removals(question, entry(claim, "removals"), proof.removals))
    claims = sequence(entry(claim, "minima"), "the minima")
    proofs, minima = sequence(proof.minima, "the minima's proofs", len(claims)), []
    meanings = set[Scope]()
    for number, stated in enumerate(claims):
        with at(f"minimum {number}"):
            asked = _asked(question, stated)
            same = asked.with_sensors(()) == question.with_sensors(())
            require(same or number, "the first minimum is not in the question's meaning")
            require(asked.scope not in meanings, f"the meaning '{asked.scope}' is stated twice")
            meanings.add(asked.scope)
            require(stated.keys().isdisjoint(("required", "forbidden", "costs")), "it has sites")
            minima.append(_bounds(asked, stated, proofs[number]))
    require(minima, "no minimum is stated")
    conclusion = Conclusion.of(verdict, len(question.sensors), minima[0].lower, minima[0].upper)
    _require_claimed(claim, "conclusion", conclusion)
    parts += (_sentence(m.shown) for m in minima if _is_like(m.shown, question))
    parts.append(Established("", f"The conclusion is '{conclusion}'.", Evidence.CHECKED, [], ()))
    parts += (_in_setting(m.shown) for m in minima if not _is_like(m.shown, question))
    words = " ".join(part.statement for part in parts)
    owed = [obligation for part in parts for obligation in part.obligations]
    gist = f"The conclusion on Algorithm 1 is '{conclusion}'. {minima[0].shown.verdict}"
    questions = tuple(asked for part in parts for asked in part.questions)
    return Established(gist, words, weakest(part.evidence for part in parts), owed, questions)


def _is_like(shown: Established, main: Question) -> bool:
    """Whether the main question's setting describes this minimum as well."""
    return all((x.weights, x.network) == (main.weights, main.network) for x in shown.questions)


def _sentence(shown: Established) -> Established:
    return replace(shown, statement=f"{shown.statement[0].upper()}{shown.statement[1:]}.")


def _in_setting(shown: Established) -> Established:
    return replace(shown, statement=f"{setting(*shown.questions)}, {shown.statement}.")


def _asked(question: Question, stated: Any) -> Question:
    """The question with another meaning and other sensors, or one with closed switches joined."""
    network, named, weights = question.network, entry(stated, "for"), None
    if "question" in stated:
        asked = read_question(stated["question"])
        require(asked.scope == named == Scope.GIVEN, "only 'given' may join closed switches")
        require(asked.network.joined, "its own question joins no nodes")
        joined_like(asked.network, network, range(len(network.edges)))
        return asked
    sensors = tuple(indices(entry(stated, "sensors"), len(network.nodes), "node"))
    require(named in list(Scope), "the meaning is unknown")
    if named == Scope.GIVEN:
        texts = sequence(entry(stated, "weights"), "the weights", len(network.edges))
        weights = tuple(map(fraction, texts))
        vector = dict(enumerate(weights))
        require_priors(replace(question, weights=None), vector, vector)
    return replace(question, sensors=sensors, scope=Scope(named), weights=weights)


def _removals(question: Question, claims: Any, proofs: Sequence[RemovalProof]) -> Established:
    count, siblings, auditor = len(question.sensors), Siblings(question), Auditor(question)
    verdicts, evidence = sequence(claims, "the removals", count), []
    for i, data in enumerate(sequence(proofs, "the removals' proofs", count)):
        with at(f"removal {i}"):
            verdict, basis = removal(auditor, siblings, question.sensors[i], data)
            require(verdicts[i] == verdict, f"the verdict is wrong: the steps show {verdict}")
            evidence.append(basis or Evidence.CHECKED)
    needed, spare = map(verdicts.count, (Verdict.NOT_IDENTIFIABLE, Verdict.IDENTIFIABLE))
    words = f"Dropping one sensor fails for {needed} of the {count}, and works for {spare}."
    return Established("", words, weakest(evidence), auditor.obligations, ())
