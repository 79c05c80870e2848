"""The `sensorproof` command. Each verb is the function `run` of the module of its name."""

import contextlib
import importlib
import io
import os
import sys
import traceback
from collections.abc import Sequence
from typing import TextIO

from sensorproof.cli.output import Clock, printable
from sensorproof.model.errors import InputError

COMMANDS = (
    "check",
    "place",
    "minimize",
    "compare",
    "verify",
    "encode",
    "markov",
    "recover",
    "precision",
    "simulate",
    "fit",
    "info",
    "batch",
    "atlas",
)

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 2, 4, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code. No failure leaves with Python's default, 1."""
    Clock.restart()
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # The shell has closed it.
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = _run(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except InputError as error:
        return _fail(f"error: {error}", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        _discard(sys.stdout)
        _discard(sys.stderr)
        return BROKEN_PIPE
    except Exception as error:
        if os.environ.get("SENSORPROOF_DEBUG"):
            traceback.print_exc()
        cause = f"{type(error).__name__}: {error}"
        return _fail(f"internal error: {cause} (SENSORPROOF_DEBUG=1 shows where)", INTERNAL_ERROR)
    return code


def _fail(message: str, code: int) -> int:
    try:
        print(printable(" ".join(message.splitlines())), file=sys.stderr)
    except OSError:
        _discard(sys.stderr)
    return code


def _discard(stream: TextIO) -> None:
    """Python flushes a stream at exit, and a failure then would replace the exit code."""
    with contextlib.suppress(io.UnsupportedOperation):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _run(arguments: list[str]) -> int:
    import typer

    from sensorproof.cli.options import spread

    if arguments == ["--version"]:
        from importlib.metadata import version

        print(f"sensorproof {version('sensorproof')}")
        return 0
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    summary = "Prove or refute that sensors identify the weights of a consensus network."
    app.callback(help=summary)(lambda: None)
    for name in [name for name in COMMANDS if [name] == arguments[:1]] or COMMANDS:
        app.command(name)(spread(importlib.import_module(f"{__name__}.{name}").run))
    # The command's own `main` would turn a broken pipe into exit 1, which means a verdict here.
    command = typer.main.get_command(app)
    try:
        words = arguments or ["--help"]
        with command.make_context("sensorproof", words, obj=tuple(words)) as context:
            command.invoke(context)
    except typer.Exit as end:
        return end.exit_code
    except SystemExit as end:  # Rich leaves with 1 when the help meets a closed pipe.
        raise end.__context__ if isinstance(end.__context__, BrokenPipeError) else end from None
    except typer.TyperException as error:
        raise InputError(f"{error.format_message()} See sensorproof --help.") from None
    return 0
