"""Find every positive weight vector that fits exact data (docs/reference/recover.md)."""

from sensorproof.recovery import report
from sensorproof.recovery.result import RecoverResult
from sensorproof.recovery.verb import recover

__all__ = ["RecoverResult", "recover", "report"]
