"""Find fault with a sensor set, and keep each fault as a cut.

A set is a vector of 0 and 1 over the nodes, in which only the free nodes count. The cheap tests
come first: exchanges of like branches, windows, the whole network, and last the near twins.
"""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile

import numpy as np

from sensorproof.checker import WHOLE, Swap
from sensorproof.maths.modes import Array
from sensorproof.measurement.selection.adjusting import additions, trimmed
from sensorproof.measurement.selection.blocks import SMALL
from sensorproof.measurement.selection.covering import completed
from sensorproof.measurement.selection.cuts import Cut, cut_from
from sensorproof.measurement.selection.pool import Pool
from sensorproof.measurement.selection.reaching import Figures, Reaching
from sensorproof.measurement.selection.separation import Window, windows
from sensorproof.measurement.twins.search import NEAR, Rival, TwinSearch, exchanges
from sensorproof.model.effort import Effort
from sensorproof.model.placement import Sites

_WINDOWS = 24, 64
_TIGHT = 0.1
_TRIMMING = 0.7
"""Of the time left; the rest is for confirming the set, and for its twins."""
_CONFIRMING = 2.5
"""Those two take about as long as this many factorisations, however little time is left."""


class Expired(Exception):
    """The time for the search is over."""


class Hopeless(Exception):
    """Some served unknowns have a near twin that no allowed set tells apart."""

    def __init__(self, unknowns: Array) -> None:
        self.unknowns = unknowns


@dataclass(frozen=True)
class Accepted:
    """A set that reaches the goal. `starts` descents found no near twin of it.

    `unique` says whether it was proved to have no exact twin, and is `None` before that is tried.
    """

    sensed: Array
    figures: Figures
    starts: int = 0
    unique: bool | None = None


