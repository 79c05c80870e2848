"""The reports of `place`, `minimize` and `compare`."""

from dataclasses import replace
from functools import cache, partial

from sensorproof.decide.report.content import check_content, verdict_pens
from sensorproof.maths.exact_numbers import number
from sensorproof.model.question import Scope
from sensorproof.model.result import Verdict
from sensorproof.placement.report import text as words
from sensorproof.placement.report.proof import comparison_proof, minimum_proof
from sensorproof.placement.result import CompareResult, MinimizeResult, Names, PlaceResult
from sensorproof.questions.names import find_edge
from sensorproof.render.command import Command, command_for, listed
from sensorproof.render.content import Content, Exhibit, Table
from sensorproof.render.scene import FORBIDDEN, IDENTIFIABLE, PLAIN, SPARE, Panel, Scene
from sensorproof.render.text import counted, listing

_MOST_NAMES = 24
_NAMES_A_ROW = 10


def placement_content(result: PlaceResult | MinimizeResult | CompareResult) -> Content:
    if isinstance(result, PlaceResult):
        return place_content(result)
    return (
        compare_content(result) if isinstance(result, CompareResult) else minimize_content(result)
    )


def place_content(result: PlaceResult) -> Content:
    content = check_content(result.check)
    groups = [[listing(group, _MOST_NAMES)] for group in result.siblings]
    network, *rest = content.blocks
    blocks = [
        network,
        _sensors("Algorithm 1's sensors", result.sensors),
        Table("Algorithm 1 may leave out any one of each group", ["Siblings"], groups),
        _sets("Sets that Algorithm 1 allows", result.alternatives),
        *rest,
    ]
    command = partial(
        command_for, "place", result.question, [("--all" * bool(result.alternatives),)]
    )
    content = replace(content, blocks=blocks, command=command)
    if result.verdict is not Verdict.IDENTIFIABLE:
        return replace(content, headline=f"Algorithm 1's set. {content.headline}")
    headline, remarks = words.place_headline(result), words.place_remarks(result)
    return replace(content, headline=headline, remarks=remarks)


def minimize_content(result: MinimizeResult) -> Content:
    question, forbidden = result.question, result.sites.forbidden
    scene = replace(_best_scene(result, ""), marked=forbidden, mark=FORBIDDEN)
    best = result.sensors or ()
    needs = [[words.need_phrase(need)] for need in result.needs]
    allowed = question.with_sensors(set(range(len(question.network.nodes))) - forbidden)
    twins = result.twins and Exhibit("Twins that fool every allowed sensor", allowed, result.twins)
    return Content(
        words.minimum_headline(result),
        words.minimize_remarks(result),
        [
            Panel(question, [scene]),
            _minima([result]),
            _sensors("The best set", best if len(best) > _MOST_NAMES else ()),
            _sets("Minimum sets, up to symmetry", result.sets or ()),
            Table("What every identifying set needs", ["A sensor"], needs),
            *filter(None, [twins]),
        ],
        question,
        partial(minimum_proof, result),
        partial(minimize_command, result),
    )


def minimize_command(result: MinimizeResult) -> Command:
    question, sites, files = result.question, result.sites, {}
    if sites.costs:
        rows = [("node", "cost"), *zip(question.network.nodes, sites.costs, strict=True)]
        files["costs.csv"] = "".join(f"{listed(row)}\n" for row in rows)
    options = [
        ("--require", listed(question.names(sorted(sites.required)))),
        ("--forbid", listed(question.names(sorted(sites.forbidden)))),
        ("--costs", "".join(files)),
        ("--all" * (result.sets is not None),),
    ]
    return command_for("minimize", question, options, files)


