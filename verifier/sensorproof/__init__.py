"""Prove or refute that sensors identify the edge weights of a consensus network.

>>> import sensorproof
>>> sensorproof.check("star:4", sensors=[1, 2]).verdict
<Verdict.NOT_IDENTIFIABLE: 'not-identifiable'>

The names in `__all__` are the public interface. Each is imported when it is first used.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sensorproof.decide.result import CheckResult
    from sensorproof.decide.verb import encode
    from sensorproof.fitting import fit, simulate
    from sensorproof.front import check, minimize
    from sensorproof.measurement import precision
    from sensorproof.model.errors import InputError, InternalError
    from sensorproof.model.network import Network
    from sensorproof.model.question import Scope
    from sensorproof.model.result import Evidence, Verdict
    from sensorproof.placement import compare, place
    from sensorproof.placement.result import CompareResult, MinimizeResult, PlaceResult
    from sensorproof.readers import read
    from sensorproof.recovery import recover
    from sensorproof.render.answer import save
    from sensorproof.sweep.atlas import atlas
    from sensorproof.sweep.batch import batch
    from sensorproof.sweep.search import search
    from sensorproof.symbolic import markov
    from sensorproof.verification.verb import verify

__all__ = [
    "CheckResult",
    "CompareResult",
    "Evidence",
    "InputError",
    "InternalError",
    "MinimizeResult",
    "Network",
    "PlaceResult",
    "Scope",
    "Verdict",
    "atlas",
    "batch",
    "check",
    "compare",
    "encode",
    "fit",
    "markov",
    "minimize",
    "place",
    "precision",
    "read",
    "recover",
    "save",
    "search",
    "simulate",
    "verify",
]

_HOMES = {
    "decide.verb": ("encode",),
    "fitting": ("fit", "simulate"),
    "front": ("check", "minimize"),
    "measurement": ("precision",),
    "model.errors": ("InputError", "InternalError"),
    "model.network": ("Network",),
    "placement.result": ("CompareResult", "MinimizeResult", "PlaceResult"),
    "model.question": ("Scope",),
    "decide.result": ("CheckResult",),
    "model.result": ("Evidence", "Verdict"),
    "placement": ("compare", "place"),
    "readers": ("read",),
    "recovery": ("recover",),
    "sweep.atlas": ("atlas",),
    "sweep.batch": ("batch",),
    "sweep.search": ("search",),
    "render.answer": ("save",),
    "symbolic": ("markov",),
    "verification.verb": ("verify",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
