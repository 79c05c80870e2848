"""Which nodes tell a pair of twins apart."""

from fractions import Fraction

from flint import fmpq_poly

from sensorproof.checker import RATIONALS, Enclosed, Pair, exact, separating_orders
from sensorproof.model.question import Question

LARGEST = 60


def separating_nodes(question: Question, pair: Pair) -> list[int] | None:
    """Exactly the nodes whose responses differ; `None` for a box or a large network."""
    orders = first_differences(question, pair)
    return None if orders is None else sorted(orders)


def first_differences(question: Question, pair: Pair) -> dict[int, int] | None:
    """For each of those nodes, the first order at which its responses differ."""
    if len(question.network.nodes) > LARGEST:
        return None
    vectors = []
    for stated in (pair.first, pair.second):
        vector: list[fmpq_poly] = []
        for edge in range(len(question.network.edges)):
            value = stated.get(edge, question.nominal(edge))
            if isinstance(value, Enclosed):
                return None
            vector.append(fmpq_poly([exact(value)]) if isinstance(value, Fraction) else value)
        vectors.append(vector)
    return separating_orders(question, vectors[0], vectors[1], pair.root or RATIONALS)
