"""`fit`: read the records, ask `check` about the sensors, and fit before the deadline."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from sensorproof.decide.outcome import decide
from sensorproof.decide.result import CheckResult
from sensorproof.fitting.reading.columns import SOLE_INPUT, Titles
from sensorproof.fitting.reading.logs import Log, gathered, read_logs
from sensorproof.fitting.reading.sources import each_of, is_file, of_arrays
from sensorproof.fitting.records import Record
from sensorproof.fitting.result import FitResult
from sensorproof.measurement.settings import as_float
from sensorproof.model.effort import Detail, Effort
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Verdict
from sensorproof.questions.build import Assumptions, as_network, ask_joined, nominal_weights
from sensorproof.questions.names import find_nodes
from sensorproof.render.text import listing
from sensorproof.runtime.workers import OutOfResources, call, stream

FIT_TIMEOUT = 60.0
MOST_DERIVATIVES = 20_000_000

_CHECK_SECONDS = 1.5
_LONG_FILE = 2_000_000


def fit(
    network: Any,
    data: Any = None,
    *,
    time: Any = None,
    u: Any = None,
    y: Any = None,
    sensors: Any = None,
    columns: Any = None,
    offsets: bool = False,
    timeout: float = FIT_TIMEOUT,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
    **assumptions: Unpack[Assumptions],
) -> FitResult:
    """Estimate the weights from noisy records, and list what else fits. Numerical, never a proof.

    `data` is a file, a data frame, a mapping of titles to columns, a result of `simulate`, or a
    list of these. The titles are `time`, `u` (or `u_NODE` for each input) and the sensed nodes;
    `columns` maps other titles to those. Or give the arrays `time`, `u` and `y`, where `y` has a
    column for each of `sensors`. With `offsets`, sensors and inputs may be off by constants.
    """
    effort = Effort.start(timeout, seed, progress=progress)
    for key in ("order", "scope"):
        if assumptions.get(key) is not None:
            raise InputError(f"fit takes no {key}: it uses the whole records")
    network = as_network(network)
    titles = Titles(network, columns)
    if data is None:
        data = _table_of(network, titles, (time, u, y), sensors, assumptions.get("inputs"))
    elif not (time is None and u is None and y is None):
        raise InputError("give either data, or time, u and y")
    logs, notes = _read(data, titles, effort)
    question = _question(network, logs, sensors, assumptions, notes)
    nominal = _nominal(question, assumptions.get("weights"))
    records = gathered(logs, network, question, notes)
    del logs
    checks, result = tuple(_checks(question, effort)), None
    arguments = question, nominal, bool(offsets), records, Effort(effort.deadline, seed)
    try:
        for event in stream(effort.deadline, _work, *arguments):
            if isinstance(event, str):
                effort.progress(event)
            else:
                result = event
    except OutOfResources as cause:
        if result is None:
            raise InputError(
                f"the fit stopped without a result ({cause}); raise --timeout"
            ) from None
    assert result is not None
    read = (f"{note[0].upper()}{note[1:]}." for note in dict.fromkeys(notes))
    return replace(result, question=question, checks=checks, notes=(*result.notes, *read))


def _work(
    question: Question,
    nominal: Sequence[float | None],
    offsets: bool,
    records: list[Record],
    effort: Effort,
) -> Iterator[str | FitResult]:
    """Only the worker pays for importing scipy."""
    from sensorproof.fitting.analysis import Request, analyse

    yield from analyse(Request(question, nominal, offsets), records, effort)


def _table_of(
    network: Network, titles: Titles, arrays: tuple[Any, Any, Any], sensors: Any, inputs: Any
) -> dict[str, Any]:
    driven = network.inputs if inputs is None else find_nodes(network, inputs, "input")
    sensed = find_nodes(network, () if sensors is None else sensors, "sensor")
    names = [f"u_{network.nodes[node]}" for node in driven] or ["u"]
    return of_arrays(*arrays, names, list(map(titles.of_sensor, sensed)))


def _read(data: Any, titles: Titles, effort: Effort) -> tuple[list[Log], list[str]]:
    """Long files are read in a worker, which the deadline can stop."""
    given = list(each_of(data))
    if not given:
        raise InputError("there are no data; give a table with --data FILE")
    unnamed = (f"table {k + 1}" * (len(given) > 1) for k in range(len(given)))
    names = [os.fspath(x) if is_file(x) else name for x, name in zip(given, unnamed, strict=True)]
    effort.progress("reading the records")
    files = [Path(os.path.realpath(x)) for x in given if is_file(x) and os.path.isfile(x)]
    if len(files) < len(given) or sum(file.stat().st_size for file in files) < _LONG_FILE:
        return read_logs(list(zip(names, given, strict=True)), titles)
    try:
        return call(effort.deadline, read_logs, list(zip(names, files, strict=True)), titles)
    except OutOfResources as cause:
        raise InputError(f"the records could not be read ({cause}); raise --timeout") from None


def _question(
    network: Network, logs: list[Log], sensors: Any, given: Assumptions, notes: list[str]
) -> Question:
    """The columns say which nodes are driven and sensed, where the user does not."""
    driven = sorted({node for log in logs for node in log.inputs})
    if given.get("inputs") is None and SOLE_INPUT not in driven:
        given = given | {"inputs": [network.nodes[node] for node in driven]}
    named, filled = {node for log in logs for node in log.sensors}, set[int]()
    for log in logs:
        counts = sum(np.isfinite(record.values).sum(axis=0) for record in log.records)
        filled.update(np.array(log.sensors)[np.asarray(counts) > 0].tolist())
    if sensors is None:
        sensors = [network.nodes[node] for node in filled]
        if blank := [network.nodes[node] for node in sorted(named - filled)]:
            notes.append(f"left out sensor {listing(blank)}, whose column is blank")
    question = ask_joined(network, sensors, **given)
    filled = {question.network.position[network.nodes[node]] for node in filled}
    if missing := question.names(node for node in question.sensors if node not in filled):
        raise InputError(f"the data have no values for sensor {listing(missing)}")
    if not question.sensors:
        raise InputError("no sensor has a value")
    if question.priors.known.issuperset(question.targets):
        raise InputError("there is no unknown weight to fit")
    nodes, edges = len(network.nodes), len(network.edges)
    if nodes * max(nodes, edges) * max(8, len(question.sensors)) > MOST_DERIVATIVES:
        raise InputError(
            f"the network is too large to fit: nodes times edges times sensors (at least 8) "
            f"may be at most {MOST_DERIVATIVES:,}"
        )
    return question.with_sensors(question.sensors)


def _nominal(question: Question, given: Any) -> list[float | None]:
    """Known values, then the user's weights, then those of the file's that are usable."""
    network, priors, found = question.network, question.priors, list[float | None]()
    stated = () if given is None else nominal_weights(network, given)
    for edge in range(len(network.edges)):
        value, label = priors.value(edge) or (stated[edge] if stated else None), network.edge_label
        with suppress(InputError):
            value = value or network.weight(edge)
        if value is None and edge in priors.known:
            raise InputError(
                f"the known edge {label(edge)} needs a value here, as in --known {label(edge)}=2"
            )
        found.append(as_float(value, f"the weight of edge {label(edge)}") if value else None)
    for group in priors.ties:
        if group[0] in priors.known and len({found[edge] for edge in group}) > 1:
            names = listing([network.edge_label(edge) for edge in group])
            raise InputError(f"the edges {names} are known and equal, but their weights differ")
    return found


def _checks(question: Question, effort: Effort) -> Iterator[CheckResult]:
    """A brief `check` for all weights, and unless that proves them, for almost all."""
    effort.progress("checking the sensors")
    for scope in (Scope.ALL, Scope.ALMOST_ALL):
        brief = effort.within(min(_CHECK_SECONDS, effort.remaining / 20))
        yield (result := decide(replace(question, scope=scope), replace(brief, detail=Detail.NONE)))
        if result.verdict is Verdict.IDENTIFIABLE:
            return
