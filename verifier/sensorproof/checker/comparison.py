"""Compare the questions of a certificate with a user's network.

Other nodes or edges make it a certificate about another network, which is rejected. Other weights,
masses, priors or inputs leave its claim true, but not of the file: each is reported.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction

from sensorproof.checker.fields import require
from sensorproof.checker.wording import edge_name, in_range, listed, quoted, some
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.priors import PriorBuilder
from sensorproof.model.question import Priors, Question
from sensorproof.model.switches import closed_switches, join, lost_priors

_OTHER = "it is about another network"


def joined_like(stated: Network, file: Network, switches: Iterable[int]) -> Network:
    """The file's network with the nodes joined that `stated` joins, along some of `switches`.

    Raises `Rejected` unless the two then have the same names and edges, in any order.
    """
    names = {*file.nodes, *dict(file.joined)}
    stray = min(names ^ stated.position.keys(), default=None)
    require(stray is None, f"{_OTHER}: only one has the node {str(stray)[:40]!r}")
    home = stated.position
    used = [e for e in switches if len({home[end] for end in file.edge_names(e)}) == 1]
    file = join(file, used)
    for name, node in (*stated.joined, *zip(stated.nodes, range(len(home)), strict=False)):
        there = file.position[name]
        together = file.position[stated.nodes[node]] == there and home[file.nodes[there]] == node
        require(together, f"{_OTHER}: its closed switches at {quoted(name)} are not the file's")
    ours = {frozenset(edge) for edge in stated.edges}
    theirs = {frozenset(home[file.nodes[end]] for end in edge) for edge in file.edges}
    labels = (sorted(stated.nodes[end] for end in edge) for edge in ours ^ theirs)
    extra = "-".join(map(quoted, min(labels, default=[])))
    require(not extra, f"{_OTHER}: only one has the edge {extra}")
    return file


class Comparison:
    """One question beside the file. `nodes` and `edges` give the file's position for each."""

    def __init__(self, question: Question, file: Network) -> None:
        self.question, network = question, question.network
        self.unjoined = file
        self.file = file = joined_like(network, file, closed_switches(file))
        self.nodes = [file.position[name] for name in network.nodes]
        at = {frozenset(ends): edge for edge, ends in enumerate(file.edges)}
        self.edges = [at[frozenset((self.nodes[a], self.nodes[b]))] for a, b in network.edges]

    def weights(self) -> Iterator[str]:
        for edge, weight in enumerate(self.question.weights or ()):
            if weight != (theirs := _value(self.file.weight, self.edges[edge])):
                name = edge_name(self.question.network, edge)
                yield f"the given weight of {name} is {weight}, but the file has {theirs}"

    def others(self) -> Iterator[str]:
        """The differences in inputs, masses and priors."""
        question, file = self.question, self.file
        if file.inputs and {self.nodes[node] for node in question.inputs} != set(file.inputs):
            theirs = some(quoted(file.nodes[node]) for node in file.inputs)
            yield f"the input is {listed(question, question.inputs)}, but the file has {{{theirs}}}"
        for node, name in enumerate(
            question.network.nodes if question.masses or file.masses else ()
        ):
            if (ours := question.mass(node)) != (mass := _value(file.mass, self.nodes[node])):
                yield f"the mass of {quoted(name)} is {ours}, but the file has {mass}"
        joined = len(file.nodes) < len(self.unjoined.nodes)
        if joined and not question.weights:
            yield "it joins the ends of closed switches, though it takes no weights as given"
        try:
            if joined:
                yield from lost_priors(self.unjoined, PriorBuilder(self.unjoined).build(), file)
            yield from self._priors(PriorBuilder(file).build())
        except InputError:
            yield "the file's priors cannot be read, so those of the certificate are not the file's"

    def _priors(self, theirs: Priors) -> Iterator[str]:
        network, ours = self.question.network, self.question.priors
        if ours == theirs == Priors():
            return
        stated = _statements(ours, network, range(len(self.edges)))
        filed = _statements(theirs, network, {there: e for e, there in enumerate(self.edges)})
        yield from (
            f"it assumes that {stated[x]}; the file does not" for x in stated if x not in filed
        )
        yield from (f"the file says that {filed[x]}; it does not" for x in filed if x not in stated)


def _value(read: Callable[[int], Fraction], position: int) -> Fraction | str:
    try:
        return read(position)
    except InputError:
        return "no usable one"


def _statements(
    priors: Priors, network: Network, place: Mapping[int, int] | range
) -> dict[object, str]:
    """Each prior as a clause, under a key in which edges have their `place` in `network`."""
    facts = [("twins share the weight of {}", [edge]) for edge in sorted(priors.shared)]
    facts += (("{} " + in_range(bounds), [edge]) for edge, bounds in priors.bounds.items())
    facts += (("{} are equal", list(group)) for group in priors.ties)
    if priors.targets is not None and len(priors.targets) < len(network.edges):
        facts.append(("only {} need be identified", list(priors.targets)))
    placed = ((words, tuple(sorted(place[edge] for edge in edges))) for words, edges in facts)
    return {
        (words, edges): words.format(some(edge_name(network, edge) for edge in edges))
        for words, edges in placed
    }
