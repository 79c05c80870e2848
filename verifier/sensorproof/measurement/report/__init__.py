"""The reports about noisy sensors. Importing them registers them."""

from sensorproof.measurement.report import check, minimize, precision

__all__ = ["check", "minimize", "precision"]
