"""Number nodes by first appearance, and find the edges that are loops or repeats."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from sensorproof.model.network import Edge

MANY_EDGES = 50_000
_BLOCK = 2048


class Numbering(NamedTuple):
    """`irregular` lists, in order, each self-loop and each edge whose ends another edge has."""

    nodes: tuple[str, ...]
    edges: list[Edge]
    irregular: list[int]


def number(declared: list[str], tails: list[str], heads: list[str]) -> Numbering:
    return (_by_sorting if len(tails) >= MANY_EDGES else _by_lookup)(declared, tails, heads)


def _by_lookup(declared: list[str], tails: list[str], heads: list[str]) -> Numbering:
    position = dict(zip(dict.fromkeys(declared), count()))
    find = position.setdefault
    edges = [
        (find(tail, len(position)), find(head, len(position)))
        for tail, head in zip(tails, heads, strict=True)
    ]
    keys = [(a, b) if a < b else (b, a) for a, b in edges]
    uses = Counter(keys)
    irregular = [row for row, key in enumerate(keys) if key[0] == key[1] or uses[key] > 1]
    return Numbering(tuple(position), edges, irregular)


def _by_sorting(declared: list[str], tails: list[str], heads: list[str]) -> Numbering:
    """The same result, and faster once a dictionary outgrows the processor's cache."""
    import numpy

    start = len(declared)
    names = numpy.empty(start + 2 * len(tails), object)
    names[:start], names[start::2], names[start + 1 :: 2] = declared, tails, heads
    first = _first_appearances(names)
    is_first = first == numpy.arange(len(names))
    ends = (is_first.cumsum(dtype=first.dtype) - 1)[first[start:]]
    a, b = ends[::2], ends[1::2]
    keys = numpy.minimum(a, b).astype(numpy.int64) * len(names) + numpy.maximum(a, b)
    ordered = numpy.sort(keys)
    repeated = numpy.concatenate(([-1], ordered[1:][ordered[1:] == ordered[:-1]]))
    irregular = (a == b) | (repeated[repeated.searchsorted(keys, "right") - 1] == keys)
    edges = list(zip(a.tolist(), b.tolist(), strict=True))
    return Numbering(tuple(names[is_first].tolist()), edges, numpy.flatnonzero(irregular).tolist())


def _first_appearances(names: Any) -> Any:
    """For each place, the first place with the same name.

    Sorts words that hold part of a name's hash and then its place. The few names that share that
    part with another are found by comparison, and looked up instead.
    """
    import numpy

    bits = len(names).bit_length()
    words = numpy.fromiter(map(hash, names), numpy.int64, len(names))
    words <<= bits
    words |= numpy.arange(len(names))
    words.sort()
    places = (words & ((1 << bits) - 1)).astype(numpy.int32)
    words >>= bits
    opens = numpy.concatenate(([True], words[1:] != words[:-1]))
    first = numpy.empty_like(places)
    first[places] = places[opens][opens.cumsum(dtype=numpy.int32) - 1]
    clashes: dict[str, int] = {}
    for place in _mismatches(names, first):
        first[place] = clashes.setdefault(names[place], place)
    return first


def _mismatches(names: Any, first: Any) -> Iterator[int]:
    """The places whose name is not that of `first`, compared in blocks that fit the cache."""
    for start in range(0, len(names), _BLOCK):
        block = slice(start, start + _BLOCK)
        yield from ((names[first[block]] != names[block]).nonzero()[0] + start).tolist()
