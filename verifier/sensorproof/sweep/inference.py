"""The sensor sets of one graph, asked a size at a time, skipping those whose verdict follows.

Adding a sensor never hurts: a superset of an identifying set identifies, and twins of a set are
twins of its subsets. An automorphism that fixes the input carries a verdict, and its twins, from a
set to its image. Sets of one size never follow from each other, so they are asked side by side.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from sensorproof.model.network import Network
from sensorproof.model.result import Evidence, Verdict
from sensorproof.sweep.enumeration import Sensors, orbits
from sensorproof.sweep.results_file import DECIDED, status
from sensorproof.sweep.resumption import ResumedRun
from sensorproof.sweep.tasks import Line, Outcome, Task, keywords_for


class GraphQuestions:
    """The questions about one graph: a task for each sensor set up to symmetry, from `start` on."""

    def __init__(self, network: Network, start: int, meaning: Mapping[str, Any]) -> None:
        self.network, self.start, self.orbits = network, start, orbits(network)
        self.tasks = {
            sensors: Task(number, self.name(sensors), keywords_for(network, sensors, meaning))
            for number, sensors in enumerate(self.orbits, start)
        }

    def name(self, sensors: Sensors) -> str:
        return f"{self.network.name}:{','.join(self.network.nodes[v] for v in sensors)}"

    def lines(self, run: ResumedRun) -> dict[Sensors, Line]:
        found = ((s, run.results.get(task.number)) for s, task in self.tasks.items())
        return {sensors: line for sensors, line in found if line}

    def next_tasks(self, run: ResumedRun) -> list[Task]:
        """Record what follows from the verdicts so far, and give the next sets to ask."""
        self._infer(run)
        left = [sensors for sensors, task in self.tasks.items() if run.needs(task)]
        size = min(map(len, left), default=0)
        return [self.tasks[sensors] for sensors in left if len(sensors) == size]

    def record(self, run: ResumedRun, task: Task, outcome: Outcome) -> None:
        run.record(task, outcome, graph=self.network.name)

    def _infer(self, run: ResumedRun) -> None:
        lines = self.lines(run)
        decided = {sensors: line for sensors, line in lines.items() if status(line) in DECIDED}
        sources = [(s, line) for s, line in decided.items() if "follows_from" not in line]
        sources.sort(key=lambda source: list(Evidence).index(source[1]["evidence"]))
        for sensors, task in self.tasks.items():
            if sensors not in decided and (fields := next(self._following(sensors, sources), None)):
                self.record(run, task, Outcome(fields))

    def _following(self, sensors: Sensors, sources: list[tuple[Sensors, Line]]) -> Iterator[Line]:
        target = set(sensors)
        for source, line in sources:
            holds = line["verdict"] == Verdict.IDENTIFIABLE
            for image, move in self.orbits[source].items():
                if target.issuperset(image) if holds else target.issubset(image):
                    yield consequence(self.network, line, move, sensors)


def consequence(network: Network, line: Line, move: tuple[int, ...], sensors: Sensors) -> Line:
    """`check`'s JSON for `sensors`, from the line of a set whose image under `move` implies it."""
    names, holds = network.nodes, line["verdict"] == Verdict.IDENTIFIABLE
    origin = {frozenset((move[a], move[b])): edge for edge, (a, b) in enumerate(network.edges)}
    before = [origin[frozenset(edge)] for edge in network.edges]
    moved = {names[node]: names[image] for node, image in enumerate(move) if node != image}
    relation = "include the identifying" if holds else "are among the failing"

    def edge(position: int) -> Line:
        """What fewer sensors settle, or more sensors refute, carries over; nothing else does."""
        known = line["edges"][before[position]]
        known = known if known["verdict"] == line["verdict"] else {}
        return {
            "nodes": list(network.edge_names(position)),
            "verdict": known.get("verdict", Verdict.UNKNOWN.value),
            "evidence": known.get("evidence"),
        }

    return {
        **{key: line[key] for key in ("format", "verdict", "evidence", "for", "order", "inputs")},
        "sensors": [names[node] for node in sensors],
        "reason": f"{'Up to symmetry, these' if moved else 'These'} sensors {relation} "
        f"sensors of {line['id']}.",
        "edges": [edge(position) for position in range(len(before))],
        "twins": line["twins"] and [[vector[e] for e in before] for vector in line["twins"]],
        "separating_nodes": sorted((moved.get(n, n) for n in line["separating_nodes"]), key=int),
        "separating_order": None,
        "lowest_order": None,
        "error_bound": line["error_bound"],
        "tried": [],
        "follows_from": line["id"],
        "symmetry": moved,
    }
