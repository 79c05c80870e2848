"""Gather prior knowledge from a user's options."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from sensorproof.model.errors import InputError
from sensorproof.model.numbers import rational
from sensorproof.model.priors import PriorBuilder
from sensorproof.model.question import Priors
from sensorproof.questions.names import find_edges, find_single_edge, require_whole, split_list


def assignments(given: Any, what: str) -> Iterator[tuple[Any, Any]]:
    """(key, value) pairs of a mapping, or of texts `key=value`; a bare key has the value None."""
    if isinstance(given, Mapping):
        yield from given.items()
        return
    if not isinstance(given, Iterable):
        raise InputError(f"{what} must be a list or a mapping, not {given!r}")
    for item in [given] if isinstance(given, str) else given:
        if not isinstance(item, str):
            yield item, None
            continue
        for text in split_list(item):
            key, sign, value = text.rpartition("=")
            yield (key.strip(), value) if sign else (text, None)


class PriorOptions(PriorBuilder):
    """Adds to the file's priors, by a method for each option."""

    def known(self, given: Any) -> None:
        for edge, value in assignments(given, "known"):
            self._know(find_single_edge(self.network, edge), None if value is True else value)

    def all_but(self, edges: Any, nominal: Callable[[int], Fraction]) -> None:
        """Every edge but these has its nominal weight."""
        require_whole(self.network, named := find_edges(self.network, edges))
        unknown = set(named)
        if not unknown:
            raise InputError("the list of unknown edges is empty")
        if both := unknown & Priors(frozenset(self.shared), self.bounds).known:
            label = self.network.edge_label(min(both))
            raise InputError(f"the priors contradict each other: edge {label} is known and unknown")
        for edge in range(len(self.network.edges)):
            if edge not in unknown:
                self._know(edge, nominal(edge))

    def ranges(self, given: Any) -> None:
        for name, value in assignments(given, "bounds"):
            edge = find_single_edge(self.network, name)
            ends = value.split(":") if isinstance(value, str) else value
            if not isinstance(ends, list | tuple) or len(ends) != 2:
                label = self.network.edge_label(edge)
                raise InputError(f"the bounds of edge {label} need two ends, as in {label}=1:2")
            self._bound(edge, *ends)

    def tolerance(self, given: object, nominal: Callable[[int], Fraction]) -> None:
        text = str(given).strip()
        share = rational(text.removesuffix("%"), "the tolerance") / (100 if "%" in text else 1)
        if not 0 <= share <= 1:
            raise InputError(f"the tolerance must lie between 0% and 100%, not {text}")
        for edge in range(len(self.network.edges)):
            self._bound(edge, nominal(edge) * (1 - share), nominal(edge) * (1 + share))

    def equal(self, groups: Any) -> None:
        if not isinstance(groups, Iterable):
            raise InputError(f"equal must be a list of groups of edges, not {groups!r}")
        for group in [groups] if isinstance(groups, str) else groups:
            edges = set(find_edges(self.network, group))
            require_whole(self.network, edges)
            if len(edges) < 2:
                raise InputError(f"a group of equal weights needs two edges or more: {group!r}")
            self._tie(edges)

    def target(self, edges: Any) -> None:
        self.targets = set(find_edges(self.network, edges))
        if not self.targets:
            raise InputError("the list of targets is empty")
