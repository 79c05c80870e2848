"""The command that gives a result again, for one that came from Python."""

import csv
import io
import json
from collections.abc import Iterable, Iterator

from sensorproof.model.network import Network
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import CheckResult

NETWORK_FILE = "network.json"


def network_json(network: Network) -> str:
    """The graph alone, as node-link JSON that keeps the order of the nodes and the edges."""
    ends = map(network.edge_names, range(len(network.edges)))
    nodes, edges = [{"id": v} for v in network.nodes], [{"source": a, "target": b} for a, b in ends]
    return json.dumps({"directed": False, "multigraph": False, "nodes": nodes, "edges": edges})


def arguments_for(result: CheckResult) -> list[str]:
    options = list(question_options(result.question))
    arguments = [result.certificate.kind, NETWORK_FILE]
    arguments += ["--sensors", listed(result.sensors) or ","]
    return arguments + [word for option in options if option[1] for word in option]


def listed(cells: Iterable[object]) -> str:
    """The inverse of `questions.names.split_list`."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(cells)
    return line.getvalue()


def question_options(question: Question) -> Iterator[tuple[str, str]]:
    """Each option with its value, except the sensors."""
    priors, label = question.priors, question.network.edge_label
    masses = zip(question.network.nodes, question.masses or (), strict=False)
    yield "--input", listed(question.names(question.inputs))
    yield "--for", "" if question.scope is Scope.ALL else question.scope
    yield "--order", "" if question.order is None else str(question.order)
    yield "--weights", listed(question.weights or ())
    yield "--known", listed(map(label, sorted(priors.shared)))
    yield "--bounds", listed(f"{label(e)}={a}:{b}" for e, (a, b) in sorted(priors.bounds.items()))
    yield from (("--equal", listed(map(label, group))) for group in priors.ties)
    yield "--target", listed(map(label, priors.targets or ()))
    yield "--mass", listed(f"{name}={mass}" for name, mass in masses if mass != 1)
