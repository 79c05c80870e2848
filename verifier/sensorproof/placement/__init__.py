"""Where to put sensors: Algorithm 1, the search for a minimum set, and the two side by side."""

from sensorproof.placement import report
from sensorproof.placement.verb import compare, minimize, place

__all__ = ["compare", "minimize", "place", "report"]
