"""The work of `minimize --goal` and `precision --goal`, which runs in a worker.

It reports a `Plan` whenever the search has news, so the caller always holds the best so far.
"""

import contextlib
import time
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import ctx

from sensorproof.checker import GoalMinimumProof, Rejected, establish, whole
from sensorproof.maths.modes import Array
from sensorproof.measurement.goal_results import Plan
from sensorproof.measurement.raised import seconds_to_invert
from sensorproof.measurement.selection.blocks import blocks_of
from sensorproof.measurement.selection.judge import Accepted, Expired, Hopeless, Judge
from sensorproof.measurement.selection.reaching import Reaching
from sensorproof.measurement.selection.search import Search
from sensorproof.measurement.settings import Settings
from sensorproof.measurement.study import Study
from sensorproof.model.certificate import Certificate
from sensorproof.model.effort import Effort
from sensorproof.model.placement import Cost, Sites
from sensorproof.model.question import Question

_LAST_SECONDS, _LAST_SHARE = 1.5, 0.12
"""Kept for the exact methods and the figures of the best set."""
_LARGEST_REPLAY = 0.55
"""The share of the time that a replay may claim. A longer one is tried only if time is left."""
_USUAL_STEP = 3e-6
"""Seconds for one node and tone of a response in ball arithmetic, where the guesses were made."""


def plans(question: Question, settings: Settings, sites: Sites, effort: Effort) -> Iterator[Plan]:
    """The last plan has been replayed by the checker, if the time allows."""
    planner, plan = Planner(Study(question, settings), sites, effort, replay=True), None
    for plan in planner.run():
        yield plan
    assert plan
    try:
        establish(plan.certificate)
    except Rejected as cause:
        yield replace(plan, refusal=str(cause))
    else:
        yield replace(plan, checked=True)


class Planner:
    """With `replay`, the search ends early enough for the checker."""

    def __init__(self, study: Study, sites: Sites, effort: Effort, replay: bool = False) -> None:
        self.study, self.sites, self.effort, self.replay = study, sites, effort, replay
        self._start, self._allowed = (time.monotonic(), time.process_time()), effort.remaining
        self.reaching = reaching = Reaching(study, blocks_of(study, sites), effort)
        allowed = sorted(set(range(len(study.plant.masses))) - sites.forbidden)
        self._best_errors = reaching.errors(reaching.best, allowed)
        floors, goal = reaching.blocks.floors, float(study.goal)
        within = reaching.best.most <= goal * floors if not reaching.small else True
        reaching.served &= (self._best_errors <= goal * (1 - 1e-5)) & within
        self._slowness = _slowness(study) if replay else 0.0
        self._proved: tuple[object, GoalMinimumProof, dict[str, object]] | None = None
        self._shown: tuple[Array, Array] | None = None

    def run(self) -> Iterator[Plan]:
        while True:
            try:
                yield from self._search()
                return
            except Hopeless as lost:
                self.reaching.served &= ~lost.unknowns

    def _search(self) -> Iterator[Plan]:
        judge = Judge(self.reaching, self.sites, self._shortened(0.0, False))
        search, state, finished = Search(judge, self.sites), None, False
        with contextlib.suppress(Expired):
            for _ in search.run():
                if state != (state := (search.lower, id(search.best))):
                    yield (plan := self._plan(search))
                    judge.effort = self._shortened(plan.replay_seconds, search.offered)
            finished = True
        last = min(_LAST_SECONDS, _LAST_SHARE * self._allowed)
        judge.effort = self.effort.within(min(0.7 * last, 0.7 * self.effort.remaining))
        with contextlib.suppress(Expired):
            search.confirm(judge.effort)
        yield replace(self._plan(search), finished=finished)

    def _shortened(self, replay: float, trimmed: bool) -> Effort:
        """A first set that is trimmed at all matters more than the exact methods."""
        kept = min(_LAST_SECONDS, _LAST_SHARE * self._allowed) / (1 if trimmed else 3)
        kept += replay if self.replay and replay <= _LARGEST_REPLAY * self._allowed else 0
        return replace(self.effort, deadline=self.effort.deadline - kept)

    def _plan(self, search: Search) -> Plan:
        study, sites, best = self.study, self.sites, search.best
        sensors, served = search.judge.sensors(best.sensed), self.reaching.served
        if self._proved is None or self._proved[0] is not search.proof:
            proof = search.pool.proof(search.proof)
            self._proved = search.proof, proof, proof.to_json()
        _, proof, written = self._proved
        lower = whole(
            Fraction(int(search.lower.p), int(search.lower.q)) + sites.cost(sites.required)
        )
        claim = study.claim() | _bounds_claim(sites, lower, whole(sites.cost(sensors)))
        claim["served"] = study.target_edges(served)
        missed = set(study.target_edges(study.plant.targets() & ~served))
        return Plan(
            Certificate("minimize-goal", study.question.with_sensors(sensors), claim, written),
            lower,
            study.experiment,
            study.described(self._errors(best, sensors)),
            tuple(edge for k, edge in enumerate(study.described(self._best_errors)) if k in missed),
            tuple(study.notes),
            best.starts,
            bool(best.unique),
            len(search.judge.twin_cuts),
            self._replay_seconds(len(sensors), proof),
            trimmed=search.offered,
        )

    def _errors(self, best: Accepted, sensors: list[int]) -> Array:
        if best.figures is self.reaching.best:
            return self._best_errors
        if self._shown is None or self._shown[0] is not best.sensed:
            self._shown = best.sensed, self.reaching.errors(best.figures, sensors)
        return self._shown[1]

    def _replay_seconds(self, sensors: int, proof: GoalMinimumProof) -> float:
        """A generous guess, for this machine and for the share of it that this process has had."""
        study, (wall, own) = self.study, self._start
        crowding = (time.monotonic() - wall + 0.05) / (time.process_time() - own + 0.05)
        steps = (
            len(study.experiment.frequencies)
            * len(study.question.inputs)
            * len(study.plant.weights)
        )
        cuts = (len(proof.cuts) + 2) * steps * _USUAL_STEP
        leaves = sum(len(bound.tree) for bound in proof.bounds) * 2e-4
        return (
            1.4
            * self._slowness
            * max(1, crowding)
            * (cuts + leaves + seconds_to_invert(study, sensors))
        )


def _slowness(study: Study) -> float:
    """How much slower than usual the checker's arithmetic is here, on a few of the tones."""
    steps = (len(study.plant.weights) + 30) * len(study.question.inputs)
    experiment = replace(study.bench.experiment, harmonics=(1,) * max(1, 1000 // steps))
    started = time.process_time()
    with ctx.workprec(128):
        type(study.bench)(study.question, experiment).nominal()
    spent = (time.process_time() - started) / (len(experiment.harmonics) * steps)
    return float(np.clip(spent / (2 * _USUAL_STEP), 0.7, 5))


def _bounds_claim(sites: Sites, lower: Cost, upper: Cost) -> dict[str, object]:
    stated = {
        "required": sorted(sites.required),
        "forbidden": sorted(sites.forbidden),
        "costs": list(map(str, sites.costs or ())),
    }
    return {"lower": str(lower), "upper": str(upper)} | {k: x for k, x in stated.items() if x}
