"""The kinds of certificate, one for each command that writes one."""

from collections.abc import Callable

from sensorproof.checker import claims
from sensorproof.checker.fields import TooLarge, require
from sensorproof.checker.placements import claims as placements
from sensorproof.checker.records import Record
from sensorproof.checker.steps import SetProof
from sensorproof.model.certificate import Certificate

KINDS: dict[str, tuple[type[Record], Callable[..., claims.Established]]] = {
    "check": (SetProof, claims.sensor_set),
    "place": (SetProof, placements.placement),
    "minimize": (placements.MinimumProof, placements.minimum),
    "compare": (placements.ComparisonProof, placements.comparison),
}


def establish(certificate: Certificate) -> claims.Established:
    """Replay a certificate. Raises `Rejected` or `TooLarge`."""
    require(certificate.kind in KINDS, f"the kind {certificate.kind[:20]!r} is unknown")
    proof, shown = KINDS[certificate.kind]
    try:
        return shown(certificate.question, certificate.claim, proof.from_json(certificate.proof))
    except RecursionError:
        raise TooLarge("it is nested too deeply") from None
