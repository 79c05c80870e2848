"""`fit`: the coverage of its intervals, its errors on a feeder, and its time and memory.

Run as `python benchmarks/fitting.py [coverage] [feeder] [speed] [--sensors A,B]`; by default all
three, with the sensors of `minimize --goal 5%`. Exits 1 if a figure misses its aim.
"""

import argparse
import importlib
import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from scipy.optimize import least_squares
from scipy.signal import lsim

import sensorproof

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "fitting"))
support = importlib.import_module("support")

FEEDER = sensorproof.read("baran-wu-33")
TRUTH = np.array([float(FEEDER.weight(edge)) for edge in range(len(FEEDER.edges))])
PATIENT: dict[str, Any] = {"timeout": 3600}


def started_off(seed: int) -> list[float]:
    return list(TRUTH * np.random.default_rng(seed).uniform(0.6, 1.4, len(TRUTH)))


def coverage(records: int = 200) -> bool:
    """Records from matrix exponentials, on trees and meshes of 4 to 15 nodes."""
    found, alone, inadequate = [], [], 0
    for seed in range(records):
        truth, nominal, data = support.random_case(seed)
        result = sensorproof.fit(nominal, data, **PATIENT)
        found.append(np.abs(support.deviations(result, truth)) < 1.96)
        alone += [] if result.alternatives else found[-1:]
        inadequate += not result.adequate
    share, weights = np.concatenate(found).mean(), sum(map(len, found))
    print(f"coverage: {share:.1%} of {weights} weights in {records} records", end="; ")
    print(f"{np.concatenate(alone).mean():.1%} in the {len(alone)} with one solution", end="; ")
    print(f"{inadequate} called not adequate")
    return bool(0.92 <= share <= 0.98)


def feeder(sensors: list[str], records: int = 30) -> bool:
    """The spread of fits to `simulate`'s records, and their stated errors, over `precision`'s."""
    predicted = [edge.error for edge in sensorproof.precision(FEEDER, sensors=sensors).edges]
    results = [
        sensorproof.fit(
            FEEDER,
            sensorproof.simulate(FEEDER, sensors=sensors, seed=seed, **PATIENT),
            weights=started_off(seed),
            **PATIENT,
        )
        for seed in range(records)
    ]
    spread = np.sqrt(np.mean(np.log([x.weights for x in results] / TRUTH) ** 2, axis=0)) / predicted
    stated = np.median([[edge.error for edge in x.edges] for x in results], axis=0) / predicted
    print(f"feeder: over the prediction, the RMS error of {records} fits is", end=" ")
    print(f"{spread.min():.2f} to {spread.max():.2f}, and the stated error", end=" ")
    print(f"{stated.min():.2f} to {stated.max():.2f}", end="; ")
    print(f"{sum(not x.adequate or bool(x.alternatives) for x in results)} inadequate or ambiguous")
    return bool(spread.min() > 1 / 1.5 and spread.max() < 1.5)


def long_fit(sensors: list[str]) -> bool:
    """The command on a file. The memory is the peak of the sum over its processes."""
    record, peak = sensorproof.simulate(FEEDER, sensors=sensors, **PATIENT), 0
    with tempfile.TemporaryDirectory() as folder:
        record.save(file := Path(folder, "record.csv"))
        weights = ",".join(map(str, started_off(0)))
        words = ["fit", "baran-wu-33", "--data", str(file), "--weights", weights, "--json"]
        began = time.monotonic()
        command = [sys.executable, "-m", "sensorproof", *words, "--timeout", "3600"]
        process = psutil.Popen(command, stdout=subprocess.PIPE)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(x.memory_info().rss for x in (process, *process.children())))
            time.sleep(0.05)
        seconds, result = time.monotonic() - began, json.load(process.stdout)
    print(f"long fit: {result['samples']:,} samples in {seconds:.0f} s and {peak / 1e6:.0f} MB")
    return bool(result["adequate"] and seconds < 60 and peak < 1e9)


def against_lsim(sensors: list[str]) -> bool:
    """Both estimate the weights and the initial state. Only `fit` seeks other solutions."""
    columns = sensorproof.simulate(FEEDER, sensors=sensors, rate=50, duration=400).columns
    values, unit = np.column_stack([columns[name] for name in sensors]), np.eye(len(FEEDER.nodes))
    drops = np.array([unit[a] - unit[b] for a, b in FEEDER.edges])
    ports = unit[:, FEEDER.inputs], unit[[FEEDER.position[name] for name in sensors]]

    def residuals(point: Any) -> Any:
        logs, state = np.split(point, [len(TRUTH)])
        system = -(drops.T * np.exp(logs)) @ drops, *ports, np.zeros((len(sensors), 1))
        return (lsim(system, columns["u"], columns["time"], state, False)[1] - values).ravel()

    began = time.monotonic()
    ours = sensorproof.fit(FEEDER, columns, weights=started_off(0), **PATIENT)
    middle = time.monotonic()
    start = np.r_[np.log(started_off(0)), np.zeros(len(unit))]
    theirs = least_squares(residuals, start, ftol=1e-6, max_nfev=30)
    ratio = (time.monotonic() - middle) / (middle - began)
    noise = np.sqrt(np.mean([sensor.noise**2 for sensor in ours.sensors]))
    print(
        f"against lsim: {len(values):,} samples in {middle - began:.1f} s, {ratio:.0f} times",
        end="",
    )
    print(f" as fast; residual RMS {noise:.4g} and {np.sqrt(np.mean(theirs.fun**2)):.4g}")
    return ratio >= 10


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["coverage", "feeder", "speed"])
    parser.add_argument("--sensors", type=lambda text: text.split(","))
    options, passed = parser.parse_args(), []
    if "coverage" in options.parts:
        passed.append(coverage())
    if options.parts != ["coverage"]:
        sensors = options.sensors or list(
            sensorproof.minimize(FEEDER, goal="5%", timeout=60).sensors
        )
        print("sensors:", ",".join(sensors))
        passed += [feeder(sensors)] if "feeder" in options.parts else []
        passed += [long_fit(sensors), against_lsim(sensors)] if "speed" in options.parts else []
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
