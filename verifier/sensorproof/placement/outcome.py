"""Turn the state of a search into a result and its certificate."""

import contextlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

from sensorproof.checker import (
    BlockProof,
    MinimumProof,
    Obstruction,
    Pairwise,
    Rejected,
    TooLarge,
    written,
)
from sensorproof.decide.proof import Proof
from sensorproof.maths.exact_numbers import number
from sensorproof.model.certificate import Certificate, question_to_dict
from sensorproof.model.effort import Effort
from sensorproof.model.errors import InternalError
from sensorproof.model.placement import INFEASIBLE, Conclusion, Cost
from sensorproof.model.question import Question
from sensorproof.model.result import Evidence, Twins, Verdict, weakest
from sensorproof.placement.listing import Listing
from sensorproof.placement.obstructions import swap
from sensorproof.placement.removals import Removals, stated_twins
from sensorproof.placement.result import CompareResult, MinimizeResult, Names, Need, PlaceResult
from sensorproof.placement.search import Search
from sensorproof.runtime.workers import OutOfResources

_MOST_UNDECIDED = 8
_SECONDS_FOR_TWINS = 0.7


@contextlib.contextmanager
def audited() -> Iterator[None]:
    """The checker's refusal of the product's own certificate is a fault, never a verdict."""
    try:
        yield
    except (Rejected, TooLarge) as cause:
        raise InternalError(f"the checker rejected the certificate: {cause}") from None


def minimum_of(search: Search, listing: Listing | None, interrupted: bool) -> MinimizeResult:
    lower, best, listed = search.known.lower, search.best, listing.proofs if listing else []
    question, proofs = best.question if best else search.question, [best, *listed] if best else []
    used = [found for block in lower.blocks for found in block.obstructions]
    bases = [proof.found.verdict()[1] or Evidence.CHECKED for proof in proofs]
    evidence = weakest(bases + [found.evidence for found in used])
    errors = [found.error_bound for found in used] + [proof.found.error_bound for proof in proofs]
    sets = tuple(_names(question, proof.question.sensors) for proof in listed)
    return MinimizeResult(
        question,
        search.sites,
        _lower(search),
        search.upper,
        _names(question, question.sensors) if best else None,
        evidence,
        Certificate("minimize", question, _claim(search, listed, evidence), _proof(search, listed)),
        needs=tuple(_need(question, found) for found in used),
        twins=_twins(search, used[0]) if lower.bound is INFEASIBLE else None,
        sets=sets if listing else None,
        complete=bool(listing and listing.complete),
        undecided=_undecided(search),
        interrupted=interrupted,
        error_bound=sum(errors) or None,
    )


def _lower(search: Search) -> Cost | None:
    """Results and certificates write an infeasible bound as `None`."""
    bound = search.known.lower.bound
    return None if bound is INFEASIBLE else bound


def _claim(search: Search, listed: list[Proof], evidence: Evidence) -> dict[str, Any]:
    sites, bounds = search.sites, {"lower": _lower(search), "upper": search.upper}
    return {
        **{key: None if bound is None else str(bound) for key, bound in bounds.items()},
        "evidence": evidence.value,
        **_present(
            required=sorted(sites.required),
            forbidden=sorted(sites.forbidden),
            costs=list(map(str, sites.costs or ())),
            sets=[list(proof.question.sensors) for proof in listed],
        ),
    }


def _proof(search: Search, listed: list[Proof]) -> dict[str, Any]:
    blocks = tuple(
        BlockProof(tuple(found.proof for found in block.obstructions), block.tree)
        for block in search.known.lower.blocks
    )
    steps = tuple(search.best.steps if search.best else ())
    return dict(MinimumProof(steps, blocks, tuple(tuple(x.steps) for x in listed)).to_json())


def _undecided(search: Search) -> tuple[Names, ...]:
    """The cheapest sets that stayed unknown and that no obstruction has refuted since."""
    cheaper = sorted(filter(search.improves, search.unknown), key=search.sites.cost)
    still = (s for s in cheaper if all(found.is_met(s) for found in search.known.obstructions))
    return tuple(_names(search.question, sorted(s)) for s in islice(still, _MOST_UNDECIDED))


def _present(**entries: list[Any]) -> dict[str, list[Any]]:
    return {key: value for key, value in entries.items() if value}


def _names(question: Question, nodes: Any) -> Names:
    return tuple(question.names(nodes))


def _need(question: Question, found: Obstruction) -> Need:
    groups = tuple(_names(question, group) for group in found.groups)
    return Need(groups, len(groups) - found.spare)


def _twins(search: Search, found: Obstruction) -> Twins | None:
    """The pair that fools every allowed node, in full."""
    if isinstance(found.proof, Pairwise):
        parts = (part.check(search.auditor) for part in found.proof.parts)
        found = next(part for part in parts if part.lies_in(search.sites.forbidden))
    question, pair = search.question, found.pair
    if found.spare:
        hidden = [list(group) for group in found.groups if search.sites.forbidden.issuperset(group)]
        exchange = swap(search.auditor, hidden[0], hidden[1])
        pair = exchange.pair if exchange else None
    with contextlib.suppress(OutOfResources):
        effort = Effort.start(search.effort.remaining + _SECONDS_FOR_TWINS)
        edges, twins = stated_twins(question, pair, effort)
        if twins:
            weights = list(map(question.nominal, range(len(question.network.edges))))
            plain = {weight: number(weight) for weight in set(weights)}
            first, second = (
                tuple(side.get(edge) or plain[weight] for edge, weight in enumerate(weights))
                for side in (dict(zip(edges, vector, strict=True)) for vector in twins)
            )
            return first, second
    return None


def comparison_of(
    question: Question,
    placed: PlaceResult | None,
    removals: Removals | None,
    minima: list[MinimizeResult],
    interrupted: bool,
) -> CompareResult:
    """The first of `minima` is in the question's meaning."""
    question, first = question if placed is None else placed.question, minima[0]
    dropped = [removals.result(sensor) for sensor in question.sensors] if removals else []
    verdict = Verdict.UNKNOWN if placed is None else placed.verdict
    claim = {
        "algorithm1": None if placed is None else placed.certificate.claim,
        "removals": [removal.verdict.value for removal in dropped],
        "minima": [
            _meaning(found.question, question) | dict(found.certificate.claim) for found in minima
        ],
        "conclusion": Conclusion.of(verdict, len(question.sensors), first.lower, first.upper).value,
    }
    proof = {
        "algorithm1": None if placed is None else placed.certificate.proof,
        "removals": written(tuple(map(removals.proof, question.sensors))) if removals else [],
        "minima": [found.certificate.proof for found in minima],
    }
    certificate = Certificate("compare", question, claim, proof)
    meanings = {found.question.scope: found for found in minima}
    return CompareResult(
        question, placed, tuple(dropped), first, certificate, meanings, interrupted
    )


def _meaning(question: Question, main: Question) -> dict[str, Any]:
    if question.network.joined != main.network.joined:
        return {"for": question.scope.value, "question": question_to_dict(question)}
    stated = {"for": question.scope.value, "sensors": list(question.sensors)}
    return (
        stated
        if question.weights is None
        else stated | {"weights": list(map(str, question.weights))}
    )
