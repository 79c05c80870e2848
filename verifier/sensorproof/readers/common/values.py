"""Cells and attributes as the exact text that a `Network` holds."""

from collections.abc import Sequence
from fractions import Fraction

from sensorproof.model.errors import InputError
from sensorproof.model.numbers import MAX_DIGITS, rational

BLANK = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "?", "<na>"})
YES = frozenset({"yes", "y", "true", "t", "x", "ja", "oui", "si", "sí", "wahr", "vrai"})
NO = frozenset({"no", "n", "false", "f", "nein", "non", "falsch", "faux"})

_MAX_BITS = MAX_DIGITS * 3 // 2


def text_of(value: object) -> str | None:
    """A value as text; `None` for the many ways to write "nothing"."""
    if isinstance(value, Fraction):
        return exact(value)
    text = str(value).strip()
    return None if text.lower() in BLANK else text


def number(text: object) -> Fraction | None:
    """The exact value, or `None` if it is no finite number."""
    try:
        return rational(text)
    except InputError:
        return None


def exact(value: Fraction) -> str | None:
    """Text for a fraction, or `None` if it is too long to be read back."""
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MAX_BITS:
        return None
    return str(value)


def reciprocal(x: str | Fraction | None) -> str | None:
    """The weight of a reactance. A plain decimal stays visible, as in `1/0.047`."""
    if x is None:
        return None
    if isinstance(x, str) and "/" not in x:
        return f"1/{x}"
    value = number(x)
    if value is None:
        return None
    return exact(1 / value) if value else "1/0"


def total(texts: Sequence[str | None]) -> str | None:
    """The exact sum. A term that is missing or no number makes the sum the same."""
    if len(texts) == 1:
        return texts[0]
    result = Fraction(0)
    for text in texts:
        value = None if text is None else number(text)
        if value is None:
            return text
        result += value
        if result.denominator.bit_length() > _MAX_BITS:
            return None
    return exact(result)


def same(first: str | None, second: str | None) -> bool:
    return first == second or (number(first) is not None and number(first) == number(second))


def flags(cells: Sequence[str | None], *, values: bool) -> list[str | None]:
    """Spell a column's yes as `yes` and its no as `None`.

    In a column that may also hold `values`, 1 means yes only if every entry is 0 or 1 and some
    are 0, which no weight can be.
    """
    distinct = {cell for cell in set(cells) if cell is not None}
    numbers = {cell: number(cell) for cell in distinct}
    binary = not values or (0 in numbers.values() and set(numbers.values()) <= {0, 1, None})
    meaning: dict[str | None, str | None] = {}
    for cell in distinct:
        if cell.lower() in YES or (binary and numbers[cell] == 1):
            meaning[cell] = "yes"
        elif cell.lower() in NO or (binary and numbers[cell] == 0):
            meaning[cell] = None
    return [meaning.get(cell, cell) for cell in cells]


def plural(count: int, noun: str) -> str:
    ending = "" if count == 1 else "es" if noun.endswith(("ch", "s", "x")) else "s"
    return f"{count:,} {noun}{ending}"


def some(names: Sequence[str]) -> str:
    """The first few names, for a note."""
    return ", ".join(name[:40] for name in names[:3]) + (", ..." if len(names) > 3 else "")


def approximate(text: str) -> float:
    """For telling kinds of matrices apart; never for a weight."""
    try:
        return float(text) if "/" not in text else float(rational(text))
    except (ValueError, OverflowError):
        return float("nan")


def printable(message: str) -> str:
    """One line, with no control character from the file left to act on a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in message)