class Judge:
    def __init__(self, reaching: Reaching, sites: Sites, effort: Effort) -> None:
        self.reaching, self.study, self.blocks = reaching, reaching.study, reaching.blocks
        self.effort, self.required = effort, sorted(sites.required)
        count = len(self.study.plant.masses)
        self.pool, self.rng = Pool(count), np.random.default_rng(effort.seed)
        self.prices = np.array([float(sites.price(node)) for node in range(count)])
        self.twin_cuts: list[Cut] = []
        self._rivals: list[Rival] = []
        self._whole = Window(self.blocks, reaching.limits)
        self._windows: dict[int, list[Window]] = {}

    def tick(self) -> None:
        if self.effort.expired:
            raise Expired

    def sensors(self, sensed: Array) -> list[int]:
        nodes = self.blocks.nodes
        return sorted([*self.required, *nodes[sensed[nodes] > 0].tolist()])

    def figures(self, sensed: Array) -> Figures:
        return Figures(self.blocks.root(np.flatnonzero(sensed[self.blocks.nodes])))

    def separate(self, amounts: Array, thorough: bool = True) -> bool:
        """Add cuts that a set, or a fractional one, does not meet. Say whether there were any."""
        rounded = self.sensors(np.floor(amounts + 0.4))
        found = (self._exchange_cut(exchange) for exchange in exchanges(self.study, rounded))
        added = self._keep_twins(cut for cut in found if cut and cut.filled(amounts) < 1)
        for level in self._levels():
            for window in level:
                self.tick()
                added += self.pool.add(window.cuts(amounts, self.rng))
            if added or not thorough:
                break
        return added > 0

    def separate_widely(self, amounts: Array | None) -> bool:
        """Add the cuts that windows miss, for errors that sensors all over the network lower."""
        if amounts is None:
            root, half = self.blocks.everything, np.full(len(self.prices), 0.5)
            return (
                self.pool.add(self._whole.read(root, self._whole.tightest(root, _TIGHT), half)) > 0
            )
        return (
            self.pool.add(c for c in self._whole.convex_cuts(amounts) if c.filled(amounts) < 1) > 0
        )

    def _levels(self) -> Iterator[list[Window]]:
        size = len(self.study.edges)
        for width in _WINDOWS[: (size > 1.5 * _WINDOWS[0]) + (size > SMALL)]:
            if width not in self._windows:
                plant, limits = self.study.plant, self.reaching.limits
                self._windows[width] = list(windows(plant, self.blocks, limits, width))
            yield self._windows[width]
        if size <= SMALL:
            yield [self._whole]

    def reached(self, sensed: Array) -> Accepted | None:
        """The set if it reaches the goal. If it fails, cuts that it does not meet are added."""
        figures = self.figures(sensed)
        if self.reaching.believed(figures):
            return Accepted(sensed, figures)
        cuts = self._whole.read(figures.root, self._whole.failing(figures.root), sensed)
        if self.pool.add(cut for cut in cuts if cut.filled(sensed) < 1):
            return None
        return self._raised(sensed, figures)

    def _raised(self, sensed: Array, figures: Figures) -> Accepted | None:
        """Settle in more digits what floating point leaves open, unless the network is large."""
        reaching, sensors = self.reaching, self.sensors(sensed)
        level, directions = reaching.raised(sensors) if reaching.small else (None, [])
        if level and not directions and reaching.provable(sensors):
            return Accepted(sensed, figures)
        self.pool.add(c for z in directions for c in reaching.exact_cuts(z, sensed, self.required))
        return None

    def repaired(self, sensed: Array) -> Accepted:
        """Add nodes until the set meets the pool and is believed to reach the goal."""
        sensed, nodes = completed(sensed, self.pool, self.prices), self.blocks.nodes
        figures = self.reaching.best if sensed[nodes].all() else self.figures(sensed)
        while not self.reaching.believed(figures) and not sensed[nodes].all():
            self.tick()
            passes = (figures.least <= self.reaching.limits).all()
            if passes and (found := self._raised(sensed, figures)):
                return found
            limits = self.reaching.aims(figures)
            chosen = additions(
                figures.spread, sensed[nodes] == 0, self.prices[nodes], self.blocks, limits
            )
            places = list(takewhile(lambda _: not self.effort.expired, chosen))
            sensed[nodes[places]] = 1
            figures = Figures(self.blocks.root(places, figures.root))
        return Accepted(sensed, figures)

    def trimmed(self, found: Accepted, liking: Array) -> Accepted:
        """Without the sensors that it can spare, the dearest and least liked first."""
        held = [node for node in self.blocks.nodes.tolist() if found.sensed[node]]
        order = sorted(held, key=lambda node: (-self.prices[node], liking[node], -node))
        limits = np.maximum(self.reaching.aims(found.figures), found.figures.least * (1 + 1e-5))
        left, needed = self.effort.remaining, _CONFIRMING * self.reaching.seconds_to_factor
        effort = self.effort.within(min(_TRIMMING * left, left - needed))
        spread = found.figures.spread
        fewer = trimmed(found.sensed, spread, order, self.blocks, limits, self.pool, effort)
        return found if (fewer == found.sensed).all() else self.reached(fewer) or found

    def without_twins(self, found: Accepted) -> Accepted | None:
        """The set if no near twin is found. Otherwise the twin's cut is added."""
        search = self._twin_search(found.sensed)
        if self.add_exchanges(search.sensors) or self.refuted(found.sensed):
            return None
        spread = found.figures.spread / self.blocks.floors[:, None]
        for rival in search.run(spread, self.effort):
            if self._keep_rival(search, rival, found.sensed):
                return None
        self.tick()
        return replace(found, starts=search.tried)

    def refuted(self, sensed: Array) -> bool:
        """Whether a twin that was met in any set fools this one. It then fails a cut."""
        sensors = self.sensors(sensed)
        for rival in [x for x in self._rivals if x.shares[sensors].sum() < NEAR**2]:
            self._keep_rival(self._twin_search(sensed), rival, sensed)
        return any(cut.filled(sensed) < 1 for cut in self.twin_cuts)

    def without_exact_twins(self, found: Accepted, effort: Effort) -> Accepted | Array:
        """The set if `check --for given` shows no distant twin, or else a set to go on from."""
        search = self._twin_search(found.sensed)
        unique, rival = search.exact(effort) if search.sensors else (False, None)
        if rival is not None and rival.distance < NEAR:
            if search.is_far(rival.changes) and self._keep_rival(search, rival, found.sensed):
                return found.sensed
            far = (np.abs(rival.changes) * self.study.plant.targets()).max() >= search.apart
            with contextlib.suppress(ValueError):
                helpers = (v for v in self.blocks.nodes if far and rival.shares[v] > 1e-9)
                node = min((v for v in helpers if not found.sensed[v]), key=self.prices.__getitem__)
                return np.where(np.arange(len(self.prices)) == node, 1.0, found.sensed)
        return replace(found, unique=unique)

    def add_exchanges(self, sensors: list[int]) -> int:
        """Add a cut for each exchange that these sensors cannot see, and count the new ones."""
        return self._keep_twins(
            filter(None, map(self._exchange_cut, exchanges(self.study, sensors)))
        )

    def _twin_search(self, sensed: Array) -> TwinSearch:
        return TwinSearch(self.study, self.sensors(sensed), self.reaching.served, self.effort.seed)

    def _keep_rival(self, search: TwinSearch, rival: Rival, sensed: Array) -> bool:
        nodes, shares = self.blocks.nodes, rival.shares * (1 + 1e-5) + 1e-12
        granted = shares[self.required].sum()
        cut = cut_from(partial(search.witness, rival), nodes, shares[nodes], granted, sensed)
        if cut and sum(cut.parts) < WHOLE:
            raise Hopeless(self.reaching.served & (np.abs(rival.changes) >= search.apart - 1e-9))
        if cut and cut.filled(sensed) < 1:
            self._keep_twins([cut])
            self._rivals += [rival] * all(rival is not other for other in self._rivals)
            return True
        return False

    def _exchange_cut(self, exchange: Swap) -> Cut | None:
        """`None` if every node that it moves is forbidden. A descent then finds the same twin."""
        nodes = tuple(node for node, _ in exchange.images if node in self.blocks.place)
        return Cut(nodes, (WHOLE,) * len(nodes), lambda: exchange) if nodes else None

    def _keep_twins(self, cuts: Iterable[Cut]) -> int:
        new = [cut for cut in cuts if self.pool.add([cut])]
        self.twin_cuts += new
        return len(new)
