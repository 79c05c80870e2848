"""The command that gives a result again, for one that came from Python."""

import csv
import io
import json
from collections.abc import Iterable, Iterator

from sensorproof.model.network import Network
from sensorproof.model.placement import CompareResult, MinimizeResult, PlaceResult
from sensorproof.model.question import Question, Scope
from sensorproof.render.content import Result

_NETWORK, _COSTS = "network.json", "costs.csv"


def files_for(result: Result) -> dict[str, str]:
    """The text of each file that the command reads, by name."""
    network = result.question.network
    files = {_NETWORK: _node_link(network)}
    if isinstance(result, MinimizeResult) and result.sites.costs:
        rows = [("node", "cost"), *zip(network.nodes, result.sites.costs, strict=True)]
        files[_COSTS] = "".join(f"{_listed(row)}\n" for row in rows)
    return files


def arguments_for(result: Result) -> list[str]:
    options = [*_question_options(result.question), *_own_options(result)]
    words = [word for option in options if all(option) for word in option]
    return [result.certificate.kind, _NETWORK, *words]


def _own_options(result: Result) -> Iterator[tuple[str, ...]]:
    question = result.question
    if question.scope is not Scope.ALL or (
        isinstance(result, CompareResult) and len(result.meanings) == 1
    ):
        yield "--for", question.scope
    match result:
        case CompareResult():
            if question.weights is None and Scope.GIVEN in result.meanings:
                yield "--weights", _listed(result.meanings[Scope.GIVEN].question.weights or ())
        case PlaceResult():
            yield ("--all" * bool(result.alternatives),)
        case MinimizeResult():
            yield "--require", _listed(question.names(sorted(result.sites.required)))
            yield "--forbid", _listed(question.names(sorted(result.sites.forbidden)))
            yield "--costs", _COSTS * bool(result.sites.costs)
            yield ("--all" * (result.sets is not None),)
        case _:
            yield "--sensors", _listed(result.sensors) or ","


def _node_link(network: Network) -> str:
    """The graph alone, as node-link JSON that keeps the order of the nodes and the edges."""
    ends = map(network.edge_names, range(len(network.edges)))
    nodes, edges = [{"id": v} for v in network.nodes], [{"source": a, "target": b} for a, b in ends]
    return json.dumps({"directed": False, "multigraph": False, "nodes": nodes, "edges": edges})


def _listed(cells: Iterable[object]) -> str:
    """The inverse of `questions.names.split_list`."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(cells)
    return line.getvalue()


def _question_options(question: Question) -> Iterator[tuple[str, str]]:
    """Each option with its value, which is empty if the option is not needed."""
    priors, label = question.priors, question.network.edge_label
    masses = zip(question.network.nodes, question.masses or (), strict=False)
    yield "--input", _listed(question.names(question.inputs))
    yield "--order", "" if question.order is None else str(question.order)
    yield "--weights", _listed(question.weights or ())
    yield "--known", _listed(map(label, sorted(priors.shared)))
    yield "--bounds", _listed(f"{label(e)}={a}:{b}" for e, (a, b) in sorted(priors.bounds.items()))
    yield from (("--equal", _listed(map(label, group))) for group in priors.ties)
    yield "--target", _listed(map(label, priors.targets or ()))
    yield "--mass", _listed(f"{name}={mass}" for name, mass in masses if mass != 1)
