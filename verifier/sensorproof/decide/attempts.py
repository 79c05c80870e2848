"""The searches that run in a worker. Each takes a proof so far, and returns it, extended or not.

They count work instead of seconds, so that the same question and seed give the same proof.
"""

from collections.abc import Callable, Iterator
from functools import partial

from markov_smt import solvers
from markov_smt.markov import plain_query
from markov_smt.solvers.answer import Status
from sensorproof.checker import PlainStep, Step
from sensorproof.decide import edges, theorems
from sensorproof.decide.elimination.guided import BITS
from sensorproof.decide.elimination.search import Strategy
from sensorproof.decide.proof import Proof
from sensorproof.decide.propagation import propagate
from sensorproof.decide.symmetry import refute_by_symmetry, refute_invisible
from sensorproof.decide.systems import system_of
from sensorproof.decide.twins.exact import twins_step
from sensorproof.decide.twins.recognition import from_model
from sensorproof.model.effort import UNHURRIED, Detail, Effort
from sensorproof.model.question import Question, Scope

_FIRST_WORK = 12_000
_QUICK_WORK = 40_000
_DETAIL_WORK = 5_000
_FIRST_STARTS = 12
_LOW_DEGREES = (1, 2, 4, 8)
_MOST_EDGES_AT_FIRST = 7
_MOST_EDGES_EXACT = 5
"""On networks this small, twins are worth a longer search for their exact values."""


def linear_steps(proof: Proof, effort: Effort, thorough: bool) -> None:
    """The methods that take about linear time, and so need no worker."""
    refute_invisible(proof)
    propagate(proof, effort)
    if proof.open_edges and not effort.expired:
        theorems.apply_tree_theorems(proof)
    if proof.open_edges and not effort.expired and (thorough or not proof.decided):
        refute_by_symmetry(proof, effort, thorough)
    if proof.question.priors.full_dimensional and not proof.question.weights:
        theorems.apply_forcing(proof, effort)


def within_reach(proof: Proof) -> bool:
    """Whether the polynomials of a question are small enough to write down."""
    network, second = proof.question.network, system_of(proof.question, proof.found.known).second
    free = len({weight for weight in second if isinstance(weight, str)})
    cycles = len(network.edges) - len(network.nodes) + 1
    return free <= 11 and len(network.nodes) <= (300 if free <= 5 else 40) and cycles <= 8


def first_look(question: Question, seed: int, detail: Detail) -> Proof:
    """Run every quick method on a connected question, with a fixed allowance of work."""
    proof = Proof.start(question)
    linear_steps(proof, UNHURRIED, detail is not Detail.NONE)
    theorems.apply_splitting(proof, UNHURRIED)
    theorems.apply_forcing(proof, UNHURRIED)
    if not proof.decided and question.scope is Scope.LOCAL:
        theorems.apply_counting(proof)
        if not proof.decided or detail is not Detail.NONE:
            theorems.apply_rank(proof)
    elif within_reach(proof):
        _quick_algebra(proof, seed)
        if proof.decided and detail is not Detail.NONE and proof.open_edges:
            if question.scope is Scope.ALL:
                integer_search(proof)
            edges.settle_edges(proof, seed, _DETAIL_WORK)
    theorems.apply_quotient(proof)
    return proof


def _quick_algebra(proof: Proof, seed: int) -> None:
    network = proof.question.network
    pairs = proof.question.scope in (Scope.ALL, Scope.GIVEN)
    searches: list[Callable[[], Proof]] = [
        partial(edges.eliminate, proof, seed, _FIRST_WORK, Strategy(largest=300, eagerness=2)),
        partial(edges.eliminate, proof, seed, _QUICK_WORK, Strategy(largest=600)),
    ]
    if pairs and len(network.edges) <= _MOST_EDGES_AT_FIRST:
        searches.insert(1, partial(numerical_search, proof, seed, _FIRST_STARTS, False))
    if pairs:
        searches.insert(0, partial(integer_search, proof))
    for search in searches:
        if not proof.decided:
            search()
    proof.tried.clear()


def integer_search(proof: Proof, thorough: bool = False) -> Proof:
    from sensorproof.decide.twins.integers import small_twins

    proof.add(small_twins(proof.question, proof.wanted, thorough))
    return proof


