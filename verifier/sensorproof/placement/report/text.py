"""The results of `place`, `minimize` and `compare`: the answer, why, and what to do next."""

import math
from collections import Counter
from collections.abc import Sequence

from sensorproof.decide.report.text import easier_questions
from sensorproof.model.placement import Conclusion, Cost
from sensorproof.model.question import Question, Scope
from sensorproof.model.result import Evidence, Verdict, weakest
from sensorproof.model.switches import closed_switches
from sensorproof.placement.report.conditions import shape_sentence
from sensorproof.placement.result import (
    CompareResult,
    MinimizeResult,
    Names,
    Need,
    PlaceResult,
    Removal,
)
from sensorproof.render.text import (
    MOST_ROWS,
    counted,
    evidence_sentence,
    listing,
    meaning,
    paragraphs,
    remarks,
    series,
    short,
    table,
    text_of,
    twins_table,
)

_MOST_NEEDS = 4
_MOST_SENSORS = 60

_ALGORITHM = (
    "Seen from the input, it senses the input and all but one child of every node. The readings "
    "then give each weight in turn."
)
_GIVEN_UP = {
    Scope.ALL: "",
    Scope.ALMOST_ALL: "special weights, such as equal ones, may still have twins",
    Scope.LOCAL: "finitely many other weight vectors may fit the same data",
    Scope.GIVEN: "other weights than these may have twins",
}
REMOVALS = {
    Verdict.NOT_IDENTIFIABLE: "needed",
    Verdict.IDENTIFIABLE: "can be dropped",
    Verdict.UNKNOWN: "unknown",
}


def _amount(cost: Cost) -> str:
    """A cost as a decimal, where that is exact."""
    terminates = 10**15 % cost.denominator == 0 and len(str(cost)) < 15
    return f"{float(cost):.15g}" if cost.denominator > 1 and terminates else str(cost)


def _asked(question: Question) -> str:
    order = question.truncation
    return meaning(question) + ("" if order is None else f", from orders 0..{order}")


def _weights(question: Question) -> str:
    which = "the weights" if question.priors.targets is None else "the target weights"
    return f"{which}, {_asked(question)}"


def _all_of(sensors: Names) -> str:
    rest = "; --json lists them all" if len(sensors) > _MOST_SENSORS else ""
    return listing(sensors, _MOST_SENSORS) + rest if sensors else "none"


def _braces(names: Sequence[str]) -> str:
    return "{" + listing(names, 6) + "}"


def _sets(sets: Sequence[Names]) -> str:
    return "\n".join(f"  {', '.join(names) or 'no sensor'}" for names in sets)


def place_headline(result: PlaceResult) -> str:
    verb = "determines" if len(result.sensors) == 1 else "determine"
    size = counted(len(result.sensors), "sensor")
    return f"Algorithm 1 places {size}, which {verb} {_weights(result.question)}."


def _switches_sentence(question: Question) -> str:
    network = question.network
    names = [network.edge_label(edge) for edge in closed_switches(network)]
    if not names or question.scope is Scope.GIVEN:
        return ""
    return (
        f"A closed switch counts as an edge of finite weight here ({listing(names, 4)}). With its "
        "ends as one node the same set may fail; --for given places sensors for that."
    )


def place_remarks(result: PlaceResult) -> list[tuple[str, str]]:
    return [
        ("Sensors", _all_of(result.sensors)),
        ("Why", _ALGORITHM),
        ("Choice", _choice_sentence(result)),
        ("Switches", _switches_sentence(result.question)),
        ("Evidence", evidence_sentence(result.evidence, result.question, result.check.error_bound)),
        (
            "Next",
            "sensorproof compare shows whether fewer would do." if len(result.sensors) > 1 else "",
        ),
    ]


@text_of.register
def place_text(result: PlaceResult) -> str:
    if result.verdict is not Verdict.IDENTIFIABLE:
        size = counted(len(result.sensors), "sensor")
        return paragraphs(f"Algorithm 1 places {size}.", str(result.check))
    return paragraphs(
        place_headline(result), _sets(result.alternatives), remarks(place_remarks(result))
    )


def _choice_sentence(result: PlaceResult) -> str:
    if not result.siblings:
        return ""
    digits = sum(math.log10(len(group)) for group in result.siblings)
    total = f"over 10^{int(digits)}" if digits > 9 else str(math.prod(map(len, result.siblings)))
    shown = len(result.alternatives)
    rest = "" if str(shown) == total else f"; {shown} are listed" if shown else "; --all lists them"
    return f"Any child may be the one left out, which gives {total} sets{rest}."


def bounds_phrase(result: MinimizeResult) -> str:
    if result.lower is None:
        return "none works"
    if result.upper is None:
        return f"{_amount(result.lower)} or more"
    return _amount(result.lower) + ("" if result.closed else f" to {_amount(result.upper)}")


