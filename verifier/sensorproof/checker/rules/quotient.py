"""Twins that make whole groups of nodes move together, and agree on the network of the groups."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from sensorproof.checker.fields import indices, require
from sensorproof.checker.findings import Findings
from sensorproof.checker.pairs import Pair, require_priors
from sensorproof.checker.records import Positions
from sensorproof.checker.steps import Step
from sensorproof.model.question import Question, Scope


class QuotientStep(Step):
    """In both vectors, all nodes of a cell have the same weight, per mass, to each other cell.

    A node in none of the `cells` is a cell of its own, as each input must be. A state that is
    constant on the cells then stays so, and follows equations in these rates alone. So if the two
    vectors have the same rates, every node has the same responses in both, wherever the sensors
    are. Edges inside a cell carry no flow, and may differ freely. `first` and `second` list the
    weights that are not the nominal ones.
    """

    rule = "quotient"
    refutes = True

    cells: tuple[Positions, ...]
    first: tuple[tuple[int, Fraction], ...]
    second: tuple[tuple[int, Fraction], ...]

    def check(self, found: Findings) -> None:
        question, network = found.question, found.question.network
        pairs = question.scope in (Scope.ALL, Scope.GIVEN)
        require(pairs, "one pair refutes only 'all' and 'given'")
        require(not question.has_zero_mass, "the rule needs positive masses")
        members = indices([v for cell in self.cells for v in cell], len(network.nodes), "node")
        require(set(members).isdisjoint(question.inputs), "a cell holds an input")
        leader = list(range(len(network.nodes)))
        for cell in self.cells:
            for node in cell:
                leader[node] = cell[0]
        for listed in (self.first, self.second):
            indices([edge for edge, _ in listed], len(network.edges), "edge")
        nominal = {edge: question.nominal(edge) for edge, _ in self.first + self.second}
        first, second = nominal | dict(self.first), nominal | dict(self.second)
        require_priors(question, first, second)
        different = [edge for edge in first if first[edge] != second[edge]]
        require(different, "the two vectors are equal")
        rates = [_rates(question, leader, first, node) for node in range(len(leader))]
        for node, own in enumerate(rates):
            require(own == rates[leader[node]], f"node {node} does not move with its cell")
            same = own == _rates(question, leader, second, node)
            require(same, f"the two vectors drive node {node} differently")
        found.refute(different, Pair(first, second))


def _rates(
    question: Question, leader: list[int], weights: Mapping[int, Fraction], node: int
) -> dict[int, Fraction]:
    found: dict[int, Fraction] = defaultdict(Fraction)
    for other, edge in question.network.adjacent[node]:
        if leader[other] != leader[node]:
            found[leader[other]] += weights.get(edge, question.nominal(edge)) / question.mass(node)
    return found