def numerical_search(proof: Proof, seed: int, starts: int, thorough: bool = True) -> Proof:
    """Find approximate twins, then make them exact.

    The forms are tried from the easiest to read: algebraic numbers of low degree, a box that
    encloses the pair, and algebraic numbers of any degree.
    """
    import numpy as np

    from sensorproof.decide.twins import cancelling, refinement
    from sensorproof.decide.twins.numerical import Landscape

    question, wanted, generator = proof.question, proof.wanted, np.random.default_rng(seed)
    system = system_of(question, proof.found.known)
    landscape = Landscape(system, wanted)
    generic = question.scope is Scope.ALMOST_ALL  # Most twins may be special, so take many.
    points, solutions = landscape.descend(generator, starts, starts // 3 if generic else 3), []
    tried = points[:30] if generic else (points * 3)[:5]
    pieces = not generic and (thorough or len(system.edges) > _MOST_EDGES_EXACT)

    def candidates() -> Iterator[Step | None]:
        for x in refinement.isolated_points(question, landscape, tried, generator):
            if generic:
                yield refinement.boxed_twins(question, system, x, wanted)
                continue
            solutions.append(x)
            yield refinement.algebraic_twins(question, system, x, wanted, _LOW_DEGREES)
        for point in points[:4] if pieces else ():
            yield cancelling.enclose(question, system, landscape.polished(point), wanted)
        for x in solutions[:2] if thorough else ():
            yield refinement.boxed_twins(question, system, x, wanted)
        if not (points and thorough and within_reach(proof)) or generic:
            return
        if not solutions:
            yield edges.twins_near(proof, system, np.exp(points[0]).tolist(), None, seed)
        for x in solutions[:1]:
            yield refinement.algebraic_twins(question, system, x, wanted, (14,))
            if x.approximate(BITS + 32) is not None:
                exactly = x.whole(BITS + 32)
                yield edges.twins_near(proof, system, list(map(float, exactly)), exactly, seed)

    proof.add(next(filter(None, candidates()), None))
    near = "found approximate twins, but no exact ones" if points else "found no twins"
    proof.tried.append(f"numerical search {near}")
    return proof


def exchange_search(proof: Proof, seed: int, work: float) -> Proof:
    from sensorproof.decide.twins.exchanges.search import any_exchange

    proof.add(any_exchange(proof.question.with_targets(tuple(sorted(proof.wanted))), seed, work))
    proof.tried.append("no two branches were found to exchange a pole")
    return proof


def may_be_isospectral(question: Question) -> bool:
    """Whether `isospectral_search` applies: a tree whose input is two edges from any sensor."""
    network, free = question.network, question.scope is Scope.ALL and len(question.inputs) == 1
    if not (free and question.sensors and network.is_tree and len(network.nodes) <= 120):
        return False
    depth = network.distances(question.inputs)
    return min(depth[sensor] for sensor in question.sensors) > 1


def isospectral_search(proof: Proof, seed: int, rounds: int) -> Proof:
    from sensorproof.decide.twins.isospectral import lone_sensor_twins

    question = proof.question.with_targets(tuple(sorted(proof.wanted)))
    steps = (lone_sensor_twins(question, seed * rounds + turn) for turn in range(rounds))
    proof.add(next(filter(None, steps), None))
    proof.tried.append("no weights with the same poles and zeros were found")
    return proof


def may_hide_an_edge(question: Question) -> bool:
    """Whether `lockstep_search` applies: a mesh, with weights that may be anything."""
    network, priors = question.network, question.priors
    meshed = len(network.edges) > len(network.nodes) - network.component_count
    free = not priors.bounds and not priors.ties
    return meshed and free and question.scope is Scope.ALL and not question.has_zero_mass


def lockstep_search(proof: Proof, seed: int, work: float = 2_500) -> Proof:
    """Find twins that fool every node, and so rule out every placement."""
    from sensorproof.decide.lockstep import hide_an_edge

    theorems.apply_quotient(proof)
    return proof if proof.decided else hide_an_edge(proof, seed, work)


def rank_test(proof: Proof) -> Proof:
    """Show that twins exist, without finding any."""
    theorems.apply_counting(proof)
    if not proof.decided:
        theorems.apply_rank(proof)
    return proof


def plain_solver(proof: Proof, solver: str, seconds: float) -> Proof:
    """Put the plain encoding to a solver, with no other method to help it."""
    question, system = proof.question, system_of(proof.question)
    query = plain_query(system).text()
    answer = solvers.solve(solver, query, seconds)
    if answer.status is Status.UNSAT:
        proof.add(PlainStep(query))
    elif answer.status is Status.UNKNOWN:
        proof.tried.append(f"{solver} gave no answer to the plain encoding in time")
    elif question.scope not in (Scope.ALL, Scope.GIVEN):
        proof.tried.append(f"{solver} found twins, but one pair says nothing of almost all weights")
    elif answer.model and (found := from_model({x: answer.model[x] for x in system.unknowns})):
        proof.add(twins_step(system, *found))
    else:
        proof.tried.append(f"{solver} reports twins, but their values could not be confirmed")
    return proof
