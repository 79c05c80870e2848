"""Where to put sensors: Algorithm 1, the search for a minimum set, and the two side by side."""

from sensorproof.placement.verbs import compare, minimize, place

__all__ = ["compare", "minimize", "place"]
