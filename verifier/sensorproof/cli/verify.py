"""`sensorproof verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from sensorproof.cli.options import Format, Json, Source, Timeout
from sensorproof.cli.output import say, say_json, warn
from sensorproof.model.result import Evidence
from sensorproof.render.text import remarks
from sensorproof.verification import verb as verification
from sensorproof.verification.verb import Validity, VerifyResult

EXIT_CODES = {Validity.VALID: 0, Validity.INVALID: 1, Validity.UNCONFIRMED: 3}

_EVIDENCE = {
    Evidence.CHECKED: "The verdict was replayed in exact or interval arithmetic, with no solver.",
    Evidence.SOLVER: "Some steps rest on an SMT solver; all others were replayed.",
    Evidence.PROBABILISTIC: "A rank was confirmed at a fresh random point; that is not a proof.",
}


def run(
    certificate: Annotated[Path, Argument(metavar="CERTIFICATE", help="The file to replay.")],
    network: Annotated[
        str | None, Option(metavar="FILE", help="Confirm that it is about this network.")
    ] = None,
    format: Format = None,
    timeout: Timeout = verification.DEFAULT_TIMEOUT,
    json: Json = False,
) -> None:
    """Replay a certificate. Exit 0: valid; 1: invalid; 2: unreadable; 3: not confirmed."""
    expected = None if network is None else Source(network, format).read()
    result = verification.verify(certificate, network=expected, timeout=timeout)
    if result.solvers_disagree:
        warn(result.cause)
    if json:
        say_json(result.to_dict())
    else:
        say(_text(result))
    raise Exit(EXIT_CODES[result.status])


def _text(result: VerifyResult) -> str:
    headline = result.status.capitalize() + (f": {result.cause}." if result.cause else ".")
    solvers = " and ".join(result.confirmed_by)
    entries = [
        ("Claim", result.claim),
        ("Evidence", _EVIDENCE[result.evidence] if result.evidence else ""),
        ("Solvers", solvers and f"Confirmed by {solvers}."),
    ]
    return f"{headline}\n\n{remarks(entries)}".rstrip()
