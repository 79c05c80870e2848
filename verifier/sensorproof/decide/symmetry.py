"""Twins from symmetry, and from edges that no sensor can see."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, islice

from sensorproof.checker import Findings, InvisibleStep, Rejected, Step, SymmetryStep
from sensorproof.decide.proof import Proof
from sensorproof.maths.automorphisms import Automorphisms, Map
from sensorproof.model.effort import Effort
from sensorproof.model.question import Question, Scope

_MOST_SWAPS = 2000


def refute_invisible(proof: Proof) -> None:
    question, network = proof.question, proof.question.network
    horizon = None if question.has_zero_mass else question.truncation
    if horizon is None and question.sensors and network.component_count == 1:
        return
    reach = network.distances(question.inputs), network.distances(question.sensors)
    hidden = set()
    for edge, (a, b) in enumerate(network.edges):
        before, after = (min(distance[a], distance[b]) for distance in reach)
        if min(before, after) < 0 or (horizon is not None and before + 1 + after > horizon):
            hidden.add(edge)
    hidden -= question.priors.known
    if edges := sorted(edge for edge in hidden if hidden.issuperset(question.priors.group(edge))):
        proof.add(InvisibleStep(tuple(edges)))


def refute_by_symmetry(proof: Proof, effort: Effort, thorough: bool) -> None:
    """Add symmetric twins until the set is refuted or, if `thorough`, until no more are found."""
    question = proof.question
    if question.scope is Scope.LOCAL:
        return
    refuted = set(proof.found.refuted)
    for image in _candidates(question, effort):
        if step := symmetric_twins(question, image):
            edges = _refuted_by(question, step)
            if edges - refuted:
                proof.add(step)
                refuted |= edges
        if effort.expired or (refuted and not thorough and proof.decided):
            break


def _candidates(question: Question, effort: Effort) -> Iterator[Map]:
    search = Automorphisms(question, effort)
    together = {a: b for family in search.families() for a, b in search.rotation(family).items()}
    if together:
        yield together
    if question.priors.constrains or question.weights:
        swaps = (pair for family in search.families(True) for pair in combinations(family, 2))
        yield from (search.rotation(list(pair)) for pair in islice(swaps, _MOST_SWAPS))
    yield from search.of_trunk()


def _refuted_by(question: Question, step: Step) -> frozenset[int]:
    """The edges that the step refutes: none if the checker finds that the priors forbid it."""
    trial = Findings(question)
    try:
        step.check(trial)
    except Rejected:
        return frozenset()
    return trial.refutations[0].edges


def symmetric_twins(question: Question, image: Map) -> SymmetryStep | None:
    """The step for an automorphism, with weights that it changes as much as the priors allow."""
    adjacent, moved = question.network.adjacent, Map()
    for node, target in image.items():
        there = dict(adjacent[target])
        moved |= {edge: there[image.get(other, other)] for other, edge in adjacent[node]}
    weights = {} if question.weights else _weights(question, moved)
    if weights is None:
        return None
    return SymmetryStep(tuple(sorted(image.items())), tuple(sorted(weights.items())))


def _weights(question: Question, moved: Map) -> dict[int, Fraction] | None:
    """Weights that obey the priors before and after edge `e` takes the weight of `moved[e]`."""
    priors = question.priors
    rank: dict[int, int] = {}
    for start in sorted(moved):
        edge, value = start, 2
        while edge not in rank and moved[edge] != edge:
            rank[edge], edge, value = value, moved[edge], value + 1
    if not priors.constrains:
        return {edge: Fraction(value) for edge, value in rank.items()}
    edges = sorted({other for edge in moved for other in priors.group(edge)})
    classes = {edge: [edge] for edge in edges}
    for edge in edges:
        tied = priors.group(edge)[0]
        links = [(edge, tied), (moved.get(edge, edge), moved.get(tied, tied))]
        for a, b in links + [(edge, moved.get(edge, edge))] * (edge in priors.shared):
            if classes[a] is not classes[b]:
                classes.update(dict.fromkeys(merged := classes[a] + classes[b], merged))
    source = {b: a for a, b in moved.items()}
    weights: dict[int, Fraction] = {}
    for number, members in enumerate({id(c): c for c in classes.values()}.values(), 1):
        places = [x for edge in members for x in (edge, source.get(edge, edge))]
        ranges = [priors.bounds[x] for x in places if x in priors.bounds]
        chosen = Fraction(number)
        if ranges:
            low, high = max(r[0] for r in ranges), min(r[1] for r in ranges)
            if low > high:
                return None
            chosen = low + (high - low) * Fraction(number, len(edges) + 1)
        weights |= dict.fromkeys(members, chosen)
    return weights
