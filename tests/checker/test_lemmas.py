"""Whatever a rule accepts on a random question is true by an independent computation."""

import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import permutations, product

from flint import fmpq_mat

from checker.support import apply, findings, observed, question, random_graph, resolvent
from sensorproof.checker.fields import Rejected
from sensorproof.checker.rules.propagation import MOVES


def random_question(chance, scope="all", nodes=5, chords=2):
    n = chance.randint(3, nodes)
    edges = random_graph(chance, n, chance.randint(0, chords))
    asked = question(edges, sorted(chance.sample(range(n), chance.randint(1, 2))), scope)
    options = {
        "inputs": [0, chance.randrange(1, n)],
        "masses": [chance.choice("112") for _ in range(n)],
        "shared": [chance.randrange(len(edges))],
    }
    return asked | {key: value for key, value in options.items() if chance.random() < 0.25}


def small_twins(asked, values=(1, 2, 3)):
    """The edges on which two vectors of small integers differ, though they are twins."""
    classes, shared = {}, asked.get("shared", [])
    for weights in product(values, repeat=len(asked["edges"])):
        key = *observed(asked, weights), *(weights[edge] for edge in shared)
        classes.setdefault(key, []).append(weights)
    columns = (enumerate(zip(*twins, strict=True)) for twins in classes.values())
    return {edge for column in columns for edge, values in column if len(set(values)) > 1}


def saturate(found, chance):
    """Offer every move everywhere, in a random order, as a file might."""
    network = found.question.network
    counts = {"node": len(network.nodes), "edge": len(network.edges)}
    moves = [[name, i] for name, (_, kind) in MOVES.items() for i in range(counts[kind])]
    for source in found.question.inputs * 5:
        for move in chance.sample(moves, len(moves)):
            with suppress(Rejected):
                apply(found, {"rule": "propagate", "input": source, "moves": [move]})


def cores(asked):
    """Every set of edges, with each of its nodes as the port."""
    for chosen in product((False, True), repeat=len(asked["edges"])):
        edges = [edge for edge, taken in enumerate(chosen) if taken]
        nodes = sorted({node for edge in edges for node in asked["edges"][edge]})
        for port in nodes:
            order = [port, *(node for node in nodes if node != port)]
            yield {"rule": "core", "nodes": order, "edges": edges, "sensors": [0]}


def test_propagation_and_cores_settle_no_edge_that_has_twins():
    chance, seen = random.Random(0), Counter()
    inner = [{"rule": "propagate", "input": 0, "moves": [["balance", 0], ["onset", 0]]}]
    for _ in range(40):
        asked = random_question(chance, chords=1)
        saturate(found := findings(asked), chance)
        for step in cores(asked):
            with suppress(Rejected):
                apply(found, step | {"input": 0, "steps": inner})
                seen["cores"] += 1
        ambiguous = small_twins(asked)
        assert ambiguous.isdisjoint(found.known), asked
        seen["mixed"] += bool(ambiguous and found.known)
    assert min(seen["cores"], seen["mixed"]) >= 10


def assert_twins(asked, refutation):
    count, pair = len(asked["edges"]), refutation.pair
    first, second = ([x.get(edge, 1) for edge in range(count)] for x in (pair.first, pair.second))
    assert observed(asked, first) == observed(asked, second), asked
    assert refutation.edges == {edge for edge in range(count) if first[edge] != second[edge]}
    assert refutation.edges.isdisjoint(asked.get("shared", []))


def test_symmetries_and_their_lifts_from_cores_are_twins():
    chance, seen = random.Random(1), Counter()
    swap = {"rule": "symmetry", "map": [[1, 2], [2, 1]], "weights": [[0, "2"], [1, "3"]]}
    for _ in range(100):
        asked = random_question(chance, chords=1)
        weights = [[edge, str(edge + 2)] for edge in range(len(asked["edges"]))]
        steps = [step | {"steps": [swap]} for step in cores(asked) if len(step["edges"]) < 4]
        for images in permutations(range(len(asked["nodes"]))):
            pairs = list(map(list, enumerate(images)))
            steps.append({"rule": "symmetry", "map": pairs, "weights": weights})
        found = findings(asked)
        for step in steps:
            with suppress(Rejected):
                apply(found, step)
                assert_twins(asked, found.refutations[-1])
                seen[step["rule"]] += 1
    assert min(seen["core"], seen["symmetry"]) >= 10


