"""Break long formulas between their terms."""

import re


def wrap(formula: str, width: int) -> list[str]:
    """Lines of about `width` characters; each but the first starts with a sign.

    >>> wrap("a*b + c*d - e", 9)
    ['a*b + c*d', '- e']
    """
    lines: list[str] = []
    for term in re.split(r" (?=[+-] )", formula):
        if lines and len(lines[-1]) + len(term) < width:
            lines[-1] += f" {term}"
        else:
            lines.append(term)
    return lines
