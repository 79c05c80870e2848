"""The whole search for a minimum, in passes that allow each decision more attempts.

On a forest, each pass takes the small cores first, while a survey for large twins runs beside it.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from sensorproof.model.question import Scope
from sensorproof.placement.search import SMALL, Search, Task
from sensorproof.placement.small_cores import SmallCores
from sensorproof.placement.surveying import Surveying
from sensorproof.placement.twin_survey import STAGES
from sensorproof.runtime.workers import OutOfResources


@dataclass(frozen=True)
class Pass:
    """Each decision gets so many `attempts` of the long search, on cores of up to so many nodes."""

    attempts: int | None
    largest_core: int
    stages_before: int = 0
    """So many stages of the survey for large twins come first."""


LARGEST_CORE = 12
"""Elimination is slowest just below this size, and is not tried above it."""

PASSES = (
    Pass(0, 7),
    Pass(2, 8, 3),
    Pass(2, 10, 6),
    Pass(6, LARGEST_CORE, 8),
    *(Pass(attempts, LARGEST_CORE, len(STAGES)) for attempts in (16, 48, None)),
)


class Minimizer:
    def __init__(self, search: Search) -> None:
        self.search = search

    def run(self, before_each: Callable[[Pass], Task] = lambda _: iter(())) -> Task:
        """`before_each` pass, a caller may do work of its own."""
        yield from self.search.start()
        surveying = Surveying(self.search)
        try:
            surveying.start()
            with suppress(OutOfResources):  # The survey has a little longer than the passes.
                for this in PASSES:
                    yield from surveying.until(this.stages_before)
                    for _ in chain(before_each(this), self.advance(this)):
                        surveying.collect()
                        yield
            yield from surveying.finish()
        finally:
            surveying.stop()

    @cached_property
    def _cores(self) -> SmallCores | None:
        search = self.search
        return SmallCores(search, search.forest) if search.forest and search.size > SMALL else None

    def advance(self, this: Pass) -> Task:
        search = self.search
        if not search.finished and not self._is_tight() and self._cores:
            yield from self._cores.advance(this.attempts, this.largest_core)
        # Of a large tree as a whole, algebra rarely proves what the plan and the cores have not.
        planned = search.question.scope is Scope.ALL and search.forest and search.best
        waits = planned and search.size > LARGEST_CORE and this.stages_before < len(STAGES)
        cores_first = search.forest and this.largest_core < LARGEST_CORE < search.size
        if not search.finished and not waits and not (cores_first and this.attempts):
            yield from search.advance(this.attempts)

    def _is_tight(self) -> bool:
        """Whether only the inputs' sensors are in doubt, about which no core says anything."""
        search = self.search
        if not search.best:
            return False
        inputs = frozenset(search.question.inputs)
        if any(found.is_met(inputs) for found in search.known.obstructions):
            return False  # The bound may then count an input, and a core spare another sensor.
        rest = set(search.best.question.sensors) - inputs
        return search.sites.cost(rest | search.sites.required) == search.known.lower.bound
