"""Time the reading of a large edge list, against networkx and against a tenth of the list.

    python benchmarks/reading.py [--edges 1000000] [--repeats 3]

Each figure is the median processor time of runs in fresh processes, imports excluded. The least
time would flatter the short runs, which more often fall in a quiet moment.
Exits 1 if reading is slower than `networkx.read_edgelist`, or 12 times slower than for a tenth.
"""

import argparse
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

TIMED = "import sys, time\n{}\nstart = time.process_time()\n{}\nprint(time.process_time() - start)"
OURS = TIMED.format(
    "import numpy, sensorproof.readers.tables.edges_or_matrix",
    "network = sensorproof.readers.read(sys.argv[1])",
)
THEIRS = TIMED.format(
    "import networkx",
    "graph = networkx.read_edgelist(\n"
    "    sys.argv[1], delimiter=sys.argv[2] or None, data=[('weight', float)]\n"
    ")",
)
SHAPES = ("path", "tree", "weighted tree, CSV", "random graph")


def write(path: Path, shape: str, edges: int) -> None:
    rng = random.Random(0)
    with path.open("w") as file:
        for node in range(1, edges + 1):
            if shape == "path":
                file.write(f"{node - 1} {node}\n")
            elif shape == "tree":
                file.write(f"{rng.randrange(node)} {node}\n")
            elif shape == "random graph":
                file.write(f"{rng.randrange(edges // 5)} {rng.randrange(edges // 5)}\n")
            else:
                file.write(f"{rng.randrange(node)},{node},{rng.uniform(0.1, 10):.4f}\n")


def seconds(program: str, path: Path, delimiter: str) -> float:
    command = [sys.executable, "-c", program, str(path), delimiter]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def measure(folder: Path, shape: str, edges: int, repeats: int) -> list[float]:
    """Ours, networkx's, and ours for a tenth, taken in turns so that load affects all alike."""
    whole, tenth = folder / "whole.txt", folder / "tenth.txt"
    write(whole, shape, edges)
    write(tenth, shape, edges // 10)
    delimiter = "," if "CSV" in shape else ""
    ours, theirs, tenths = [], [], []
    for _ in range(repeats):
        ours.append(seconds(OURS, whole, delimiter))
        tenths += [seconds(OURS, tenth, delimiter) for _ in range(3)]
        theirs.append(seconds(THEIRS, whole, delimiter))
    return [median(times) for times in (ours, theirs, tenths)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print(f"{'list':20} {'seconds':>8} {'/ networkx':>11} {'/ a tenth':>10}")
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for shape in SHAPES:
            ours, theirs, tenth = measure(Path(folder), shape, options.edges, options.repeats)
            print(f"{shape:20} {ours:8.2f} {ours / theirs:11.2f} {ours / tenth:10.1f}", flush=True)
            met &= ours <= theirs and ours <= 12 * tenth
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
