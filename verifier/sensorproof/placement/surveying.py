"""Run the survey for large twins beside the search of the small cores, and collect what it finds.

With one job the two take turns, so the course of the search does not depend on the clock. With
more, the survey has a worker to itself.
"""

import queue
from dataclasses import replace
from typing import Any

from sensorproof.model.question import Scope
from sensorproof.placement.search import SMALL, Search, Task
from sensorproof.placement.twin_survey import STAGES, Find, Survey
from sensorproof.runtime.workers import Job, OutOfResources

_LARGEST_SURVEYED = 20_000
_SHARE_KEPT_FOR_CHECKING = 0.12


class Surveying:
    """`search.effort` has a job less while a survey runs, and loses the time to check its finds."""

    def __init__(self, search: Search) -> None:
        self.search, self.effort, self.done = search, search.effort, 0
        self.job: Job[Any] | None = None
        self.replies: queue.SimpleQueue[Job[Any]] = queue.SimpleQueue()
        self.survey: Survey | None = None
        wanted = search.question.scope is Scope.ALL and SMALL < search.size <= _LARGEST_SURVEYED
        if wanted and search.forest and not search.finished:
            known = search.known.obstructions
            self.survey = Survey(search.question, search.sites, self.effort.seed, known)

    def start(self) -> None:
        """Let the whole survey run in the background, if there is a job to spare."""
        if self.effort.jobs > 1:
            self._launch(len(STAGES))

    def until(self, stage: int) -> Task:
        """With one job, run the stages before this one. With more, wait only for the last."""
        if self.effort.jobs == 1:
            self._launch(stage)
        if self.effort.jobs == 1 or stage >= len(STAGES):
            yield from self.finish()

    def finish(self) -> Task:
        while self.job:
            self.collect(wait=True)
            yield

    def _launch(self, stage: int) -> None:
        stages = range(self.done, min(stage, len(STAGES)))
        if self.survey and stages and not self.search.finished and not self.effort.expired:
            deadline, self.done = self.effort.deadline, stages.stop
            self.job = Job(deadline, Survey.run, self.survey, stages, finished=self.replies)
            early = self.effort.within(self.effort.remaining * (1 - _SHARE_KEPT_FOR_CHECKING))
            self.search.effort = replace(early, jobs=max(1, self.effort.jobs - 1))

    def collect(self, wait: bool = False) -> None:
        """Add what has arrived to the known obstructions, and bring the bound up to date."""
        search = self.search
        while self.job and (wait or not self.replies.empty()):
            wait, self.job.deadline = False, self.effort.deadline
            try:
                more, value = self.job.reply()
                self.replies.get()
            except OutOfResources:
                more, value, self.survey = False, None, None
            if isinstance(value, Find):
                search.known.add(value.obstruction)
                self.effort = self.effort.within(self.effort.remaining - value.seconds)
            elif isinstance(value, Survey):
                self.survey = value
            if not more:
                self.stop()
        if search.known.stale:
            search.known.cheapest(self.effort)
        if search.finished:
            self.stop()

    def stop(self) -> None:
        if self.job:
            self.job.cancel()
            self.job, self.search.effort = None, self.effort
