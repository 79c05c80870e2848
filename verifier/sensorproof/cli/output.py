"""Results go to standard output; warnings and progress go to standard error."""

import json
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_QUIET_SECONDS = 1.0
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Clock:
    """The command's wall time."""

    started = time.monotonic()

    @classmethod
    def restart(cls) -> None:
        cls.started = time.monotonic()

    @classmethod
    def elapsed(cls) -> float:
        return time.monotonic() - cls.started


def printable(text: str) -> str:
    """Keep a name from a file from steering the terminal."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def say(text: str) -> None:
    print(printable(text))


def say_json(data: Any) -> None:
    print(json.dumps(data))


def warn(message: str) -> None:
    print(f"note: {printable(message)}", file=sys.stderr)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A status line on a terminal, which appears only once the work has taken a while."""
    latest = ["working"]
    done = threading.Event()

    def show() -> None:
        if done.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("") as status:
            while not done.wait(0.1):
                status.update(Text(f"{Clock.elapsed():.0f} s  {printable(latest[0])}"))

    thread = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        thread.start()
    try:
        yield lambda message: latest.__setitem__(0, message)
    finally:
        done.set()
        if thread.is_alive():
            thread.join()


def say_result(result: Any, json: bool, latex: bool = False) -> None:
    if json:
        say_json(result.to_dict())
    else:
        say(result.to_latex() if latex else str(result))
