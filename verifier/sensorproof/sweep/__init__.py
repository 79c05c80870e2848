"""Many questions at once: batch files, the atlas of small graphs, and counterexample search."""

from sensorproof.sweep import report

__all__ = ["report"]
