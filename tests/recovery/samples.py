"""Small networks and weights, and `recover` without its worker."""

from fractions import Fraction

import networkx as nx

from sensorproof.questions.build import ask
from sensorproof.recovery.algebra.solver import solve
from sensorproof.recovery.responses import simulate


def graph(text):
    """`"1-2 1-3"`, driven at node 1."""
    return nx.Graph([edge.split("-") for edge in text.split()], inputs=["1"])


def question(text, sensors=("1",), **assumptions):
    network = graph(text) if isinstance(text, str) else text
    return ask(network, list(sensors), **{"inputs": ["1"], **assumptions})


def random_tree(chance, nodes):
    return " ".join(f"{chance.randint(1, node - 1)}-{node}" for node in range(2, nodes + 1))


def vectors(fits):
    return {tuple(x for _, x in sorted(solution.items())) for solution in fits.solutions}


def solved(asked, weights):
    """All that fits, by the general solver alone: it uses no theorem about trees."""
    weights = tuple(map(Fraction, weights))
    return solve(asked, simulate(asked, weights, None), weights)


def exact(result):
    return [tuple(x.exact for x in vector) for vector in result.solutions]
