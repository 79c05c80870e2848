"""Turn a matplotlib figure into a file. The same figure always gives the same bytes."""

import io
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sensorproof.model.errors import InputError
from sensorproof.runtime.files import require_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_FORMATS = ("svg", "pdf", "png")
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}

_DPI = 200
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_RANDOM_ID = re.compile(rb'(?:(?<=id=")|(?<=href="#)|(?<=url\(#))[a-zA-Z]\w*[0-9a-f]{10}\b')


def plot_format(path: Path) -> str:
    """The format of a plot that can be written to this path."""
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in PLOT_FORMATS:
        raise InputError(f"cannot plot to {path}: the name must end in .svg, .pdf or .png")
    require_writable(path)
    return suffix


def save_figure(figure: "Figure", path: Path) -> None:
    write_atomically(path, rendered(figure, plot_format(path)))


def rendered(figure: "Figure", kind: str) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=kind, dpi=_DPI, metadata=_UNDATED[kind])
    return _numbered(buffer.getvalue()) if kind == "svg" else buffer.getvalue()


def _numbered(svg: bytes) -> bytes:
    """matplotlib draws its identifiers at random, unless a global setting says otherwise."""
    numbers: dict[bytes, int] = {}
    return _RANDOM_ID.sub(lambda found: b"id%d" % numbers.setdefault(found[0], len(numbers)), svg)
