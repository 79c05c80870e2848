"""`place`, `minimize` and `compare`. Each runs the checker on its certificate before it answers."""

import contextlib
import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, Unpack

from sensorproof.checker import Siblings, establish
from sensorproof.decide.outcome import result_of
from sensorproof.decide.pipeline import prove
from sensorproof.decide.proof import Proof
from sensorproof.model.effort import DEFAULT_TIMEOUT, Detail, Effort
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Verdict
from sensorproof.placement.algorithm1 import Rooted, placements
from sensorproof.placement.listing import Listing
from sensorproof.placement.outcome import audited, comparison_of, minimum_of
from sensorproof.placement.passes import LARGEST_CORE, PASSES, Minimizer, Pass
from sensorproof.placement.removals import Removals
from sensorproof.placement.result import CompareResult, MinimizeResult, PlaceResult
from sensorproof.placement.search import LARGEST_RANK, Search, Task
from sensorproof.placement.sites import read_sites
from sensorproof.questions.build import Assumptions, as_network, ask
from sensorproof.runtime.gc_pause import uncollected
from sensorproof.runtime.workers import OutOfResources

Progress = Callable[[str], None] | None

_MOST_NAMES_LISTED = 1_000_000
_SECONDS_TO_CHECK = 2e-5
"""For each node and edge of one proof, generously."""


def _ask(network: Any, assumptions: Assumptions) -> Question:
    if "sensors" in assumptions:
        raise TypeError("unexpected keyword argument 'sensors': this verb chooses them")
    return ask(network, **assumptions)


