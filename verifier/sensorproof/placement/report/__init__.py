"""The results of `place`, `minimize` and `compare` in words, tables and pictures."""

from sensorproof.placement.report import text
from sensorproof.placement.result import CompareResult, MinimizeResult, PlaceResult
from sensorproof.render.content import Content, content_of

__all__ = ["text"]


@content_of.register
def _content(result: PlaceResult | MinimizeResult | CompareResult) -> Content:
    """Imported late, so that a plain answer loads nothing for pictures and proofs."""
    from sensorproof.placement.report.content import placement_content

    return placement_content(result)
