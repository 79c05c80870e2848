"""Keep a name from a file as text, wherever it is shown."""

import html
import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LATEX = str.maketrans(
    {letter: f"\\{letter}" for letter in "#$%&_{}"}
    | dict.fromkeys(map(chr, range(32)), " ")
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def as_html(text: str) -> str:
    """For an element's content or a quoted attribute, in HTML or SVG."""
    return html.escape(_UNPRINTABLE.sub("?", text))


def as_latex(text: str) -> str:
    return _UNPRINTABLE.sub("?", text.translate(_LATEX))


def as_label(text: str, longest: int = 24) -> str:
    """One short line for a picture. Give it to matplotlib with `saving.LITERAL`.

    >>> as_label("north\\tsubstation, bay 12", 12)
    'north?…bay 12'
    """
    text, half = "".join(letter if letter.isprintable() else "?" for letter in text), longest // 2
    return text if len(text) <= longest else f"{text[:half]}…{text[-half:]}"
