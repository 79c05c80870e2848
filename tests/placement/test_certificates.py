import copy
import json
import random
from fractions import Fraction
from pathlib import Path

import networkx
import pytest

import sensorproof
from placement.oracle import known, subsets
from sensorproof import InputError
from sensorproof.checker import InCore, Leaf, ObstructionRule, Split
from sensorproof.checker.fields import Rejected, TooLarge
from sensorproof.checker.kinds import establish
from sensorproof.checker.loading import load
from sensorproof.checker.placements.hitting import Block
from sensorproof.checker.placements.obstructions import Auditor, Obstruction
from sensorproof.checker.placements.removals import Siblings, removal
from sensorproof.model.effort import Effort
from sensorproof.model.placement import Sites
from sensorproof.placement.lower_bound import KnownObstructions
from sensorproof.questions.build import ask

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures" / "certificates"
KINDS = ["place", "minimize", "compare"]
GONE = object()


def frozen(kind):
    return json.loads((FIXTURES / f"{kind}.json").read_text())


def replayed(data):
    return establish(load(json.dumps(data)))


def put(data, path, value):
    *way, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    for key in way:
        data = data[key]
    if value is GONE:
        del data[last]
    else:
        data[last] = value


@pytest.mark.parametrize("kind", KINDS)
def test_frozen_certificates_stay_valid(kind):
    result = sensorproof.verify(FIXTURES / f"{kind}.json")
    assert (result.status, result.evidence) == ("valid", "checked")


BLOCK, CORE = "proof/blocks/0", "proof/removals/1/core"


@pytest.mark.parametrize(
    ("kind", "path", "value", "cause"),
    [
        ("place", "question/sensors", [3, 4], "Algorithm 1 senses the input"),
        ("place", "question/sensors", [0, 3], "leaves out only one sibling"),
        ("place", "question/sensors", [0, 1, 3, 4], "no sibling is left out"),
        ("place", "question/edges/4", [0, 2], "Algorithm 1 needs a tree"),
        ("place", "proof/steps", [], "the claim's 'verdict' is wrong"),
        ("minimize", "claim/lower", "9", "the claim's 'lower' is wrong"),
        ("minimize", "claim/lower", None, "the claim's 'lower' is wrong"),
        ("minimize", "claim/upper", "1", "the claim's 'upper' is wrong"),
        ("minimize", "claim/evidence", "solver", "the claim's 'evidence' is wrong"),
        ("minimize", "claim/costs/0", "-1", "a cost is negative"),
        ("minimize", "claim/sets/0", [0, 1, 2, 3], "set 0: it does not cost the lower bound"),
        ("minimize", "proof/sets/0", [], "set 0: the steps do not show"),
        ("minimize", "proof/steps", [], "the upper bound: the steps do not show"),
        ("minimize", f"{BLOCK}/obstructions/0/rule", "trust", "obstruction 0 .trust.: the rule is"),
        ("minimize", f"{BLOCK}/tree", [], "block 0: the tree leaves a case open"),
        ("minimize", f"{BLOCK}/tree", [{"split": 2}, {"charges": []}], "leaves a case open"),
        ("minimize", f"{BLOCK}/tree", [{"split": 2}, {"split": 2}], "node that is not free"),
        ("minimize", f"{BLOCK}/tree", [{"charges": []}] * 2, "goes on after its last leaf"),
        ("minimize", f"{BLOCK}/tree/0/charges/0/2", "-1", "block 0: a charge is negative"),
        ("minimize", f"{BLOCK}/tree/0/charges/0/1", 7, "block 0: there is no group 7"),
        ("compare", "claim/conclusion", "necessary", "the claim's 'conclusion' is wrong"),
        ("compare", "claim/algorithm1", None, "Algorithm 1 applies to a tree"),
        ("compare", "claim/removals/1", "identifiable", "removal 1: the verdict is wrong"),
        ("compare", "proof/removals/0", None, "removal 0: the verdict is wrong"),
        ("compare", f"{CORE}/steps", [], "removal 1: the core's steps decide nothing"),
        ("compare", "claim/minima/0/for", "local", "minimum 0: the first minimum is not in"),
        ("compare", "claim/minima/0/required", [0], "minimum 0: it has sites"),
        ("compare", "claim/minima/1/for", "local", "minimum 1: block 0: obstruction 0: symmetry"),
    ],
)
def test_near_misses_of_the_claims(kind, path, value, cause):
    put(data := frozen(kind), path, value)
    with pytest.raises(Rejected, match=cause):
        replayed(data)


