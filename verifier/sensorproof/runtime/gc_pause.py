"""Keep the cycle collector out of linear-time work on large networks."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from sensorproof.model.network import Network

_LARGE = 2_000


@contextmanager
def uncollected(network: Network) -> Iterator[None]:
    """The many small lists of a proof form no cycles, yet each full collection visits them all."""
    paused = gc.isenabled() and len(network.nodes) >= _LARGE
    if paused:
        gc.disable()
    try:
        yield
    finally:
        if paused:
            gc.enable()
