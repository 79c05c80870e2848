"""Two functions of the weights that one sensor determines (section IV-D of the paper).

**The path product.** A walk from the input to a sensor at distance `d` needs `d` steps, so the
first Markov parameter that is not zero has order `d`. It is the product of the weights along the
path, over the product of the masses on it; where several paths are shortest, it is their sum.
Twins share every Markov parameter, so this holds at all weights.

**The sum of the weights.** The second coefficient of `det(sI + M^-1 L)` is the trace
`sum w_ab (1/m_a + 1/m_b)`: twice the sum of the weights, for unit masses. The sensors see that
determinant only if no pole cancels, that is, if the network is controllable and observable. At such
weights a twin has the same `n` poles, and so the same trace. Elsewhere the claim can fail: with
edges 1-2, 2-3, 2-4, input 1 and sensors 3, 4, the weights (6, 2, 2) and (3, 4, 4) are twins.

A pole cancels only on a null set, unless priors confine the weights to one. To see this, grow a
spanning tree leaf by leaf, each weight far smaller than the last: the eigenvalues stay simple and
no eigenvector gets a zero entry. So the resultant that vanishes at a cancellation is not zero.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from sensorproof.model.network import Network
from sensorproof.model.question import Question
from sensorproof.symbolic.result import Combination, Formula, Holds, Weight

MOST_PATHS = 100

Term = tuple[Fraction, Sequence[int]]


def combinations(
    question: Question, weights: Sequence[Weight], poles: Mapping[int, int]
) -> tuple[list[Combination], list[str]]:
    """The combinations that hold an unknown weight, and notes on those left out.

    `poles` counts the distinct poles seen in each component, where that was computed.
    """
    found: list[Combination | None] = []
    notes = []
    for label, part in _observed_parts(question).items():
        if not all(map(question.mass, part)):
            notes.append("Path products and the sum of the weights need every mass to be positive.")
            continue
        for source in (node for node in question.inputs if node in part):
            steps, counts = _shortest_paths(question.network, source)
            for sensor in (node for node in question.sensors if node in part and node != source):
                if counts[sensor] > MOST_PATHS:
                    notes.append(f"Sums over more than {MOST_PATHS} shortest paths are left out.")
                else:
                    found.append(_path_product(question, weights, source, sensor, steps))
        found.append(_weight_sum(question, weights, part, poles.get(label)))
    return [each for each in found if each], list(dict.fromkeys(notes))


def _observed_parts(question: Question) -> dict[int, set[int]]:
    """The components that hold both an input and a sensor."""
    component = question.network.component
    labels = {component[n] for n in question.inputs} & {component[n] for n in question.sensors}
    parts: dict[int, set[int]] = {label: set() for label in sorted(labels)}
    for node, label in enumerate(component):
        if label in parts:
            parts[label].add(node)
    return parts


Steps = dict[int, list[tuple[int, int]]]


def _shortest_paths(network: Network, source: int) -> tuple[Steps, Counter[int]]:
    """Each node's (neighbour, edge) pairs that lead nearer the source, and its path count."""
    distance, counts = {source: 0}, Counter([source])
    steps: Steps = defaultdict(list)
    queue = [source]
    for node in queue:
        for other, edge in network.adjacent[node]:
            if other not in distance:
                distance[other] = distance[node] + 1
                queue.append(other)
            if distance[other] > distance[node]:
                steps[other].append((node, edge))
                counts[other] += counts[node]
    return steps, counts


def _paths(question: Question, sensor: int, steps: Steps) -> Iterator[Term]:
    """Each shortest path's edges, with one over the product of its masses."""
    stack: list[tuple[int, Fraction, list[int]]] = [(sensor, Fraction(1), [])]
    while stack:
        node, factor, edges = stack.pop()
        factor /= question.mass(node)
        if not steps[node]:
            yield factor, edges
        for place, (other, edge) in reversed(list(enumerate(steps[node]))):
            path = edges.copy() if place else edges
            path.append(edge)
            stack.append((other, factor, path))


def _path_product(
    question: Question, weights: Sequence[Weight], source: int, sensor: int, steps: Steps
) -> Combination | None:
    paths = list(_paths(question, sensor, steps))
    start, end = question.names([source, sensor])
    what = f"The product of the weights from node {start} to node {end}"
    if len(paths) > 1:
        what += f", summed over the {len(paths)} shortest paths"
    else:
        paths = [(Fraction(1), paths[0][1])]
    formula = _polynomial(paths, weights)
    reason = f"{what}. The Markov parameter of order {len(paths[0][1])} gives it."
    return Combination("path-product", formula, Holds.ALWAYS, reason) if formula else None


def _weight_sum(
    question: Question, weights: Sequence[Weight], part: set[int], poles: int | None
) -> Combination | None:
    network, mass = question.network, question.mass
    shares = {
        edge: (1 / mass(a) + 1 / mass(b)) / 2
        for edge, (a, b) in enumerate(network.edges)
        if a in part
    }
    formula = _polynomial(((share, [edge]) for edge, share in shares.items()), weights)
    if formula is None:
        return None
    what = "The sum of the weights"
    if network.component_count > 1:
        what += f" in the component of node {network.nodes[min(part)]}"
    if set(shares.values()) != {1}:
        what += ", each times the mean of 1/mass at its ends"
    holds, why = _when_sum_holds(question, part, shares, poles)
    return Combination("weight-sum", formula, holds, f"{what}. {why}")


def _when_sum_holds(
    question: Question, part: set[int], shares: Mapping[int, Fraction], poles: int | None
) -> tuple[Holds, str]:
    degree = {node: len(question.network.adjacent[node]) for node in part}
    inputs, sensors = part.intersection(question.inputs), part.intersection(question.sensors)
    if len(set(shares.values())) == 1 and any(degree[n] == len(shares) for n in inputs & sensors):
        return Holds.ALWAYS, "Every edge meets a sensed input, whose order 1 gives it."
    ends = {node for node in part if degree[node] == 1}
    if max(degree.values()) <= 2 and ends & inputs and ends & sensors:
        return Holds.ALWAYS, "No pole cancels on a path that is driven and sensed at an end."
    condition = "It is determined wherever no pole cancels (controllable and observable weights)"
    if question.priors.full_dimensional or poles == len(part):
        return Holds.ALMOST_ALWAYS, f"{condition}, which is everywhere but on a null set."
    return Holds.CONDITIONALLY, f"{condition}, but these priors may leave no such weights."


def _polynomial(terms: Iterable[Term], weights: Sequence[Weight]) -> Formula | None:
    """A sum of positive multiples of products of weights, or `None` if it holds no symbol."""
    sums: defaultdict[str, Fraction] = defaultdict(Fraction)
    for factor, edges in terms:
        powers = Counter(symbol for edge in edges if (symbol := weights[edge].symbol))
        symbols = sorted(powers, key=lambda symbol: (len(symbol), symbol))
        monomial = "*".join(x if powers[x] == 1 else f"{x}^{powers[x]}" for x in symbols)
        sums[monomial] += math.prod((weights[edge].value or 1 for edge in edges), start=factor)
    if not any(sums):
        return None
    texts = [x if c == 1 else f"{c}*{x}" for x, c in sums.items() if x]
    return Formula(" + ".join([*texts, str(sums[""])] if "" in sums else texts))
