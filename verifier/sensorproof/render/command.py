"""The command that gives a result again, for one that came from Python."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from sensorproof.model.network import Network
from sensorproof.model.question import Question, Scope

_NETWORK = "network.json"


@dataclass(frozen=True)
class Command:
    """The words after `sensorproof`, and the text of each file that they name."""

    arguments: Sequence[str]
    files: Mapping[str, str]


def command_for(
    verb: str,
    question: Question,
    options: Iterable[tuple[str, ...]] = (),
    files: Mapping[str, str] | None = None,
) -> Command:
    """The question's options, then the verb's own. An option with an empty word is left out."""
    every = [*_question_options(question), *options]
    words = [word for option in every if all(option) for word in option]
    return Command(
        [verb, _NETWORK, *words], {_NETWORK: _node_link(question.network), **(files or {})}
    )


def _node_link(network: Network) -> str:
    """The graph alone, as node-link JSON that keeps the order of the nodes and the edges."""
    ends = map(network.edge_names, range(len(network.edges)))
    nodes, edges = [{"id": v} for v in network.nodes], [{"source": a, "target": b} for a, b in ends]
    return json.dumps({"directed": False, "multigraph": False, "nodes": nodes, "edges": edges})


def listed(cells: Iterable[object]) -> str:
    """The inverse of `questions.names.split_list`."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(cells)
    return line.getvalue()


def _question_options(question: Question) -> Iterator[tuple[str, str]]:
    """Each option with its value, which is empty if the option is not needed."""
    priors, label = question.priors, question.network.edge_label
    masses = zip(question.network.nodes, question.masses or (), strict=False)
    yield "--input", listed(question.names(question.inputs))
    yield "--order", "" if question.order is None else str(question.order)
    yield "--weights", listed(question.weights or ())
    yield "--known", listed(map(label, sorted(priors.shared)))
    yield "--bounds", listed(f"{label(e)}={a}:{b}" for e, (a, b) in sorted(priors.bounds.items()))
    yield from (("--equal", listed(map(label, group))) for group in priors.ties)
    yield "--target", listed(map(label, priors.targets or ()))
    yield "--mass", listed(f"{name}={mass}" for name, mass in masses if mass != 1)
    yield "--for", "" if question.scope is Scope.ALL else question.scope
