"""The result of `check` in words, tables and pictures."""

from sensorproof.decide.report import content

__all__ = ["content"]