def compare_content(result: CompareResult) -> Content:
    question = result.question
    scenes, minima = [_rival_scene(result)], _minima(list(result.meanings.values()))
    if (placed := result.algorithm1) is not None:
        spare = {
            question.network.position[removal.sensor]
            for removal in result.removals
            if removal.verdict is Verdict.IDENTIFIABLE
        }
        title, pens = (
            f"Algorithm 1: {counted(len(placed.sensors), 'sensor')}",
            verdict_pens(placed.check),
        )
        scenes.insert(0, Scene(title, set(question.sensors), pens, (), spare, SPARE))
        row = ["Algorithm 1", str(len(placed.sensors)), listing(placed.sensors, _MOST_NAMES)]
        minima = replace(minima, rows=[[*row, placed.evidence or ""], *minima.rows])
    removals = [
        [each.sensor, words.REMOVALS[each.verdict], words.removal_reason(each)]
        for each in result.removals
    ]
    return Content(
        words.compare_headline(result).replace("\n", " "),
        words.compare_remarks(result),
        [
            Panel(question, scenes),
            minima,
            Table("Dropping one sensor", ["Sensor", "Verdict", "Twins without it"], removals),
            *filter(None, [_first_needed(result)]),
        ],
        question,
        partial(comparison_proof, result),
        partial(_compare_command, result),
    )


def _compare_command(result: CompareResult) -> Command:
    question, options = result.question, []
    if list(result.meanings) == [Scope.ALL]:
        options.append(("--for", "all"))
    given = result.meanings.get(Scope.GIVEN, result).question
    if question.weights is None and given.network.joined == question.network.joined:
        options.append(("--weights", listed(given.weights or ())))
    return command_for("compare", question, options)


def _rival_scene(result: CompareResult) -> Scene:
    """The best set found. If that is Algorithm 1's own, that of a weaker meaning shows more."""
    own = None if result.algorithm1 is None else result.algorithm1.sensors
    nodes = result.question.network.nodes
    minima = (each for each in result.meanings.values() if each.question.network.nodes == nodes)
    best = next((each for each in minima if each.sensors not in (own, None)), result.minimum)
    if best.sensors is None:
        return _best_scene(best, "No set is proved")
    name = "Minimum" if best.closed else "Best set found"
    return _best_scene(
        best, f"{name} for {best.question.scope}: {counted(len(best.sensors), 'sensor')}"
    )


def _best_scene(result: MinimizeResult, title: str) -> Scene:
    question, count = result.question, len(result.question.network.edges)
    if result.sensors is None:
        return Scene(title, (), [PLAIN] * count)
    targets = set(question.targets)
    pens = [IDENTIFIABLE if edge in targets else PLAIN for edge in range(count)]
    return Scene(title, set(question.sensors), pens)


def _minima(results: list[MinimizeResult]) -> Table:
    rows = [
        [
            f"Minimum for {result.question.scope}",
            words.bounds_phrase(result),
            listing(result.sensors or (), _MOST_NAMES),
            result.evidence,
        ]
        for result in results
    ]
    amount = "Cost" if results[0].sites.costs else "Size"
    return Table("Sensor sets", ["Placement", amount, "Sensors", "Evidence"], rows)


def _sensors(title: str, names: Names) -> Table:
    starts = range(0, len(names), _NAMES_A_ROW)
    return Table(title, ["Sensors"], [[", ".join(names[k : k + _NAMES_A_ROW])] for k in starts])


def _sets(title: str, sets: tuple[Names, ...]) -> Table:
    return Table(title, ["Sensors"], [[", ".join(names) or "none"] for names in sets])


def _first_needed(result: CompareResult) -> Exhibit | None:
    """The twins that show why one of Algorithm 1's sensors is there."""
    removal = next((removal for removal in result.removals if removal.twins), None)
    if removal is None or removal.twins is None:
        return None
    question = result.question
    network, plain = question.network, cache(number)
    edges = [find_edge(network, ends) for ends in removal.edges]
    first, second = (
        tuple(stated.get(e) or plain(question.nominal(e)) for e in range(len(network.edges)))
        for stated in (dict(zip(edges, vector, strict=True)) for vector in removal.twins)
    )
    rest = question.with_sensors(set(question.sensors) - {network.position[removal.sensor]})
    return Exhibit(f"Twins if sensor {removal.sensor} is dropped", rest, (first, second))
