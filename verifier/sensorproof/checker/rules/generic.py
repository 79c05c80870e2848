"""Theorems about almost all weights. docs/generic.md proves them in full."""

from collections import Counter

from sensorproof.checker.fields import entry, index, require
from sensorproof.checker.findings import Experiment, Findings
from sensorproof.checker.rules.rank import controllable
from sensorproof.model.certificate import Step
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence


def _require_regular(question: Question) -> None:
    require(question.network.component_count == 1, "the network is not connected")
    require(question.truncation is None, "the theorem needs every order")
    require(not question.has_zero_mass, "the theorem needs positive masses")


def _require_generic_tree(question: Question) -> None:
    _require_regular(question)
    require(question.network.is_tree, "the network is no tree")
    require(question.priors.full_dimensional, "tied or known weights are not generic")


def _sensed_input(found: Findings, step: Step) -> tuple[int, Experiment]:
    """By reciprocity, a sensed input also learns its effect on every other input."""
    source = index(entry(step, "input"), len(found.question.network.nodes), "node")
    known = found.experiment(source)
    require(source in known.responses, "the input's own response is unknown")
    if source in found.question.sensors:
        known.responses.update(found.question.inputs)
    return source, known


def tree(found: Findings, step: Step) -> None:
    """On a tree whose input is sensed, the twins of almost every `w` are its symmetric images.

    The symmetry keeps the masses, and it fixes each node with a known response and each edge with
    a known weight, because generic responses and weights all differ. So an edge is known if no
    such symmetry moves it: no node on its way to the input has a sibling of the same shape.
    """
    question = found.question
    require(question.scope in (Scope.ALMOST_ALL, Scope.LOCAL), "it holds only for almost all")
    _require_generic_tree(question)
    _, known = _sensed_input(found, step)
    depth, adjacent = known.depth, question.network.adjacent
    order = sorted(range(len(depth)), key=depth.__getitem__)
    children = [[(c, e) for c, e in adjacent[v] if depth[c] > depth[v]] for v in range(len(depth))]
    pinned = known.responses | {c for row in children for c, e in row if e in found.known}
    shapes: dict[object, int] = {}
    shape = [0] * len(depth)
    for node in reversed(order):
        below = tuple(sorted(shape[child] for child, _ in children[node]))
        key = node if node in pinned else (question.masses and question.masses[node], below)
        shape[node] = shapes.setdefault(key, len(shapes))
    fixed = order[:1]
    for node in fixed:
        alike = Counter(shape[child] for child, _ in children[node])
        single = [(child, edge) for child, edge in children[node] if alike[shape[child]] == 1]
        fixed += [child for child, _ in single]
        found.settle(edge for _, edge in single)


def spectrum(found: Findings, step: Step) -> None:
    """On a tree, any input and any sensor leave almost every `w` finitely many twins.

    A generic response shows all `n - 1` nonzero eigenvalues, and these depend on the `n - 1`
    weights with a Jacobian that is not identically zero.
    """
    question = found.question
    require(question.scope is Scope.LOCAL, "it holds only for 'local'")
    _require_generic_tree(question)
    require(question.inputs and question.sensors, "an input and a sensor are needed")
    found.finite.update(dict.fromkeys(range(len(question.network.edges)), Evidence.CHECKED))


def forcing(found: Findings, step: Step) -> None:
    """Zero forcing from a sensed input that controls the network (after Burgarth and Maruyama).

    The input's response then has `n` poles, so a twin is `T L T'` for an orthogonal `T`, and `T`
    fixes the unit vector of exactly the nodes whose responses agree. If it fixes a node and all its
    neighbours but one, that node's column of `L` shows that it fixes the last one too, since
    weights are positive. An edge between fixed nodes is an entry of `L` that `T` keeps.
    """
    question, adjacent = found.question, found.question.network.adjacent
    require(question.scope is not Scope.ALL, "not all weights are controllable")
    _require_regular(question)
    if question.scope is Scope.GIVEN or not question.priors.full_dimensional:
        source = index(entry(step, "input"), len(adjacent), "node")
        require(controllable(question, source), "the input does not control the network")
    _, known = _sensed_input(found, step)
    fixed = known.responses
    loose = [sum(other not in fixed for other, _ in row) for row in adjacent]
    queue = [node for node in fixed if loose[node] == 1]
    for node in queue:
        for last in [other for other, _ in adjacent[node] if other not in fixed]:
            fixed.add(last)
            for other, _ in adjacent[last]:
                loose[other] -= 1
            near = [last, *(other for other, _ in adjacent[last])]
            queue += [other for other in near if other in fixed and loose[other] == 1]
    edges = [e for e, ends in enumerate(question.network.edges) if fixed.issuperset(ends)]
    found.settle(edges)
    known.flows.update(edges)


def counting(found: Findings, step: Step) -> None:
    """More free weights than the responses have free coefficients leave a continuum of twins.

    All responses share a denominator with `n - 1` free coefficients. At distance `d` a numerator
    has `n - 1 - max(d, 1)` more, since the residue at zero is fixed. Up to order `K` a response
    has `K + 1 - max(d, 1)` parameters that vary. A polynomial map into fewer dimensions has a
    fibre of positive dimension through almost every point.
    """
    question, network = found.question, found.question.network
    require(question.scope is not Scope.GIVEN, "the given weights may be special")
    require(network.component_count == 1, "the network is not connected")
    require(not question.has_zero_mass, "the count needs positive masses")
    n, priors = len(network.nodes), question.priors
    free = {priors.group(e)[0] for e in range(len(network.edges)) if e not in priors.known}
    gaps = [
        max(distance[sensor], 1)
        for distance in (network.distances([source]) for source in question.inputs)
        for sensor in question.sensors
    ]
    most = n - 1 + sum(n - 1 - gap for gap in gaps)
    if question.truncation is not None:
        most = min(most, sum(max(0, question.truncation + 1 - gap) for gap in gaps))
    require(free, "no weight is free")
    require(len(free) > most, f"{most} coefficients may suffice for {len(free)} weights")
    found.refute((), None)
