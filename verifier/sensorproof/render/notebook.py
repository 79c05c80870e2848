"""How a result shows in Jupyter."""

import json
from importlib import import_module
from typing import Any

from sensorproof.render.content import Result
from sensorproof.render.escaping import as_html
from sensorproof.render.export import content_of
from sensorproof.render.page import fragment

_LONGEST_TEXT = 20_000

# The commands' own text for the other results, by class: a module and its function.
_TEXTS = {
    "MarkovResult": ("sensorproof.symbolic.text", "report"),
    "PrecisionResult": ("sensorproof.measurement.text", "report"),
}


def display(result: Any) -> str:
    if isinstance(result, Result):
        return fragment(content_of(result))
    text = _text(result)
    text = text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}\n..."
    return f'<pre style="white-space: pre-wrap">{as_html(text)}</pre>'


def _text(result: Any) -> str:
    if home := _TEXTS.get(type(result).__name__):
        return str(getattr(import_module(home[0]), home[1])(result))
    if not hasattr(result, "to_dict"):
        return repr(result)
    fields = {
        k: v for k, v in result.to_dict().items() if k != "format" and v not in (None, "", [])
    }
    width = max(map(len, fields), default=0)
    return "\n".join(
        f"{key.ljust(width)}   {x if isinstance(x, str) else json.dumps(x, ensure_ascii=False)}"
        for key, x in fields.items()
    )
