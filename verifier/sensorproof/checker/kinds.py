"""The kinds of certificate, one for each command that writes one."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from sensorproof.checker import claims
from sensorproof.checker.fields import TooLarge, require
from sensorproof.checker.noise import claims as noise
from sensorproof.checker.placements import claims as placements
from sensorproof.checker.records import Record
from sensorproof.checker.steps import SetProof
from sensorproof.model.certificate import Certificate

KINDS: dict[str, tuple[type[Record], Callable[..., claims.Established]]] = {
    "check": (SetProof, claims.sensor_set),
    "place": (SetProof, placements.placement),
    "minimize": (placements.MinimumProof, placements.minimum),
    "compare": (placements.ComparisonProof, placements.comparison),
    "check-goal": (noise.GoalProof, noise.goal_verdict),
    "minimize-goal": (noise.GoalMinimumProof, noise.goal_minimum),
}


def establish(certificate: Certificate) -> claims.Established:
    """Replay a certificate. Raises `Rejected` or `TooLarge`."""
    require(certificate.kind in KINDS, f"the kind {certificate.kind[:20]!r} is unknown")
    kind, shown = KINDS[certificate.kind]
    try:
        proof = kind.from_json(certificate.proof)
        established = shown(certificate.question, certificate.claim, proof)
        return replace(established, rules=tuple(dict.fromkeys(_rules(proof))))
    except RecursionError:
        raise TooLarge("it is nested too deeply") from None


def _rules(part: object) -> Iterator[str]:
    """The name of each rule that a part of a proof uses, in order."""
    if isinstance(part, Record):
        yield from [part.rule] if hasattr(part, "rule") else []
        part = tuple(vars(part).values())
    elif not isinstance(part, tuple) or not _may_hold_records(part):
        return
    for value in part:
        yield from _rules(value)


def _may_hold_records(value: object) -> bool:
    """A list's first entry tells, which spares a walk through every move."""
    while isinstance(value, tuple) and value:
        value = value[0]
    return value in (None, ()) or isinstance(value, Record)
