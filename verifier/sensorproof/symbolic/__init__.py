"""Markov parameters and transfer functions as formulas in the weights."""

from sensorproof.symbolic import report
from sensorproof.symbolic.result import MarkovResult
from sensorproof.symbolic.verb import markov

__all__ = ["MarkovResult", "markov", "report"]
