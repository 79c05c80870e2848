"""The methods that search for proofs and twins, one a file, and the pipeline that orders them.

Nothing here is trusted. A method proposes steps; a step counts once the checker has replayed it.
"""

from sensorproof.decide import report

__all__ = ["report"]
