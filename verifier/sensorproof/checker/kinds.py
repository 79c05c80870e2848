"""The kinds of certificate, one for each command that writes one."""

from collections.abc import Callable, Mapping
from typing import Any

from sensorproof.checker import claims
from sensorproof.checker.fields import TooLarge, require
from sensorproof.checker.placements import claims as placements
from sensorproof.model.certificate import Certificate
from sensorproof.model.question import Question

Json = Mapping[str, Any]

KINDS: dict[str, Callable[[Question, Json, Json], claims.Established]] = {
    "check": claims.sensor_set,
    "place": placements.placement,
    "minimize": placements.minimum,
    "compare": placements.comparison,
}


def establish(certificate: Certificate) -> claims.Established:
    """Replay a certificate. Raises `Rejected` or `TooLarge`."""
    require(certificate.kind in KINDS, f"the kind {certificate.kind[:20]!r} is unknown")
    try:
        return KINDS[certificate.kind](certificate.question, certificate.claim, certificate.proof)
    except RecursionError:
        raise TooLarge("it is nested too deeply") from None
