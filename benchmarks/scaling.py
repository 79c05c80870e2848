"""Time small cores hung from large trees, and the start of the command.

    python benchmarks/scaling.py

Each time is the median of several runs with an empty cache and a worker that is already running.
The host tree is random and sensed everywhere, so that its own weights are settled.
"""

import random
import statistics
import subprocess
import sys
import time
from pathlib import Path

import networkx

import sensorproof
from sensorproof.decide.portfolio import clear_cache

CORES = {"two-legs": ["1", "3", "5"], "fork": ["3", "4"]}
HOSTS = (200, 2_000, 20_000)


def hung(case, size):
    """The case, with its input joined into the last node of a random tree."""
    chance = random.Random(size)
    graph = networkx.Graph((f"h{chance.randrange(i)}", f"h{i}") for i in range(1, size))
    hosts, core = list(graph), sensorproof.read(case)
    names = {name: f"h{size - 1}" if name == "1" else name for name in core.nodes}
    graph.add_edges_from(tuple(map(names.get, core.edge_names(e))) for e in range(len(core.edges)))
    graph.graph["inputs"] = ["h0"]
    return sensorproof.readers.from_networkx(graph), hosts + [names[x] for x in CORES[case]]


def timed(network, sensors, runs):
    times = []
    for _ in range(runs):
        clear_cache()
        start = time.perf_counter()
        result = sensorproof.check(network, sensors=sensors, jobs=1)
        times.append(time.perf_counter() - start)
    return statistics.median(times), result.verdict


def process(command):
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
    return time.perf_counter() - start


def main():
    for case, sensors in CORES.items():
        alone, verdict = timed(sensorproof.read(case), sensors, 15)
        print(f"{case} alone: {verdict}, {alone * 1e3:.1f} ms")
        for size in HOSTS:
            seconds, verdict = timed(*hung(case, size), 15 if size < 1000 else 3)
            ratio = f"{seconds / alone:.1f} times"
            print(f"  from {size} nodes: {verdict}, {seconds * 1e3:.1f} ms, {ratio}")
    ours = [Path(sys.executable).with_name("sensorproof"), "check", "star:4", "--sensors", "1,2"]
    theirs = [sys.executable, "-c", "import networkx"]
    pairs = [(process(ours), process(theirs)) for _ in range(9)]
    command, baseline = map(statistics.median, zip(*pairs, strict=True))
    print(f"check star:4: {command:.2f} s, {command / baseline:.1f} times importing networkx")


if __name__ == "__main__":
    main()
