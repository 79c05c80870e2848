"""Decide one connected question in workers: a quick look, then longer searches side by side."""

import contextlib
import queue
from collections import OrderedDict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any

from sensorproof.decide import attempts, edges
from sensorproof.decide.elimination.search import Strategy
from sensorproof.decide.proof import Proof
from sensorproof.decide.twins.exchanges.forks import forks
from sensorproof.model.certificate import question_to_dict
from sensorproof.model.effort import Effort
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Verdict
from sensorproof.runtime.workers import Job, OutOfResources, call

_CACHED_PROOFS = 4096
_LARGEST_CACHED = 40
_LARGEST_NUMERICAL = 40

# The allowance of work and the strategy of each turn. They repeat with noise and other seeds, since
# how long a search takes depends far more on its early choices than on the question.
_ELIMINATIONS = (
    (600_000, Strategy(root_degree=1)),
    (800_000, Strategy(root_degree=2, narrow=1.5, implied=400)),
    (1_000_000, Strategy(lazy=False)),
    (600_000, Strategy(root_degree=2, dearest_pivot=30)),
    (600_000, Strategy(dearest_pivot=100, largest=8000)),
)
_TURNS_WITHOUT_NOISE = 3

_cache: OrderedDict[tuple[object, ...], Proof] = OrderedDict()


def clear_cache() -> None:
    """Forget the proofs of the parts that this process has decided."""
    _cache.clear()


def _key(question: Question, effort: Effort, stage: str) -> tuple[object, ...]:
    return repr(question_to_dict(question)), effort.seed, effort.detail, stage


def _remembered(key: tuple[object, ...], proof: Proof) -> Proof:
    if len(proof.question.network.nodes) <= _LARGEST_CACHED:
        _cache[key] = proof
        if len(_cache) > _CACHED_PROOFS:
            _cache.popitem(last=False)
    return proof


def first_look(question: Question, effort: Effort) -> Proof:
    """Run the quick methods in a worker. The proof is cached and shared: do not change it."""
    key = _key(question, effort, "first")
    try:
        return _cache.get(key) or _remembered(
            key, call(effort.deadline, attempts.first_look, question, effort.seed, effort.detail)
        )
    except OutOfResources as cause:
        return replace(Proof.start(question), tried=[f"the first searches ended: {cause}"])


@dataclass(frozen=True)
class _Attempt:
    name: str
    function: Callable[..., Proof]
    arguments: tuple[Any, ...]
    seconds: float = float("inf")
    proves: bool = False


def _plan(start: Proof, seed: int, twins_only: bool) -> Iterator[_Attempt]:
    """Searches for twins and for proofs in turn, ever longer, until the time is up."""
    question, algebra = start.question, attempts.within_reach(start)
    size = len(question.network.nodes)
    pairs = question.scope in (Scope.ALL, Scope.GIVEN)
    numerical = question.scope is not Scope.LOCAL and size <= _LARGEST_NUMERICAL
    exchanges = bool(forks(question)) * (1 if algebra else 2)
    spectral = attempts.may_be_isospectral(question)
    searching = exchanges or spectral or (numerical and (pairs or algebra))
    if algebra and pairs:
        yield _Attempt("integer search", attempts.integer_search, (True,))
    for turn in count():
        patience = 1.3 ** min(turn, 50)
        if turn < 3 and attempts.may_hide_an_edge(question):
            yield _Attempt("search for a hidden edge", attempts.lockstep_search, (seed + turn,))
        if spectral:
            yield _Attempt("spectral search", attempts.isospectral_search, (seed + turn, 3))
        for k in range(exchanges):
            arguments: tuple[Any, ...] = seed + 2 * turn + k, (0.2 if algebra else 2) * patience
            yield _Attempt("pole exchange", attempts.exchange_search, arguments, 8 * patience)
        if numerical and (turn < 3 or turn % 2):
            starts = max(4, int((100 if turn == 0 else 300) * min(1, (7 / size) ** 3)))
            arguments = seed + turn + 1, starts
            yield _Attempt("numerical search", attempts.numerical_search, arguments, 4 * patience)
        if turn == int(pairs and numerical) and question.scope in (Scope.ALL, Scope.ALMOST_ALL):
            yield _Attempt("rank test", attempts.rank_test, ())
        if algebra and not twins_only:
            work, strategy = _ELIMINATIONS[turn % len(_ELIMINATIONS)]
            noise = 0.5 * (turn >= _TURNS_WITHOUT_NOISE)
            strategy = replace(strategy, noise=noise, solver_seconds=turn / 3)
            arguments = seed + turn, work * patience, strategy
            yield _Attempt("elimination", edges.eliminate, arguments, 3 * patience, proves=True)
        elif turn == (2 if twins_only or not searching else 200):
            return


def long_search(start: Proof, effort: Effort, twins_only: bool = False) -> Proof:
    """Run `effort.jobs` attempts at a time. The earliest in the plan that decides is the answer."""
    key = _key(start.question, effort, f"long {effort.attempts}")
    if cached := _cache.get(key):
        return cached
    race = _Race(start, effort)
    try:
        proof = race.run(islice(_plan(start, effort.seed, twins_only), effort.attempts))
    finally:
        for job in race.running:
            job.cancel()
    return _remembered(key, proof) if proof.decided else proof


class _Race:
    def __init__(self, start: Proof, effort: Effort) -> None:
        self.start, self.effort = start, effort
        self.running: dict[Job[Proof], tuple[int, _Attempt]] = {}
        self.finished: queue.SimpleQueue[Job[Any]] = queue.SimpleQueue()
        self.decisive: dict[int, Proof] = {}
        self.best, self.tried = start, list(start.tried)

    def run(self, plan: Iterator[_Attempt]) -> Proof:
        numbered = enumerate(plan)
        while not self.effort.expired:
            while not self.decisive and len(self.running) < self.effort.jobs:
                if not (entry := next(numbered, None)):
                    break
                self._launch(*entry)
            if not any(self._matters(*entry) for entry in self.running.values()):
                break
            self._collect()
        if self.decisive:
            return self.decisive[min(self.decisive)]
        self.tried += [f"{attempt.name} ran out of time" for _, attempt in self.running.values()]
        return replace(self.best, tried=list(dict.fromkeys(self.tried)))

    def _matters(self, number: int, attempt: _Attempt) -> bool:
        """Whether a running attempt could still be the earliest to decide."""
        if not self.decisive:
            return True
        proved = self.decisive[min(self.decisive)].found.verdict()[0] is Verdict.IDENTIFIABLE
        return number < min(self.decisive) and (attempt.proves or not proved)

    def _launch(self, number: int, attempt: _Attempt) -> None:
        self.effort.progress(f"{attempt.name} on {len(self.start.question.network.nodes)} nodes")
        deadline = self.effort.within(attempt.seconds).deadline
        job = Job(
            deadline, attempt.function, self.start, *attempt.arguments, finished=self.finished
        )
        self.running[job] = number, attempt

    def _collect(self) -> None:
        job = min(self.running, key=lambda job: job.deadline)
        with contextlib.suppress(queue.Empty):
            job = self.finished.get(timeout=replace(self.effort, deadline=job.deadline).remaining)
        if job not in self.running:
            return
        number, attempt = self.running.pop(job)
        try:
            proof = job.result()
        except OutOfResources as cause:
            self.tried.append(f"{attempt.name} ended: {cause}")
            return
        self.tried += proof.tried
        if proof.decided:
            self.decisive[number] = proof
        elif len(proof.open_edges) < len(self.best.open_edges):
            self.best = proof