def test_a_block_cannot_count_twice():
    data = frozen("minimize")
    data["proof"]["blocks"] *= 2
    with pytest.raises(Rejected, match="block 1: it shares a node with an earlier block"):
        replayed(data)


def test_the_proved_set_must_be_allowed():
    data = frozen("minimize")
    data["claim"] |= {"forbidden": data["question"]["sensors"][:1], "lower": "0"}
    data["proof"]["blocks"] = []
    with pytest.raises(Rejected, match="the upper bound: the set lacks a required node, or has"):
        replayed(data)


@pytest.mark.parametrize(
    ("core", "assumption", "cause"),
    [
        ({"nodes": [3, 4, 5], "edges": [3, 4], "sensors": [0]}, {}, "not the sensor's parent"),
        ({"nodes": [1, 3, 4, 5], "edges": [2, 3, 4], "sensors": [0, 2]}, {}, "lacks a branch"),
        ({"sensors": [0, 2, 3]}, {}, "not those that remain"),
        ({}, {"order": 3}, "a truncated order"),
        ({}, {"masses": {3: 0}}, "needs positive masses"),
    ],
)
def test_near_misses_of_a_removal_in_a_core(core, assumption, cause):
    graph = networkx.Graph([(1, 2), (2, 3), (2, 4), (4, 5), (4, 6)])
    question = ask(graph, [1, 4, 5], inputs=[1], **assumption)
    step = {"nodes": [1, 2, 3, 4, 5], "edges": [1, 2, 3, 4], "sensors": [0, 3], "steps": []} | core
    with pytest.raises(Rejected, match=cause):
        removal(Auditor(question), Siblings(question), 3, InCore.from_json({"core": step}))


def obstruction(auditor, data):
    return ObstructionRule.from_json(data).check(auditor)


LEGS = {"rule": "branches", "groups": [[1, 4], [2, 5], [3, 6]]}
SWAP = {"rule": "symmetry", "map": [[1, 2], [2, 1], [4, 5], [5, 4]], "weights": [[0, "2"]]}
INNER = [{"rule": "symmetry", "map": [[1, 2], [2, 1], [3, 4], [4, 3]], "weights": [[0, "2"]]}]
PAIR = {"rule": "core", "nodes": [0, 1, 2, 4, 5], "edges": [0, 1, 3, 4], "sensors": [0]}
BLIND = {"rule": "blind", "nodes": [1, 2, 4, 5], "steps": [SWAP]}


@pytest.mark.parametrize("step", [SWAP, PAIR | {"steps": INNER}, BLIND])
def test_each_rule_names_the_nodes_that_its_twins_need_unsensed(step):
    assert obstruction(Auditor(ask("spider:2,2,2")), step).groups == ((1, 2, 4, 5),)