def place(
    network: Any,
    *,
    alternatives: int = 0,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = None,
    **assumptions: Unpack[Assumptions],
) -> PlaceResult:
    """Algorithm 1's sensors on a tree, rooted at its first input, and the verdict on them.

    With `alternatives`, the result lists up to so many of the sets that the algorithm allows.
    """
    effort, question = Effort.start(timeout, seed, jobs, progress), _ask(network, assumptions)
    if type(alternatives) is not int or alternatives < 0:
        raise InputError(f"the number of alternatives must be 0 or more, not {alternatives!r}")
    if not question.network.is_tree:
        flaw = "is not connected" if question.network.component_count > 1 else "has a cycle"
        raise InputError(f"Algorithm 1 needs a tree, and this network {flaw}; use minimize")
    with uncollected(question.network):
        result, _ = _placed(question, effort)
        with audited():
            Siblings(result.question)
    count = min(alternatives, _MOST_NAMES_LISTED // len(result.question.sensors))
    sets = islice(placements(question.network, question.inputs[0]), count)
    return replace(result, alternatives=tuple(tuple(question.names(nodes)) for nodes in sets))


def _placed(question: Question, effort: Effort) -> tuple[PlaceResult, Proof]:
    """The checker replays each step of the proof as it is added."""
    tree = Rooted(question.network, question.inputs[:1])
    question, effort = question.with_sensors(tree.sensors()), replace(effort, detail=Detail.NONE)
    proof = tree.induction(question, effort) or prove(question, effort)
    check = result_of(proof, effort)
    siblings = tuple(tuple(question.names(group)) for group in tree.siblings)
    return PlaceResult(check, replace(check.certificate, kind="place"), siblings), proof


def minimize(
    network: Any,
    *,
    require: Any = None,
    forbid: Any = None,
    costs: Any = None,
    all_sets: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = None,
    **assumptions: Unpack[Assumptions],
) -> MinimizeResult:
    """The cheapest identifying set that is found in time, and a proved lower bound.

    `require` and `forbid` name nodes. `costs` is a mapping from nodes, or a file; a node that it
    leaves out costs 1. `all_sets` lists every minimum set up to symmetry. Ctrl-C ends the search as
    the timeout does, and sets the result's `interrupted`.
    """
    effort, question = Effort.start(timeout, seed, jobs, progress), _ask(network, assumptions)
    sites = read_sites(question.network, require, forbid, costs)
    search = Search(question, sites, _less_reserve(effort, [question], 1))
    listing = Listing(search) if all_sets else None

    def task() -> Task:
        yield from Minimizer(search).run()
        yield from listing.run() if listing else ()

    result = minimum_of(search, listing, _share([task()], search))
    with audited():
        establish(result.certificate)
    return result


def compare(
    network: Any,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = None,
    **assumptions: Unpack[Assumptions],
) -> CompareResult:
    """Is Algorithm 1's set sufficient, is each of its sensors needed, and is it a minimum?

    Without `scope` these are asked for `all`, and the minimum is also bounded under the other
    meanings: under `given` if every edge has a weight.
    """
    effort, network = Effort.start(timeout, seed, jobs, progress), as_network(network)
    question = _ask(network, assumptions)
    questions = [
        question,
        *(() if assumptions.get("scope") else _others(question, network, assumptions)),
    ]
    placing = replace(_less_reserve(effort, [question], 0.5), attempts=PASSES[1].attempts)
    effort = _less_reserve(effort, questions, 1 + len(questions))
    searches = [Search(asked, Sites(), effort) for asked in questions]
    placed, removals, tasks = None, None, [Minimizer(search).run() for search in searches]
    if question.network.is_tree:
        placed, proof = _placed(question, placing)
        searches[0].best = proof if placed.verdict is Verdict.IDENTIFIABLE else None
        removals = Removals(placed.question, effort)
        tasks[0] = _with_removals(searches[0], removals)
    interrupted = _share(tasks, searches[0])
    minima = [minimum_of(search, None, interrupted) for search in searches]
    result = comparison_of(question, placed, removals, minima, interrupted)
    with audited():
        establish(result.certificate)
    return result


def _others(question: Question, network: Network, assumptions: Assumptions) -> Iterator[Question]:
    yield from (replace(question, scope=scope) for scope in (Scope.ALMOST_ALL, Scope.LOCAL))
    given = assumptions.copy()
    given["scope"] = Scope.GIVEN
    with contextlib.suppress(InputError):
        yield ask(network, **given)


def _with_removals(search: Search, removals: Removals) -> Task:
    """A sensor that can be dropped lowers the upper bound at once, lest the deadline come first."""

    def remove(this: Pass) -> Task:
        every = this.attempts == 0 or this.largest_core == LARGEST_CORE
        removals.effort = search.effort
        for _ in removals.advance(this.attempts, None if every else this.largest_core):
            if removals.any_spare and search.upper == len(removals.sensors):
                search.offer(removals.without_spare(), this.attempts)
            yield
        search.offer(removals.without_spare(), this.attempts)

    return Minimizer(search).run(remove)


def _less_reserve(effort: Effort, questions: list[Question], proofs: float) -> Effort:
    """Keep time for the final check. It is about linear, but a rank takes as long as it did."""
    left, network = effort.remaining, questions[0].network
    size = len(network.nodes) + len(network.edges)
    reserve = min(0.7, left / 8) + proofs * size * _SECONDS_TO_CHECK
    local = any(question.scope is Scope.LOCAL for question in questions)
    if local and len(network.nodes) > LARGEST_RANK and not network.is_tree:
        reserve = max(reserve, left / 2)
    return effort.within(left - min(reserve, left * 0.6))


def _share(tasks: list[Task], main: Search) -> bool:
    """Run the tasks to their ends, or to the deadline or Ctrl-C; say if it was Ctrl-C.

    The turn goes to the one that has had least time, where the first counts for all the others
    together. They share no state, so the order does not change what they find.
    """
    spent, deadline = dict.fromkeys(range(len(tasks)), 0.0), main.effort.deadline
    try:
        while spent and time.monotonic() < deadline:
            turn, started = min(spent, key=spent.__getitem__), time.monotonic()
            try:
                next(tasks[turn])
                spent[turn] += (time.monotonic() - started) * (len(tasks) if turn else 1)
            except (StopIteration, OutOfResources):
                del spent[turn]
            upper = "none yet" if main.upper is None else main.upper
            main.effort.progress(f"lower bound {main.known.lower.bound}, upper bound {upper}")
    except KeyboardInterrupt:
        return True
    finally:
        for task in tasks:
            if isinstance(task, Generator):
                task.close()  # That ends its workers.
    return False