def test_an_edge_is_invisible_exactly_when_it_changes_nothing():
    chance, seen = random.Random(2), Counter()
    for _ in range(60):
        asked = random_question(chance, nodes=6) | {"order": chance.randint(0, 2), "shared": []}
        weights = [chance.randint(1, 1000) for _ in asked["edges"]]
        for edge in range(len(weights)):
            other = [weight + (i == edge) for i, weight in enumerate(weights)]
            try:
                accepted = bool(findings(asked, {"rule": "invisible", "edges": [edge]}).refuted)
            except Rejected:
                accepted = False
            assert accepted == (observed(asked, weights) == observed(asked, other)), asked
            seen[accepted] += 1
    assert min(seen[True], seen[False]) >= 30


def free_edges(asked, chance):
    """The edges that the kernel of the responses' exact Jacobian moves, at a random point."""
    weights = [chance.randint(1, 10**6) for _ in asked["edges"]]
    edges = [edge for edge in range(len(weights)) if edge not in asked.get("shared", [])]
    ends, rows = [asked["edges"][edge] for edge in edges], []
    for s in range(1, 2 * len(asked["nodes"])):
        x = resolvent(asked, weights, s)
        for i, j in product(asked["inputs"], asked["sensors"]):
            rows.append([(x[a, i] - x[b, i]) * (x[a, j] - x[b, j]) for a, b in ends])
    rank = fmpq_mat(rows).rank()
    return {e for e in edges if fmpq_mat([*rows, [int(e == k) for k in edges]]).rank() > rank}


def test_rank_and_the_theorems_agree_with_the_exact_jacobian():
    chance, seen = random.Random(3), Counter()
    for _ in range(120):
        asked = random_question(chance, "local", chords=chance.choice([0, 9, 9]))
        asked["sensors"] = asked["sensors"][: chance.randint(1, 2)]
        if chance.random() < 0.25:
            asked["masses"] = ["1", *(chance.choice("01") for _ in asked["nodes"][1:])]
        free, found = free_edges(asked, chance), findings(asked, {"rule": "rank"})
        assert set(found.refuted) == free, asked
        assert set(found.settled) == set(range(len(asked["edges"]))) - free
        for rule in ("counting", "spectrum"):
            with suppress(Rejected):
                findings(asked, {"rule": rule})
                assert bool(free) == (rule == "counting"), asked
                seen[rule] += 1
    assert min(seen["counting"], seen["spectrum"]) >= 5


def test_forcing_settles_no_edge_that_has_twins():
    chance, seen = random.Random(4), Counter()
    for _ in range(40):
        asked = random_question(chance, "given", nodes=4)
        asked["sensors"] = sorted({0, *asked["sensors"][:1]})
        asked.pop("shared", None)
        vectors = list(product((1, 2, 3), repeat=len(asked["edges"])))
        classes = {}
        for weights in vectors:
            classes.setdefault(tuple(observed(asked, weights)), []).append(weights)
        for twins in [twins for twins in classes.values() if len(twins) > 1][:20]:
            given = asked | {"weights": list(map(str, twins[0]))}
            try:
                known = findings(given, {"rule": "forcing", "input": 0}).known
            except Rejected:
                seen["uncontrollable"] += 1
                continue
            assert all(len({twin[edge] for twin in twins}) == 1 for edge in known), given
            seen["settled"] += len(known)
    assert min(seen["uncontrollable"], seen["settled"]) >= 10


def test_a_box_is_accepted_only_around_twins():
    """On a path of 3 sensed at the far end, the only twin is known in closed form."""
    chance, seen = random.Random(5), Counter()
    for _ in range(60):
        masses = [chance.randint(1, 3) for _ in range(3)]
        a, b = chance.sample(range(1, 30), 2)
        left, right = masses[2] * sum(masses[:2]), masses[0] * sum(masses[1:])
        twin = [Fraction(b * right, left), Fraction(a * left, right)]
        asked = question([(0, 1), (1, 2)], [2], masses=list(map(str, masses)))
        assert observed(asked, [a, b]) == observed(asked, twin)
        offsets = [Fraction(chance.randint(-14, 14), 10**10) for _ in twin]
        centre = [a, b, twin[0] + offsets[0], twin[1] + offsets[1]]
        step = {"rule": "box", "shared": [], "free": [2, 3], "radius": f"1/{10**9}", "bits": 128}
        step |= {
            "centre": list(map(str, centre)),
            "equations": chance.choice(["samples", "blocks"]),
        }
        try:
            accepted = bool(findings(asked, step).refuted)
        except Rejected:
            accepted = False
        assert not accepted or (max(map(abs, offsets)) * 10**9 <= 1 and twin != [a, b])
        seen[accepted] += 1
    assert min(seen[True], seen[False]) >= 15
