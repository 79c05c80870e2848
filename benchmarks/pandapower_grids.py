"""Compare the pandapower reader with pandapower's own branch table: buses, edges, reactances.

Needs pandapower. Usage: python benchmarks/pandapower_grids.py [RANDOM GRIDS]
"""

import random
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import pandapower
import pandapower.networks
from pandapower.converter.pypower import to_ppc
from pandapower.pypower.idx_brch import BR_STATUS, BR_X, F_BUS, T_BUS

from sensorproof import read
from sensorproof.readers.common.values import number

SHIPPED = ("case14", "case33bw", "case118", "create_cigre_network_mv", "mv_oberrhein")


def random_grid(seed: int):
    rng = random.Random(seed)
    net = pandapower.create_empty_network(sn_mva=rng.choice([1, 10, 100]))
    pandapower.create_ext_grid(net, pandapower.create_bus(net, 110, index=7))

    def new_bus(kv):
        index = int(net.bus.index.max()) + rng.randint(1, 3)
        return pandapower.create_bus(net, kv, index=index, in_service=rng.random() > 0.05)

    for _ in range(rng.randint(3, 12)):
        tail, kind, on = rng.choice(list(net.bus.index)), rng.random(), rng.random() > 0.1
        kv, x = net.bus.vn_kv[tail], rng.uniform(0.1, 2)
        alike = [bus for bus in net.bus.index[net.bus.vn_kv == kv] if bus != tail]
        head = rng.choice(alike) if alike and rng.random() < 0.3 else new_bus(kv)
        if kind < 0.45:
            line = pandapower.create_line_from_parameters(
                net, tail, head, 2.5, 0.1, x, 0, 1, parallel=rng.randint(1, 2), in_service=on
            )
            pandapower.create_switch(net, head, line, "l", closed=rng.random() > 0.2)
        elif kind < 0.6:
            pandapower.create_switch(net, tail, head, "b", closed=on, z_ohm=x, in_service=False)
        elif kind < 0.7:
            pandapower.create_impedance(net, tail, head, 0.01, x, sn_mva=40, in_service=on)
        elif kind < 0.9:
            rated = 25, kv * 1.02, kv / 2 * 1.05, 0.4, 6 * x, 0, 0
            pandapower.create_transformer_from_parameters(
                net, tail, new_bus(kv / 2), *rated, parallel=rng.randint(1, 2), in_service=on
            )
        else:
            rated = kv, kv / 2, kv / 4, 60, 30, 20, 10, 11, 12, 0.3, 0.31, 0.32, 0, 0
            pandapower.create_transformer3w_from_parameters(
                net, tail, new_bus(kv / 2), new_bus(kv / 4), *rated, in_service=on
            )
    return net


def susceptances(net) -> dict[frozenset[str], float]:
    """Of each pair of buses, per unit, with pandapower's auxiliary buses eliminated."""
    for table in (net.trafo, net.trafo3w):
        table["tap_pos"], table["i0_percent"], table["pfe_kw"] = table["tap_neutral"], 0.0, 0.0
    options = {"trafo_model": "pi", "init": "flat", "check_connectivity": False}
    branches = to_ppc(net, **options)["branch"].real
    places = net._pd2ppc_lookups["bus"]
    names = {places[bus]: str(bus) for bus in net.bus.index[net.bus.in_service]}
    dead = {places[bus] for bus in net.bus.index[~net.bus.in_service]}
    edges, stars = defaultdict(float), defaultdict(dict)
    for tail, head, x in branches[branches[:, BR_STATUS] > 0][:, [F_BUS, T_BUS, BR_X]]:
        if tail in names and head in names:
            edges[frozenset([names[tail], names[head]])] += 1 / x
        elif not {tail, head} & dead and {tail, head} & names.keys():
            bus, centre = (tail, head) if tail in names else (head, tail)
            stars[centre][names[bus]] = 1 / x
    for legs in stars.values():
        for a, b in ((a, b) for a in legs for b in legs if a < b):
            edges[frozenset([a, b])] += legs[a] * legs[b] / sum(legs.values())
    return edges


def agrees(net, path: Path) -> bool:
    (pandapower.to_excel if path.suffix == ".xlsx" else pandapower.to_json)(net, str(path))
    network, theirs = read(path), susceptances(net)
    levels = set(net.bus.vn_kv[net.bus.in_service])
    base = levels.pop() ** 2 / net.sn_mva if len(levels) == 1 else 1
    ours = {
        frozenset(network.edge_names(edge)): base * float(number(weight))
        for edge, weight in enumerate(network.weights or ())
    }
    return (
        set(network.nodes) == set(map(str, net.bus.index[net.bus.in_service]))
        and ours.keys() == theirs.keys()
        and all(abs(ours[edge] / theirs[edge] - 1) < 1e-9 for edge in ours)
    )


def main(count: int = 100) -> int:
    grids = {name: getattr(pandapower.networks, name)() for name in SHIPPED}
    grids |= {f"seed {seed}": random_grid(seed) for seed in range(count)}
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ["a.json"] * 9 + ["a.xlsx"]]
        wrong = [n for k, (n, net) in enumerate(grids.items()) if not agrees(net, paths[k % 10])]
    print(f"{len(grids) - len(wrong)} of {len(grids)} grids agree with pandapower.", *wrong)
    return int(bool(wrong))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
