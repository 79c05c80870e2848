"""Decide every question on small graphs with the default method, and with Z3 and cvc5 alone.

    python benchmarks/deciding.py [--sets trees-5 trees-6 ...] [--plot FILE] [--log FILE]

The questions are enumerated here. Each method starts on each set with an empty cache and no worker
running. The solvers get the plain encoding, on the sets named by --solver-sets, and one core. So
does the default method there. Exits 1 if two methods disagree or a certificate does not verify.
"""

import argparse
import json
import sys
import time
from collections import Counter
from itertools import accumulate
from pathlib import Path

import sensorproof
from markov_smt import solvers
from sensorproof.decide.portfolio import clear_cache
from sensorproof.runtime.workers import stop_workers
from sensorproof.sweep.enumeration import rooted_cyclic, rooted_trees, sensor_sets

SETS = {
    "trees-5": (rooted_trees, (2, 3, 4, 5)),
    "cyclic-4": (rooted_cyclic, (3, 4)),
    "trees-6": (rooted_trees, (6,)),
    "cyclic-5": (rooted_cyclic, (5,)),
    "trees-7": (rooted_trees, (7,)),
}
NAMES = {"auto": "default", "smt": "Z3", "cvc5": "cvc5"}


def questions(name):
    graphs, sizes = SETS[name]
    for network in (network for size in sizes for network in graphs(size)):
        for sensors in sensor_sets(network):
            yield network, [network.nodes[node] for node in sensors]


def run(name, method, timeout, jobs, log):
    """A row for each question. Verifying is not timed."""
    clear_cache()
    stop_workers()
    rows, results = [], []
    for network, sensors in questions(name):
        start = time.perf_counter()
        result = sensorproof.check(
            network, sensors=sensors, method=method, timeout=timeout, jobs=jobs
        )
        row = {"seconds": time.perf_counter() - start, "verdict": result.verdict.value}
        twins = [x.exact for vector in result.twins or () for x in vector]
        row |= {"evidence": result.evidence, "box": any("Interval" in x for x in twins)}
        row |= {"no pair": result.verdict == "not-identifiable" and not twins}
        rows.append(row | {"set": name, "method": method, "graph": network.name, "at": sensors})
        results.append(result)
        if log:
            print(json.dumps(rows[-1]), file=log, flush=True)
    for row, result in zip(rows, results, strict=True):
        replayed = method == "auto" and result.evidence is not None
        row["invalid"] = replayed and sensorproof.verify(result.certificate).status == "invalid"
    return rows


def summary(name, method, rows):
    decided = [row for row in rows if row["verdict"] != "unknown"]
    evidence = Counter(row["evidence"] for row in decided)
    cells = [
        name,
        NAMES[method],
        len(rows),
        len(decided),
        evidence["checked"],
        sum(row["box"] for row in rows),
        sum(row["no pair"] for row in rows),
        f"{sum(row['seconds'] for row in rows):.1f} s",
    ]
    return "| " + " | ".join(map(str, cells)) + " |"


def plot(runs, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    for (name, method), rows in runs.items():
        times = sorted(row["seconds"] for row in rows if row["verdict"] != "unknown")
        share = [100 * count / len(rows) for count in range(1, len(times) + 1)]
        style = {"auto": "-", "smt": "--", "cvc5": ":"}[method]
        colour = f"C{list(SETS).index(name)}"
        label = f"{name}, {NAMES[method]}"
        axes.plot(list(accumulate(times)), share, style, color=colour, label=label)
    axes.set(xscale="log", xlabel="total time, easiest questions first (s)", ylim=(0, 102))
    axes.set(ylabel="questions decided (%)", xlim=(0.01, None))
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small", loc="lower right")
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--solver-sets", nargs="*", choices=SETS, default=["trees-5"])
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--solver-timeout", type=float, default=2)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--log", type=argparse.FileType("w"), help="a JSON line for each question")
    options = parser.parse_args()
    print("| Set | Method | Questions | Decided | `checked` | In a box | No pair | Time |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    runs, faults, ratios = {}, 0, []
    for name in options.sets:
        rivals = ["smt", *["cvc5"] * ("cvc5" in solvers.installed())]
        rivals = rivals if name in options.solver_sets else []
        for method in ("auto", *rivals):
            timeout = options.timeout if method == "auto" else options.solver_timeout
            rows = run(name, method, timeout, 1 if rivals else options.jobs, options.log)
            runs[name, method] = rows
            print(summary(name, method, rows), flush=True)
            faults += sum(row["invalid"] for row in rows)
        for rows in zip(*(runs[name, method] for method in ("auto", *rivals)), strict=True):
            faults += len({row["verdict"] for row in rows} - {"unknown"}) > 1
        total = {m: sum(row["seconds"] for row in runs[name, m]) for m in ("auto", *rivals)}
        ratios += [
            f"{name}: {NAMES[m]} takes {total[m] / total['auto']:.0f} times as long" for m in rivals
        ]
        if options.plot:
            plot(runs, options.plot)
    print("", *ratios, f"Disagreements and invalid certificates: {faults}", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
