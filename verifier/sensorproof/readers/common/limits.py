"""How large an input may be. Anything past a limit is refused before the work is done."""

from sensorproof.model.errors import InputError

MAX_BYTES = 256 * 2**20
MAX_NODES = 10_000_000
MAX_EDGES = 10_000_000
MAX_LINES = 12_000_000
MAX_LINE = 1_000_000
MAX_CELLS = 50_000_000
MAX_NESTING = 100
MAX_FILES = 10_000


def within(count: int, limit: int, what: str) -> int:
    """The count, if the limit allows it."""
    if count > limit:
        raise InputError(f"too many {what}: the limit is {limit:,}")
    return count


def count_of(text: str, limit: int, what: str) -> int:
    """A count that the input declares, checked before anything of that size is built."""
    if not (text.isascii() and text.isdigit()):
        raise InputError(f"the number of {what} must be a whole number, not {text[:40]!r}")
    return within(int(text.lstrip("0")[:18] or 0), limit, what)
