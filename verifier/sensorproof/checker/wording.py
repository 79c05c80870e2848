"""A question in words, complete enough that a claim cannot be read as a stronger one.

Names come from the certificate, so one that could pass for part of the sentence is quoted.
"""

import json
import re
from collections.abc import Iterable

from sensorproof.model.network import Network
from sensorproof.model.question import Question, Range, Scope

_MOST_LISTED = 12
_LONGEST_NAME = 40
_PLAIN_NAME = re.compile(r"\w+(\.\w+)*", re.ASCII)
_WEIGHTS = {
    Scope.ALL: "for all positive weights",
    Scope.ALMOST_ALL: "for almost all weights",
    Scope.LOCAL: "locally, for almost all weights",
    Scope.GIVEN: "at the given weights",
}


def quoted(name: str) -> str:
    """
    >>> print(quoted("bus_1.2"), quoted('1} fail "x"'), quoted("Süd"))
    bus_1.2 "1} fail \\"x\\"" "Süd"
    """
    if len(name) <= _LONGEST_NAME and _PLAIN_NAME.fullmatch(name):
        return name
    start = name[:_LONGEST_NAME]
    return json.dumps(start, ensure_ascii=not start.isprintable()) + "..." * (start != name)


def edge_name(network: Network, edge: int) -> str:
    return "-".join(map(quoted, network.edge_names(edge)))


def some(items: Iterable[str]) -> str:
    texts = list(items)
    rest = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + f" and {rest} more" * (rest > 0)


def listed(question: Question, nodes: Iterable[int]) -> str:
    return "{" + some(map(quoted, question.names(nodes))) + "}"


def in_range(bounds: Range) -> str:
    low, high = bounds
    return f"= {low}" if low == high else f"in [{low}, {high}]"


def setting(question: Question) -> str:
    network, priors = question.network, question.priors

    def edges(positions: Iterable[int]) -> Iterable[str]:
        return (edge_name(network, edge) for edge in positions)

    names, weights = list(map(quoted, network.nodes)), enumerate(question.weights or ())
    assumed = {
        "input": [listed(question, question.inputs)],
        "orders": [] if question.order is None else [f"0..{question.order} only"],
        "closed switches join": (f"{quoted(x)} with {names[node]}" for x, node in network.joined),
        "masses other than 1:": (
            f"{names[node]} = {mass}"
            for node, mass in enumerate(question.masses or ())
            if mass != 1
        ),
        "given weights": (f"{edge_name(network, edge)} = {weight}" for edge, weight in weights),
        "twins are assumed to share": edges(sorted(priors.shared)),
        "assumed weights": (
            f"{edge_name(network, e)} {in_range(bounds)}" for e, bounds in priors.bounds.items()
        ),
        "assumed equal": ("(" + some(edges(group)) + ")" for group in priors.ties),
        "target edges": edges(priors.targets or ()),
    }
    words = "; ".join(f"{what} {text}" for what, items in assumed.items() if (text := some(items)))
    return f"In a network of {len(network.nodes)} nodes and {len(network.edges)} edges ({words})"


def subject(question: Question) -> str:
    return "the weights" if question.priors.targets is None else "the target weights"


def meaning(question: Question) -> str:
    priors = ", under the priors" if question.scope is Scope.GIVEN else " that the priors allow"
    return _WEIGHTS[question.scope] + priors * question.priors.constrains


def scope(question: Question) -> str:
    """The meaning, with each kind of assumption that narrows it, and no name."""
    limits = {
        "for the target edges only": question.priors.targets is not None,
        f"from orders 0..{question.order}": question.truncation is not None,
    }
    return ", ".join([meaning(question), *(words for words, holds in limits.items() if holds)])
