"""The work of `markov`, which runs in a worker: every response, then the combinations."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice

from sensorproof.model.errors import InputError
from sensorproof.model.question import Question
from sensorproof.symbolic.combinations import combinations
from sensorproof.symbolic.expansion import Matrix, System, formula, port
from sensorproof.symbolic.result import Combination, Formula, Response, Weight

MOST_TERMS = 1_000_000
MOST_CHARACTERS = 20_000_000

Pair = tuple[int, int]


def derive(
    question: Question, weights: Sequence[Weight], order: int, transfer: bool
) -> tuple[list[Response], list[Combination], list[str]]:
    series = _series(System(question, weights, order), order)
    functions: dict[Pair, Formula] = {}
    poles: dict[int, int] = {}
    if transfer:
        system = System(question, weights, None)
        matrix = system.transfer_functions()
        functions = {(i, j): formula(matrix[port(j)].get(port(i), system.zero)) for i, j in series}
        poles = dict(_pole_counts(question, matrix))
    names = question.network.nodes
    responses = [
        Response(names[i], names[j], feedthrough, tuple(parameters), functions.get((i, j)))
        for (i, j), (feedthrough, *parameters) in series.items()
    ]
    return responses, *combinations(question, weights, poles)


def _series(system: System, order: int) -> dict[Pair, list[Formula]]:
    """For each input and sensor, the feedthrough and then the parameters."""
    inputs, sensors = system.question.inputs, system.question.sensors
    series: dict[Pair, list[Formula]] = {(i, j): [] for i in inputs for j in sensors}
    characters = 0
    orders = zip(*map(system.series, inputs), strict=True)
    for k, vectors in enumerate(islice(orders, order + 2), -1):
        if sum(entry.terms for vector in vectors for entry in vector.values()) > MOST_TERMS:
            raise _too_long(k)
        for source, vector in zip(inputs, vectors, strict=True):
            for sensor in sensors:
                found = formula(vector.get(port(sensor), system.zero))
                series[source, sensor].append(found)
                characters += len(found.numerator) + len(found.denominator)
        if characters > MOST_CHARACTERS:
            raise _too_long(k)
    return series


def _too_long(order: int) -> InputError:
    if order < 1:
        return InputError("the formulas are too long at any --order; fix weights with --known")
    return InputError(
        f"the formulas are too long from order {order} on; ask for fewer with --order K, "
        f"at most {order - 1}"
    )


def _pole_counts(question: Question, matrix: Matrix) -> Iterator[tuple[int, int]]:
    """For each component, the degree in `s` of its transfer functions' common denominator."""
    component = question.network.component
    for label in {component[sensor] for sensor in question.sensors}:
        rows = [matrix[port(node)] for node in question.sensors if component[node] == label]
        if bottoms := [entry.bottom for row in rows for entry in row.values()]:
            yield label, int(reduce(lambda a, b: a * (b / a.gcd(b)), bottoms).degrees()[0])
