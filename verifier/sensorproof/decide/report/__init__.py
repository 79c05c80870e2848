"""The result of `check` in words, tables and pictures."""

from sensorproof.decide.report import text
from sensorproof.decide.result import CheckResult
from sensorproof.render.content import Content, content_of

__all__ = ["text"]


@content_of.register
def _content(result: CheckResult) -> Content:
    """Imported late, so that a plain answer loads nothing for pictures and proofs."""
    from sensorproof.decide.report.content import check_content

    return check_content(result)