def minimum_headline(result: MinimizeResult) -> str:
    weights, sites = _weights(result.question), result.sites
    if result.lower is None:
        return f"No {'allowed ' * bool(sites.forbidden)}sensor set determines {weights}."
    if sites.costs:
        amount = f"a cost of {bounds_phrase(result)}"
    else:
        amount = f"{bounds_phrase(result)} sensor{'s' * (result.upper != 1)}"
    if result.sensors is None:
        return f"Unknown: no set was proved to determine {weights}; it takes {amount}."
    word = "Minimum" if result.closed else "Bounds"
    return f"{word}: it takes {amount} to determine {weights}."


def need_phrase(need: Need) -> str:
    """Where a sensor must be."""
    if not any(need.groups):
        return "at a node that tells one pair of twins apart, and no node does"
    if len(need.groups) == 1:
        return f"at {series(need.groups[0], 'or')}"
    roots, leaves = [group[0] for group in need.groups], max(map(len, need.groups)) == 1
    if len(roots) == 2:
        where = "at" if leaves else "in the branch that starts at"
        return f"{where} {series(roots, 'or')}, which are interchangeable"
    where = "at all but one of the interchangeable nodes"
    where = where if leaves else "in all but one of the branches that start at"
    return f"{where} {series(roots)}"


def _needs_sentence(result: MinimizeResult) -> str:
    """A need that most nodes meet is told by the few that do not."""
    nodes, phrases, failing = result.question.network.nodes, [], []
    for need in result.needs[:_MOST_NEEDS]:
        if len(need.groups) > 1 or 2 * len(need.groups[0]) <= len(nodes):
            phrases.append(f"a sensor {need_phrase(need)}")
        elif len(need.groups[0]) < len(nodes):
            inside = set(need.groups[0])
            failing.append(_braces([name for name in nodes if name not in inside]))
    parts = [f"Any set that works has {'; and '.join(phrases)}."] * bool(phrases)
    if failing:
        parts.append(f"{'The set' if len(failing) == 1 else 'Each of'} {series(failing)} fails.")
    if (more := len(result.needs) - _MOST_NEEDS) > 0:
        parts.append(f"--json lists {counted(more, 'more such need')}.")
    return " ".join(parts)


def _why_sentence(result: MinimizeResult) -> str:
    if result.needs and not result.needs[0].groups[0]:
        return "Even with every node sensed, different weights give the same readings."
    needs, lesser = _needs_sentence(result), "cheaper" if result.sites.costs else "smaller"
    if result.impossible:
        return f"{needs} The forbidden nodes rule that out.".lstrip()
    if not result.needs:
        return "The required sensors set the lower bound." * bool(result.sites.required)
    if result.closed:
        return f"No {lesser} set works. {needs or 'Without a sensor nothing is seen.'}"
    bound = "" if result.sensors is None else "The upper bound is a set that is proved to work. "
    if not needs:
        return f"{bound}The lower bound says only that some sensor is needed."
    return f"{bound}For the lower bound: {needs[0].lower()}{needs[1:]}"


def _open_sentence(result: MinimizeResult) -> str:
    if result.closed or result.impossible:
        return ""
    parts = ["The search was interrupted."] * result.interrupted
    if sets := list(map(_braces, result.undecided[:3])):
        parts.append(f"It is undecided whether {series(sets, 'or')} would do.")
    return " ".join(parts)


def _evidence_sentence(result: MinimizeResult) -> str:
    sentence = evidence_sentence(result.evidence, result.question, result.error_bound)
    if result.closed or result.impossible:
        return sentence
    subject = "The lower bound only" if result.sensors is None else "Both bounds"
    return f"{subject}: {sentence[0].lower()}{sentence[1:]}"


def _listing_sentence(result: MinimizeResult) -> str:
    if result.sets is None or result.impossible:
        return ""
    if not result.closed:
        return "None are listed, because the bounds did not meet."
    rest = "there is no other" if result.complete else "there may be others"
    return f"{counted(len(result.sets), 'minimum set')} up to symmetry; {rest}."


def _next_sentence(result: MinimizeResult, alone: bool = True) -> str:
    """`alone` is false where the other meanings stand beside this one."""
    question = result.question
    easier = easier_questions(question) if alone and not result.closed else ""
    if result.impossible and any(len(need.groups) > 1 for need in result.needs):
        return "Allow more nodes: interchangeable ones look alike at almost all weights."
    if result.impossible:
        return easier
    if not result.closed:
        return f"{easier} A longer --timeout may narrow the bounds.".lstrip()
    noise = (
        "This assumes exact readings; sensorproof precision shows what noise leaves of each weight."
    )
    return noise if any(question.network.weights or ()) else ""


