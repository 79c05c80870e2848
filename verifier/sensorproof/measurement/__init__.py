"""How precisely noisy, sampled sensors measure the weights. Numerical and local, never a proof."""

from sensorproof.measurement import report
from sensorproof.measurement.result import PrecisionResult
from sensorproof.measurement.verb import precision

__all__ = ["PrecisionResult", "precision", "report"]
