"""Build a `Question` from a network and a user's words, or say what is wrong with them."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import replace
from fractions import Fraction
from numbers import Integral
from typing import Any, TypedDict, Unpack

from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.numbers import rational
from sensorproof.model.priors import PriorBuilder
from sensorproof.model.question import ONE, Priors, Question, Scope
from sensorproof.model.switches import closed_switches, join, lost_priors
from sensorproof.questions.names import (
    choice,
    find_edge,
    find_edges,
    find_node,
    find_nodes,
    find_single_edge,
    split_list,
)
from sensorproof.questions.priors import PriorOptions, assignments

MAX_ORDER = 1_000_000


class Assumptions(TypedDict, total=False):
    """The keyword arguments that every verb takes; docs/reference/priors.md has their forms."""

    inputs: Any
    scope: str | None
    order: int | None
    weights: Any
    known: Any
    unknown: Any
    bounds: Any
    tolerance: Any
    equal: Any
    target: Any
    masses: Any


def as_network(source: Any) -> Network:
    """Accept a `Network`, or anything that `read` takes."""
    from sensorproof import readers

    return readers.read(source)


def ask(source: Any, sensors: Any = (), **given: Unpack[Assumptions]) -> Question:
    """The question that the words mean. `sensors` may be empty, for verbs that choose them.

    If it uses the values of the weights, the ends of each closed switch become one node.
    """
    return _ask(source, sensors, given, valued=False)


def ask_joined(source: Any, sensors: Any = (), **given: Unpack[Assumptions]) -> Question:
    """As `ask`, for data from the real network, where closed switches do join their ends."""
    return _ask(source, sensors, given, valued=True)


def ask_with_weights(
    source: Any, sensors: Any = (), **given: Unpack[Assumptions]
) -> tuple[Question, tuple[Fraction, ...]]:
    """The question of a verb that computes with the weights, with closed switches joined.

    The weights are the user's, or else the file's with known values in their place.
    """
    question = _ask(source, sensors, given, valued=True)
    network, edges = question.network, range(len(question.network.edges))
    if given.get("weights") is None:
        weights = tuple(question.priors.value(edge) or network.weight(edge) for edge in edges)
    else:
        weights = nominal_weights(network, given["weights"])
    require_allowed(question, weights)
    return question, weights


def _ask(source: Any, sensors: Any, given: Assumptions, valued: bool) -> Question:
    if unknown := given.keys() - Assumptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    network = as_network(source)
    scope = choice(Scope, given.get("scope") or Scope.ALL, "the meaning")
    masses = _masses(network, given.get("masses"))
    valued = valued or scope is Scope.GIVEN or given.get("tolerance") is not None
    if switches := _switches(network, given, valued):
        file = replace(network, masses=tuple(map(str, masses or ())) or None)
        network = join(file, switches)
        _require_priors_kept(file, network, given.get("target") is None)
        masses = _masses(network, None)
    weights = None
    if scope is Scope.GIVEN or given.get("weights") is not None:
        weights = nominal_weights(network, given.get("weights"))
    priors = _priors(network, weights, given)
    inputs = _inputs(network, given.get("inputs"))
    question = Question(
        network,
        inputs,
        _sensors(network, sensors),
        scope,
        _order(given.get("order")),
        weights if scope is Scope.GIVEN else None,
        masses,
        priors,
    )
    if question.weights:
        require_allowed(question, question.weights)
    return question


def _require_priors_kept(file: Network, joined: Network, with_targets: bool) -> None:
    """Without one of the file's priors or targets, the verdict would be on another question."""
    priors = PriorBuilder(file).build()
    priors = priors if with_targets else replace(priors, targets=None)
    if lost := next(lost_priors(file, priors, joined), None):
        raise InputError(f"{lost}; take that out of the file, or give the switches a weight")


def _switches(network: Network, given: Assumptions, valued: bool) -> set[int]:
    """The closed switches whose weight the question would use, and which get none from the user."""
    closed, weights = set(closed_switches(network)), given.get("weights")
    if not closed or not (valued or weights is not None or given.get("unknown") is not None):
        return set()
    if isinstance(weights, Mapping):
        closed -= {find_edge(network, edge) for edge in weights}
    elif isinstance(weights, str | Sized):
        count = len(split_list(weights) if isinstance(weights, str) else weights)
        if count != len(join(network, closed).edges):
            return set()
    elif weights is not None:
        return set()
    if given.get("scope") == Scope.GIVEN or given.get("tolerance") is not None:
        return closed
    if not valued and weights is None:
        return closed.difference(find_edges(network, given["unknown"]))
    known = _priors(network, None, {"known": given.get("known")})
    return {edge for edge in closed if weights is not None or known.value(edge) is None}


