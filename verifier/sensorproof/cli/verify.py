"""`sensorproof verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from sensorproof.cli.options import Format, Json, Source, Timeout
from sensorproof.cli.output import say, say_json, warn
from sensorproof.model.errors import InputError
from sensorproof.verification import verb as verification
from sensorproof.verification.result import Validity

EXIT_CODES = {Validity.VALID: 0, Validity.INVALID: 1, Validity.UNCONFIRMED: 3}


def run(
    certificate: Annotated[Path, Argument(metavar="CERTIFICATE", help="The file to replay, or -.")],
    network: Annotated[
        str | None, Option(metavar="FILE", help="Compare it with this network's file.")
    ] = None,
    format: Format = None,
    timeout: Timeout = verification.DEFAULT_TIMEOUT,
    json: Json = False,
) -> None:
    """Replay a certificate. Exit 0: valid; 1: invalid; 2: unreadable; 3: not confirmed."""
    if str(certificate) == network == "-":
        raise InputError("the certificate and the network cannot both come from standard input")
    expected = None if network is None else Source(network, format).read()
    result = verification.verify(certificate, network=expected, timeout=timeout)
    if result.solvers_disagree:
        warn(result.cause)
    if json:
        say_json(result.to_dict())
    else:
        say(str(result))
    raise Exit(EXIT_CODES[result.status])
