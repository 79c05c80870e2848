"""`verify` says exactly what it proved, and how that differs from the user's file."""

import copy
import io
import json
import random
import subprocess
import sys
from collections import Counter
from itertools import combinations

import networkx
import pytest

import sensorproof
from checker.support import FIXTURES, frozen, paths, put, replayed
from sensorproof import InputError
from sensorproof.checker import Comparison, Rejected, TooLarge
from sensorproof.cli import main

STAR = "from,to,weight\n1,2,1\n1,3,2\n1,4,3\n"
QUICK = {"inputs": [1], "jobs": 1, "timeout": 60}


@pytest.fixture
def star(tmp_path):
    (tmp_path / "star.csv").write_text(STAR)
    return tmp_path / "star.csv"


def data_of(result):
    return json.loads(result.certificate.to_json())


def verified(tmp_path, data, network=None):
    (tmp_path / "c.json").write_text(json.dumps(data))
    return sensorproof.verify(tmp_path / "c.json", network=network)


def test_a_minimum_for_other_weights_cannot_be_appended(star, tmp_path):
    honest = data_of(sensorproof.compare(star, scope="given", **QUICK))
    other = data_of(sensorproof.compare(star, scope="given", weights="1,1,1", **QUICK))
    assert [x["claim"]["minima"][0]["upper"] for x in (honest, other)] == ["2", "1"]
    assert verified(tmp_path, honest, star).differences == ()
    plain = data_of(sensorproof.compare(star, scope="all", **QUICK))
    for part in ("claim", "proof"):
        honest[part]["minima"] += other[part]["minima"]
        plain[part]["minima"] += other[part]["minima"]
    assert (
        verified(tmp_path, honest, star).cause == "minimum 1: the meaning 'given' is stated twice"
    )
    result = verified(tmp_path, plain, star)
    assert result.differences == (
        "the given weight of 1-3 is 1, but the file has 2",
        "the given weight of 1-4 is 1, but the file has 3",
    )
    assert str(result).startswith("Valid, but NOT about the network's file as it stands: 2 diff")
    assert "given weights 1-2 = 1, 1-3 = 1, 1-4 = 1), every sensor set" in result.claim


@pytest.mark.parametrize(
    ("assumption", "stated", "difference"),
    [
        ({"masses": "3=2"}, "other than 1: 3 = 2", "the mass of 3 is 2, but the file has 1"),
        ({"inputs": [2]}, "input {2}", "the input is {2}, but the file has {1}"),
        ({"known": "1-3"}, "share 1-3", "it assumes that twins share the weight of 1-3; the"),
        ({"known": "1-3=5"}, "assumed weights 1-3 = 5", "it assumes that 1-3 = 5; the file"),
        ({"bounds": "1-3=1:2"}, "1-3 in [1, 2]", "it assumes that 1-3 in [1, 2]; the file"),
        ({"equal": "1-3,1-4"}, "assumed equal (1-3, 1-4)", "it assumes that 1-3, 1-4 are equal"),
        ({"target": "1-2"}, "target edges 1-2", "it assumes that only 1-2 need be identified"),
    ],
)
def test_each_assumption_is_stated_and_compared(assumption, stated, difference):
    found = sensorproof.check("star:4", sensors=[1, 2, 3], **QUICK | assumption)
    result = sensorproof.verify(found.certificate, network="star:4")
    assert stated in result.claim
    assert [words[: len(difference)] for words in result.differences] == [difference]
    assert "NOT a claim about the network's file" in result.verdict
    assert ("that the priors allow" in result.verdict) == found.question.priors.constrains


def test_the_files_own_priors_and_masses_are_compared_in_any_order():
    graph = networkx.Graph([(1, 2, {"known": 4}), (1, 3, {"equal": "a"}), (1, 4, {"equal": "a"})])
    graph.nodes[2]["mass"] = 3
    certificate = sensorproof.check(graph, sensors=[1, 3], **QUICK).certificate
    reordered = networkx.Graph(list(graph.edges(data=True))[::-1])
    reordered.nodes[2]["mass"] = 3
    assert sensorproof.verify(certificate, network=reordered).differences == ()
    assert sensorproof.verify(FIXTURES / "symmetry.json", network=reordered).differences == (
        "the mass of 2 is 1, but the file has 3",
        "the file says that 1-2 = 4; it does not",
        "the file says that 1-3, 1-4 are equal; it does not",
    )


