"""Prove or refute that sensors identify the edge weights of a consensus network.

>>> import sensorproof
>>> sensorproof.check("star:4", sensors=[1, 2]).verdict
<Verdict.NOT_IDENTIFIABLE: 'not-identifiable'>

The names in `__all__` are the public interface. Each is imported when it is first used.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sensorproof.api import check, encode
    from sensorproof.measurement import precision
    from sensorproof.model.errors import InputError, InternalError
    from sensorproof.model.network import Network
    from sensorproof.model.question import Scope
    from sensorproof.model.result import CheckResult, Evidence, Verdict
    from sensorproof.readers import read
    from sensorproof.reports.export import save
    from sensorproof.sweep.atlas import atlas
    from sensorproof.sweep.batch import batch
    from sensorproof.sweep.searching import search
    from sensorproof.symbolic import markov
    from sensorproof.verification import verify

__all__ = [
    "CheckResult",
    "Evidence",
    "InputError",
    "InternalError",
    "Network",
    "Scope",
    "Verdict",
    "atlas",
    "batch",
    "check",
    "encode",
    "markov",
    "precision",
    "read",
    "save",
    "search",
    "verify",
]

_HOMES = {
    "api": ("check", "encode"),
    "measurement": ("precision",),
    "model.errors": ("InputError", "InternalError"),
    "model.network": ("Network",),
    "model.question": ("Scope",),
    "model.result": ("CheckResult", "Evidence", "Verdict"),
    "readers": ("read",),
    "sweep.atlas": ("atlas",),
    "sweep.batch": ("batch",),
    "sweep.searching": ("search",),
    "reports.export": ("save",),
    "symbolic": ("markov",),
    "verification": ("verify",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
