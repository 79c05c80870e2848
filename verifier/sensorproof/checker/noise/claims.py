"""What the certificates of `minimize --goal` and `check --goal` claim, and whether they show it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from flint import arb, fmpq

from sensorproof.checker.claims import Established
from sensorproof.checker.fields import Rejected, at, entry, exact, fraction, indices, require
from sensorproof.checker.noise.bench import Bench, Multisine
from sensorproof.checker.noise.bounds import Bound, Row
from sensorproof.checker.noise.reach import require_reach
from sensorproof.checker.noise.witnesses import (
    WHOLE,
    Cut,
    Demand,
    Direction,
    NearTwin,
    require_below,
)
from sensorproof.checker.placements.claims import claimed_sites
from sensorproof.checker.records import Record
from sensorproof.checker.wording import edge_name, listed, meaning, setting, some
from sensorproof.model.placement import Sites
from sensorproof.model.question import Question
from sensorproof.model.result import Evidence

Json = Mapping[str, Any]

_UNCLAIMED = "It is not claimed that the set has no near twin."


class GoalMinimumProof(Record):
    """The last of the `bounds` is the lower bound. The upper one needs no data."""

    noun = "proof"

    cuts: tuple[Cut, ...]
    bounds: tuple[Bound, ...]


class GoalProof(Record):
    """A `direction` that misses the goal, a `twin` within the claimed distance, both or neither."""

    noun = "proof"

    direction: Direction | None = None
    twin: NearTwin | None = None


def goal_minimum(question: Question, claim: Json, proof: GoalMinimumProof) -> Established:
    """The sensors reach the goal at the cost `upper`; no allowed set works below `lower`."""
    wanted, sites = _wanted(question), claimed_sites(question, claim)
    served = indices(entry(claim, "served"), len(question.network.edges), "edge")
    require(set(served) <= set(wanted), "a served edge is known, or is no target")
    demand = _demand(question, claim, served)
    lower = lower_bound(proof, sites, len(question.network.nodes))
    upper, sensors = exact(Fraction(sites.cost(question.sensors))), set(question.sensors)
    for key, shown in (("lower", lower), ("upper", upper)):
        require(entry(claim, key) == str(shown), f"the claim's '{key}' is wrong: it is {shown}")
    require(sites.allows(sensors), "the set lacks a required node, or has a forbidden one")
    for number, cut in enumerate(proof.cuts):
        with at(f"cut {number}"):
            cut.check(demand, sites)
    with at("the upper bound"):
        require_reach(demand.bench, served, exact(demand.goal))
    for number, cut in enumerate(proof.cuts):
        filled = sum(part for node, part in cut.parts if node in sensors)
        require(filled >= WHOLE, f"cut {number} shows that the set itself does not work")
    return _bounds_in_words(demand, sites, proof, lower, upper)


def _bounds_in_words(
    demand: Demand, sites: Sites, proof: GoalMinimumProof, lower: fmpq, upper: fmpq
) -> Established:
    """A swap may concern a target that is not served, and the bound then asks more of a set."""
    question = demand.bench.question
    beyond = any(cut.witness.edge not in demand.served for cut in proof.cuts)
    size, prices = ("size", "") if sites.costs is None else ("cost", " at the certificate's prices")
    limits = {"with": sites.required, "without": sites.forbidden}
    kind = " and".join(f" {w} {listed(question, sorted(v))}" for w, v in limits.items() if v)
    where = "one of those weights or of those left out" if beyond else "one of those weights"
    words = (
        f"{_reaches(demand)} The set's {size}{prices} is {upper}. Every set{kind} of a {size} "
        f"below {lower} misses that goal, or has a near twin on {where}. {_UNCLAIMED}"
    )
    gist = (
        f"To measure {_weights(demand)} to {_percent(demand.goal)}"
        f"{', and to tell apart like branches that hold the others' * beyond}, "
        f"{'an allowed' if kind else 'a'} set needs a {size} of at least {lower}. One of {size} "
        f"{upper} reaches that error; it may have a near twin."
    )
    return _established(demand, gist, [words])


def lower_bound(proof: GoalMinimumProof, sites: Sites, count: int) -> fmpq:
    """What follows if the cuts hold."""
    rows: list[Row] = [{v: fmpq(part, WHOLE) for v, part in cut.parts} for cut in proof.cuts]
    spent = fmpq(0)
    for number, bound in enumerate(proof.bounds):
        with at(f"bound {number}"):
            spent, row = bound.check(rows, sites, count)
        rows.append(row)
    return spent + exact(Fraction(sites.cost(sites.required)))


def goal_verdict(question: Question, claim: Json, proof: GoalProof) -> Established:
    """The sensors reach the goal, or a direction or a near twin shows that they do not work."""
    demand, verdict = _demand(question, claim, _wanted(question)), entry(claim, "verdict")
    sensors, words = listed(question, question.sensors), []
    if verdict == "reached":
        require(proof == GoalProof(), "a set that reaches the goal needs no witness")
        require_reach(demand.bench, list(demand.served), exact(demand.goal))
        words += [_reaches(demand), _UNCLAIMED]
    elif verdict == "unknown":
        words.append(f"nothing is claimed of the sensors {sensors}.")
    else:
        require(verdict == "missed", "the verdict is unknown")
        words += [f"the sensors {sensors} do not work.", *_failure(demand, claim, proof)]
    gist = f"The goal of {_percent(demand.goal)} on {_weights(demand)}: {verdict}"
    gist += "; the set may have a near twin." if verdict == "reached" else "."
    return _established(demand, gist, words)


def _established(demand: Demand, gist: str, words: list[str]) -> Established:
    statement, question = " ".join([_setting(demand), *words]), demand.bench.question
    gist += f" This is in the stated experiment, {meaning(question)}."
    return Established(gist, statement, Evidence.CHECKED, [], (question,))


def _failure(demand: Demand, claim: Json, proof: GoalProof) -> list[str]:
    label, words, near = partial(edge_name, demand.bench.question.network), [], False
    if proof.direction is not None:
        with at("the direction"):
            require_below(proof.direction, demand, fmpq(1))
        edge = label(proof.direction.edge)
        words.append(f"The Cramer-Rao error of edge {edge} is above {_percent(demand.goal)}.")
    if proof.twin is not None:
        distance = fraction(entry(claim, "distance"))
        with at("the twin"):
            require(distance > 0, "the distance is not positive")
            require_below(proof.twin, demand, exact(distance) ** 2)
        near, risk = distance <= 1, (arb(exact(distance)) / arb(8).sqrt()).erfc() / 2
        words.append(
            f"Other weights, {_percent(2 * demand.goal)} or more away on edge "
            f"{label(proof.twin.edge)}, move the records by less than {_number(distance)} noise "
            "standard deviations, so any method confuses the two with a probability of at least "
            f"{int(float(100 * risk.lower()))}%, averaged over both."
        )
    require(near or proof.direction is not None, "no witness shows that the set fails")
    return words


def _wanted(question: Question) -> list[int]:
    return [edge for edge in question.targets if edge not in question.priors.known]


def _demand(question: Question, claim: Json, served: Sequence[int]) -> Demand:
    if question.weights is None or question.order is not None:
        raise Rejected("a goal needs given weights, and the whole response")
    goal = fraction(entry(claim, "goal"))
    require(0 < goal < 1, "the goal is not between 0 and 1")
    with at("the experiment"):
        experiment = Multisine.from_json(entry(claim, "experiment"))
        experiment.vet()
    return Demand(Bench(question, experiment), goal, served)


def _setting(demand: Demand) -> str:
    run = demand.bench.experiment
    low, high = (f(run.harmonics) * run.rate / run.samples for f in (min, max))
    return (
        f"{setting(demand.bench.question)}, drive each input in turn with "
        f"{len(run.harmonics)} sines from {_number(low, 3)} to {_number(high, 3)} Hz, of RMS "
        f"{_number(run.amplitude)} in all, and take {run.samples} samples of the steady state at "
        f"{_number(run.rate)} Hz, with Gaussian noise of standard deviation {_number(run.noise)}. "
        "Then"
    )


def _weights(demand: Demand) -> str:
    question = demand.bench.question
    noun = "weights" if question.priors.targets is None else "target weights"
    return f"{len(demand.served)} of the {len(_wanted(question))} unknown {noun}"


def _reaches(demand: Demand) -> str:
    question = demand.bench.question
    others = sorted(set(_wanted(question)).difference(demand.served))
    left_out = some(edge_name(question.network, edge) for edge in others)
    return (
        f"the sensors {listed(question, question.sensors)} give {_weights(demand)} a Cramer-Rao "
        f"error of at most {_percent(demand.goal)}{f', leaving out {left_out}' * bool(others)}."
    )


def _number(value: Fraction, digits: int = 6) -> str:
    """A rounded figure says so, or it would state a bound that was not proved.

    >>> print(_number(Fraction(1, 20)), _number(Fraction(5000001, 10**8)), sep=", ")
    0.05, about 0.05
    """
    if not 1e-300 < value < 1e300:
        return f"about {arb(exact(value)).str(digits, radius=False)}"
    text = f"{float(value):.{digits}g}"
    return text if Fraction(text) == value else f"about {text}"


def _percent(share: Fraction) -> str:
    return f"{_number(100 * share)}%"
