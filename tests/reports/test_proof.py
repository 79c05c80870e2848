import pytest

from checker.support import parsed
from reports.pages import check
from sensorproof.checker import NestedStep, Step
from sensorproof.checker.rules import algebra, propagation
from sensorproof.decide.narration import elimination
from sensorproof.decide.narration import steps as proof
from sensorproof.decide.narration.words import WORDS
from sensorproof.questions.build import ask


def told(items):
    for item in items:
        yield f"{item.text} {item.formula}".strip()
        yield from told(item.details)


def story(result, **options):
    return list(
        told(proof.narrate(result.question, parsed(result.certificate.proof["steps"]), **options))
    )


def test_every_rule_of_the_checker_has_words():
    assert WORDS.keys() == {
        rule for rule in Step.RULES.values() if not issubclass(rule, NestedStep)
    }
    assert proof.MOVES.keys() == propagation.MOVES.keys()
    assert elimination.REASONS.keys() == algebra.LINES.keys() | algebra.PREMISES.keys()


def test_propagation_says_what_each_move_gives():
    moves = [["balance", 0], ["onset", 0], ["ohm", 0]]
    steps = [{"rule": "propagate", "input": 0, "moves": moves}]
    assert list(told(proof.narrate(ask("path:3", [1]), parsed(steps)))) == [
        "Propagation of what twins must share, with node 1 driven. This settles edge 1-2.",
        "The balance of flows at node 1 gives the flow on edge 1-2.",
        "The onset of the flow along edge 1-2 gives the weight of edge 1-2.",
    ]


def test_twins_are_told_without_the_steps_that_led_nowhere():
    result = check("fork", [3, 4])
    assert len(result.certificate.proof["steps"]) > 1
    (line,) = told(proof.narrate_certificate(result.certificate))
    assert line.startswith("Twins.")


def test_twins_come_before_the_edges_that_are_settled():
    twins, others = proof.narrate_certificate(check("star:4", [1, 2]).certificate)
    assert twins.text.startswith("Symmetry.")
    assert others.details[0].text.endswith("This settles edge 1-2.")


def test_no_step_is_told_twice_or_in_vain():
    lines = story(check("uneven-legs", [1]))
    assert sum(line.startswith("Propagation") for line in lines) <= 1
    (line,) = story(check("path:4", [4], scope="local"))
    assert line.startswith("The poles.")


def test_a_core_is_told_with_the_names_of_the_whole_network():
    lines = [["equal", [0, 0], None, 2]]
    steps = [
        {"rule": "propagate", "input": 0, "moves": [["balance", 0], ["onset", 0], ["ohm", 0]]},
        {"rule": "core", "nodes": [1, 2], "edges": [1], "sensors": [0], "input": 0}
        | {"steps": [{"rule": "algebra", "lines": lines, "proves": [[0, 0]]}]},
    ]
    *_, core, _, premise, conclusion = told(proof.narrate(ask("path:3", [1]), parsed(steps)))
    assert core.startswith("The core with edge 2-3 meets the rest only at node 2")
    assert core.endswith("This settles edge 2-3.")
    assert premise.endswith("response of node 2 to the input signal, so w(2-3) − v(2-3) = 0")
    assert conclusion == "By (1), w(2-3) = v(2-3)"


@pytest.mark.parametrize(
    ("network", "sensors", "options", "words"),
    [
        ("star:4", [1, 2], {}, "3 → 4, 4 → 3"),
        ("path:5", [1], {"order": 2}, "Out of sight"),
        ("fork", [3, 4], {}, "Two different weight vectors"),
        ("uneven-legs", [1], {}, "The leaf rule"),
        ("baran-wu-33", [1, 4, 7], {}, "Counting the poles below node 4"),
        ("path:4", [3, 4], {"order": 4}, "Elimination"),
        ("path:8", [5, 6], {}, "more poles than the part"),
        ("spider:2,3", [1], {"scope": "almost-all"}, "The tree theorem"),
        ("path:4", [4], {"scope": "local"}, "The poles"),
        ("path:3", [1], {"method": "smt"}, "The plain encoding"),
    ],
)
def test_real_proofs_are_told(network, sensors, options, words):
    assert any(words in line for line in story(check(network, sensors, **options)))


def test_a_long_proof_is_cut_short_and_says_so():
    lines = story(check("path:500", [1]))
    assert len(lines) <= proof.MOST_DETAILS + 2
    assert lines[0].endswith("and 487 more.")
    assert lines[-1].endswith("more moves.")
    assert story(check("star:4", [1, 2]), lines=0)[0].startswith("The certificate holds")
