"""Hand a question to the encoder."""

from collections.abc import Container

from markov_smt.system import System, Weight
from sensorproof.model.question import Question


def system_of(question: Question, known: Container[int] = ()) -> System:
    """Edge `e` weighs `w<e>` and `v<e>`; tied edges take the first one's names."""
    priors, network = question.priors, question.network
    first: list[Weight] = []
    second: list[Weight] = []
    for edge in range(len(network.edges)):
        tie, value = priors.group(edge)[0], priors.value(edge)
        first.append(question.weights[edge] if question.weights else value or f"w{tie}")
        second.append(first[edge] if edge in known or edge in priors.known else f"v{tie}")
    names = {x: e % len(first) for e, x in enumerate(first + second) if isinstance(x, str)}
    return System(
        tuple(map(question.mass, range(len(network.nodes)))),
        network.edges,
        question.inputs,
        question.sensors,
        tuple(first),
        tuple(second),
        tuple(question.targets),
        tuple((name, *priors.bounds[e]) for name, e in names.items() if e in priors.bounds),
        question.truncation,
    )
