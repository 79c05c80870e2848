"""How `place` scales, how long its certificate takes to verify, and how many minima close.

The comb, a path with single leaves along it, is proved by `check` from one sensor.

python benchmarks/placement.py scaling
python benchmarks/placement.py small [NODES [TIMEOUT]]
"""

import json
import random
import resource
import subprocess
import sys
import time
from collections.abc import Iterator

import networkx

import sensorproof
from sensorproof.checker import establish, load
from sensorproof.decide.portfolio import clear_cache
from sensorproof.model.network import Network

SIZES = (10_000, 100_000)
REPEATS = 3


def tree(shape: str, size: int) -> Network:
    chance = random.Random(size)
    above = {"path": lambda i: i - 1, "comb": lambda i: (i - 1) & ~1, "random": chance.randrange}
    parents = map(above[shape], range(1, size))
    edges = tuple((parent, i) for i, parent in enumerate(parents, 1))
    return Network(tuple(map(str, range(1, size + 1))), edges, (0,))


def measure(shape: str, size: int) -> dict[str, float]:
    """Processor seconds to place within the default timeout, and to read and replay the result."""
    network, started = tree(shape, size), time.process_time()
    if shape == "comb":
        result = sensorproof.check(network, sensors=["1"], jobs=1)
    else:
        result = sensorproof.place(network, jobs=1)
    placing = time.process_time() - started
    assert result.verdict == "identifiable"
    text = result.certificate.to_json()
    del result, network
    started = time.process_time()
    establish(load(text))
    verifying = time.process_time() - started
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {"place": placing, "verify": verifying, "megabytes": megabytes}


def in_new_process(shape: str, size: int) -> dict[str, float]:
    command = [sys.executable, __file__, "measure", shape, str(size)]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(REPEATS)]
    return {key: min(run[key] for run in runs) for key in runs[0]}


def scaling() -> None:
    print("| Tree | 10,000 nodes | 100,000 | Ratio | Verifying | Ratio | Memory |")
    print("|---|---|---|---|---|---|---|")
    for shape in ("random", "path", "comb"):
        small, large = (in_new_process(shape, size) for size in SIZES)
        print(
            f"| {shape} | {small['place']:.2f} s | {large['place']:.2f} s "
            f"| {large['place'] / small['place']:.1f} | {large['verify']:.2f} s "
            f"| {large['verify'] / small['verify']:.1f} "
            f"| {large['megabytes']:.0f} MB |"
        )


def rooted_trees(size: int) -> Iterator[tuple[networkx.Graph, int]]:
    def form(graph: networkx.Graph, node: int, above: int | None) -> tuple[object, ...]:
        return tuple(sorted(form(graph, v, node) for v in graph[node] if v != above))

    for graph in networkx.nonisomorphic_trees(size):
        for root in {form(graph, node, None): node for node in graph}.values():
            yield graph, root


def small(largest: int, timeout: float) -> None:
    print("| Nodes | Rooted trees | Bounds meet | Slowest |\n|---|---|---|---|")
    for size in range(2, largest + 1):
        closed, seconds = [], []
        for graph, root in rooted_trees(size):
            clear_cache()
            started = time.monotonic()
            result = sensorproof.minimize(graph, inputs=[root], timeout=timeout, jobs=1)
            seconds.append(time.monotonic() - started)
            closed.append(result.closed)
            if not result.closed:
                print(f"open: {list(graph.edges)}, input {root}: {result!r}", file=sys.stderr)
        print(f"| {size} | {len(closed)} | {sum(closed)} | {max(seconds):.1f} s |", flush=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["measure", shape, size]:
            print(json.dumps(measure(shape, int(size))))
        case ["small", *given]:
            nodes, timeout = given + ["6", "10"][len(given) :]
            small(int(nodes), float(timeout))
        case ["scaling"] | []:
            scaling()
        case _:
            sys.exit(__doc__)
