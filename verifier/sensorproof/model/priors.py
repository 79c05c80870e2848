"""Bring statements about weights, and those in a network's file, to the normal form of `Priors`."""

from collections.abc import Iterator
from fractions import Fraction

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.numbers import rational
from sensorproof.model.question import Priors, Range

_YES = {"yes", "y", "true", "x"}
_NO = {"no", "n", "false", "0", "0.0", ""}


class PriorBuilder:
    """Collects statements about edges. Several about one edge all hold, or it is an error."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.shared: set[int] = set()
        self.bounds: dict[int, Range] = {}
        self.groups: dict[int, set[int]] = {}
        self.targets: set[int] | None = None
        self._columns()

    def _columns(self) -> None:
        """Take in what the network's file says."""
        for edge, text in self._cells("known"):
            if text.lower() not in _NO:
                self._know(edge, None if text.lower() in _YES else text)
        lower, upper = dict(self._cells("lower")), dict(self._cells("upper"))
        for edge in sorted(lower.keys() | upper.keys()):
            if edge not in upper:
                label = self.network.edge_label(edge)
                raise InputError(f"edge {label} has a lower bound but no upper bound")
            self._bound(edge, lower.get(edge, 0), upper[edge])
        labelled: dict[str, set[int]] = {}
        for edge, text in self._cells("equal"):
            labelled.setdefault(text, set()).add(edge)
        for group in labelled.values():
            self._tie(group)
        wanted = {edge for edge, text in self._cells("identify") if self._wanted(edge, text)}
        self.targets = wanted or None

    def build(self) -> Priors:
        ties = sorted({tuple(sorted(group)) for group in self.groups.values() if len(group) > 1})
        for group in ties:
            if self.shared.intersection(group):
                self.shared.update(group)
            self._share_bounds(group)
        targets = None if self.targets is None else tuple(sorted(self.targets))
        return Priors(frozenset(self.shared), dict(self.bounds), tuple(ties), targets)

    def _cells(self, column: str) -> Iterator[tuple[int, str]]:
        cells = enumerate(self.network.columns.get(column, ()))
        return ((edge, text.strip()) for edge, text in cells if text and text.strip())

    def _wanted(self, edge: int, text: str) -> bool:
        if text.lower() not in _YES | _NO | {"1", "1.0"}:
            label = self.network.edge_label(edge)
            raise InputError(f"'identify' must be yes or no, but is {text!r} for edge {label}")
        return text.lower() not in _NO

    def _know(self, edge: int, value: object) -> None:
        if value is None:
            self.shared.add(edge)
        else:
            self._bound(edge, value, value)

    def _bound(self, edge: int, start: object, end: object) -> None:
        label = self.network.edge_label(edge)
        low, high = (rational(x, f"a value for edge {label}") for x in (start, end))
        if high <= 0 or not 0 <= low <= high:
            raise InputError(f"no positive weight of edge {label} {_phrase(low, high)}")
        old = self.bounds.get(edge, (low, high))
        if max(low, old[0]) > min(high, old[1]):
            raise InputError(
                f"the priors contradict each other: the weight of edge {label} "
                f"{_phrase(*old)} and {_phrase(low, high)}"
            )
        self.bounds[edge] = max(low, old[0]), min(high, old[1])

    def _tie(self, edges: set[int]) -> None:
        merged = edges.union(*(self.groups.get(edge, ()) for edge in edges))
        self.groups.update(dict.fromkeys(merged, merged))

    def _share_bounds(self, group: tuple[int, ...]) -> None:
        bounded = [edge for edge in group if edge in self.bounds]
        if not bounded:
            return
        above = max(bounded, key=lambda edge: self.bounds[edge][0])
        below = min(bounded, key=lambda edge: self.bounds[edge][1])
        low, high = self.bounds[above][0], self.bounds[below][1]
        if low > high:
            first, second = map(self.network.edge_label, (above, below))
            raise InputError(
                f"the priors contradict each other: edges {first} and {second} are equal, but one "
                f"{_phrase(*self.bounds[above])} and the other {_phrase(*self.bounds[below])}"
            )
        self.bounds.update(dict.fromkeys(group, (low, high)))


def _phrase(low: Fraction, high: Fraction) -> str:
    return f"is {low}" if low == high else f"lies between {low} and {high}"
