"""`verify`: replay a certificate."""

from sensorproof.verification import report

__all__ = ["report"]