@pytest.mark.parametrize(
    ("step", "assumptions", "cause"),
    [
        (LEGS, {"scope": "local"}, "only finitely many twins"),
        (LEGS | {"groups": [[1, 4]]}, {}, "not disjoint"),
        (LEGS | {"groups": [[1, 4], [1, 4]]}, {}, "not disjoint"),
        (LEGS | {"groups": [[1], [2]]}, {}, "the edges do not match"),
        (LEGS | {"groups": [[1, 4], [5, 2]]}, {}, "the edges do not match"),
        (LEGS | {"groups": [[1, 4], [2]]}, {}, "differ in size or in mass"),
        (LEGS | {"groups": [[], []]}, {}, "the edges do not match"),
        (LEGS, {"inputs": [1, 5]}, "holds an input"),
        (LEGS, {"masses": {5: 2}}, "differ in size or in mass"),
        (LEGS, {"known": "2-5"}, "a known or tied weight"),
        (LEGS, {"equal": "1-2,1-3"}, "a known or tied weight"),
        (LEGS, {"bounds": "1-2=1:2"}, "the bounds differ"),
        (LEGS, {"target": "1-2"}, "an edge is no target"),
        (LEGS, {"scope": "given", "weights": [1, 1, 2, 3, 3, 4]}, "the same given weights"),
        (SWAP, {"inputs": [2]}, "moves an input"),
        (SWAP, {"target": "1-4"}, "no twins that differ on a target"),
        (PAIR | {"steps": []}, {}, "no twins that differ on a target"),
        (PAIR | {"steps": INNER, "sensors": [0, 3]}, {}, r"step 0 \(symmetry\): the map moves"),
        (PAIR | {"steps": INNER}, {"inputs": [5]}, "lies inside the core"),
        (BLIND | {"nodes": [1, 2, 4]}, {}, r"step 0 \(symmetry\): the map moves"),
        (BLIND | {"steps": []}, {}, "no twins that differ on a target"),
    ],
)
def test_near_misses_of_the_obstructions(step, assumptions, cause):
    assert obstruction(Auditor(ask("spider:2,2,2")), LEGS).spare == 1
    with pytest.raises(Rejected, match=cause):
        obstruction(Auditor(ask("spider:2,2,2", **assumptions)), step)


@pytest.mark.parametrize("family", ["trees", "cyclic"])
def test_whatever_branches_are_accepted_hold_for_every_identifying_set(family):
    chance, accepted = random.Random(2), 0
    for graph, good in known(family):
        auditor, nodes = Auditor(ask(graph, inputs=[1])), list(graph)
        for _ in range(60):
            order, size = chance.sample(range(len(nodes)), len(nodes)), chance.choice([1, 1, 2])
            groups = [order[i : i + size] for i in range(0, size * chance.choice([2, 3]), size)]
            try:
                found = obstruction(auditor, {"rule": "branches", "groups": groups})
            except Rejected:
                continue
            accepted += 1
            assert all(found.is_met({nodes.index(v) for v in sensors}) for sensors in good)
    assert accepted


def random_obstruction(chance, size):
    nodes = chance.sample(range(size), chance.randint(2, 4))
    if chance.random() < 0.7:
        return Obstruction({}, (tuple(nodes[:3]),))
    return Obstruction({}, tuple(tuple(nodes[i::3]) for i in range(min(3, len(nodes)))), 1)


def test_the_bound_on_a_hitting_set_is_tight_and_no_charges_beat_it():
    chance, size, splits = random.Random(3), 7, 0
    for _ in range(60):
        costs = tuple(Fraction(chance.randint(2, 7), 2) for _ in range(size))
        sites = Sites(
            frozenset([0][: chance.random() < 0.2]), frozenset([1][: chance.random() < 0.3]), costs
        )
        found = [random_obstruction(chance, size) for _ in range(chance.randint(1, 12))]
        fitting = (s for s in subsets(range(size)) if all(x.is_met(s) for x in found))
        least = min(sites.cost(s) for s in fitting if sites.allows(s))
        pool = KnownObstructions(sites, [0] * size)
        for each in found:
            pool.add(each)
        assert sites.cost(pool.cheapest(Effort.start(300))) == pool.lower.bound == least
        for solved in pool.lower.blocks:
            assert Block(solved.obstructions, sites).bound(solved.tree) == solved.bound
            splits += len(solved.tree) > 1
        places = [(i, g) for i, x in enumerate(found) for g in range(len(x.groups))]
        for _ in range(10):
            leaves = [
                Leaf([(*at, Fraction(chance.randrange(4), 3)) for at in places]) for _ in range(2)
            ]
            block = Block(found, sites)
            tree = [Split(chance.choice(list(block.prices))), *leaves]
            assert sites.cost(sites.required) + block.bound(tree) <= least
    assert splits


PRICES = {
    "nearly equal": lambda chance: 999_000 + chance.randrange(9),
    "equal to 15 digits": lambda chance: 10**15 - chance.randrange(9),
    "far apart": lambda chance: chance.randint(1, 9) * Fraction(10) ** chance.choice([-15, 0, 14]),
}


