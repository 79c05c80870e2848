"""The child's side of `worker`: answer calls, and never outlive the parent."""

import contextlib
import ctypes
import io
import os
import pickle
import signal
import sys
import traceback
from types import GeneratorType
from typing import BinaryIO

_PR_SET_PDEATHSIG = 1
_GRACE_SECONDS = 2.0


def serve() -> None:
    _confine(parent=int(sys.argv[1]), memory=int(sys.argv[2]))
    sys.set_int_max_str_digits(0)
    sys.setrecursionlimit(4000)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not reach the pipe.
    assert isinstance(sys.stdin.buffer, io.BufferedReader)
    while sys.stdin.buffer.peek(1):
        replies.write(_answer(replies))
        replies.flush()


def _answer(replies: BinaryIO) -> bytes:
    try:
        seconds, function, arguments = pickle.load(sys.stdin.buffer)
        _alarm(seconds + _GRACE_SECONDS)
        if not isinstance(value := function(*arguments), GeneratorType):
            return pickle.dumps(("returned", value))
        for item in value:
            replies.write(pickle.dumps(("yielded", item)))
            replies.flush()
        return pickle.dumps(("returned", None))
    except (MemoryError, RecursionError):
        return pickle.dumps(("lost", "the worker reached its memory cap"))
    except Exception as error:
        error.add_note(traceback.format_exc())
        try:
            return pickle.dumps(("raised", pickle.loads(pickle.dumps(error))))
        except Exception:
            return pickle.dumps(("raised", RuntimeError(error.__notes__[-1])))
    finally:
        _alarm(0)


def _alarm(seconds: float) -> None:
    """The signal's default action ends the process even inside C code, with no parent left."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, seconds)


def _confine(parent: int, memory: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            sys.exit()
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