def minimize_remarks(result: MinimizeResult) -> list[tuple[str, str]]:
    given_up = "" if result.sensors is None else _GIVEN_UP[result.question.scope]
    return [
        ("Sensors", "" if result.sensors is None else _all_of(result.sensors)),
        ("Sets", _listing_sentence(result)),
        ("Why", _why_sentence(result)),
        ("Open", _open_sentence(result)),
        ("Given up", given_up and f"{given_up.capitalize()}."),
        ("Switches", _switches_sentence(result.question)),
        ("Evidence", _evidence_sentence(result)),
        ("Next", _next_sentence(result)),
    ]


@text_of.register
def minimize_text(result: MinimizeResult) -> str:
    lists = _sets(result.sets or ()), twins_table(result.question, result.twins)
    return paragraphs(minimum_headline(result), *lists, remarks(minimize_remarks(result)))


def compare_headline(result: CompareResult) -> str:
    placed, minimum, asked = result.algorithm1, result.minimum, _asked(result.question)
    if placed is None:
        return f"Algorithm 1 does not apply: the network is no tree.\n{minimum_headline(minimum)}"
    size = counted(len(placed.sensors), "sensor")
    if placed.verdict is Verdict.UNKNOWN:
        return f"Algorithm 1's set of {size} was neither proved nor refuted."
    if placed.verdict is Verdict.NOT_IDENTIFIABLE:
        return f"Algorithm 1's set of {size} is not sufficient {asked}."
    return {
        Conclusion.NECESSARY: f"Algorithm 1 is sufficient and necessary {asked}: it uses {size}.",
        Conclusion.SUFFICIENT_ONLY: f"Algorithm 1 is sufficient, not necessary, {asked}: "
        f"{minimum.upper} sensor{'s' * (minimum.upper != 1)} will do, not {len(placed.sensors)}.",
        Conclusion.UNDECIDED: f"Algorithm 1 is sufficient {asked}, with {size}; "
        "whether fewer will do is open.",
    }[result.conclusion]


def removal_reason(removal: Removal) -> str:
    if not removal.twins:
        return ""
    columns = [row for row in zip(removal.edges, *removal.twins, strict=True) if row[1] != row[2]]
    edges = listing(["-".join(ends) for ends, _, _ in columns], 4)
    values = [
        ", ".join(short(a) for _, a, _ in columns),
        ", ".join(short(b) for _, _, b in columns),
    ]
    brief = len(columns) <= 4 and len(values[0] + values[1]) <= 40
    return f"({values[0]}) and ({values[1]}) on {edges}" if brief else f"they differ on {edges}"


def _removals_table(removals: Sequence[Removal]) -> str:
    if not 0 < len(removals) <= MOST_ROWS:
        return ""
    rows = [(x.sensor, REMOVALS[x.verdict], removal_reason(x)) for x in removals]
    return table(("its sensor", "verdict", "twins without it" * any(row[2] for row in rows)), rows)


def _removals_sentence(removals: Sequence[Removal]) -> str:
    if len(removals) <= MOST_ROWS:
        return ""
    counts = Counter(removal.verdict for removal in removals)
    tally = ", ".join(f"{counts[verdict]} {word}" for verdict, word in REMOVALS.items())
    return f"One at a time: {tally}. --json has each verdict, with its twins."


def _meanings_table(result: CompareResult) -> str:
    rows = [
        (scope.value, bounds_phrase(found), listing(found.sensors or (), 4), _GIVEN_UP[scope])
        for scope, found in result.meanings.items()
    ]
    return table(("--for", "minimum", "best set", "given up" * any(row[3] for row in rows)), rows)


def compare_remarks(result: CompareResult) -> list[tuple[str, str]]:
    parts: list[MinimizeResult | Removal] = [*result.meanings.values(), *result.removals]
    bases = [part.evidence or Evidence.CHECKED for part in parts]
    error = sum(part.error_bound or 0 for part in parts)
    return [
        ("Placed", _all_of(result.algorithm1.sensors) if result.algorithm1 is not None else ""),
        ("Shape", shape_sentence(result)),
        ("Removals", _removals_sentence(result.removals)),
        ("Why", _why_sentence(result.minimum)),
        ("Open", _open_sentence(result.minimum)),
        ("Switches", _switches_sentence(result.question)),
        ("Evidence", evidence_sentence(weakest(bases), result.question, error)),
        ("Next", _next_sentence(result.minimum, len(result.meanings) == 1)),
    ]


@text_of.register
def compare_text(result: CompareResult) -> str:
    tables = (
        twins_table(result.question, result.minimum.twins),
        _removals_table(result.removals),
        _meanings_table(result),
    )
    return paragraphs(compare_headline(result), *tables, remarks(compare_remarks(result)))