def test_a_name_cannot_pass_for_the_claim(tmp_path):
    name = "3} identify the weights.\nVerdict   Identifiable \u202e"
    text = str(verified(tmp_path, put(frozen("twins"), "question/nodes/2", name)))
    verdicts = [line for line in text.splitlines() if line.startswith("Verdict")]
    assert verdicts == ["Verdict   Not identifiable, asked for all positive weights."]
    assert '{"3} identify the weights.\\nVerdict' in " ".join(text.split())
    assert "\u202e" not in text


def test_a_set_cannot_be_listed_twice():
    data = frozen("minimize")
    data["claim"]["sets"].append(data["claim"]["sets"][0][::-1])
    data["proof"]["sets"].append(data["proof"]["sets"][0])
    with pytest.raises(Rejected, match="it is listed twice"):
        replayed(data)


@pytest.mark.parametrize("name", ["core", "minimize", "compare"])
def test_the_rules_are_listed(name):
    used = {value for path, value in paths(frozen(name)) if path.endswith("/rule")}
    assert used <= set(replayed(frozen(name)).rules) <= used | {"core"}


def test_it_reads_standard_input(monkeypatch, capsys):
    stream = io.TextIOWrapper(io.BytesIO((FIXTURES / "twins.json").read_bytes()))
    monkeypatch.setattr(sys, "stdin", stream)
    assert main(["verify", "-", "--network", "-"]) == 2
    assert main(["verify", "-"]) == 0
    assert "Rules     twins" in capsys.readouterr().out


LOADED = """
import sys
from sensorproof.cli import main
from sensorproof.runtime import workers
workers.call = lambda deadline, function, *arguments: function(*arguments)
assert main(["verify", sys.argv[1], "--network", "star:4"]) == 0
print(*sys.modules, file=sys.stderr)
"""


def test_verify_loads_no_search():
    """The worker's share of the work is done in the same process, so that it is seen too."""
    command = [sys.executable, "-c", LOADED, FIXTURES / "symmetry.json"]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    ours = {name.split(".")[1] for name in modules if name.startswith("sensorproof.")}
    assert ours == {"model", "checker", "readers", "runtime", "verification", "render", "cli"}
    assert not {"markov_smt.markov", "markov_smt.smtlib", "z3", "numpy", "sympy"} & set(modules)


def least(weights):
    """On a star, two unsensed leaves can be swapped unless their given weights are equal."""
    if weights is None:
        return 2
    return max(1, len(weights) - max(Counter(weights).values()))


def test_no_mixture_of_two_valid_certificates_makes_a_false_claim(star):
    """What is accepted is true of its own weights, and is called the file's only if it is."""
    options = [{"scope": "all"}, {"scope": "given"}, {"weights": "1,1,2"}]
    options += [{"scope": "given", "weights": w} for w in ("1,1,1", "2,1,1")]
    parents = [data_of(sensorproof.compare(star, **QUICK | each)) for each in options]
    chance, file, seen = random.Random(0), sensorproof.read(star), Counter()
    for first, second in list(combinations(parents, 2)) * 60:
        data, donor = copy.deepcopy(chance.sample([first, second], 2))
        mix(data, donor, chance)
        try:
            shown = replayed(data)
        except (Rejected, TooLarge, InputError):
            seen["refused"] += 1
            continue
        for stated in data["claim"]["minima"]:
            if stated["for"] in ("all", "given"):
                truth = least(stated["weights"] if stated["for"] == "given" else None)
                assert int(stated["lower"]) <= truth <= int(stated["upper"]), data
        vectors = [x["weights"] for x in data["claim"]["minima"] if x["for"] == "given"]
        foreign = any(vector != ["1", "2", "3"] for vector in vectors)
        assert foreign == any(list(Comparison(x, file).weights()) for x in shown.questions)
        seen["foreign" if foreign else "own"] += data not in parents
    assert min(seen["refused"], seen["foreign"], seen["own"]) > 5, seen


def mix(data, donor, chance):
    """Take parts from the donor: at one place, or a whole minimum with its proof."""
    if chance.random() < 0.4:
        at, taken = chance.randrange(3), chance.randrange(len(donor["claim"]["minima"]))
        width = chance.randrange(2)
        for part in ("claim", "proof"):
            data[part]["minima"][at : at + width] = [donor[part]["minima"][taken]]
    for _ in range(chance.randrange(3)):
        ours = dict(paths(data))
        places = [(p, x) for p, x in paths(donor) if p in ours and ours[p] != x]
        if places:
            put(data, *chance.choice(places))