def nominal_weights(network: Network, weights: Any = None) -> tuple[Fraction, ...]:
    """The user's weights (a list in the order of the edges, or a mapping), or else the file's."""
    count = len(network.edges)
    if weights is None:
        return tuple(map(network.weight, range(count)))
    if isinstance(weights, Mapping):
        named = {find_single_edge(network, edge): value for edge, value in weights.items()}
        weights = [named[e] if e in named else network.weight(e) for e in range(count)]
    elif isinstance(weights, str) or not isinstance(weights, Iterable):
        weights = split_list(str(weights))
    weights = list(weights)
    if len(weights) != count:
        raise InputError(f"{len(weights)} weights were given for {count} edges")
    values = []
    for edge, text in enumerate(weights):
        what = f"the weight of edge {network.edge_label(edge)}"
        values.append(rational(text, what))
        if values[-1] <= 0:
            raise InputError(f"{what} is {text}, but weights must be positive")
    return tuple(values)


def weights_are_data(given: Assumptions) -> bool:
    """Whether `weights` stand for themselves, and not for the values that a prior refers to."""
    referred = given.get("tolerance") is not None or given.get("unknown") is not None
    return given.get("weights") is not None and not referred


def require_allowed(question: Question, weights: tuple[Fraction, ...]) -> None:
    """Refuse weights that break the question's priors."""
    priors, label = question.priors, question.network.edge_label
    for edge, weight in enumerate(weights):
        first = priors.group(edge)[0]
        if not priors.allows(edge, weight):
            raise InputError(f"the weight {weight} of edge {label(edge)} contradicts its priors")
        if weight != weights[first]:
            raise InputError(
                f"edges {label(first)} and {label(edge)} are said to be equal, "
                f"but have the weights {weights[first]} and {weight}"
            )


def _inputs(network: Network, names: Any) -> tuple[int, ...]:
    inputs = network.inputs if names is None else find_nodes(network, names, "input")
    if not inputs:
        raise InputError("the network names no input; choose one with --input NODE")
    return inputs


def _sensors(network: Network, names: Any) -> tuple[int, ...]:
    """`all` means every node, unless a node has that name."""
    words = list(names) if isinstance(names, list | tuple) else [names]
    if list(map(str, words)) == ["all"] and "all" not in network.position:
        return tuple(range(len(network.nodes)))
    return find_nodes(network, () if names is None else names, "sensor")


def _order(order: object) -> int | None:
    if order is None:
        return None
    if isinstance(order, Integral) and not isinstance(order, bool) and 0 <= int(order) <= MAX_ORDER:
        return int(order)
    raise InputError(f"the order must be a whole number from 0 to {MAX_ORDER}, not {order!r}")


def _priors(network: Network, weights: tuple[Fraction, ...] | None, given: Assumptions) -> Priors:
    builder = PriorOptions(network)
    if given.get("known") is not None:
        builder.known(given["known"])
    nominal = weights.__getitem__ if weights else network.weight
    if given.get("unknown") is not None:
        builder.all_but(given["unknown"], nominal)
    if given.get("bounds") is not None:
        builder.ranges(given["bounds"])
    if given.get("tolerance") is not None:
        builder.tolerance(given["tolerance"], nominal)
    if given.get("equal") is not None:
        builder.equal(given["equal"])
    if given.get("target") is not None:
        builder.target(given["target"])
    return builder.build()


def _masses(network: Network, given: Any) -> tuple[Fraction, ...] | None:
    texts: dict[int, object] = {n: m for n, m in enumerate(network.masses or ()) if m is not None}
    stated: dict[int, object] = {}
    for name, value in assignments(() if given is None else given, "masses"):
        node = find_node(network, name)
        if value is None:
            raise InputError(f"the mass of node {name} needs a value, as in {name}=2")
        what = f"the mass of node {name}"
        if rational(stated.setdefault(node, value), what) != rational(value, what):
            raise InputError(f"node {name} is given two masses, {stated[node]} and {value}")
    masses = [ONE] * len(network.nodes)
    for node, text in (texts | stated).items():
        masses[node] = rational(text, f"the mass of node {network.nodes[node]}")
        if masses[node] < 0:
            raise InputError(f"the mass of node {network.nodes[node]} is negative: {text}")
    if not (texts or stated) or all(mass == 1 for mass in masses):
        return None
    massive = {network.component[node] for node, mass in enumerate(masses) if mass}
    if massless := set(network.component) - massive:
        raise InputError(
            f"no node of the component of {network.nodes[min(massless)]!r} has mass, "
            "so its response is not defined"
        )
    return tuple(masses)