@pytest.mark.parametrize("kind", PRICES)
def test_the_cheapest_hitting_set_is_exact_at_any_prices(kind):
    chance, size = random.Random(4), 7
    for _ in range(25):
        sites = Sites(costs=tuple(PRICES[kind](chance) for _ in range(size)))
        found = [random_obstruction(chance, size) for _ in range(chance.randint(4, 12))]
        fitting = (s for s in subsets(range(size)) if all(x.is_met(s) for x in found))
        known = KnownObstructions(sites, [0] * size)
        for each in found:
            known.add(each)
        cheapest = sites.cost(known.cheapest(Effort.start(300)))
        assert cheapest == known.lower.bound == min(map(sites.cost, fitting))


@pytest.mark.parametrize("base", [10**5, 10**15 - 9])
def test_a_tie_break_does_not_outweigh_a_difference_in_cost(base):
    costs = {node: base + 8 - node for node in range(1, 8)}
    result = sensorproof.minimize("spider:2,2,2", costs=costs, all_sets=True, jobs=1, timeout=120)
    assert result.lower == result.upper == 3 * base + 10
    assert result.complete


def paths(data, path=""):
    keys = data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()
    for key in keys:
        yield f"{path}{key}", data[key]
        yield from paths(data[key], f"{path}{key}/")


def mutated(chance, data):
    """The graph and the meanings stay, so that the known answers can judge what is accepted."""
    data, fixed = copy.deepcopy(data), ("question/edges", "question/inputs")
    for _ in range(chance.choice([1, 1, 2])):
        path, old = chance.choice([x for x in paths(data) if not x[0].startswith(fixed)])
        others = [GONE, None, chance.randrange(5), str(chance.randrange(6)), [], {}, -1, "x"]
        if isinstance(old, list):
            others += [[*old, chance.randrange(4)], old[::-1], old * 2] * 2
        elif old in ("identifiable", "not-identifiable", "sufficient-only"):
            others += ["identifiable", "not-identifiable", "necessary"] * 2
        put(data, path, chance.choice(others))
    return data


def assert_true_bounds(claim, sensors, good):
    costs = [Fraction(x) for x in claim.get("costs", [1] * 9)]
    required, forbidden = set(claim.get("required", ())), set(claim.get("forbidden", ()))
    allowed = {s: sum(costs[v] for v in s) for s in good if required <= s and not forbidden & s}
    assert all(
        claim["lower"] is not None and Fraction(claim["lower"]) <= x for x in allowed.values()
    )
    assert claim["upper"] is None or allowed[frozenset(sensors)] == Fraction(claim["upper"])
    assert all(allowed[frozenset(s)] == min(allowed.values()) for s in claim.get("sets", ()))


def identifying_sets(question):
    """By position in the certificate, from the known answers."""
    ours = networkx.Graph(map(tuple, question["edges"]))
    for graph, good in known("trees"):
        for image in networkx.isomorphism.GraphMatcher(graph, ours).isomorphisms_iter():
            if [image[1]] == question["inputs"]:
                return {frozenset(map(image.get, sensors)) for sensors in good}
    raise LookupError


@pytest.mark.parametrize("kind", ["minimize", "compare"])
def test_no_mutation_makes_a_false_claim_pass(kind):
    chance, original, rejected = random.Random(kind), frozen(kind), 0
    good = identifying_sets(original["question"])
    for _ in range(800):
        data = mutated(chance, original)
        try:
            replayed(data)
        except (Rejected, TooLarge, InputError):
            rejected += 1
            continue
        claim, sensors = data["claim"], data["question"]["sensors"]
        if kind == "minimize":
            assert_true_bounds(claim, sensors, good)
            continue
        assert_true_bounds(claim["minima"][0], claim["minima"][0]["sensors"], good)
        assert claim["conclusion"] != "necessary"
        for sensor, verdict in zip(sensors, claim["removals"], strict=True):
            works = frozenset(sensors) - {sensor} in good
            assert verdict in ("unknown", "identifiable" if works else "not-identifiable")
    assert rejected > 600
