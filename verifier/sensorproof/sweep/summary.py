"""What the verdicts of one graph add up to, and `summary.csv`."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any

from sensorproof.model.network import Network
from sensorproof.model.numbers import Number
from sensorproof.model.result import Evidence, Twins, Verdict, weakest
from sensorproof.placement import algorithm1
from sensorproof.sweep.enumeration import Sensors, generators
from sensorproof.sweep.inference import GraphQuestions
from sensorproof.sweep.result import Conclusion, Summary
from sensorproof.sweep.results_file import DECIDED, status
from sensorproof.sweep.tasks import Line


def summarize(questions: GraphQuestions, lines: Mapping[Sensors, Line]) -> Summary:
    network, size = questions.network, len(questions.network.nodes)
    decided = {sensors: line for sensors, line in lines.items() if status(line) in DECIDED}
    verdicts = {
        image: Verdict(decided[first]["verdict"]) if first in decided else Verdict.UNKNOWN
        for first, orbit in questions.orbits.items()
        for image in orbit
    }
    holding, failing, open_ = ([s for s in lines if verdicts[s] is kind] for kind in Verdict)
    maximal = [s for s in failing if verdicts[s] not in map(verdicts.get, _larger(s, size))]
    rigid = [sensors for sensors in failing if is_rigid(network, sensors)]
    lower = min(map(len, holding + open_), default=None)
    placed = _algorithm1(network)
    return Summary(
        network,
        placed,
        lower,
        _conclusion(placed, verdicts, holding, lower),
        weakest(Evidence(line["evidence"]) for line in decided.values()),
        Counter(verdicts[sensors] for sensors in lines),
        tuple(s for s in holding if verdicts[s] not in map(verdicts.get, _smaller(s))),
        tuple(maximal),
        tuple(rigid),
        tuple(open_),
        {s: _twins(lines[s]) for s in maximal if lines[s]["twins"]},
        sum("follows_from" not in line for line in lines.values()),
        sum(line.get("seconds", 0) for line in lines.values()),
    )


def is_rigid(network: Network, sensors: Sensors) -> bool:
    """Whether no automorphism fixes the input and each sensor, or swaps it with the only sensor."""
    if generators(network, sensors):
        return False
    if len(sensors) > 1 or sensors == network.inputs:
        return True
    above = len(network.nodes)  # A new root joined to both lets them swap, and nothing else.
    links = (network.inputs[0], above), (sensors[0], above)
    return not generators(Network((*network.nodes, ""), network.edges + links, (above,)))


def csv_text(rows: Iterable[Mapping[str, Any]]) -> str:
    """A text that a spreadsheet would run as a formula gets a leading apostrophe.

    >>> csv_text([{"a": "=1+1", "b": -2, "c": None}]).split()
    ['a,b,c', "'=1+1,-2,"]
    """
    writer = csv.writer(text := io.StringIO())
    for number, row in enumerate(rows):
        if not number:
            writer.writerow(map(_inert, row))
        writer.writerow(map(_inert, row.values()))
    return text.getvalue()


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith((*"=+-@",)) else cell


def _algorithm1(network: Network) -> Sensors | None:
    return algorithm1.sensors(network, network.inputs[0]) if network.is_tree else None


def _conclusion(
    placed: Sensors | None,
    verdicts: Mapping[Sensors, Verdict],
    holding: list[Sensors],
    lower: int | None,
) -> Conclusion:
    if placed is None:
        return Conclusion.NOT_A_TREE
    if verdicts[placed] is Verdict.NOT_IDENTIFIABLE:
        return Conclusion.INSUFFICIENT
    if verdicts[placed] is Verdict.UNKNOWN:
        return Conclusion.UNDECIDED
    if len(holding[0]) < len(placed):
        return Conclusion.SUFFICIENT_ONLY
    return Conclusion.NECESSARY if lower == len(placed) else Conclusion.UNDECIDED


def _smaller(sensors: Sensors) -> Iterable[Sensors]:
    return combinations(sensors, len(sensors) - 1)


def _larger(sensors: Sensors, size: int) -> Iterable[Sensors]:
    return (tuple(sorted((*sensors, node))) for node in range(size) if node not in sensors)


def _twins(line: Line) -> Twins:
    first, second = (tuple(Number(**number) for number in vector) for vector in line["twins"])
    return first, second
