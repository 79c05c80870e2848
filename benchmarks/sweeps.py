"""Measure how `batch` scales: with a second worker, on Dask, and with the number of questions.

    python benchmarks/sweeps.py [--nodes 6] [--timeout 2] [--easy 100000] [--only speed|memory]

Every run is the whole command in fresh processes, so no cache is warm. The Dask cluster is started
beforehand, on loopback. Memory is the peak of the command and all its descendants together.
Needs two idle cores and the `dask` extra. `--nodes 5 --easy 10000` takes about half a minute.
Exits 1 if a ratio misses its target.
"""

import argparse
import contextlib
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import psutil

from sensorproof.sweep.enumeration import rooted_trees, sensor_sets

LEAST_SPEEDUP, MOST_DASK_COST, MOST_MEMORY_GROWTH = 1.7, 1.3, 1.5


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float


def all_questions(nodes: int) -> Iterator[dict[str, object]]:
    for tree in rooted_trees(nodes):
        for sensors in sensor_sets(tree):
            yield {"edges": tree.edges, "inputs": tree.inputs, "sensors": sensors}


def easy_questions(count: int) -> Iterator[dict[str, object]]:
    """Random trees of 8 nodes with a sensor at all but one, which propagation proves."""
    rng = random.Random(0)
    for _ in range(count):
        edges = [(rng.randrange(node), node) for node in range(1, 8)]
        yield {"edges": edges, "inputs": [0], "sensors": [0, *rng.sample(range(1, 8), 6)]}


def run(label: str, questions: Iterable[dict[str, object]], *options: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "questions.jsonl"), Path(folder, "results.jsonl")
        with file.open("w") as stream:
            stream.writelines(json.dumps(question) + "\n" for question in questions)
        command = [sys.executable, "-m", "sensorproof", "batch", str(file), "--out", str(out)]
        started, peak = time.monotonic(), 0
        with psutil.Popen([*command, *options], stdout=subprocess.PIPE, text=True) as process:
            while process.poll() is None:
                peak = max(peak, resident(process))
                with contextlib.suppress(psutil.TimeoutExpired):
                    process.wait(0.25)
            result = Run(time.monotonic() - started, peak / 2**20)
            tally = process.stdout.readline().strip()
    if not tally or "error" in tally:
        sys.exit(f"{label}: the command failed. {tally}")
    print(f"{label:16}{result.seconds:7.1f} s{result.megabytes:7.0f} MB   {tally}", flush=True)
    return result


def resident(process: psutil.Process) -> int:
    try:
        return sum(p.memory_info().rss for p in (process, *process.children(recursive=True)))
    except psutil.NoSuchProcess:
        return 0


def speed(nodes: int, timeout: str) -> list[bool]:
    from distributed import LocalCluster

    def timed(label: str, *options: str) -> float:
        return run(label, all_questions(nodes), "--timeout", timeout, *options).seconds

    one, two = timed("1 worker", "--jobs", "1"), timed("2 workers", "--jobs", "2")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        dask = timed("2 Dask workers", "--scheduler", cluster.scheduler_address)
    return [
        judged("1 worker / 2 workers", one / two, LEAST_SPEEDUP, at_least=True),
        judged("Dask / local", dask / two, MOST_DASK_COST),
    ]


def memory(count: int) -> list[bool]:
    few, many = (run(f"{n:,} easy", easy_questions(n), "--jobs", "2") for n in (count // 10, count))
    ratio = many.megabytes / few.megabytes
    return [judged("memory, ten times the questions", ratio, MOST_MEMORY_GROWTH)]


def judged(label: str, ratio: float, target: float, at_least: bool = False) -> bool:
    met = ratio >= target if at_least else ratio <= target
    bound = f"at {'least' if at_least else 'most'} {target}"
    print(f"  {label}: {ratio:.2f} ({bound}){'' if met else '  MISSED'}", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--nodes", type=int, default=6, help="size of the trees that are timed")
    parser.add_argument("--timeout", default="2", help="seconds for each question")
    parser.add_argument("--easy", type=int, default=100_000, help="questions in the larger run")
    parser.add_argument("--only", choices=("speed", "memory"))
    options = parser.parse_args()
    # Memory comes first, because Dask leaves its allocator settings in the environment.
    met = [] if options.only == "speed" else memory(options.easy)
    met += [] if options.only == "memory" else speed(options.nodes, options.timeout)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
