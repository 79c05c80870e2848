"""The verdict on a fork of two legs that is sensed at the fork alone, for all pairs of lengths.

python benchmarks/legs.py [--longest 12] [--timeout 10]
"""

import argparse
import time

import sensorproof
from sensorproof.decide.portfolio import clear_cache
from sensorproof.runtime.workers import stop_workers

WORDS = {"identifiable": "proved", "not-identifiable": "twins", "unknown": "open"}


def decide(short: int, long: int, timeout: float) -> tuple[str, float]:
    clear_cache()
    stop_workers()  # They remember each leg's shifts.
    started = time.monotonic()
    result = sensorproof.check(
        f"spider:{short},{long}", sensors=[1], timeout=timeout, detail="none"
    )
    seconds = time.monotonic() - started
    if result.evidence and sensorproof.verify(result.certificate).status != "valid":
        raise SystemExit(f"the certificate for {short},{long} does not verify")
    return WORDS[result.verdict], seconds


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--longest", type=int, default=12)
    parser.add_argument("--timeout", type=float, default=10)
    options = parser.parse_args()
    lengths, times = range(1, options.longest + 1), {}
    print(f"| | {' | '.join(map(str, lengths))} |\n|{'---|' * (len(lengths) + 1)}")
    for short in lengths:
        row = {long: decide(short, long, options.timeout) for long in lengths[short - 1 :]}
        times |= {(short, long): x for long, (word, x) in row.items() if word == "twins"}
        cells = [row[long][0] if long in row else "" for long in lengths]
        print(f"| **{short}** | {' | '.join(cells)} |", flush=True)
    for pair in dict.fromkeys([(3, 4), (8, 12), max(times, key=times.__getitem__)]):
        if pair in times:
            print(f"Twins of {pair} took {times[pair]:.1f} s.")


if __name__ == "__main__":
    main()
