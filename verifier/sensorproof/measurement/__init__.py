"""How precisely noisy, sampled sensors measure the weights, and the fewest that will do."""

from sensorproof.measurement import report
from sensorproof.measurement.result import PrecisionResult
from sensorproof.measurement.verb import precision

__all__ = ["PrecisionResult", "precision", "report"]
