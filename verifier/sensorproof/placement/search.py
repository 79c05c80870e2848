"""The minimum as an implicit hitting set, searched so that it can stop at any time.

From below: take the cheapest set that meets every known obstruction, and decide it. If it is
refuted, its twins give a new obstruction; if it identifies, it is a minimum; if it stays unknown,
it holds the bound where it is, and other sets are tried. From above: prove the sets that theory
suggests, and drop sensors from the best one.

The search goes over this in passes that allow each decision more attempts. Work is counted in
attempts, not seconds, so a search that ends before its deadline always takes the same course. Each
stage is a generator that pauses after every decision, which lets several searches share the time.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice

from sensorproof.checker import Auditor, BlindSpot, GradedStep, NestedStep, broom_leaves, whole
from sensorproof.decide.attempts import lockstep_search, may_hide_an_edge
from sensorproof.decide.pipeline import prove
from sensorproof.decide.proof import Proof
from sensorproof.decide.propagation import propagate
from sensorproof.decide.theorems import apply_tree_theorems
from sensorproof.model.effort import Detail, Effort
from sensorproof.model.placement import INFEASIBLE, Cost, Infeasible, Sites
from sensorproof.model.question import Question, Scope
from sensorproof.placement import obstructions
from sensorproof.placement.forcing import forcing_set
from sensorproof.placement.forest import Forest
from sensorproof.placement.lower_bound import KnownObstructions
from sensorproof.placement.plan import Plan
from sensorproof.placement.programs import Program
from sensorproof.placement.rank import rank_set
from sensorproof.runtime.workers import OutOfResources, call

Task = Iterator[None]
Sensors = frozenset[int]

SMALL = 8
"""On up to this many nodes, every candidate gets its turn in each pass."""
LARGEST_SEARCHED = 40
"""A larger network is beyond the long searches as a whole; only its cores get them."""
LARGEST_RANK = 400
"""Above this size, one rank takes seconds."""

_PATIENCE = 4
_MOST_ROUNDS = 60
_LARGEST_PROGRAM = 300


def attempt(question: Question, attempts: int | None, effort: Effort) -> Proof:
    """Decide with so many attempts of the long search. At the deadline, stop the whole task."""
    if not effort.expired:
        proof = prove(question, replace(effort, attempts=attempts, detail=Detail.NONE))
        if proof.decided or not effort.expired:
            return proof
    raise OutOfResources("time ran out")


class Search:
    """`best` proves the cheapest identifying set so far, and `known.lower` the lower bound."""

    def __init__(self, question: Question, sites: Sites, effort: Effort) -> None:
        self.auditor, self.sites, self.effort = Auditor(question), sites, effort
        self.question, self.size = self.auditor.question, len(question.network.nodes)
        self.depth = question.network.distances(question.inputs)
        self.known = KnownObstructions(sites, self.depth)
        self.best: Proof | None = None
        self.unknown: dict[Sensors, int | None] = {}
        """The sets that stayed unknown, and the attempts that they last had."""
        self.refuted = 0
        """How many sets have been refuted, beyond what symmetry says."""
        self._passes: set[int | None] = set()

    @property
    def upper(self) -> Cost | None:
        return whole(self.sites.cost(self.best.question.sensors)) if self.best else None

    @property
    def finished(self) -> bool:
        return self.known.lower.bound in (INFEASIBLE, self.upper)

    @property
    def by_algebra(self) -> bool:
        """Whether the best set is better than the plan's."""
        return bool(self.best and frozenset(self.best.question.sensors) != self._planned)

    @cached_property
    def allowed(self) -> Sensors:
        return frozenset(range(self.size)) - self.sites.forbidden

    @cached_property
    def forest(self) -> Forest | None:
        network, sites = self.question.network, self.sites
        if len(network.edges) > self.size - network.component_count:
            return None
        return Forest(
            self.question, lambda v: (v in sites.forbidden, v in sites.required, sites.price(v))
        )

    @cached_property
    def _planned(self) -> Sensors | None:
        return Plan(self.forest, self.sites).sensors() if self.forest else None

    def judge(self, sensors: Sensors, attempts: int | None) -> Proof:
        """Try to decide a set, and learn from the verdict, which may be unknown."""
        question = self.question.with_sensors(sensors)
        if self.unknown.get(sensors, -1) == attempts:
            return Proof.start(question)
        proof = self._by_theorem(question) or attempt(question, attempts, self.effort)
        if not proof.decided:
            self.unknown[sensors] = attempts
            return proof
        self.unknown.pop(sensors, None)
        if proof.found.decisive:
            self.refuted += bool(sensors)
            self._learn(proof)
        elif self.improves(sensors):
            self.best = proof
        return proof

    def _by_theorem(self, question: Question) -> Proof | None:
        """A proof by the tree theorems or by propagation, which are quick, if there is one."""
        if not self.forest or self.effort.expired:
            return None
        apply_tree_theorems(proof := Proof.start(question))
        if not proof.decided:
            proof = self.forest.induction(question, self.effort) or proof
        if not proof.decided:
            propagate(proof, self.effort)
        return proof if proof.decided else None

    def _learn(self, proof: Proof) -> None:
        arguments = proof.question, proof.steps
        if any(isinstance(step, NestedStep) for step in proof.steps):
            self.known.add(call(self.effort.deadline, obstructions.of_refutation, *arguments))
        else:
            self.known.add(obstructions.of_refutation(*arguments))
        self.known.cheapest(self.effort)

    def improves(self, sensors: Iterable[int]) -> bool:
        return (upper := self.upper) is None or self.sites.cost(sensors) < upper

    def offer(self, sensors: Sensors | None, attempts: int | None = 0) -> None:
        """Decide a set if it is allowed, would be the best, and meets every obstruction."""
        if sensors is None or self.finished or not self.improves(sensors):
            return
        if self.sites.allows(sensors) and all(x.is_met(sensors) for x in self.known.obstructions):
            self.judge(sensors, attempts)

    def start(self) -> Task:
        """The bounds that take about linear time, and for `local` a greedy set."""
        if self.question.scope is Scope.ALL and self._planned and self.improves(self._planned):
            self.best = self._by_theorem(self.question.with_sensors(self._planned)) or self.best
        for found in obstructions.of_symmetry(self.auditor, self.effort):
            self.known.add(found)
        if leaves := broom_leaves(self.question):
            stem = BlindSpot(tuple(v for v in range(self.size) if v not in leaves), (GradedStep(),))
            blind = obstructions.accepted(self.auditor, stem)
            if blind and not blind.lies_in(self.sites.forbidden):  # Else a pair is worth seeking.
                self.known.add(blind)
        if may_hide_an_edge(self.question) and not self.finished:
            self._try_to_fool_every_node()
        if not self.known.cheapest(self.effort) and not self.finished:
            self.judge(frozenset(), 0)
        for sensors in self._suggestions():
            self.offer(sensors)
            yield
            if self.finished:
                return

    def _try_to_fool_every_node(self) -> None:
        """Most meshes have twins that no node tells apart, and then no placement works."""
        everywhere = Proof.start(self.question.with_sensors(self.allowed))
        with suppress(OutOfResources):
            share = self.effort.within(self.effort.remaining / 2)
            proof = call(share.deadline, lockstep_search, everywhere, self.effort.seed)
            if proof.found.decisive:
                self._learn(proof)

    def _suggestions(self) -> Iterator[Sensors | None]:
        question, sites, scope = self.question, self.sites, self.question.scope
        regular = question.truncation is None and not question.has_zero_mass
        generic = scope in (Scope.ALMOST_ALL, Scope.LOCAL) and question.priors.full_dimensional
        if self.forest and regular and generic:
            cheapest = self.known.cheapest(self.effort)
            yield cheapest
            yield cheapest.union(self.forest.roots)
            if self.best:
                return
        yield self._planned
        if self.forest and regular and scope is Scope.GIVEN and self.size <= LARGEST_RANK:
            yield self.known.cheapest(self.effort).union(self.forest.roots)
        if scope is not Scope.ALL and regular and (generic or self.size <= LARGEST_RANK):
            yield self.allowed if self.size > LARGEST_RANK else None
            yield forcing_set(question, sites, self.effort)
        if scope is Scope.LOCAL and self.size <= LARGEST_RANK:
            yield call(self.effort.deadline, rank_set, question, sites)
        yield self.allowed

    def advance(self, attempts: int | None) -> Task:
        """One pass over the network as a whole."""
        if attempts in self._passes or (attempts != 0 and self.size > LARGEST_SEARCHED):
            return
        if self.question.scope is Scope.GIVEN and self.size > LARGEST_RANK and self.best:
            return  # Each candidate would cost the rank of a matrix of that size.
        self._passes.add(attempts)
        if self.size > SMALL:
            yield from islice(self._climb(attempts), 1)  # The first obstruction is the cheapest.
            yield from self._trim(attempts)
        yield from self._climb(attempts)
        self.offer(self.allowed, attempts)
        yield from self._trim(attempts)

    def advance_briefly(self, attempts: int | None) -> Task:
        """Decide the cheapest candidates only until one stays unknown."""
        while not self.finished and self.improves(sensors := self.known.cheapest(self.effort)):
            decided = self.judge(sensors, attempts).decided
            yield
            if not decided:
                return

    def _climb(self, attempts: int | None) -> Task:
        """Raise the lower bound: decide the cheapest candidates, and skip the undecided ones."""
        skipped: list[Sensors] = []
        rounds, small = 0, self.size <= SMALL
        while not self.finished and (small or len(skipped) < _PATIENCE):
            rounds += 1
            tired = attempts is not None and not small and rounds > _MOST_ROUNDS
            if tired or (sensors := self._propose(skipped)) is None or not self.improves(sensors):
                return
            if not self.judge(sensors, attempts).decided:
                skipped.append(sensors)
                self.offer(sensors | {self.question.inputs[0]}, attempts)
            yield

    def _propose(self, skipped: list[Sensors]) -> Sensors | None:
        """The cheapest candidate that has not been skipped, if one can be found."""
        if (cheapest := self.known.cheapest(self.effort)) not in skipped:
            return cheapest
        if self.size > _LARGEST_PROGRAM or (other := self.another(skipped)) is INFEASIBLE:
            return None
        return other

    def another(
        self,
        excluded: Iterable[Sensors],
        most: Cost | None = None,
        ordered: Iterable[tuple[list[int], list[int]]] = (),
    ) -> Sensors | Infeasible:
        """A cheapest set that meets every obstruction, but for the excluded ones."""
        nodes = sorted(self.allowed, key=lambda node: (self.depth[node], node))
        program = Program(self.known.obstructions, {v: self.sites.price(v) for v in nodes})
        program.require(self.sites.required)
        for sensors in excluded:
            program.exclude(sensors)
        for pair in ordered:
            program.prefer(*pair)
        if most is not None:
            program.limit(most - self.sites.cost(self.sites.required))
        found = program.cheapest(self.effort)
        return found if found is INFEASIBLE else frozenset(found)

    def _trim(self, attempts: int | None) -> Task:
        """Lower the upper bound: try the best set without each sensor, inputs and dear first."""
        sensors = set(self.best.question.sensors if self.best else ()) - self.sites.required
        inputs, misses = self.question.inputs, 0
        lean = self._planned is not None and self.size > LARGEST_SEARCHED
        patience = _PATIENCE if lean else self.size
        ranks = {v: (v not in inputs, -self.sites.price(v), -self.depth[v], v) for v in sensors}
        for node in sorted(sensors, key=ranks.__getitem__):
            if self.finished or misses >= patience or not (before := self.best):
                return
            rest = frozenset(before.question.sensors) - {node}
            if not self.known.needs(node, rest):
                self.offer(rest, attempts)
            misses = misses + 1 if self.best is before else 0
            yield
