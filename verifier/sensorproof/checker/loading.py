"""Read a certificate's text into a `Certificate` whose question is well formed."""

import json
from fractions import Fraction
from typing import Any

from sensorproof.checker.fields import (
    Rejected,
    TooLarge,
    entry,
    fraction,
    index,
    indices,
    require,
    sequence,
)
from sensorproof.model.certificate import FORMAT, Certificate
from sensorproof.model.errors import InputError
from sensorproof.model.network import Network
from sensorproof.model.question import Priors, Question, Range, Scope

MAX_BYTES = 512 * 2**20
MAX_NUMBER_LENGTH = 4000
MAX_INTEGER_LENGTH = 100

_KEYS = {"nodes", "edges", "inputs", "sensors", "for"}
_OPTIONAL_KEYS = {"joined", "order", "weights", "masses", "shared", "bounds", "ties", "targets"}


def load(text: str | bytes) -> Certificate:
    """Raises `InputError` if the text is no certificate that this release can read."""
    try:
        if len(text) > MAX_BYTES:
            raise TooLarge(f"it is larger than {MAX_BYTES >> 20} MiB")
        data = json.loads(text, object_pairs_hook=_table, parse_int=_integer)
        version = entry(data, "format")
        require(type(version) is int and version >= 1, "its format is no version number")
        require(
            version <= FORMAT,
            f"it has format {version}, which is newer than this release's {FORMAT}; "
            "upgrade sensorproof",
        )
        kind, claim, proof = (entry(data, key) for key in ("kind", "claim", "proof"))
        shapes = isinstance(kind, str) and isinstance(claim, dict) and isinstance(proof, dict)
        require(shapes, "its kind, claim or proof has the wrong type")
        return Certificate(kind, read_question(entry(data, "question")), claim, proof)
    except RecursionError:
        raise InputError("cannot read the certificate: it is nested too deeply") from None
    except (Rejected, TooLarge) as cause:
        raise InputError(f"cannot read the certificate: {cause}") from None
    except ValueError as cause:
        raise InputError(f"cannot read the certificate: it is not JSON ({cause})") from None


def _integer(text: str) -> int:
    """Bare integers are only positions, and reading a long one takes quadratic time."""
    if len(text) > MAX_INTEGER_LENGTH:
        raise TooLarge(f"a bare integer has more than {MAX_INTEGER_LENGTH} digits")
    return int(text)


def _table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeated key could show a reader one claim and the checker another."""
    table = dict(pairs)
    require(len(table) == len(pairs), "a key occurs twice")
    return table


def read_question(data: Any) -> Question:
    network = _network(data)
    strange = data.keys() - _KEYS - _OPTIONAL_KEYS
    require(not strange, f"the question has the unknown key {min(strange, default='')[:20]!r}")
    n, m = len(network.nodes), len(network.edges)
    inputs, sensors = (tuple(indices(entry(data, key), n, "node")) for key in ("inputs", "sensors"))
    require(inputs, "the question has no input")
    require(entry(data, "for") in list(Scope), "the meaning is unknown")
    order = index(data["order"], 2**31, "order") if "order" in data else None
    weights, masses = (
        tuple(map(_number, sequence(data[key], key, count))) if key in data else None
        for key, count in (("weights", m), ("masses", n))
    )
    scope, priors = Scope(data["for"]), _priors(data, m)
    require((weights is None) != (scope is Scope.GIVEN), "weights go with 'given', and only so")
    for edge, weight in enumerate(weights or ()):
        allowed = (
            weights and priors.allows(edge, weight) and weight == weights[priors.group(edge)[0]]
        )
        require(allowed, f"the given weight of edge {edge} is not allowed")
    if masses is not None:
        massive = {network.component[node] for node, mass in enumerate(masses) if mass}
        require(len(massive) == network.component_count, "a component has no mass")
    return Question(network, inputs, sensors, scope, order, weights, masses, priors)


def _number(text: Any) -> Fraction:
    require(len(str(text)) <= 4 * MAX_NUMBER_LENGTH, "a number of the question is too long")
    value = fraction(text)
    require(value >= 0, "a number of the question is negative")
    return value


def _network(data: Any) -> Network:
    names = sequence(entry(data, "nodes"), "the nodes")
    require(all(type(name) is str for name in names), "a node's name is no text")
    require(len(set(names)) == len(names), "two nodes have one name")
    pairs = (sequence(edge, "an edge", 2) for edge in sequence(entry(data, "edges"), "the edges"))
    n = len(names)
    edges = tuple((index(a, n, "node"), index(b, n, "node")) for a, b in pairs)
    distinct = {a * n + b if a < b else b * n + a for a, b in edges if a != b}
    require(len(distinct) == len(edges), "an edge is a loop, or is listed twice")
    rows = [sequence(row, "a joined node", 2) for row in sequence(data.get("joined", []), "joined")]
    joined = tuple((name, index(node, n, "node")) for name, node in rows)
    require(all(type(name) is str for name, _ in joined), "a node's name is no text")
    require(len({*names, *dict(joined)}) == n + len(joined), "two nodes have one name")
    return Network(tuple(names), edges, joined=joined)


def _priors(data: dict[str, Any], m: int) -> Priors:
    shared = frozenset(indices(data.get("shared", []), m, "edge"))
    bounds: dict[int, Range] = {}
    for row in sequence(data.get("bounds", []), "the bounds"):
        edge, *ends = sequence(row, "a bound", 3)
        low, high = map(_number, ends)
        require(index(edge, m, "edge") not in bounds, f"edge {edge} is bounded twice")
        require(low <= high and high > 0, f"the bounds of edge {edge} allow no weight")
        bounds[edge] = low, high
    groups = sequence(data.get("ties", []), "the ties")
    ties = tuple(tuple(sorted(indices(group, m, "edge"))) for group in groups)
    require(len({e for group in ties for e in group}) == sum(map(len, ties)), "ties overlap")
    for group in ties:
        alike = {(edge in shared, bounds.get(edge)) for edge in group}
        require(len(group) > 1 and len(alike) == 1, "the edges of a tie have different priors")
    targets = tuple(indices(data["targets"], m, "edge")) if "targets" in data else None
    require(targets != (), "the list of targets is empty")
    return Priors(shared, bounds, ties, targets)
