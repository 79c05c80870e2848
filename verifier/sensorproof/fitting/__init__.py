"""Fit the weights to sampled, noisy records, and make such records (docs/reference/fit.md)."""

from sensorproof.fitting import report as report
from sensorproof.fitting.result import FitResult
from sensorproof.fitting.simulation import SimulateResult, simulate
from sensorproof.fitting.verb import fit

__all__ = ["FitResult", "SimulateResult", "fit", "simulate"]
