"""The network that the OpenDSS engine builds from a script, from its own admittance matrices."""

import os
from collections import defaultdict
from itertools import combinations

import numpy
import opendssdirect as dss

from readers.networks import weights
from sensorproof.readers import read

CONTROLS = ("SwtControl", "Recloser", "Relay", "Fuse")
TOLERANCE = 1e-4  # The engine adds a millionth to admittances so that nothing floats.


def differences(path):
    """Where the reader and the engine disagree, in words; a note excuses nothing."""
    network = read(path)
    ours = {edge: weight and float(1 / weight) for edge, weight in weights(network).items()}
    buses, theirs = solved(path)
    found = [f"bus {bus}" for bus in sorted(buses ^ set(network.nodes))]
    found += [f"edge {edge}" for edge in sorted(ours.keys() ^ theirs.keys())]
    for edge in sorted(ours.keys() & theirs.keys()):
        if abs((ours[edge] or 0) - theirs[edge]) > TOLERANCE * abs(theirs[edge]):
            found.append(f"x of {edge} is {ours[edge]}, not {theirs[edge]}")
    return found


def solved(path):
    """The buses, and each edge's reactance."""
    folder = os.getcwd()
    try:
        dss.Text.Command(f'Redirect "{path}"')
        dss.Text.Command("Solve")
    finally:
        os.chdir(folder)
    if not dss.Solution.Converged():  # The engine then stops before its controls act.
        dss.Solution.CheckControls()
        dss.Solution.SampleDoControlActions()
    dss.Solution.BuildYMatrix(1, True)
    buses, branches, steps = set(), [], []
    dss.Vsources.First()
    starts = [(dss.CktElement.BusNames()[0].partition(".")[0], dss.Vsources.BasekV())]
    for name in dss.Circuit.AllElementNames():
        dss.Circuit.SetActiveElement(name)
        kind, ends = (
            name.partition(".")[0],
            [b.partition(".")[0] for b in dss.CktElement.BusNames()],
        )
        if not dss.CktElement.Enabled() or kind in CONTROLS:
            continue
        buses.update(ends)
        if len(set(ends)) > 1:
            if kind == "Transformer":
                kvs = _listed("kvs")
                starts.append((ends[0], kvs[0] * (3 / dss.CktElement.NumPhases()) ** 0.5))
                steps += [(ends[0], end, kv / kvs[0]) for end, kv in zip(ends, kvs, strict=True)]
                branches += _transformer(ends)
            elif kind in ("Line", "Reactor"):
                steps.append((*ends, 1))
                branches += _series(ends)
    return buses, _merged(branches, steps, starts)


def _listed(name):
    return [float(x) for x in dss.Properties.Value(name).strip("[] ").replace(",", " ").split()]


def _closed_admittances():
    """The open conductors, and the admittances with all of them closed."""
    element = dss.CktElement
    places = [
        (t + 1, k + 1) for t in range(element.NumTerminals()) for k in range(element.NumPhases())
    ]
    opened = {place for place in places if element.IsOpen(*place)}
    for place in opened:
        element.Close(*place)
    if opened:
        name = element.Name()
        dss.Solution.BuildYMatrix(1, True)
        dss.Circuit.SetActiveElement(name)
    y = numpy.array(element.YPrim()).view(complex)
    return opened, y.reshape(2 * [round(len(y) ** 0.5)])


def _series(ends):
    size, nodes = dss.CktElement.NumConductors(), dss.CktElement.NodeOrder()
    opened, y = _closed_admittances()
    closed = [k for k in range(size) if not {(1, k + 1), (2, k + 1)} & opened]
    phases = [k for k in closed if {nodes[k], nodes[size + k]} <= {1, 2, 3}]
    if not phases:
        return []
    carrying = phases + [k for k in closed if nodes[k] == nodes[size + k] == 0]
    z = numpy.linalg.inv(-y[:size, size:])[numpy.ix_(carrying, carrying)]
    x = numpy.linalg.inv(numpy.linalg.inv(z)[: len(phases), : len(phases)]).imag
    mutual = (x.sum() - x.trace()) / max(x.size - len(x), 1)
    return [(*ends, x.trace() / len(x) - mutual, ends[0], {nodes[k] for k in phases})]


def _transformer(ends):
    """A short-circuit test of two windings; for three, the engine's own table of such tests."""
    count, size = dss.CktElement.NumPhases(), dss.CktElement.NumConductors()
    phases = set(dss.CktElement.NodeOrder()[:count])
    opened, y = _closed_admittances()
    live = [k for k in range(len(ends)) if any((k + 1, j + 1) not in opened for j in range(count))]
    if len(ends) == 2:
        volts = numpy.exp(-2j * numpy.pi / 3 * numpy.arange(count))
        tests = {(0, 1): (volts[0] / (y[0, :count] @ volts)).imag}
    else:
        ohms = 10 * _listed("kvs")[0] ** 2 / _listed("kvas")[0]
        tests = dict(
            zip(combinations(range(3), 2), ohms * numpy.array(_listed("xscarray")), strict=True)
        )
    if len(live) == 3:
        ab, ac, bc = tests.values()
        y = numpy.linalg.inv([[ab, (ab + ac - bc) / 2], [(ab + ac - bc) / 2, ac]])
        tests = {(0, 1): 1 / y[0].sum(), (0, 2): 1 / y[1].sum(), (1, 2): -1 / y[0, 1]}
    assert size == count + 1
    return [(ends[i], ends[j], tests[i, j], ends[0], phases) for i, j in combinations(live, 2)]


def _merged(branches, steps, starts):
    """On each phase admittances add, and an edge has the mean of its phases' reactances.

    Among several voltages, an island that has none has no reactance per unit, which is given as 0.
    """
    levels = {}
    for start, level in starts:
        sweeps = 0 if start in levels else len(steps)
        levels.setdefault(start, level)
        for tail, head, ratio in steps * sweeps:
            if (tail in levels) != (head in levels):
                levels.setdefault(tail, levels.get(head, 0) / ratio)
                levels.setdefault(head, levels[tail] * ratio)
    per_unit = max(levels.values()) > 1.0005 * min(levels.values())
    edges = defaultdict(lambda: defaultdict(float))
    for tail, head, x, side, phases in branches:
        for phase in phases:
            edges["-".join(sorted([tail, head]))][phase] += (
                levels.get(side, 0) ** 2 if per_unit else 1
            ) / x
    return {edge: numpy.mean([y and 1 / y for y in ys.values()]) for edge, ys in edges.items()}
