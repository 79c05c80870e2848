"""The reports of `batch`, `search` and `atlas`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from sensorproof.model.question import Question
from sensorproof.model.result import Evidence, Verdict, weakest
from sensorproof.render.content import Card, Cell, Content, Table, content_of
from sensorproof.render.scene import PLAIN, Panel, Scene
from sensorproof.render.text import MEANINGS, counted
from sensorproof.sweep.result import Atlas, Case, Conclusion, SearchResult, Summary, Tally

MOST_EXAMPLES = 4

_EVIDENCE = {
    Evidence.CHECKED: "Each verdict was checked exactly, or follows from one that was.",
    Evidence.SOLVER: "Some verdicts rest on an SMT solver's unsat; each line says which.",
    Evidence.PROBABILISTIC: "Some verdicts rest on random evaluation; each line says which.",
}


def counts_phrase(tally: Tally) -> str:
    errors = f", {counted(tally.errors, 'error')}" if tally.errors else ""
    return (
        f"{tally.identifiable:,} identifiable, {tally.not_identifiable:,} not identifiable, "
        f"{tally.unknown:,} unknown{errors}"
    )


@content_of.register
def _batch_content(tally: Tally) -> Content:
    lines = [f"{counted(tally.questions, 'question')}: {counts_phrase(tally)}."]
    if tally.resumed:
        lines.append(f"Kept {tally.resumed:,} from an earlier run.")
    if tally.unknown:
        lines.append("Run again with a longer --timeout to retry the unknown ones.")
    return Content("\n".join(lines))


@content_of.register
def _search_content(result: SearchResult) -> Content:
    graphs = counted(result.searched, "graph")
    if (found := result.counterexample) is not None:
        network, content = found.question.network, content_of(found)
        edges = ", ".join(map(network.edge_label, range(len(network.edges))))
        headline = f"Refuted, after {graphs}, on the edges {edges}. {content.headline}"
        return replace(content, headline=headline, command=None)
    if result.undecided:
        return Content(f"Unknown: the rule stays open on {len(result.undecided):,} of {graphs}.")
    remark = "Evidence", _EVIDENCE[result.evidence or Evidence.CHECKED]
    return Content(f"Holds: the rule's sensors identify the weights on all {graphs}.", [remark])


@content_of.register
def _atlas_content(atlas: Atlas) -> Content:
    tables = [_sizes_table(atlas), _cost_table(atlas)]
    return Content(
        _headline(atlas), _findings(atlas), tables, cards=lambda: list(map(_card, atlas.graphs))
    )


def _card(graph: Summary) -> Card:
    network, placed = graph.network, graph.algorithm1
    pens = [PLAIN] * len(network.edges)
    scenes = [Scene(f"Algorithm 1: {len(placed)}", placed, pens)] if placed else []
    scenes.append(Scene(f"Minimum: {_bounds(graph)}", graph.minimum or (), pens))
    return Card(
        network.name,
        f"{len(network.nodes)} nodes",
        [graph.conclusion.replace("-", " "), *["open"] * bool(graph.open)],
        Panel(Question(network, network.inputs, ()), scenes, edge_length=28 if placed else 52),
        _details(graph),
    )


def _details(graph: Summary) -> Content:
    holding, failing, unknown = (graph.counts[verdict] for verdict in Verdict)
    lists = [
        ("Identify", graph.minimal, ", and their supersets"),
        ("Fail", graph.maximal, ", and their subsets"),
        ("Rigid", graph.rigid, " fail with no symmetry left"),
        ("Open", graph.open, ""),
    ]
    labels, tables = graph.edges.split(", "), []
    for sensors, twins in graph.twins.items():
        rows: list[Sequence[Cell]] = list(zip(labels, *twins, strict=True))
        tables.append(Table(f"Twins of {graph.braces(sensors)}", ["edge", "weights", "twin"], rows))
    return Content(
        f"{holding} sets identify, {failing} fail{f', {unknown} open' * bool(unknown)}; "
        f"{graph.evidence}",
        [(key, " ".join(map(graph.braces, sets)) + rest) for key, sets, rest in lists if sets],
        tables,
    )


def _headline(atlas: Atlas) -> str:
    trees = sum(graph.network.is_tree for graph in atlas.graphs)
    orders = "" if atlas.order is None else f", from orders 0..{atlas.order}"
    return (
        f"Algorithm 1 is necessary on {len(atlas.concluded(Conclusion.NECESSARY)):,} of "
        f"{counted(trees, 'rooted tree')} of up to {atlas.nodes} nodes, "
        f"{MEANINGS[atlas.scope]}{orders}."
    )


def _sizes_table(atlas: Atlas) -> Table:
    keys = ["nodes", "graphs", "necessary", "sufficient_only", "undecided"]
    keys += ["insufficient"] * bool(atlas.concluded(Conclusion.INSUFFICIENT))
    keys += ["questions", "identifiable", "unknown"]
    rows = [[f"{size[key]:,}" for key in keys] for size in atlas.sizes]
    return Table("By size", [key.replace("_", " ") for key in keys], rows)


def _cost_table(atlas: Atlas) -> Table:
    rows = [
        [
            *(f"{size[key]:,}" for key in ("nodes", "questions", "asked")),
            f"{size['seconds']:,.1f} s",
        ]
        for size in atlas.sizes
    ]
    for size in atlas.forecast:
        hours = " to ".join(f"{float(f'{size[end]:.2g}'):,.10g}" for end in ("low", "high"))
        rows.append([str(size["nodes"]), f"{size['questions']:,}", "", f"{hours} h, estimated"])
    return Table("Cost", ["nodes", "questions", "asked", "core time"], rows)


def _findings(atlas: Atlas) -> list[tuple[str, str]]:
    return [
        (
            "Terms",
            "Necessary: no smaller set works. Sufficient only: a smaller set does. "
            "Sets are counted up to symmetry.",
        ),
        ("Saving", _saving(atlas)),
        ("Smallest", _smallest(atlas)),
        ("Rigid", _rigid(atlas)),
        ("Cycles", _cycles(atlas)),
        ("Open", _open(atlas)),
        ("Evidence", _EVIDENCE[weakest(graph.evidence for graph in atlas.graphs)]),
    ]


def _some(examples: Sequence[str]) -> str:
    rest = len(examples) - MOST_EXAMPLES
    return "; ".join(examples[:MOST_EXAMPLES]) + (f"; and {rest:,} more" if rest > 0 else "")


def _comparison(graph: Summary) -> str:
    fewer, placed = graph.braces(graph.minimum or ()), graph.braces(graph.algorithm1 or ())
    return f"{graph.network.name} ({graph.edges}), {fewer} instead of {placed}"


def _cases(cases: Sequence[Case]) -> str:
    examples = []
    for graph, group in groupby(cases, lambda case: case[0]):
        sets = " or ".join(graph.braces(sensors) for _, sensors in group)
        examples.append(f"{graph.network.name} ({graph.edges}) with {sets}")
    return f"{len(cases[0][0].network.nodes)} nodes: {_some(examples)}"


def _saving(atlas: Atlas) -> str:
    if not (best := atlas.largest_saving):
        return "No tree is proved to do with fewer sensors than Algorithm 1 places."
    most = max(len(g.algorithm1) - g.lower for g in atlas.graphs if g.algorithm1 and g.lower)
    doubt = f" Open questions could raise it to {most}." if most > best[0].saving else ""
    examples = _some([_comparison(graph) for graph in best])
    return f"The largest is {counted(best[0].saving, 'sensor')}: {examples}.{doubt}"


def _smallest(atlas: Atlas) -> str:
    if not (first := atlas.smallest_not_necessary):
        return ""
    examples = _some([_comparison(graph) for graph in first])
    return f"Algorithm 1 is first not necessary at {len(first[0].network.nodes)} nodes: {examples}."


def _rigid(atlas: Atlas) -> str:
    first, sensed = atlas.smallest_rigid(), atlas.smallest_rigid(input_sensed=True)
    if not first:
        return "No set that breaks every symmetry is proved to fail."
    text = f"Sets that leave no symmetry can still fail, first at {_cases(first)}."
    if not sensed:
        return f"{text} None with the input sensed is proved to fail."
    return text if sensed == first else f"{text} With the input sensed, at {_cases(sensed)}."


def _cycles(atlas: Atlas) -> str:
    if not (cyclic := atlas.concluded(Conclusion.NOT_A_TREE)):
        return ""
    some, none = sum(bool(g.minimal) for g in cyclic), sum(g.impossible for g in cyclic)
    return (
        f"Of {counted(len(cyclic), 'rooted graph')} with a cycle, {some:,} can be identified, "
        f"and {none:,} cannot even with every node sensed."
    )


def _open(atlas: Atlas) -> str:
    if not (graphs := [graph for graph in atlas.graphs if graph.open]):
        return "Nothing."
    count = sum(len(graph.open) for graph in graphs)
    text = f"{counted(count, 'question')} on {counted(len(graphs), 'graph')}."
    loose = [g for g in graphs if not g.closed]
    if not loose:
        return f"{text} No minimum depends on them. A longer --timeout retries them."
    bounds = [f"{g.network.name} ({g.edges}), {_bounds(g)}" for g in loose]
    return f"{text} The minimum is open on {_some(bounds)}. A longer --timeout retries them."


def _bounds(graph: Summary) -> str:
    if graph.impossible:
        return "no set works"
    if graph.minimum is None:
        return f"at least {graph.lower}, if any"
    upper = len(graph.minimum)
    return str(upper) if upper == graph.lower else f"{graph.lower} to {upper}"
