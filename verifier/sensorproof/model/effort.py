"""How hard to try: the deadline, the method, and the cores to use."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

from sensorproof.model.errors import InputError

DEFAULT_TIMEOUT = 10.0
LONGEST_TIMEOUT = 2e6  # 23 days: Windows counts a wait in milliseconds, in 32 bits.


class Method(StrEnum):
    """`smt` gives the plain encoding to Z3 and does nothing else; `cvc5` gives it to cvc5."""

    AUTO = "auto"
    SMT = "smt"
    CVC5 = "cvc5"


class Detail(StrEnum):
    """How much work goes into each edge's verdict once the set's verdict is known."""

    NONE = "none"
    QUICK = "quick"
    FULL = "full"


def _silent(message: str) -> None:
    """Progress that nobody asked for."""


@dataclass(frozen=True)
class Effort:
    """`deadline` is on the clock of `time.monotonic`. `progress` gets one line at a time.

    `attempts` ends each long search after so many, which unlike a deadline is reproducible.
    """

    deadline: float
    seed: int = 0
    jobs: int = 1
    method: Method = Method.AUTO
    detail: Detail = Detail.QUICK
    progress: Callable[[str], None] = _silent
    attempts: int | None = None

    @classmethod
    def start(
        cls,
        timeout: float = DEFAULT_TIMEOUT,
        seed: int = 0,
        jobs: int | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> "Effort":
        """Start the clock, after checking what a user gave."""
        if not isinstance(timeout, int | float) or math.isnan(timeout) or timeout <= 0:
            raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
        if not isinstance(seed, int) or seed < 0:
            raise InputError(f"the seed must be a whole number from 0, not {seed!r}")
        if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
            raise InputError(f"the number of jobs must be at least 1, not {jobs!r}")
        deadline = time.monotonic() + min(timeout, LONGEST_TIMEOUT)
        return cls(deadline, seed, jobs or cores(), progress=progress or _silent)

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    def within(self, seconds: float) -> "Effort":
        """The same effort, ending after `seconds` at the latest."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))


UNHURRIED = Effort(math.inf)


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
