"""The results of `place`, `minimize` and `compare` in words, tables and pictures."""

from sensorproof.placement.report import content

__all__ = ["content"]
