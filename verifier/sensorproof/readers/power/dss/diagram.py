"""An OpenDSS feeder as a single-line diagram: a node a bus, the source's bus as input.

Names are in lower case and without phases. Reactances are those of the positive sequence, in ohms
where all buses have one voltage and otherwise per unit on 1 MVA.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from sensorproof.model.errors import InputError
from sensorproof.readers.common.draft import Draft
from sensorproof.readers.common.source import Source
from sensorproof.readers.common.values import exact, plural, reciprocal, some
from sensorproof.readers.power.dss.circuit import Circuit
from sensorproof.readers.power.dss.elements import Branch, Element
from sensorproof.readers.power.dss.script import Script
from sensorproof.readers.power.dss.transformers import Transformer
from sensorproof.readers.power.reactances import Value, product

_SAME_LEVEL = Fraction("1.001")  # For squared voltages; a rating over the root of 3 is rounded.
_NEUTRALS = {0, 4}
_BRANCHES = ("line", "transformer", "autotrans")


def read(source: Source) -> Draft:
    script = Script()
    circuit = Circuit().run(script.commands(source))
    _name_missing_buses(circuit)
    wired = [element for element in circuit.elements.values() if element.buses()]
    live = [element for element in wired if element.enabled]
    if not live:
        raise InputError("the script defines no circuit and no lines")
    draft = Draft(nodes=[bus for element in live for bus in element.buses()], notes=script.notes)
    sources = [element for element in live if element.kind == "vsource"]
    draft.inputs = [bus for element in sources if (bus := element.bus(1))]
    _add_branches(draft, circuit, [element for element in live if element.is_series()], sources)
    disabled = sum(element.is_series() and not element.enabled for element in wired)
    draft.left_out(disabled, "element", "disabled")
    draft.notes += circuit.notes()
    buses = set(draft.nodes)
    spellings = sorted(circuit.spellings | {bus.upper() for bus in buses})
    draft.aliases = {each: each.lower() for each in spellings if each.lower() in buses}
    return draft


def _name_missing_buses(circuit: Circuit) -> None:
    for element in circuit.elements.values():
        if element.kind == "gictransformer":
            circuit.remark("these elements are not read", str(element))
        for terminal in range(1, element.terminals + 1) if element.kind in _BRANCHES else ():
            if not element.bus(terminal):
                element.connections[terminal] = f"{element.name}_{terminal}"
                circuit.remark("a terminal that names no bus has one of its own", str(element))


def _add_branches(
    draft: Draft, circuit: Circuit, series: list[Element], sources: list[Element]
) -> None:
    levels = _squared_voltages(series, sources)
    per_unit = bool(levels) and max(levels.values()) > _SAME_LEVEL * min(levels.values())
    between: dict[frozenset[str], list[Branch]] = defaultdict(list)
    opened, unknown = 0, []
    for element in series:
        branches = list(element.branches(circuit.frequency))
        opened += not branches
        if branches and all(branch.phases <= _NEUTRALS for branch in branches):
            circuit.remark("these join only neutrals, and were left out", str(element))
            continue
        if any(not branch.phases <= {1, 2, 3} for branch in branches):
            circuit.remark(
                "these are on none of the nodes 1 to 3, and count as phases", str(element)
            )
        if branches and element.open:
            circuit.remark("these are open in part, and their closed phases count", str(element))
        for branch in branches:
            x = product(branch.x, over=[levels.get(branch.side)]) if per_unit else branch.x
            between[frozenset(branch[:2])].append(branch._replace(x=x))
            unknown += [str(element)] * (x is None)
    for branches in between.values():
        tail, head = branches[0][:2]
        for x in _merged_phases(list(_on_phases(branches)), circuit):
            draft.add_edge(tail, head, {"weight": reciprocal(x)})
    draft.left_out(opened, "element", "open")
    if per_unit:
        draft.notes.append("there are several voltages, so x is per unit on 1 MVA")
    if unknown:
        count = plural(len(unknown), "branch")
        draft.notes.append(f"no reactance is stated, so no weight, for {count} ({some(unknown)})")


def _on_phases(branches: list[Branch]) -> Iterator[Branch]:
    """Windings across two phases as series reactances in the phases, with the same voltage drops.

    One winding has half its x in each of its phases. In open delta each has all of it in the phase
    that it does not share, and in a full delta a third in one phase.
    """
    pairs = {branch.phases for branch in branches if branch.across}
    shared = frozenset.intersection(*pairs) if pairs else frozenset()
    for branch in branches:
        if not branch.across:
            yield branch
        elif len(pairs) == 1:
            yield branch._replace(x=product(branch.x, Fraction(1, 2)))
        elif len(pairs) == 2:
            yield branch._replace(phases=branch.phases - shared)
            yield branch._replace(phases=shared, x=Fraction(0))
        else:
            opposite = frozenset({1, 2, 3}) - branch.phases
            yield branch._replace(phases=opposite, x=product(branch.x, Fraction(1, 3)))


def _merged_phases(branches: list[Branch], circuit: Circuit) -> Iterator[Value]:
    """Branches on the same phases are parallel. Otherwise they are one, of the phases' mean x."""
    if len({branch.phases for branch in branches}) == 1:
        yield from (branch.x for branch in branches)
        return
    circuit.remark("elements on different phases form one edge", "-".join(branches[0][:2]))
    on_phase: dict[int, list[Fraction]] = defaultdict(list)
    for branch in branches:
        if branch.x is None:
            yield None
            return
        for phase in branch.phases:
            on_phase[phase].append(branch.x)
    yield product(
        sum(map(_in_parallel, on_phase.values()), Fraction(0)), over=[Fraction(len(on_phase))]
    )


def _in_parallel(reactances: list[Fraction]) -> Fraction:
    total = sum(1 / x for x in reactances) if all(reactances) else 0
    return 1 / total if total else Fraction(0)


def _squared_voltages(series: list[Element], sources: list[Element]) -> dict[str, Fraction]:
    """The square of each bus's base voltage: a source's, carried through the transformers.

    An island with no source starts from the rating of a transformer in it.
    """
    steps: dict[str, list[tuple[str, Fraction]]] = defaultdict(list)
    for tail, head, ratio in (each for element in series for each in element.squared_ratios()):
        steps[tail].append((head, ratio))
        steps[head].append((tail, 1 / ratio))
    starts = [(s.bus(1), product(*[s.value("basekv", "115")] * 2)) for s in sources]
    starts += [(e.bus(1), e.rated_level()) for e in series if isinstance(e, Transformer)]
    found: dict[str, Fraction] = {}
    for start, level in starts:
        if not level or start in found:
            continue
        found[start], queue = level, [start]
        for bus in queue:
            for other, ratio in steps[bus]:
                if other not in found and exact(found[bus] * ratio):
                    found[other] = found[bus] * ratio
                    queue.append(other)
    return found
