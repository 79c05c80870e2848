"""Survey a forest for obstructions too large for algebra. This runs in a worker.

The lower bound is about the number of disjoint obstructions, so the survey goes from the leaves up,
and passes over a branch once it is *served*: it holds an obstruction, and so a sensor.

- At each fork, it groups the branches so that any two of a group have twins. Then all but one of
  them need a sensor. Unserved branches exchange a pole, as do those whose sensors sit at the end.
- Like branches that are served further down can trade weights that this lower part does not see.
- If one sensor could still meet every obstruction, it seeks twins for each such sensor.

Each stage admits larger branches, or more rounds of the searches, than those before it.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sensorproof.checker import (
    Auditor,
    BlindSpot,
    Obstruction,
    ObstructionRule,
    Pairwise,
    Step,
    UnsensedCore,
)
from sensorproof.decide.twins.exchanges.forks import LARGEST_BRANCH, forks
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question
from sensorproof.placement.forest import Forest
from sensorproof.placement.obstructions import accepted

STAGES = (
    *((8, 1), (14, 1), (8, 2), (20, 1), (14, 2)),
    *((LARGEST_BRANCH, rounds) for rounds in range(1, 11)),
)
"""The largest branch, and the number of rounds."""

_MOST_BRANCHES_AT_A_FORK = 40
_LARGEST_FOR_ONE_SENSOR = 100
_MOST_LONE_SENSORS = 40
_TRIES_A_ROUND = 3


@dataclass(frozen=True)
class Find:
    """An obstruction, and the seconds that the final check of the certificate will spend on it."""

    obstruction: Obstruction
    seconds: float


@dataclass(frozen=True)
class _Member:
    """A branch. Its twins must fool the nodes in `fooled`, so a sensor is needed in `group`."""

    top: int
    group: tuple[int, ...]
    fooled: frozenset[int]
    exchanges: bool


class Survey:
    def __init__(
        self, question: Question, sites: Sites, seed: int, known: Sequence[Obstruction]
    ) -> None:
        self.question, self.sites, self.seed, self.known = question, sites, seed, list(known)
        self.forest = Forest(question, sites.required.__contains__)
        self.depth = question.network.distances(self.forest.roots)
        self.ports: set[int] = set()
        """The nodes with an obstruction among their branches, or a required sensor."""
        self.served: set[int] = set()
        self.steps: dict[Question, Step] = {}
        self.reported: set[frozenset[int]] = set()
        self.lone: dict[int, Find] = {}
        self.at: dict[int, list[Obstruction]] = {}
        for node in sites.required:
            self._serve(node)
        for found in known:
            self._note(found)

    def run(self, stages: range) -> Iterator["Find | Survey"]:
        """What these stages find, and last the survey itself, to go on with."""
        forest, auditor = self.forest, Auditor(self.question)
        ports = [node for node in forest.order if len(forest.children[node]) > 1]
        ports.sort(key=forest.size.__getitem__)
        for number in stages:
            largest, rounds = STAGES[number]
            for port in ports:
                for members, parts in self._groups(port, largest, rounds):
                    yield from self._report(auditor, members, parts)
            if largest == LARGEST_BRANCH:
                yield from self._single_sensors(auditor, number)
        yield self

    def _serve(self, node: int) -> None:
        self.ports.add(node)
        while node >= 0 and node not in self.served:
            self.served.add(node)
            node = self.forest.parent[node]

    def _note(self, found: Obstruction) -> None:
        top = min((node for group in found.groups for node in group), key=self.depth.__getitem__)
        if (port := self.forest.parent[top]) >= 0:
            self.at.setdefault(port, []).append(found)
            self._serve(port)

    def _member(self, top: int) -> _Member | None:
        forest, fork = self.forest, top
        nodes = forest.branch(top)
        if top not in self.served:
            return _Member(top, tuple(nodes), frozenset(), len(nodes) > 1)
        while fork not in self.ports:
            fork, *others = self.served.intersection(above := forest.children[fork])
            if others:
                fork = forest.parent[above[0]]
                break
        ends = forest.children[fork]
        stem = self.depth[fork] - self.depth[top] + 1
        broom = len(nodes) == stem + len(ends) and fork not in self.sites.required
        fooled = frozenset(ends if broom else forest.branch(fork))
        group = tuple(node for node in nodes if node not in fooled)
        return _Member(top, group, fooled, broom) if broom or fork != top else None

    def _groups(
        self, port: int, largest: int, rounds: int
    ) -> Iterator[tuple[list[_Member], list[ObstructionRule]]]:
        """Cover the branches greedily. Those that seldom have twins come last, lest they block."""
        size = self.forest.size
        tops = sorted(
            (c for c in self.forest.children[port] if 1 < size[c] <= largest), key=size.__getitem__
        )
        members = list(filter(None, map(self._member, tops[:_MOST_BRANCHES_AT_A_FORK])))
        members.sort(key=lambda member: len(member.group) < 3 or bool(member.fooled))
        groups: list[tuple[list[_Member], list[ObstructionRule]]] = []
        for member in members:
            for others, parts in groups:
                new = []
                for other in others:
                    if not (part := self._twins(port, other, member, rounds)):
                        break
                    new.append(part)
                else:
                    others.append(member)
                    parts += new
                    break
            else:
                groups.append(([member], []))
        yield from (group for group in groups if len(group[0]) > 1)

    def _twins(
        self, port: int, one: _Member, other: _Member, rounds: int
    ) -> ObstructionRule | None:
        both, forest = {*one.group, *other.group}, self.forest
        for known in self.at.get(port, ()):
            if known.lies_in(both) and not isinstance(known.proof, Pairwise):
                return known.proof
        alike = forest.shape[one.top] == forest.shape[other.top]
        if not (alike or (one.exchanges and other.exchanges)):
            return None
        if not (core := forest.core([one.top, other.top])):
            return None
        sensors = tuple(i for i, node in enumerate(core.nodes) if node not in both)
        asked = core.question.with_sensors(sensors)
        if asked not in self.steps and (step := self._search(asked, alike, rounds)):
            self.steps[asked] = step
        if asked not in self.steps:
            return None
        return UnsensedCore(tuple(core.nodes), tuple(core.edges), (self.steps[asked],), sensors)

    def _search(self, core: Question, alike: bool, rounds: int) -> Step | None:
        from sensorproof.decide.twins.exchanges.search import exchanged
        from sensorproof.decide.twins.isospectral import like_branch_twins

        if core.priors.targets == ():
            return None
        for seed in range(_TRIES_A_ROUND * rounds) if alike else ():
            if step := like_branch_twins(core, self.seed + seed):
                return step
        fork = next((fork for fork in forks(core) if fork.port == 0), None)
        return exchanged(core, fork, self.seed, rounds) if fork else None

    def _report(
        self, auditor: Auditor, members: list[_Member], parts: list[ObstructionRule]
    ) -> Iterator[Find]:
        nodes, parts = frozenset(v for x in members for v in x.group), list(dict.fromkeys(parts))
        if nodes in self.reported or not any(isinstance(part, UnsensedCore) for part in parts):
            return
        self.reported.add(nodes)
        groups = tuple(member.group for member in members)
        if find := _timed(
            auditor, parts[0] if len(groups) == 2 else Pairwise(groups, tuple(parts))
        ):
            self.known.append(find.obstruction)
            self._note(find.obstruction)
            yield find

    def _single_sensors(self, auditor: Auditor, stage: int) -> Iterator[Find]:
        """They raise the bound only together, so they are reported once all are refuted."""
        from sensorproof.decide.twins.isospectral import lone_sensor_twins

        question, everywhere = self.question, range(len(self.forest.parent))
        if self.sites.required or not self.known or len(everywhere) > _LARGEST_FOR_ONE_SENSOR:
            return
        allowed = (node for node in self.forest.order if node not in self.sites.forbidden)
        enough = [node for node in allowed if all(x.is_met({node}) for x in self.known)]
        for node in enough if len(enough) <= _MOST_LONE_SENSORS else ():
            seeds = range(
                self.seed + stage * _TRIES_A_ROUND, self.seed + (stage + 1) * _TRIES_A_ROUND
            )
            for seed in seeds:
                if node in self.lone:
                    break
                below = self.forest.branch(node)
                # Twins that leave a small load as it is fool all of its nodes at once.
                fooled = below if seed == seeds[0] and 4 * len(below) < len(everywhere) else [node]
                if step := lone_sensor_twins(question.with_sensors(fooled), seed):
                    hidden = tuple(sorted(set(everywhere).difference(fooled)))
                    if find := _timed(auditor, BlindSpot(hidden, (step,))):
                        self.lone |= dict.fromkeys(fooled, find)
            if node not in self.lone:
                return
        if self.lone.keys() >= set(enough):
            finds = list(dict.fromkeys(self.lone[node] for node in enough))
            self.known += [find.obstruction for find in finds]
            yield from finds


def _timed(auditor: Auditor, rule: ObstructionRule) -> Find | None:
    started = time.monotonic()
    found = accepted(auditor, rule)
    return Find(found, time.monotonic() - started) if found else None
