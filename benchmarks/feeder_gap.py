"""How far apart `minimize` leaves the bounds under `all`, on each radial feeder and in all.

python benchmarks/feeder_gap.py [--timeout SECONDS] [NAME ...]
"""

import argparse
import time

import sensorproof
from feeders import radial_feeders
from sensorproof.decide.portfolio import clear_cache
from sensorproof.runtime.workers import stop_workers

SMALL_FEEDER = 141


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--timeout", type=float, default=10)
    options, gaps = parser.parse_args(), []
    for name, network, _ in radial_feeders():
        if name in options.names or not options.names:
            clear_cache()
            stop_workers()  # They remember shapes too.
            started = time.monotonic()
            result = sensorproof.minimize(network, timeout=options.timeout)
            seconds = time.monotonic() - started
            status = sensorproof.verify(result.certificate).status
            gaps.append((len(network.nodes), result.upper - result.lower))
            print(
                f"{name:14}{result.lower:4} to{result.upper:4}{seconds:6.1f} s  {status}",
                flush=True,
            )
    small = sum(gap for nodes, gap in gaps if nodes <= SMALL_FEEDER)
    closed = sum(not gap for _, gap in gaps)
    print(
        f"{sum(gap for _, gap in gaps)} apart, {small} up to {SMALL_FEEDER} buses, {closed} closed"
    )


if __name__ == "__main__":
    main()
